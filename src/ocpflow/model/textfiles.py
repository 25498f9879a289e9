"""Text from users' files, whichever way it was saved: byte-order marks, UTF-16, any line ends, gzip."""

import codecs
import contextlib
import gzip
import io
import stat
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

from ocpflow.errors import InputError

MAX_LINE = 2**16  # characters
_BLOCK = 2**20
_MARKS = (  # UTF-32 first: its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(start: bytes) -> str:
    """Tell the encoding from a file's first bytes. Unmarked UTF-16 shows in the zero half of its ASCII characters."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if 4 * abs(even - odd) > len(start[:200]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def decode(data: bytes) -> str:
    """Return the text, with "\\n" line ends. A legacy code page cannot be told from another, so it is refused."""
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not Unicode text; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def check_size(path: Path, max_bytes: int) -> None:
    """Refuse anything but a regular file of at most `max_bytes` on disk."""
    with _explained(path):
        status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path} is not a regular file")
    if status.st_size > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes / 2**20:g} MB")


def check_limits(path: Path, max_bytes: int, max_lines: int) -> None:
    """Refuse an oversized file before it is parsed, by one quick pass in constant memory."""
    check_size(path, max_bytes)
    size = feeds = returns = 0
    with _explained(path), _open(path) as file:
        while block := file.read(_BLOCK):
            size += len(block)
            feeds += block.count(b"\n")
            returns += block.count(b"\r") if not feeds else 0
            if size > max_bytes:
                raise InputError(f"{path} unpacks to more than the limit of {max_bytes / 2**20:g} MB")
            if max(feeds, returns) > max_lines:
                raise InputError(f"{path} has more than the limit of {max_lines} lines")
            if len(block) == _BLOCK and b"\n" not in block and b"\r" not in block:
                raise InputError(f"{path} has a line longer than the limit of {MAX_LINE} characters")


def read_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Stream (number, line). Each line ends in "\\n", except a last one that the file leaves open.

    Bytes of a legacy code page become U+FFFD: harmless in a title, and never part of a number.
    """
    with _explained(path), _open(path) as raw:
        start = raw.read(1024)
        raw.seek(0)
        encoding = encoding_of(start)
        if start.startswith(b"PK\x03\x04") or "\0" in start.decode(encoding, "replace").rstrip("\0")[:200]:
            raise InputError(f"{path} is not a text file; export it as text or CSV")
        with io.TextIOWrapper(raw, encoding, errors="replace") as text:
            number = 0
            while line := text.readline(MAX_LINE + 1):
                number += 1
                if len(line) > MAX_LINE:
                    raise InputError(f"{path}, line {number}: longer than the limit of {MAX_LINE} characters")
                if not line.isascii():
                    line = line.replace("\ufeff", "").replace("\u200b", "").replace("\u2212", "-")
                if line.strip("\x1a"):  # the end-of-file mark of old Windows programs
                    yield number, line


def _open(path: Path) -> IO[bytes]:
    with open(path, "rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if packed else open(path, "rb")


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{path} is a damaged or incomplete gzip file") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
