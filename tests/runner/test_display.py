import errno
import io
import sys

import pytest

from ocpflow.runner.display import Display, QuietDisplay


class Terminal(io.StringIO):
    def isatty(self):
        return True


class FullDisk(io.StringIO):
    def write(self, text):
        raise OSError(errno.ENOSPC, "No space left on device")


def test_a_log_gets_the_latest_status_at_a_checkpoint_only(capsys):
    display = Display()
    display.show("equilibration", 0.1, 9000)
    display.show("production", 0.999, 3723)
    assert capsys.readouterr().err == ""
    display.checkpointed()
    assert capsys.readouterr() == ("", " 99%  production, 1:02:03 left  (checkpoint)\n")


def test_a_terminal_gets_a_bar_which_a_warning_clears(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    display = Display()
    display.show("production", 0.5, 60)
    display.checkpointed()
    display.warn("too hot")
    assert " 50% |" in screen.getvalue() and "checkpoint" not in screen.getvalue()
    assert screen.getvalue().endswith("\rwarning: too hot\n")


def test_a_log_on_a_full_disk_stops_nothing(monkeypatch):
    display = Display()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", FullDisk())
        display.say("lost")
    monkeypatch.setattr(sys, "stderr", log := io.StringIO())
    display.say("kept")
    assert log.getvalue() == "kept\n"


def test_a_quiet_display_keeps_only_its_warnings(capsys):
    display = QuietDisplay()
    display.show("production", 0.5, 60)
    display.checkpointed()
    with pytest.warns(UserWarning, match="too hot"):
        display.warn("too hot")
    assert capsys.readouterr() == ("", "")
