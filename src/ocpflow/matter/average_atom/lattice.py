"""The matching Yukawa plasma of a material at any states, interpolated on a fixed lattice in ln n and ln T.

Only the nodes around the states are solved. So a table costs the same however fine it is, and has in each cell the
value that the state has alone. What is interpolated is the ratio to the point ions' value, which varies slowly.
"""

import shutil
import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ocpflow.matter.average_atom.limits import PointIons
from ocpflow.matter.materials import Material

NODES_PER_DECADE = 6
_NEAR = np.arange(-1, 3)
_CATMULL_ROM = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2  # a cubic with no kinks
_SLOW_NODES = 100


class Match(NamedTuple):
    """Γ and κ of the Yukawa plasma that stands for a material, and the Z̄ of its constituents.

    `strengths` are in proportion to the Γ, at that κ, that matches each constituent's own potential with the mean ion.
    """

    gamma: np.ndarray
    kappa: np.ndarray
    charges: np.ndarray
    strengths: np.ndarray


def matched(ions: PointIons) -> Match:
    """The average atom's match at each state, which joins the point ions' own Γ and κ as their potentials join."""
    share = ions.atom_share
    ratios = np.ones((*share.shape, 2 + 2 * len(ions.material.constituents)))
    if np.any(used := share > 0):
        ratios[used] = np.exp(_interpolated(ions.material, ions.number_density[used], ions.temperature[used]))
    linear = 1 + share[..., None] * (ratios - 1)
    numbers = [each.atomic_number for each in ions.material.constituents]
    return Match(
        ions.gamma * ratios[..., 0] ** share,
        ions.kappa * linear[..., 1],
        np.minimum(ions.charges * linear[..., 2 : 2 + len(numbers)], numbers),
        ions.charges * ratios[..., 2 + len(numbers) :] ** share[..., None],
    )


def _interpolated(material: Material, number_density: np.ndarray, temperature: np.ndarray) -> np.ndarray:
    place = NODES_PER_DECADE * np.log10([number_density, temperature])
    corners = np.floor(place).astype(int)
    along_n, along_t = ((place - corners)[..., None] ** np.arange(4)) @ _CATMULL_ROM
    cells, cell_of = np.unique(corners.T, axis=0, return_inverse=True)
    nodes = sorted({(i + di, j + dj) for i, j in cells.tolist() for di in _NEAR.tolist() for dj in _NEAR.tolist()})
    solved = {node: _log_ratios(material, *node) for node in _with_progress(nodes)}
    total = np.zeros((len(temperature), 2 + 2 * len(material.constituents)))
    for di, dj in np.ndindex(4, 4):
        values = np.array([solved[i + _NEAR[di], j + _NEAR[dj]] for i, j in cells])
        total += (along_n[:, di] * along_t[:, dj])[:, None] * values[cell_of.ravel()]
    return total


@lru_cache(maxsize=20_000)
def _log_ratios(material: Material, i: int, j: int) -> np.ndarray:
    # These load much of SciPy, and bare nuclei do without.
    from ocpflow.matter.average_atom.ion_potential import atom_potential
    from ocpflow.matter.average_atom.matching_yukawa import matching_yukawa

    ions = PointIons.of(material, 10 ** (i / NODES_PER_DECADE), 10 ** (j / NODES_PER_DECADE))
    potential = atom_potential(ions)
    gamma, kappa = matching_yukawa(potential)
    each = [gamma]
    if len(material.constituents) > 1:
        each = [matching_yukawa(replace(potential, energy=energy), kappa=kappa)[0] for energy in potential.of_each]
    of_atom = np.r_[gamma, kappa, potential.charges, np.divide(each, gamma)]
    return np.log(of_atom / np.r_[ions.gamma, ions.kappa, ions.charges, ions.charges / ions.charge])


def _with_progress(nodes: list[tuple[int, int]]) -> Iterable[tuple[int, int]]:
    if len(nodes) < _SLOW_NODES or not (sys.stderr and sys.stderr.isatty()):
        return nodes
    from tqdm import tqdm

    width, height = shutil.get_terminal_size()  # tqdm draws nothing on a terminal of no size
    bar: Iterable[tuple[int, int]] = tqdm(
        nodes, "average atoms", unit=" states", leave=False, ncols=width - 1, nrows=height
    )
    return bar
