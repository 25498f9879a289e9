"""Forces from a converged float64 Ewald sum, which shares no kernel with P3M. It measures P3M's error."""

import math
from dataclasses import dataclass

import numpy as np

from ocpflow.model import units
from ocpflow.model.potential import PairPotential, yukawa
from ocpflow.planning.cutoffs import LONGEST_CUTOFF, crossing
from ocpflow.potentials.choose_split import is_yukawa
from ocpflow.potentials.gaussian_split import GaussianSplit
from ocpflow.potentials.split import Split

_DIGITS = 4.2  # α r_c and k_max/2α; the sum is good to about 1e-8
_NEGLECTED = 1e-8  # the rms force that a plain sum leaves out
_FARTHEST = 2 * LONGEST_CUTOFF
_BATCH = 2048


@dataclass(frozen=True)
class _LessTail(Split):
    """What is left of a long-ranged potential without a multiple of a Yukawa potential."""

    tail: PairPotential
    strength: float

    def short_range(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        value, slope, curvature = self.potential.derivatives(r) - self.strength * np.array(self.tail.derivatives(r))
        return value, slope, curvature


def _tail(potential: PairPotential) -> _LessTail | None:
    """The Yukawa potential that this one has become at _FARTHEST, unless it has died out or ends."""
    if Split(potential).cutoff_error(_FARTHEST) <= _NEGLECTED or potential.reach < math.inf:
        return None
    far = np.array([_FARTHEST])
    (value,), (slope,), _ = potential.derivatives(far)
    tail = yukawa(max(-slope / value - 1 / _FARTHEST, 0.0))
    return _LessTail(potential, tail, value / tail.derivatives(far)[0][0])


def _reach(split: Split) -> float:
    """The distance out to which a plain sum must go."""
    farthest = split.end if split.end < math.inf else _FARTHEST
    reach = crossing(split.cutoff_error, _NEGLECTED, 1.01 * farthest, min(1.0, farthest / 2))
    return min(1.01 * reach, farthest)


def forces_by_pair(
    x: np.ndarray, potential: PairPotential, chosen: np.ndarray, tilt: float, species: np.ndarray
) -> np.ndarray:
    """The same as `direct_forces`, where each pair of species has a potential of its own."""
    parts, forces = Split(potential).parts, np.zeros((len(chosen), 3))
    for kind, part in enumerate(parts):
        own, other = divmod(kind, math.isqrt(len(parts)))
        rows = species[chosen] == own
        forces[rows] += _real_space(
            x, 1.0 * (species == other), chosen[rows], units.box_length(len(x)), tilt, part, _reach(part)
        )
    return forces


def direct_forces(
    x: np.ndarray, potential: PairPotential, chosen: np.ndarray, tilt: float = 0.0, charges: np.ndarray | None = None
) -> np.ndarray:
    """The forces on the `chosen` particles, in a box whose images in y are displaced along z by `tilt` boxes."""
    box = units.box_length(len(x))
    charges = np.ones(len(x)) if charges is None else charges
    system = x, charges, chosen, box, tilt
    if not is_yukawa(potential):
        less = _tail(potential)
        tail = less.strength * direct_forces(x, less.tail, chosen, tilt, charges) if less else 0.0
        rest = less or Split(potential)
        return tail + charges[chosen, None] * _real_space(*system, rest, _reach(rest))
    cutoff = box * min(0.5, 1.4 * len(x) ** (-1 / 6))  # balances the two sums
    split = GaussianSplit(potential, _DIGITS / cutoff)
    waves = _reciprocal(*system, split, 2 * _DIGITS * split.alpha)
    return charges[chosen, None] * (_real_space(*system, split, cutoff) + waves)


def _real_space(
    x: np.ndarray, charges: np.ndarray, chosen: np.ndarray, box: float, tilt: float, split: Split, cutoff: float
) -> np.ndarray:
    farthest = 0 if cutoff <= box / 2 else math.ceil(cutoff / box + abs(tilt) * (1 + cutoff / box))  # in boxes
    images = np.indices([2 * farthest + 1] * 3, float).reshape(3, -1, 1) - farthest
    images[2] += tilt * images[1]
    images = images[:, np.linalg.norm(np.maximum(abs(images) - 0.5, 0), axis=0)[:, 0] * box < cutoff]
    columns, forces = x.T / box, np.zeros((len(chosen), 3))
    for n, i in enumerate(chosen):
        apart = columns[:, i, None] - columns
        apart[2] -= tilt * np.rint(apart[1])
        apart -= np.rint(apart)
        apart = (apart[:, None] + images).reshape(3, -1) if farthest else apart
        squared = np.einsum("ij,ij->j", apart, apart) * box**2
        near = np.flatnonzero((squared < cutoff**2) & (squared > 0))
        r = np.sqrt(squared[near])
        forces[n] = -box * (apart[:, near] * (charges[near % len(x)] * split.short_range(r)[1] / r)).sum(1)
    return forces


def _reciprocal(
    x: np.ndarray, charges: np.ndarray, chosen: np.ndarray, box: float, tilt: float, split: Split, k_max: float
) -> np.ndarray:
    highest = math.ceil(k_max * box * math.hypot(1, tilt) / (2 * math.pi))
    k = 2 * np.pi / box * np.arange(-highest, highest + 1)
    kx, ky, kz = np.repeat(k[highest:], len(k))[:, None], np.tile(k, highest + 1)[:, None] - tilt * k, k
    x = x - np.outer(x[:, 1], [0, 0, tilt])  # in these coordinates the waves are those of an untilted box

    def waves(part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """exp(i k·x) as a factor for (k_x ≥ 0, k_y) and one for k_z."""
        along_x, along_y, along_z = np.exp(1j * part.T[:, None] * k[:, None])
        return (along_x[highest:, None] * along_y).reshape(-1, len(part)), along_z

    density = np.zeros((len(kx), len(kz)), complex)
    for start in range(0, len(x), _BATCH):
        across, along = waves(x[start : start + _BATCH])
        density += across @ (along * charges[start : start + _BATCH]).T
    k_squared = kx**2 + ky**2 + kz**2
    k_squared[k_squared == 0] = np.inf
    potential = split.long_range(k_squared) * np.where(kx > 0, 2, 1) * density.conj() / box**3
    forces = np.empty((len(chosen), 3))
    for start in range(0, len(chosen), _BATCH):
        across, along = waves(x[chosen[start : start + _BATCH]])
        for c, wavenumber in enumerate((kx, ky, kz)):
            forces[start : start + _BATCH, c] = (across * ((potential * wavenumber) @ along)).imag.sum(0)
    return forces
