import os
import signal
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

# Set before numpy loads. The tests run MPI ranks and workflow jobs side by side, one core each.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Some tests start more ranks than there are cores; a rank that waits must not starve the others.
os.environ.setdefault("MPIR_CVAR_ENABLE_HEAVY_YIELD", "1")
# The tests call ocpflow, snakemake and mpiexec by name, whether or not the environment is activated.
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
# The tests neither read nor replace the user's calibration.
_CONFIG_HOME = tempfile.TemporaryDirectory()
os.environ["XDG_CONFIG_HOME"] = _CONFIG_HOME.name
# A shell starts background jobs with Ctrl-C ignored, and the tests that send it would then wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True)
def _restore_signal_handlers():
    """`ocpflow simulate` keeps the signals for good, which must not outlast a test that calls it in this process."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)}
    yield
    for number, handler in handlers.items():
        if handler is not None:
            signal.signal(number, handler)
