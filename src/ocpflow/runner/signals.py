"""Turns a request to stop into a flag, so that the run can reach a checkpoint first."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Iterator
from types import FrameType

IMPATIENCE = 1.0  # seconds; a quicker repeat is the same Ctrl-C, passed on by a launcher


class StopRequest:
    """Remembers in `signal` the first signal that asked a run to stop; 0 means none."""

    def __init__(self) -> None:
        self.signal = 0
        self._since = 0.0
        self._owns_process = False

    def listen(self) -> None:
        """Take over the signals for good. Call it again after MPI starts, since some libraries install handlers."""
        self._owns_process = True
        for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGINT):
            signal.signal(number, self._receive)

    @contextlib.contextmanager
    def listening(self) -> Iterator[None]:
        """Borrow SIGINT and SIGTERM from the caller's program. Python delivers none off the main thread."""
        on_main_thread = threading.current_thread() is threading.main_thread()
        borrowed = {
            number: signal.signal(number, self._receive)
            for number in (signal.SIGTERM, signal.SIGINT)
            if on_main_thread and signal.getsignal(number) not in (signal.SIG_IGN, None)
        }
        try:
            yield
        finally:
            for number, handler in borrowed.items():
                signal.signal(number, handler)

    def _receive(self, number: int, frame: FrameType | None) -> None:
        if not self.signal:
            self.signal, self._since = number, time.monotonic()
        elif number == self.signal == signal.SIGINT and time.monotonic() - self._since > IMPATIENCE:
            # Either is as safe as kill -9: the last checkpoint stands.
            if self._owns_process:
                os._exit(128 + number)
            raise KeyboardInterrupt
