"""What the caller makes of a launcher's output, with a script in place of mpiexec. tests/api starts real ranks."""

import signal
import sys

import pytest

from ocpflow.errors import InputError, RunError
from ocpflow.runner.display import Display
from ocpflow.runner.launcher import launch
from ocpflow.runner.signals import StopRequest


@pytest.fixture
def mpiexec(stand_in, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))

    def run(script, stop=None, display=None):
        stand_in("mpiexec", script)
        launch("a job", 2, stop or StopRequest(), display or Display())

    return run


def test_reports_are_replayed_even_if_they_come_in_pieces(mpiexec, capsys):
    mpiexec("""echo 'MPI: hello'; printf 'ocpflow-report ["warn", '; sleep 0.05; echo '"too hot"]'""")
    assert capsys.readouterr() == ("", "warning: too hot\n")


@pytest.mark.parametrize("error", [InputError, RunError])
def test_a_ranks_error_keeps_its_kind(mpiexec, error):
    with pytest.raises(error, match="^the cause$"):
        mpiexec(f"""echo 'ocpflow-report ["{error.__name__}", "the cause"]'; exit 1""")


def test_a_launcher_that_fails_is_quoted(mpiexec):
    with pytest.raises(RunError, match="status 7\nno slots"):
        mpiexec("echo no slots >&2; exit 7")


def test_a_stop_request_goes_on_as_sigusr1_and_is_no_failure(mpiexec):
    stop, heard = StopRequest(), []

    class Stopping(Display):
        def say(self, line):
            heard.append(line)
            stop.signal = signal.SIGTERM

    script = """
say() { echo "ocpflow-report [\\"say\\", \\"$1\\"]"; }
trap 'say stopped; exit 1' USR1
say started
for _ in $(seq 600); do sleep 0.05; done
"""
    mpiexec(script, stop, Stopping())
    assert heard == ["started", "stopped"]


def test_open_mpi_is_told_not_to_bind_unless_the_user_says_otherwise(mpiexec, monkeypatch):
    monkeypatch.setenv("PRTE_MCA_hwloc_default_binding_policy", "numa")
    with pytest.raises(RunError, match="\nnone numa$"):
        mpiexec("echo $OMPI_MCA_hwloc_base_binding_policy $PRTE_MCA_hwloc_default_binding_policy; exit 1")


def test_a_missing_launcher_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="several ranks need mpiexec"):
        launch("a job", 2, StopRequest(), Display())
