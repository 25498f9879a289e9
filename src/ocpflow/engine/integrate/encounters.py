"""A drift during which close pairs feel their cores, in nested short steps.

This is RESPA with a force split by distance (Tuckerman, Berne and Martyna, J. Chem. Phys. 97, 1990 (1992)).
Shell n of the core reaches R/2ⁿ and is kicked 3ⁿ⁺¹ times a step. The scheme is symplectic and time-reversible:
the steps do not adapt, and a shell is skipped only where its force is zero.
"""

import numpy as np

from ocpflow.engine.jit.compiled import inlined, kernel
from ocpflow.engine.jit.simd import bits_below, load16, lowest_bit, nearest_integer
from ocpflow.engine.pair.inner_force import LEVELS, as_tuple, exact_force, softened_force, taylor_series
from ocpflow.engine.particles import Particles
from ocpflow.model.step_work import GHOST_RADII

SUBSTEPS = 3  # more than the ratio of radii, so that the rare hard collisions are the best resolved
# The columns of a pair's geometry: the shift to its nearest image, how fast that image slides along z, and how far
# the pair's gap can close in a step.
SHIFT_X, SHIFT_Y, SHIFT_Z, SLIDE, CLOSING = range(5)


@inlined
def _column_ranges(cx: int, cy: int, side: int, n: int) -> tuple[int, int]:
    """The n-th run of columns that a column is paired with. The first starts with the column itself."""
    here, above = cx * side, (cx + 1 if cx + 1 < side else 0) * side
    if n == 0:
        return here + cy, here + min(cy + 2, side)
    if n == 1:
        return above + max(cy - 1, 0), above + min(cy + 2, side)
    if n == 2:
        return (above + side - 1, above + side) if cy == 0 else (above, above + 1)
    return here, here + 1


def overlapping_pairs(x: np.ndarray, radius: np.ndarray, box: float, tilt: float = 0.0) -> np.ndarray:
    """The indices, of shape (pairs, 2), of the spheres that overlap, between nearest images."""
    return _overlapping_pairs(x, radius, box, tilt)


@kernel
def _overlapping_pairs(x: np.ndarray, radius: np.ndarray, box: float, tilt: float) -> np.ndarray:
    count = len(x)
    side = int(min(box / (2 * radius.max()), np.sqrt(count / 4))) if count else 1
    side = side if side >= 3 else 1
    column, first = np.empty(count, np.uint32), np.zeros(side * side + 2, np.int64)
    for i in range(count):
        fx, fy = x[i, 0] * (1 / box), x[i, 1] * (1 / box)
        cx, cy = int((fx - np.floor(fx)) * side), int((fy - np.floor(fy)) * side)
        column[i] = min(cx, side - 1) * side + min(cy, side - 1)
        first[column[i] + 2] += 1
    for n in range(2, len(first)):
        first[n] += first[n - 1]
    stride = count + 16
    spheres, particle = np.zeros((4, stride), np.float32), np.empty(count, np.uint32)
    for i in range(count):
        at = np.uintp(first[column[i] + 1])
        first[column[i] + 1] += 1
        particle[at] = i
        for c in range(3):
            spheres[c, at] = x[i, c] * (1 / box)
        spheres[3, at] = radius[i] * (1 / box)

    room = 4 * count
    while True:
        hits, found = np.empty((room + 1, 3), np.int32), 0
        for cx in range(side):
            for cy in range(side):
                runs = 1 if side == 1 else 4 if cy == side - 1 else 3 if cy == 0 else 2
                for run in range(runs):
                    low, high = _column_ranges(cx, cy, side, run)
                    start, end = first[low], first[high]
                    for a in range(first[cx * side + cy], first[cx * side + cy + 1]):
                        at = np.uintp(a)
                        for b in range(start if run else a + 1, end, 16):
                            dx = load16(spheres, b) - spheres[0, at]
                            dy = load16(spheres, stride + b) - spheres[1, at]
                            dz = load16(spheres, 2 * stride + b) - spheres[2, at] - nearest_integer(dy) * tilt
                            dx, dy, dz = (
                                dx - nearest_integer(dx),
                                dy - nearest_integer(dy),
                                dz - nearest_integer(dz),
                            )
                            reach = load16(spheres, 3 * stride + b) + spheres[3, at]
                            bits = bits_below(dx * dx + dy * dy + dz * dz, reach * reach)
                            bits &= (1 << min(16, end - b)) - 1
                            slot = np.uintp(min(found, room))
                            hits[slot, 0], hits[slot, 1], hits[slot, 2] = a, b, bits
                            found += bits != 0
        if found <= room:
            break
        room = found
    pairs, paired = np.empty((16 * found, 2), np.uint32), 0
    for n in range(found):
        bits = np.int64(hits[n, 2])
        while bits:
            pairs[np.uintp(paired), 0] = particle[np.uintp(hits[n, 0])]
            pairs[np.uintp(paired), 1] = particle[np.uintp(hits[n, 1] + lowest_bit(bits))]
            paired += 1
            bits &= bits - 1
    return pairs[:paired]


@inlined
def _shell_force(values: np.ndarray, count: int, polynomial: np.ndarray, softened: np.ndarray, level: int) -> None:
    """Replace each s, all inside the level's radius, by its shell's f."""
    terms = as_tuple(polynomial)
    outer, inner = taylor_series(softened, level), taylor_series(softened, level + 1)
    for n in range(count):
        s = values[n]
        exact, soft = exact_force(terms, s), softened_force(inner, s)
        values[n] = (soft if s < inner[0] else exact) - softened_force(outer, s)


@kernel
def _kick_shells(
    x: np.ndarray,
    v: np.ndarray,
    charges: np.ndarray,
    masses: np.ndarray,
    dt: float,
    box: float,
    tilt: float,
    rate: float,
    polynomial: np.ndarray,
    softened: np.ndarray,
) -> None:
    """Apply every kick of one step, so that x + v dt is the position at its end.

    A kick at time t also moves x, by -t times the change in v. So x + v t holds throughout, and the short steps
    need no drifts. `charges` and `masses` are empty if all are 1.
    """
    radius, core = np.empty(len(x)), np.sqrt(softened[0, 0])
    for i in range(len(x)):
        peculiar = v[i, 2] - rate * (x[i, 1] - box / 2)
        radius[i] = (core / 2 + dt * np.sqrt(v[i, 0] ** 2 + v[i, 1] ** 2 + peculiar**2)) * (1 + rate * dt)
    pairs = _overlapping_pairs(x, radius, box, tilt)
    count = len(pairs)
    geometry = np.empty((count, CLOSING + 1))
    active = np.empty((LEVELS + 1, count + 1), np.uint32)
    kicked, squares, apart = np.empty(count + 1, np.uint32), np.empty(count + 1), np.empty((count + 1, 3))
    for n in range(count):
        i, j = pairs[n, 0], pairs[n, 1]
        for c in (SHIFT_X, SHIFT_Y):
            geometry[n, c] = box * np.rint((x[j, c] - x[i, c]) * (1 / box))
        slid = geometry[n, SHIFT_Y] * tilt
        geometry[n, SHIFT_Z] = slid + box * np.rint((x[j, 2] - x[i, 2] - slid) * (1 / box))
        geometry[n, SLIDE] = geometry[n, SHIFT_Y] * rate
        geometry[n, CLOSING] = radius[i] + radius[j] - core
        active[0, n] = n

    # Depth first: each level kicks at its SUBSTEPS + 1 instants, and hands the time between two to the next.
    counts, kicks, start = (
        np.zeros(LEVELS + 1, np.int64),
        np.zeros(LEVELS + 1, np.int64),
        np.zeros(LEVELS + 1),
    )
    counts[0], level, share = count, 0, 1 / SUBSTEPS
    while level >= 0:
        kick = kicks[level]
        if kick > SUBSTEPS:
            level, share = level - 1, share * SUBSTEPS
            continue
        t = start[level] + kick * share * dt
        impulse = share * dt * (1.0 if 0 < kick < SUBSTEPS else 0.5)
        outer, inner_radius = softened[level, 0], np.sqrt(softened[level + 1, 0])
        # Select, evaluate and apply in three loops: none of them branches, and the second is vectorised.
        listed, deeper, inside = np.uintp(level), np.uintp(0), np.uintp(0)
        for entry in range(counts[level]):
            n = active[listed, np.uintp(entry)]
            i, j = pairs[n, 0], pairs[n, 1]
            dx = x[i, 0] - x[j, 0] + (v[i, 0] - v[j, 0]) * t + geometry[n, SHIFT_X]
            dy = x[i, 1] - x[j, 1] + (v[i, 1] - v[j, 1]) * t + geometry[n, SHIFT_Y]
            dz = x[i, 2] - x[j, 2] + (v[i, 2] - v[j, 2] + geometry[n, SLIDE]) * t + geometry[n, SHIFT_Z]
            s = dx * dx + dy * dy + dz * dz
            active[listed + np.uintp(1), deeper] = n
            deeper += np.uintp(s < (inner_radius + share * geometry[n, CLOSING]) ** 2)
            kicked[inside], squares[inside] = n, s
            apart[inside, 0], apart[inside, 1], apart[inside, 2] = dx, dy, dz
            inside += np.uintp(s < outer)
        _shell_force(squares, np.intp(inside), polynomial, softened, level)
        for entry in range(inside):
            i, j, f = pairs[kicked[entry], 0], pairs[kicked[entry], 1], impulse * squares[entry]
            if len(charges):
                f *= charges[i] * charges[j]
                per_mass_i, per_mass_j = f / masses[i], f / masses[j]
                for c in range(3):
                    v[i, c] += per_mass_i * apart[entry, c]
                    v[j, c] -= per_mass_j * apart[entry, c]
                    x[i, c] -= per_mass_i * apart[entry, c] * t
                    x[j, c] += per_mass_j * apart[entry, c] * t
                continue
            for c in range(3):
                change = f * apart[entry, c]
                v[i, c] += change
                v[j, c] -= change
                x[i, c] -= change * t
                x[j, c] += change * t
        kicks[level] += 1
        if deeper and kick < SUBSTEPS and level + 1 < LEVELS:
            level, share = level + 1, share / SUBSTEPS
            counts[level], kicks[level], start[level] = deeper, 0, t


def substep_close_pairs(ions: Particles, dt: float) -> None:
    """Change the positions and velocities, so that a straight drift of dt ends where the cores would have led."""
    box, core, own = ions.box, ions.pairs.core, len(ions.x)
    step = dt, box.length, box.tilt, box.shear_rate, core.polynomial, core.softened
    if ions.comm.size == 1:
        _kick_shells(ions.x, ions.v, ions.charges, ions.masses, *step)
        return
    # Both ranks integrate an encounter that straddles their border, and each keeps its own particles.
    rows = np.column_stack([ions.x, ions.v, ions.charges, ions.masses] if ions.composition else [ions.x, ions.v])
    rows = np.concatenate([rows, ions.domain.fetch_ghosts(rows, GHOST_RADII * core.radius)])
    x, v, charges, masses = (np.ascontiguousarray(columns) for columns in np.hsplit(rows, [3, 6, 7]))
    _kick_shells(x, v, charges.ravel(), masses.ravel(), *step)
    ions.x[:], ions.v[:] = x[:own], v[:own]
