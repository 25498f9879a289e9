"""A tabulated potential. Its energy and its force come from one cubic spline through r V(r)."""

import base64
import hashlib
import math
import zlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.potential import PairPotential

MOST_KNOTS = 4096
_KEPT_DIGITS = 1e-9  # a row is left out if the spline through the others meets it this closely
_SCATTERS = 5  # or within so many times the rows' scatter, which would otherwise become a rough force
_WAVES_AT_ONCE = 512


@dataclass(frozen=True)
class Table(PairPotential):
    """Make one with `through`. The rows keep the units that they came in, and `length` and `energy` convert them.

    Beyond the last row V is zero, unless it has a `tail`. Inside the first, r V goes on as a straight line. That
    serves integrals over all r, and no run: a pair that comes so near stops it.
    """

    name = "table"
    digest: str  # of all the rows that were given
    knots: str = field(compare=False, repr=False)  # r and V as little-endian doubles, zipped, in base 64
    tail: float | None = None  # V goes on as exp(-tail r)/r, with r in the rows' unit
    length: float = 1.0
    energy: float = 1.0
    kappa: float = 0.0

    @classmethod
    def through(cls, r: np.ndarray, energies: np.ndarray, tail: float | None = None) -> Self:
        """The spline through these rows, at rising r > 0. With no tail, it is shifted to end at zero energy."""
        rows = np.array([r, energies], dtype="<f8")
        if rows.shape[1] < 4 or not np.isfinite(rows).all() or rows[0, 0] <= 0 or (np.diff(rows[0]) <= 0).any():
            raise InputError("a table needs four or more rows of finite numbers, at distances that rise from above 0")
        # In single precision, so that a computed table does not become another through a library's last bit.
        digest = hashlib.sha256(np.arcsinh(rows).astype("<f4").tobytes()).hexdigest()[:16]
        if tail is None:
            rows[1] -= rows[1, -1]
        kept = np.ascontiguousarray(rows[:, _needed_rows(*rows)])
        return cls(digest, base64.b64encode(zlib.compress(kept.tobytes())).decode(), tail)

    def rescaled(self, length: float, energy: float, kappa: float) -> Self:
        return replace(self, length=self.length * length, energy=self.energy * energy, kappa=kappa)

    def __str__(self) -> str:
        return f"table {self.digest}"

    @cached_property
    def rows(self) -> tuple[np.ndarray, np.ndarray]:
        """r and V at the spline's knots."""
        try:
            r, energies = np.frombuffer(zlib.decompress(base64.b64decode(self.knots)), "<f8").reshape(2, -1)
        except (ValueError, zlib.error):
            raise InputError(f"the stored rows of {self} are damaged") from None
        return r * self.length, energies * self.energy

    @property
    def nearest_kappa(self) -> float:
        return self.kappa

    @property
    def inner_radius(self) -> float:
        return float(self.rows[0][0])

    @property
    def reach(self) -> float:
        return float(self.rows[0][-1]) if self.tail is None else math.inf

    @cached_property
    def _spline(self) -> Any:
        """r V from r = 0 to the last row."""
        from scipy.interpolate import PPoly

        r, energies = self.rows
        outer = _cubic(r, r * energies)
        slope, value = outer.c[2:, 0]
        return PPoly(np.column_stack([[0, 0, slope, value - slope * r[0]], outer.c]), np.append(0, r))

    def derivatives(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        last, at_last = self.rows[0][-1], self.rows[1][-1]
        decay = (self.tail or 0.0) / self.length
        beyond = last * at_last * np.exp(-decay * np.maximum(r - last, 0))  # zero without a tail
        inside = r <= last * (1 + 1e-12)
        y, dy, d2y = (np.where(inside, self._spline(np.minimum(r, last), n), beyond * (-decay) ** n) for n in range(3))
        value = np.where(r < last * (1 - 1e-12), y, beyond) / r  # so that it ends at zero, and not at round-off
        slope = (dy - value) / r
        return value, slope, (d2y - 2 * slope) / r

    def transform(self, k_squared: np.ndarray) -> np.ndarray:
        return self.transform_beyond(k_squared, 0.0)

    def transform_beyond(self, k_squared: np.ndarray, radius: float) -> np.ndarray:
        k = np.sqrt(np.maximum(k_squared, 1e-24)).ravel()
        edges = np.append(radius, self.rows[0][self.rows[0] > radius])
        integral = np.zeros_like(k)  # of r V sin(kr)
        if len(edges) > 1:
            is_long = k * np.diff(edges).max() < 1
            for method, waves in (self._by_gauss, np.flatnonzero(is_long)), (self._by_parts, np.flatnonzero(~is_long)):
                for start in range(0, len(waves), _WAVES_AT_ONCE):
                    some = waves[start : start + _WAVES_AT_ONCE]
                    integral[some] = method(k[some], edges)
        if self.tail is not None:
            decay, end = self.tail / self.length, edges[-1:]
            integral += (
                end * self.derivatives(end)[0] * (decay * np.sin(k * end) + k * np.cos(k * end)) / (k**2 + decay**2)
            )
        return (4 * math.pi * integral / k).reshape(np.shape(k_squared))

    def _by_gauss(self, k: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """For waves that are long beside every piece. Integration by parts would lose their digits."""
        nodes, weights = np.polynomial.legendre.leggauss(5)
        half = np.diff(edges)[:, None] / 2
        r = edges[:-1, None] + half * (1 + nodes)
        return np.asarray(np.sin(np.outer(k, r)) @ (half * weights * self._spline(r)).ravel())

    def _by_parts(self, k: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """Exactly, from the jumps of the spline and its derivatives at the edges of its pieces."""
        half = np.diff(edges) / 2
        middle = [self._spline(edges[:-1] + half, n) for n in range(4)]

        def at_ends(n: int, step: np.ndarray) -> Any:
            return sum(middle[m] * step ** (m - n) / math.factorial(m - n) for m in range(n, 4))

        jumps = [np.append(at_ends(n, -half), 0) - np.append(0, at_ends(n, half)) for n in range(4)]
        cos, sin = np.cos(np.outer(k, edges)), np.sin(np.outer(k, edges))
        return np.asarray(cos @ jumps[0] / k - sin @ jumps[1] / k**2 - cos @ jumps[2] / k**3 + sin @ jumps[3] / k**4)


def _cubic(x: np.ndarray, y: np.ndarray) -> Any:
    from scipy.interpolate import CubicSpline  # here, since it would add 0.4 s to the start of every Yukawa run

    return CubicSpline(x, y)


def outward_largest(values: np.ndarray) -> np.ndarray:
    """The largest size from each row on. Unlike the row's own, it does not vanish at a node."""
    return np.maximum.accumulate(abs(values)[::-1])[::-1]


def roughness(r: np.ndarray, values: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray]:
    """Weights and values of each run of `order` + 1 rows. Their products sum to zero for a lower polynomial."""
    near, windows = (np.lib.stride_tricks.sliding_window_view(each, order + 1) for each in (r, values))
    near = (near - near[:, :1]) / (near[:, -1:] - near[:, :1])
    weights = [1 / np.delete(near - near[:, [row]], row, axis=1).prod(axis=1) for row in range(order + 1)]
    return np.column_stack(weights), windows


def scatter(r: np.ndarray, values: np.ndarray, last_digit: np.ndarray | None = None) -> np.ndarray:
    """The rms noise about each row, such as rounding leaves."""
    from scipy.ndimage import median_filter

    rounding = (_last_digit(values) if last_digit is None else last_digit) / math.sqrt(12) + np.zeros_like(r)
    if len(r) < 100:  # so few rows are all signal
        return rounding
    weights, windows = roughness(r, values, 6)
    misses = (weights * windows).sum(axis=1) / np.linalg.norm(weights, axis=1)
    sizes = np.sqrt(
        np.maximum(-misses[1:] * misses[:-1], 0)
    )  # noise changes sign from row to row, and a curve does not
    return np.asarray(np.maximum(rounding, 1.7 * median_filter(np.pad(sizes, (3, 4), "reflect"), 41)))


def _last_digit(values: np.ndarray) -> float:
    """The step of a column with a fixed number of decimals, which shows where its values repeat, and else 0."""
    steps = np.trim_zeros(abs(np.diff(values)), "f")  # a core that is capped repeats too
    rising = steps[steps > 0]
    return float(rising.min()) if 0 < len(rising) < len(steps) - 3 else 0.0


def _needed_rows(r: np.ndarray, energies: np.ndarray) -> np.ndarray:
    """The rows without which the spline would miss some row. Each piece that misses one is halved, the worst first."""
    y = r * energies
    envelope = outward_largest(y)
    allowed = _KEPT_DIGITS * (envelope + 1e-3 * np.median(envelope)) + _SCATTERS * scatter(
        r, y, r * _last_digit(energies)
    )
    allowed += 1e-300
    kept = np.unique(np.linspace(0, len(r) - 1, 33).astype(int))
    while len(kept) < MOST_KNOTS:
        misses = np.maximum.reduceat(abs(_cubic(r[kept], y[kept])(r) - y) / allowed, kept[:-1]) * (np.diff(kept) > 1)
        worst = np.argsort(-misses, kind="stable")[: min((misses > 1).sum(), MOST_KNOTS - len(kept))]
        if not len(worst):
            break
        kept = np.union1d(kept, (kept[worst] + kept[worst + 1]) // 2)
    return kept
