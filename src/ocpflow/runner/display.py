"""Progress on standard error: a bar on a terminal or in a notebook, and plain lines in a log."""

import contextlib
import shutil
import sys
import warnings
from datetime import timedelta
from typing import Any

_BAR = "{percentage:3.0f}% |{bar}| {desc}"


class Display:
    """Tells the user how a run is going. A failure to print never stops the run."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._status = ""

    def say(self, line: str) -> None:
        """Print a line that stays."""
        self.close()
        with contextlib.suppress(OSError):  # a log on a full disk must not cost a checkpoint
            print(line, file=sys.stderr, flush=True)

    def warn(self, line: str) -> None:
        """Print a line that the user should see even without the progress."""
        self.say(f"warning: {line}")

    def show(self, phase: str, share: float, seconds_left: float) -> None:
        """Move the bar to `share`, from 0 to 1. A log gets this status at the next checkpoint."""
        self._status = f"{phase}, {timedelta(seconds=round(seconds_left))} left"
        if not _can_redraw():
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
        """Note a checkpoint in a log. A bar says enough without it."""
        if not _can_redraw():
            self.say(f"{self._status}  (checkpoint)")

    def close(self) -> None:
        """Remove the bar, if there is one."""
        if self._bar is not None:
            with contextlib.suppress(OSError):
                self._bar.close()
            self._bar = None


class QuietDisplay(Display):
    """Prints nothing, and gives its warnings to Python's `warnings`."""

    def say(self, line: str) -> None:
        pass

    def warn(self, line: str) -> None:
        warnings.warn(line, stacklevel=2)

    def show(self, phase: str, share: float, seconds_left: float) -> None:
        pass


def _can_redraw() -> bool:
    """A notebook's stream is no terminal, but it honours a carriage return."""
    return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
