"""The look that all figures share.

Colours are Okabe and Ito's, which colour-blind readers can tell apart. Each series also has a marker or a
dash pattern of its own, so the figures survive a greyscale printer.
"""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatterSciNotation, LogLocator, MaxNLocator, NullFormatter
from PIL import Image
from scipy.spatial import KDTree

BLACK, GREY = "#000000", "#6b6b6b"
BLUE, VERMILION, GREEN = "#0072b2", "#d55e00", "#009e73"
PURPLE, ORANGE, SKY = "#cc79a7", "#e69f00", "#56b4e9"

Look = dict[str, Any]  # keywords for matplotlib

WIDTH = 6.5  # inches: the text block of a letter page
PNG_DPI = 200

GAMMA_LABEL = "Coupling Γ = $q^2/(a\\,kT)$"
BOX_ETA_LABEL = "$\\eta^*$ of the box  ($m n a^2 \\omega_p$)"
TIME_LABEL = "Time $t$  ($1/\\omega_p$)"
RUN_LABEL = "Run length  ($1/\\omega_p$)"

_RC = {
    "font.family": "DejaVu Sans",  # ships with matplotlib, so every machine draws the same bytes
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.7,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "grid.linewidth": 0.5,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.columnspacing": 1.3,
    "legend.labelspacing": 0.35,
    "legend.handlelength": 2.2,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}
_KAPPA_LOOKS = {
    0.0: (BLUE, "o"),
    0.5: (GREY, "v"),
    1.0: (GREEN, "^"),
    1.5: (SKY, "X"),
    2.0: (VERMILION, "s"),
    2.5: (ORANGE, "P"),
    3.0: (PURPLE, "D"),
    4.0: ("#882255", "<"),
    5.0: (BLACK, ">"),
}
_OTHER_MARKERS = ("d", "p", "*", (3, 1, 0), (4, 1, 0), "h", (6, 1, 0))  # the tuples are stars with that many points


@dataclass(frozen=True)
class Drawing:
    """A figure with its title and caption. The notes say what was replaced or is absent, and are printed on it."""

    figure: Figure
    title: str
    caption: str
    notes: Sequence[str] = ()


@contextmanager
def shared_style() -> Iterator[None]:
    """Apply ocpflow's settings on top of matplotlib's defaults, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a user's letter that the font lacks shows as a box
        yield


def new_figure(height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure of the shared width and of `height` inches, and its axes row by row."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def kappa_look(kappa: float) -> Look:
    """Return the colour and the marker of this κ, which depend on nothing else that a campaign holds.

    Other values than the listed ones take turns at nine colours and seven markers of their own, by thousandths of κ.
    So a scan in steps of 0.1 or 0.25 repeats no pair.
    """
    if kappa in _KAPPA_LOOKS:
        return dict(zip(("color", "marker"), _KAPPA_LOOKS[kappa], strict=True))
    colours, turn = [colour for colour, _ in _KAPPA_LOOKS.values()], round(1000 * kappa)
    return {"color": colours[turn % len(colours)], "marker": _OTHER_MARKERS[turn % len(_OTHER_MARKERS)]}


def letter(panels: Sequence[Axes]) -> None:
    """Put (a), (b) and so on before the titles, if there are several panels."""
    if len(panels) > 1:
        for name, axes in zip(ascii_lowercase, panels, strict=False):
            axes.set_title(f"({name})  {axes.get_title('left')}".rstrip())
        panels[0].figure.align_ylabels()


def log_axes(axes: Axes, x: bool = True, y: bool = True) -> None:
    """Make the scales logarithmic, with plain numbers at the ticks. Call it after the data are drawn."""
    if x:
        axes.set_xscale("log")
        _plain_ticks(axes.xaxis)
    if y:
        axes.set_yscale("log")
        _plain_ticks(axes.yaxis)


def _plain_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    steps = (1, 2, 5) if high / low < 300 else (1,)
    axis.set_major_locator(
        LogLocator(subs=steps, numticks=12) if high / low > 8 else MaxNLocator(5, steps=[1, 2, 5, 10])
    )
    if high / low <= 8 or low > 1e-4 and high < 9e5:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    else:
        axis.set_major_formatter(LogFormatterSciNotation(minor_thresholds=(math.inf, math.inf)))
    axis.set_minor_formatter(NullFormatter())


def lag_axis(axes: Axes, longest: float) -> None:
    """Make the time axis linear near 0 and logarithmic after, so that the first drop and the slow tail both show."""
    knee = 10.0 ** math.floor(math.log10(longest / 20))
    axes.set_xscale("asinh", linear_width=knee)
    ticks = [0, *(knee * step for step in (1, 3, 10, 30, 100) if knee * step <= longest)]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_xticks([], minor=True)
    axes.set(xlim=(0, longest), xlabel=TIME_LABEL)


def plain(text: str, width: int = 48) -> str:
    """Make a user's words fit a legend: they are shortened, and neither set as mathematics nor hidden by a _."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    text = text if len(text) <= width else text[: width - 1] + "…"
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def nothing_to_draw(title: str, notes: Sequence[str]) -> Drawing:
    """Stand in for a figure that the grid has no data for, with the reason in `notes` and no axes."""
    figure = Figure(figsize=(WIDTH, 0.6), layout="constrained")
    figure.suptitle(f"{title}: nothing to draw", x=0.01, ha="left", fontsize=9, color=GREY)
    return Drawing(figure, title, "Nothing to draw.", notes)


def render(drawing: Drawing) -> tuple[bytes, bytes]:
    """Return the figure as a PDF and as a PNG. Neither holds a date, so the same results give the same bytes."""
    figure = drawing.figure
    if drawing.notes:
        footer = textwrap.fill(" ".join(drawing.notes), 122)
        figure.supxlabel(footer, x=0.01, ha="left", fontsize=7, color="#444444", parse_math=False)
    figure.set_dpi(PNG_DPI)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    figure.set_layout_engine("none")  # laid out once, for both files
    png, pdf = io.BytesIO(), io.BytesIO()
    _with_palette(Image.frombytes("RGBA", size, pixels).convert("RGB")).save(png, format="png", dpi=(PNG_DPI, PNG_DPI))
    metadata = {"Title": drawing.title, "Subject": drawing.caption, "CreationDate": None}
    figure.savefig(pdf, format="pdf", metadata=metadata)
    return pdf.getvalue(), png.getvalue()


def _with_palette(image: Image.Image) -> Image.Image:
    """Reduce an image to its 256 commonest colours, and a third of its size. Pillow's palettes tint the greys."""
    counted = sorted(image.getcolors(2**24) or [], reverse=True)
    colours = np.array([colour for _, colour in counted], dtype=np.uint8)
    nearest = np.zeros((256, 256, 256), dtype=np.uint8)
    nearest[tuple(colours.T)] = KDTree(colours[:256]).query(colours)[1]
    reduced = Image.fromarray(nearest[tuple(np.moveaxis(np.asarray(image), 2, 0))])
    reduced.putpalette(colours[:256].tobytes())
    return reduced
