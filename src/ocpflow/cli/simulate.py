"""`ocpflow simulate`"""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ocpflow.errors import InputError

if TYPE_CHECKING:
    from ocpflow.runner.job import Job

EXAMPLE = "mpiexec -n 2 ocpflow simulate run.zarr --gamma 20 --t-run 10000"

# The keywords of make_settings. Numbers stay text here, to be checked as those of a grid file are.
SETTINGS = {
    "particles": ("N", "number of particles"),
    "dt": ("DT", "time step"),
    "t_eq": ("T", "equilibration time"),
    "seed": ("S", "seed of the initial state"),
    "sample_interval": ("T", "time between stress samples"),
    "tolerance": ("E", "bound on the rms force error"),
    "alpha": ("A", "Ewald splitting parameter"),
    "cutoff": ("R", "range of the pair force"),
    "mesh": ("M", "mesh points along an edge; 0 for no mesh"),
    "order": ("P", "order of the mesh's B-splines"),
    "skin": ("R", "margin of the pair list"),
    "core_radius": ("R", "pairs nearer than this take short steps; 0 for plain velocity Verlet"),
    "mesh_every": ("K", "steps between mesh forces"),
    "swap_interval": ("T", "time between momentum swaps; makes the run reverse non-equilibrium MD"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("store", type=Path, metavar="STORE", help="the Zarr store to begin or continue")
    add("--gamma", required=True, metavar="G", help="coupling parameter")
    add("--kappa", default="0", metavar="K", help="screening parameter (default: 0)")
    add("--t-run", required=True, metavar="T", help="production time, in inverse plasma frequencies")
    add("--protocol", default="fast", metavar="NAME", help="paper, fast (default), demo or one of yours")
    add("--protocols", type=Path, metavar="FILE", help="a protocols.yaml that defines your own")
    add("--target-error", metavar="E", help="go on past --t-run until the relative error is this small")
    add("--max-t-run", metavar="T", help="where --target-error gives up")
    add("--checkpoint-interval", default="60", metavar="SECONDS", help="wall time (default: 60)")
    add("--ranks", metavar="R", help="stop before writing if the job has another number of MPI ranks")
    add("--done", type=Path, metavar="FILE", help="write this JSON marker when the run is complete")
    group = parser.add_argument_group("settings that replace the protocol's")
    for key, (metavar, meaning) in SETTINGS.items():
        group.add_argument(f"--{key.replace('_', '-')}", metavar=metavar, help=meaning)


def run(args: argparse.Namespace) -> int:
    from ocpflow.runner.signals import StopRequest

    stop = StopRequest()  # before any slow import: the wall-time warning may come at once
    for library in ("OMP", "OPENBLAS", "MKL"):  # ranks are the only parallelism
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    from ocpflow.engine.parallel.communicator import world
    from ocpflow.engine.parallel.ranks import failing_together

    comm = world()
    stop.listen()
    with failing_together(comm):
        from ocpflow.engine.parallel.ranks import on_root
        from ocpflow.runner.loop import simulate

        return simulate(on_root(comm, lambda: _job(args, comm.size)), comm, stop)


def _job(args: argparse.Namespace, ranks: int) -> "Job":
    from ocpflow.config import chosen_settings, values
    from ocpflow.runner.job import Job

    def number(key: str) -> Any:
        return None if getattr(args, key) is None else values.number(key, getattr(args, key))

    if args.ranks is not None and values.whole_number("ranks", args.ranks) != ranks:
        raise InputError(
            f"this job asked for {args.ranks} MPI ranks and got {ranks}. Check the launcher: it must match "
            "the MPI library, and srun needs --mpi=pmi2 or --mpi=pmix."
        )
    gamma, t_run = number("gamma"), number("t_run")
    target_error, max_t_run = number("target_error"), number("max_t_run")
    if (target_error is None) != (max_t_run is None):
        raise InputError("--target-error and --max-t-run go together")
    if target_error is not None and target_error >= 1:
        raise InputError(f"--target-error is a fraction: 0.01 asks for 1%, and {target_error:g} is too large")
    if max_t_run is not None and max_t_run < t_run:
        raise InputError(f"--max-t-run {max_t_run:g} is less than --t-run {t_run:g}")
    given = values.settings_in({key: getattr(args, key) for key in SETTINGS if getattr(args, key) is not None})
    chosen = chosen_settings(args.protocol, gamma, args.protocols, **given)
    request = {"gamma": gamma, "kappa": number("kappa")}
    request |= {key: value for key, value in chosen.items() if given.get(key, value) is not None}  # not `auto`
    return Job(args.store, request, t_run, number("checkpoint_interval"), target_error, max_t_run, args.done)
