"""Thumbnail plots as inline SVG. One is under a kilobyte, where matplotlib's would be twenty."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

# The frame, in whole units of a 440 × 250 view box.
_LEFT, _RIGHT, _TOP, _BOTTOM = 90, 432, 10, 218


@dataclass(frozen=True)
class Trace:
    """A line or, with a `spread`, the band y ± spread. `look` is a class of the page's style sheet."""

    x: ArrayLike
    y: ArrayLike
    look: str = "a"
    spread: ArrayLike | None = None

    def outline(self) -> np.ndarray:
        x, y = np.broadcast_arrays(np.asarray(self.x, dtype=float), np.asarray(self.y, dtype=float))
        if self.spread is not None:
            spread = np.asarray(self.spread, dtype=float)
            x, y = np.r_[x, x[::-1]], np.r_[y + spread, (y - spread)[::-1]]
        return np.array([x, y])[:, np.isfinite(x + y)]


def sketch(title: str, x_label: str, traces: Sequence[Trace], knee: float | None = None) -> Markup:
    """A captioned plot, or nothing if there is nothing to draw. Past a `knee`, x is logarithmic."""
    outlines = [(trace, points) for trace in traces if (points := trace.outline()).shape[1] > 1]
    if not outlines:
        return Markup()
    every = np.hstack([points for _, points in outlines])
    (x_low, y_low), (x_high, y_high) = every.min(axis=1), every.max(axis=1)

    def across(x: ArrayLike) -> np.ndarray:
        return np.arcsinh(np.divide(x, knee)) if knee else np.asarray(x)

    def steps(points: np.ndarray) -> str:
        x = np.interp(across(points[0]), across([x_low, x_high]), [_LEFT, _RIGHT])
        y = np.interp(points[1], [y_low, y_high], [_BOTTOM, _TOP])
        moves = np.diff(np.rint([x, y]).astype(int), prepend=0).T
        return "m" + " ".join(map(str, moves.flat)).replace(" -", "-")

    zero = [(Trace(0, 0, "z"), np.array([[x_low, x_high], [0, 0]]))] if y_low < 0 < y_high else []
    paths = (Markup('<path class="{}" d="{}"/>').format(trace.look, steps(points)) for trace, points in zero + outlines)
    return Markup(
        '<figure><figcaption>{title}</figcaption><svg viewBox="0 0 440 250">'
        f'<path class="z" d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}"/>{{paths}}'
        '<text x="84" y="22">{y_high:z.3g}</text><text x="84" y="218">{y_low:z.2g}</text>'
        '<text x="90" y="242" class="l">{x_low}</text><text x="432" y="242">{x_high}</text>'
        '<text x="261" y="242" class="m">{x_label}</text></svg></figure>'
    ).format(
        title=title,
        paths=Markup().join(paths),
        x_label=x_label,
        x_low=_short(x_low),
        x_high=_short(x_high),
        y_low=y_low,
        y_high=y_high,
    )


def _short(number: float) -> str:
    return f"{number:.0f}" if number >= 100 else f"{number:.2g}"
