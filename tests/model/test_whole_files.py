"""A file's name never holds half of it."""

import os
import signal
import subprocess
import sys

import pytest

from ocpflow.model.whole_files import whole_file, write_whole


@pytest.fixture
def older(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("older")
    return path


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_leaves_the_older_file_and_nothing_else(older, failure):
    with pytest.raises(type(failure)), whole_file(older) as file:
        file.write("half")
        raise failure
    assert list(older.parent.iterdir()) == [older] and older.read_text() == "older"


def test_a_killed_writer_leaves_the_older_file(older):
    script = f"""
import os
from ocpflow.model.whole_files import whole_file
with whole_file({str(older)!r}) as file:
    print("half", file=file, flush=True)
    os.kill(os.getpid(), 9)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -signal.SIGKILL
    assert older.read_text() == "older"


def test_a_link_stays_a_link_and_the_file_keeps_its_permissions(older):
    older.chmod(0o640)
    link = older.with_name("link.csv")
    link.symlink_to(older.name)
    write_whole(link, "Γ\r\n")
    assert link.is_symlink() and older.read_bytes() == "Γ\r\n".encode() and older.stat().st_mode & 0o777 == 0o640


def test_a_pipe_is_written_directly(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"rows")
        assert reader.read() == b"rows" and pipe.is_fifo()


def test_the_longest_name_can_be_written(tmp_path):
    write_whole(path := tmp_path / ("x" * 255), "rows")
    assert path.read_text() == "rows"


@pytest.mark.parametrize("name", ["missing/table.csv", "."])
def test_an_error_names_the_file_and_not_its_draft(tmp_path, name):
    with pytest.raises(OSError) as error:
        write_whole(tmp_path / name, "rows")
    assert error.value.filename == str(tmp_path / name)
