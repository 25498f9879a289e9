"""`ocpflow simulate`"""

import argparse
import os
import signal
from pathlib import Path

from ocpflow.model.options import GAMMA, KAPPA, OPTIONS, PHYSICAL

EXAMPLE = """mpiexec -n 2 ocpflow simulate run.zarr --gamma 20 --t-run 10000
  ocpflow simulate sheared.zarr --gamma 20 --method shear --target-error 0.01
  ocpflow simulate al.zarr --material Al --density "2.7 g/cm^3" --temperature "50 eV" --t-run 20ps"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("store", type=Path, metavar="STORE", help="the Zarr store to begin or continue")
    add("--gamma", metavar=GAMMA.metavar, help=GAMMA.meaning)
    add("--kappa", metavar=KAPPA.metavar, help=f"{KAPPA.meaning} (default: 0)")
    add("--t-run", metavar="T", help="production time, in 1/ω_p or with a unit; a shear run's default gives about 1%%")
    add("--protocol", default="fast", metavar="NAME", help="paper, fast (default), demo or one of yours")
    add("--protocols", type=Path, metavar="FILE", help="a protocols.yaml that defines your own")
    add("--target-error", metavar="E", help="go on past --t-run until the relative error is this small")
    add("--target-of", metavar="NAME", help="whose error that is: eta (the default), or a mixture's interdiffusion")
    add("--max-t-run", metavar="T", help="where --target-error gives up")
    add("--checkpoint-interval", default="60", metavar="SECONDS", help="wall time (default: 60)")
    add("--ranks", metavar="R", help="stop before writing if the job has another number of MPI ranks")
    add("--done", type=Path, metavar="FILE", help="write this JSON marker when the run is complete")
    add("--resolved", type=Path, metavar="FILE", help="the scale and potential that the workflow worked out for a job")
    group = parser.add_argument_group("a state in physical units, in place of --gamma")
    for name, (metavar, meaning) in PHYSICAL.items():
        group.add_argument("--" + name.replace("_", "-"), metavar=metavar, help=meaning)
    group = parser.add_argument_group("settings that replace the protocol's")
    for option in OPTIONS.values():  # numbers stay text here, to be checked as those of a grid file are
        if option.kind == "switch":
            group.add_argument(option.flag, action="store_const", const=True, help=option.meaning)
        elif option.repeats or option.name == "potential":
            group.add_argument(option.flag, action="append", metavar=option.metavar, help=option.meaning)
        else:
            group.add_argument(option.flag, metavar=option.metavar, help=option.meaning)


def run(args: argparse.Namespace) -> int:
    from ocpflow.runner.signals import StopRequest

    stop = StopRequest()
    stop.listen()  # before any slow import: the wall-time warning may come at once
    for library in ("OMP", "OPENBLAS", "MKL"):  # ranks are the only parallelism
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    from ocpflow.engine.parallel.communicator import world
    from ocpflow.engine.parallel.ranks import failing_together

    comm = world(expect_one_rank=args.ranks == "1")
    stop.listen()
    with failing_together(comm):
        from ocpflow.engine.parallel.ranks import on_root
        from ocpflow.runner.display import Display
        from ocpflow.runner.job import make_job
        from ocpflow.runner.loop import simulate

        given = {key: value for key, value in vars(args).items() if key != "command" and value is not None}
        display = Display()
        status = simulate(on_root(comm, lambda: make_job(given, comm.size)), comm, stop, display)
    if status and comm.rank == 0:
        name = signal.Signals(status - 128).name
        display.say(f"stopped by {name} with nothing lost: the same command resumes the run")
    return status
