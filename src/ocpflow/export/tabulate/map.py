"""A table's map: the viscosity over density and temperature, and beside it where each value comes from."""

import re
from typing import IO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy import constants

from ocpflow.export.tabulate.table import PropertyTable

_REGIONS = {  # colours of Okabe and Ito, which stay apart in colour blindness
    "none": ("#dddddd", "solid: no value"),
    "formula": ("#56b4e9", "formula fitted to MD"),
    "joined": ("#009e73", "kinetic theory, joined to MD"),
    "kinetic": ("#f0e442", "kinetic theory"),
    "weaker": ("#cc79a7", "extrapolated in Γ"),
    "scaled": ("#e69f00", "extrapolated in κ"),
}
_MELTING_COLOUR = "#d50000"
_KELVIN_PER_EV = constants.eV / constants.k


def draw_map(table: PropertyTable) -> Figure:
    """Two panels, each with the melting line. The table needs at least two points along each axis."""
    density, temperature = table.axis("density"), table.axis("temperature")
    viscosity, source = table.columns["viscosity"], table.columns["viscosity_source"]
    figure = Figure(figsize=(11, 5.2), layout="constrained")
    figure.suptitle(table.provenance["title"], parse_math=False)
    left, right = figure.subplots(1, 2, sharex=True, sharey=True)
    cells = _edges(density), _edges(temperature)

    left.set(title="Shear viscosity", facecolor=_REGIONS["none"][0], ylabel="Temperature (K)")
    if np.isfinite(viscosity.values).any():
        mesh = left.pcolormesh(*cells, viscosity.values.T, norm=LogNorm(), rasterized=True)
        figure.colorbar(mesh, ax=left, label=f"η ({_typeset(viscosity.unit.text)})")

    right.set(title="Source")
    colours = ListedColormap([_REGIONS[word][0] for word in source.words])
    right.pcolormesh(*cells, source.values.T, cmap=colours, vmin=-0.5, vmax=len(source.words) - 0.5, rasterized=True)
    shown = [_REGIONS[source.words[index]] for index in np.unique(source.values)]
    legend: list[Patch | Line2D] = [Patch(color=colour, label=label) for colour, label in shown]
    poor = table.columns["poor_model"].values
    if poor.any():
        right.contourf(density, temperature, poor.T, [0.5, 1.5], colors="none", hatches=["//"])
        legend.append(Patch(fill=False, hatch="//", label="the model is poor"))

    to_melting = np.log(table.columns["gamma"].values / table.columns["melting_gamma"].values)
    crosses = to_melting.min() < 0 < to_melting.max()
    for axes in (left, right):
        if crosses:
            axes.contour(density, temperature, to_melting.T, [0], colors=_MELTING_COLOUR, linewidths=2)
        _frame(axes, table)
    label = "melting line" if crosses else "melting line (off this map)"
    legend.append(Line2D([], [], color=_MELTING_COLOUR, linewidth=2, label=label))
    in_ev = right.secondary_yaxis("right", (lambda t: t / _KELVIN_PER_EV, lambda t: t * _KELVIN_PER_EV))
    in_ev.set_ylabel("Temperature (eV)")
    figure.legend(handles=legend, loc="outside lower center", ncols=3, frameon=False)
    return figure


def write_map(table: PropertyTable, file: IO[bytes], format: str) -> None:
    """The map, as "png", "pdf" or "svg"."""
    draw_map(table).savefig(file, format=format, dpi=150)


def _edges(centres: np.ndarray) -> np.ndarray:
    return np.r_[centres[0], np.sqrt(centres[1:] * centres[:-1]), centres[-1]]


def _frame(axes: Axes, table: PropertyTable) -> None:
    axes.set(xscale="log", yscale="log", xlabel=f"Density ({_typeset(table.columns['density'].unit.text)})")
    axes.set(xlim=table.axis("density")[[0, -1]], ylim=table.axis("temperature")[[0, -1]])


def _typeset(unit: str) -> str:
    return re.sub(r"-?\d", r"$^{\g<0>}$", unit)
