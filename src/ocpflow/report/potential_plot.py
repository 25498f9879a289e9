"""A picture of a pair potential, in which a misread table shows."""

import io
from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ocpflow.export.potential import Curve
from ocpflow.report.figures.style import GREY


def picture(curves: Mapping[str, Curve], thermal: float | None, spacing: float | None, format: str) -> bytes:
    """The energy and the force, on axes that are linear near zero and logarithmic beyond. kT is in eV, and a in Å."""
    figure = Figure(figsize=(5.5, 5.5), layout="constrained")
    panels = figure.subplots(2, sharex=True)
    end = max(each.r[-1] for each in curves.values())
    end = min(end, 6 * spacing) if spacing else end
    for axes, column, label in zip(panels, (1, 2), ("Energy  (eV)", "Force  (eV/Å)"), strict=True):
        axes.axhline(0, color=GREY, linewidth=0.5)
        for keyword, each in curves.items():
            axes.plot(each.r[each.r <= end], each[column][each.r <= end], label=keyword if len(curves) > 1 else None)
        tail = max(np.abs(each[column][each.r >= min(end, each.r[-1]) / 2]).max() for each in curves.values())
        largest = max(np.abs(each[column]).max() for each in curves.values())
        axes.set_yscale("asinh", linear_width=10 ** np.ceil(np.log10(max(tail, 1e-9 * largest))))
        axes.set_ylabel(label)
    if thermal and spacing:
        panels[0].axhline(thermal, color=GREY, linestyle="--", linewidth=0.8, label="$kT$")
        panels[0].axvline(spacing, color=GREY, linestyle=":", linewidth=0.8, label="Wigner-Seitz radius")
    if thermal or len(curves) > 1:
        panels[0].legend()
    panels[1].set(xlabel="Distance $r$  (Å)", xlim=(0, end))
    image = io.BytesIO()
    figure.savefig(image, format=format, dpi=150)
    return image.getvalue()
