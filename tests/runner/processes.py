"""Real `ocpflow simulate` processes on a tiny plasma."""

import contextlib
import subprocess
import sys
import time

import numpy as np
import psutil

from ocpflow.store import open_run
from ocpflow.store.layout import MEASURED
from ocpflow.store.manifest import has_manifest, read_manifest

POINT = "--gamma 20 --particles 64 --dt 0.1 --t-eq 200"
T_RUN = 800
PATIENCE = 600  # seconds; the first run of a fresh install compiles the engine


def command(store, flags="", t_run=T_RUN, ranks=1, prelude=""):
    """`prelude` is Python that runs first in every rank, to inject a fault."""
    script = f"{prelude}\nimport sys\nfrom ocpflow.cli.main import main\nsys.exit(main())"
    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    flags = f"{POINT} --t-run {t_run} {flags}".split()
    return [*launcher, sys.executable, "-c", script, "simulate", str(store), *flags]


def simulate(store, flags="", status=0, preexec_fn=None, **options):
    """Run to the end, and return the log."""
    done = subprocess.run(
        command(store, flags, **options),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        preexec_fn=preexec_fn,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


@contextlib.contextmanager
def running(store, flags="", **options):
    process = subprocess.Popen(command(store, flags, **options), stderr=subprocess.PIPE, text=True)
    try:
        yield process
    finally:
        if process.poll() is None:
            kill(process)
        process.stderr.close()


def kill(process):
    """kill -9 on the process and on all that it started."""
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    for member in family:
        with contextlib.suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()


def wait_until(condition, process):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.01)


def checkpointed(store):
    return read_manifest(store).records_done if has_manifest(store) else 0


def after_record(count, action, rank=0):
    """A prelude that runs one line of Python on one rank, when that many records are finished."""
    return f"""
import os, signal
from ocpflow.engine.methods.simulation import Simulation
def advance(self, advance=Simulation.advance):
    record = advance(self)
    if self.blocks == {count} and int(os.environ.get("PMI_RANK", 0)) == {rank}:
        {action}
    return record
Simulation.advance = advance
"""


def assert_same_series(store, reference, t_run=T_RUN):
    ours, theirs = open_run(store, t_run), open_run(reference, t_run)
    for name in (*MEASURED, "time", *filter(theirs.has, ["spreading"])):
        assert np.array_equal(ours.read(name), theirs.read(name)), name


def contents(store):
    return {path: path.read_bytes() for path in store.rglob("*") if path.is_file()}
