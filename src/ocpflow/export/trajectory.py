"""Frames as extended XYZ or as a LAMMPS dump, both in reduced units."""

import io
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.settings import Settings
from ocpflow.model.species import particle_species
from ocpflow.response.frames import Frame

EXTENDED_XYZ, LAMMPS_DUMP = FORMATS = ("extxyz", "lammps-dump")
_SUFFIXES = {".xyz": EXTENDED_XYZ, ".extxyz": EXTENDED_XYZ, ".dump": LAMMPS_DUMP, ".lammpstrj": LAMMPS_DUMP}


def format_of(path: Path, chosen: str | None) -> str:
    """Return the format that was chosen, or else the one that the file's suffix stands for."""
    if chosen is None and path.suffix.lower() not in _SUFFIXES:
        raise InputError(
            f"cannot tell the format of {path}: end its name with {', '.join(_SUFFIXES)}, or give the format"
        )
    if chosen not in (None, *FORMATS):
        raise InputError(f"format must be {' or '.join(FORMATS)}, not {chosen!r}")
    return chosen or _SUFFIXES[path.suffix.lower()]


def frame_text(frame: Frame, settings: Settings, format: str) -> str:
    """Return one frame of a run with these settings, in one of `FORMATS`. A trajectory is such texts on end."""
    return _extended_xyz(frame, settings) if format == EXTENDED_XYZ else _lammps_dump(frame, settings)


def _extended_xyz(frame: Frame, settings: Settings) -> str:
    """The ions are no chemical element, so they take the dummy symbol X.

    OVITO reads the velocities from `velo`, and ASE from `momenta` and `masses`.
    """
    masses = settings.mixture.masses[_types(settings) - 1] if settings.mixture else np.ones(settings.particles)
    columns = {"pos:R:3": frame.positions, "velo:R:3": frame.velocities}
    if settings.mixture:
        columns["type:I:1"] = _types(settings)
    columns |= {"image:I:3": _images(frame), "masses:R:1": masses, "momenta:R:3": masses[:, None] * frame.velocities}
    lattice = " ".join(f"{value:.12g}" for value in frame.cell.ravel())
    header = (
        f'{len(frame.positions)}\nLattice="{lattice}" Properties=species:S:1:{":".join(columns)} pbc="T T T" '
        f"Time={frame.time:.12g} gamma={settings.gamma:.12g} kappa={settings.kappa:.12g} units=reduced "
        'source="ocpflow, continued from the last checkpoint of the run"\n'
    )
    return header + _rows(list(columns.values()), "X ")


def _types(settings: Settings) -> np.ndarray:
    """The species of each particle, counted from 1 as LAMMPS does."""
    return particle_species(settings.mixture, settings.particles) + 1


def _images(frame: Frame) -> np.ndarray:
    assert frame.images is not None  # a run's frames have them
    return frame.images


def _lammps_dump(frame: Frame, settings: Settings) -> str:
    """A dump can tilt its y edge along x only. So a sheared run, which flows along z, has x and z exchanged."""
    length, slide, axes = frame.cell[0, 0], frame.cell[1, 2], [0, 1, 2]
    bounds = "pp pp pp\n" + f"0 {length:.12g}\n" * 3
    if settings.is_sheared:
        axes = [2, 1, 0]
        bounds = f"xy xz yz pp pp pp\n{min(0, slide):.12g} {length + max(0, slide):.12g} {slide:.12g}\n"
        bounds += f"0 {length:.12g} 0\n" * 2
    count = len(frame.positions)
    header = (
        f"ITEM: TIMESTEP\n{round(frame.time / settings.dt)}\nITEM: NUMBER OF ATOMS\n{count}\n"
        f"ITEM: BOX BOUNDS {bounds}ITEM: ATOMS id type x y z vx vy vz ix iy iz\n"
    )
    vectors = (frame.positions, frame.velocities, _images(frame))
    return header + _rows([np.arange(1, count + 1), _types(settings), *(vector[:, axes] for vector in vectors)])


def _rows(columns: list[np.ndarray], start: str = "") -> str:
    formats = ["%d" if column.dtype.kind == "i" else "%.8g" for column in columns for _ in range(column[0].size)]
    text = io.StringIO()
    np.savetxt(text, np.column_stack(columns), fmt=start + " ".join(formats))
    return text.getvalue()
