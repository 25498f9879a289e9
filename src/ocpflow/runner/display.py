"""Progress on standard error: a bar on a terminal, plain lines in a log."""

import contextlib
import shutil
import sys
from datetime import timedelta
from typing import Any

_BAR = "{percentage:3.0f}% |{bar}| {desc}"


class Display:
    def __init__(self) -> None:
        self._bar: Any = None
        self._status = ""

    def say(self, line: str) -> None:
        self.close()
        with contextlib.suppress(OSError):  # a log on a full disk must not cost a checkpoint
            print(line, file=sys.stderr, flush=True)

    def show(self, phase: str, share: float, seconds_left: float) -> None:
        self._status = f"{phase}, {timedelta(seconds=round(seconds_left))} left"
        if not sys.stderr.isatty():
            self._status = f"{int(100 * share):3d}%  {self._status}"
            return
        with contextlib.suppress(OSError):
            if self._bar is None:
                from tqdm import tqdm

                columns, rows = shutil.get_terminal_size()  # tqdm draws nothing on a terminal of no size
                self._bar = tqdm(total=1.0, bar_format=_BAR, leave=False, ncols=columns - 1, nrows=rows)
            self._bar.n = share
            self._bar.set_description_str(self._status)

    def checkpointed(self) -> None:
        if not sys.stderr.isatty():
            self.say(f"{self._status}  (checkpoint)")

    def close(self) -> None:
        if self._bar is not None:
            with contextlib.suppress(OSError):
                self._bar.close()
            self._bar = None
