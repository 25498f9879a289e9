"""`ocpflow.simulate`: one run, started from Python."""

import atexit
import contextlib
import os
import re
import shutil
import signal
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ocpflow.api.arguments import path_from, plain_number
from ocpflow.api.run import Run, open_run
from ocpflow.config import values
from ocpflow.engine.parallel.communicator import world
from ocpflow.engine.parallel.ranks import failing_together, on_root
from ocpflow.errors import InputError, RunError
from ocpflow.model.options import OPTIONS, PHYSICAL
from ocpflow.runner import loop
from ocpflow.runner.display import Display, QuietDisplay
from ocpflow.runner.job import make_job
from ocpflow.runner.launcher import launch
from ocpflow.runner.signals import StopRequest

_KEYWORDS = (
    *("gamma", "kappa", "t_run", "store", "protocol", "protocols", "target_error", "max_t_run"),
    *("target_of", "checkpoint_interval", "ranks", "done", "resolved", *PHYSICAL, *OPTIONS),
)


def simulate(
    gamma: float | None = None,
    kappa: float | None = None,
    *,
    t_run: Any = None,
    particles: int | None = None,
    store: str | os.PathLike[str] | None = None,
    protocol: str = "fast",
    protocols: str | os.PathLike[str] | None = None,
    target_error: float | None = None,
    target_of: str | None = None,
    max_t_run: Any = None,
    checkpoint_interval: float = 60.0,
    ranks: int | None = None,
    done: str | os.PathLike[str] | None = None,
    progress: bool = True,
    **settings: Any,
) -> Run:
    """Run, resume or extend one molecular dynamics simulation, as `ocpflow simulate` does.

    Ctrl-C writes a checkpoint and then raises KeyboardInterrupt. The same call with the same `store` goes on from
    there. In a script that mpiexec started, every rank must make the same call, and they share the one run.

    In place of `gamma`, give `density` and `temperature` with a `material`, with `charge` and `mass`, with `species`,
    or with a `potential` and `mass`. As for `lookup`, these are text with units or Pint quantities. Times, rates and
    lengths may then carry units too, and the results are also in SI.

    Args:
        gamma: The coupling parameter Γ = q²/(a kT).
        kappa: The screening parameter κ = a/λ. With `gamma` its default is zero, the Coulomb plasma.
        t_run: The production time, in 1/ω_p or with a unit, as in "20 ps". Only a shear run may leave it out.
        particles: The number of particles, if not the protocol's.
        store: The Zarr store to begin or continue. None makes a temporary one, which is deleted when Python exits
            unless the run was interrupted. `Run.save` keeps a copy.
        protocol: The name of a set of settings: "fast", "demo", "paper", or one in `protocols`.
        protocols: A protocols.yaml that defines your own.
        target_error: Go on past `t_run` until the relative error of η* is this small.
        target_of: "interdiffusion" makes that the error of a mixture's Đ.
        max_t_run: The length at which `target_error` gives up.
        checkpoint_interval: The wall time between checkpoints, in seconds.
        ranks: Run on this many MPI ranks, which are started with mpiexec. None runs in this process.
        done: A JSON marker file to write when the run is complete.
        progress: Whether to show the run's settings and a progress bar on standard error.
        **settings: Any other setting of the command, with underscores for its hyphens, such as `seed`, `dt`, `t_eq`,
            `method` or `material`.

    Returns:
        The run. If the store was already longer than was asked for, this is its first part.

    Raises:
        InputError: If a value cannot be used, or the store holds another run.
        RunError: If the run blows up, or its store cannot be written.
    """
    given = values.checked_keys(settings, _KEYWORDS)
    named = {
        "gamma": gamma,
        "kappa": kappa,
        "protocol": values.text("protocol", protocol),
        "checkpoint_interval": checkpoint_interval,
        "t_run": t_run,
        "particles": particles,
        "target_error": target_error,
        "target_of": target_of,
        "max_t_run": max_t_run,
        "ranks": ranks,
    }
    paths = {"store": store, "protocols": protocols, "done": done, "resolved": given.pop("resolved", None)}
    if twice := sorted(given.keys() & {*named, *paths}):
        raise InputError(f"write the keyword {twice[0]} in just that way")
    given = {key: plain_number(value) for key, value in (given | named).items() if value is not None}
    given |= {key: path_from(key, path) for key, path in paths.items() if path is not None}
    display = Display() if progress else QuietDisplay()
    with _flags_as_keywords():
        if store is not None:
            return _run(given, display)
        if world().size > 1:
            raise InputError("under mpiexec, name a store that every rank can read")
        with _temporary_store() as path:
            return _run(given | {"store": path}, display)


def _run(given: dict[str, Any], display: Display) -> Run:
    comm, stop = world(), StopRequest()
    ranks = comm.size if comm.size > 1 else values.whole_number("ranks", given.get("ranks", 1))
    with stop.listening(), failing_together(comm):
        job = on_root(comm, lambda: make_job(given, ranks))
        if ranks > comm.size:
            launch(job, ranks, stop, display)
        elif status := loop.simulate(job, comm, stop, display):
            stop.signal = status - 128  # it may have reached another rank only
    if stop.signal:
        name = signal.Signals(stop.signal).name
        message = f"stopped by {name} with nothing lost: the same call with store={str(job.store)!r} resumes the run"
        if comm.rank == 0:
            display.say(message)
        signal.raise_signal(stop.signal)  # now the caller's own handler has its turn
        raise RunError(message)
    whole = open_run(job.store)
    asked, samples_in = job.max_t_run or job.t_run, whole.settings.samples_in
    return open_run(job.store, asked) if samples_in(asked) < samples_in(whole.t_run) else whole


@contextlib.contextmanager
def _flags_as_keywords() -> Iterator[None]:
    """Messages are written for the command line. Here --t-run reads t_run."""
    flags = "|".join(keyword.replace("_", "-") for keyword in _KEYWORDS)
    try:
        yield
    except (InputError, RunError) as error:
        message = re.sub(rf"(?<![^\s(])--({flags})(?![\w-])", lambda flag: flag[1].replace("-", "_"), str(error))
        error.args = (message,)
        raise


@contextlib.contextmanager
def _temporary_store() -> Iterator[Path]:
    """A store that lasts until Python exits. An interrupted one is left on disk, so that it can be resumed."""
    folder, owner = Path(tempfile.mkdtemp(prefix="ocpflow-")), os.getpid()
    store = folder / "run.zarr"
    try:
        yield store
    except BaseException as error:
        if any(store.glob("restart/*.npy")):
            error.add_note(f"The run so far is kept. Pass store={str(store)!r} to resume it.")
        else:
            shutil.rmtree(folder, ignore_errors=True)
        raise

    @atexit.register
    def delete() -> None:
        if os.getpid() == owner:  # a forked child inherits this handler
            shutil.rmtree(folder, ignore_errors=True)
