"""Turns a request to stop into a flag, so that the run can reach a checkpoint first."""

import os
import signal
import time
from types import FrameType

IMPATIENCE = 1.0  # seconds; a quicker repeat is the same Ctrl-C, passed on by a launcher


class StopRequest:
    def __init__(self) -> None:
        self.signal = 0
        self._since = 0.0
        self.listen()

    def listen(self) -> None:
        """Call again after MPI starts, since some libraries install handlers of their own."""
        for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGINT):
            signal.signal(number, self._receive)

    def _receive(self, number: int, frame: FrameType | None) -> None:
        if not self.signal:
            self.signal, self._since = number, time.monotonic()
        elif number == self.signal == signal.SIGINT and time.monotonic() - self._since > IMPATIENCE:
            os._exit(128 + number)  # as safe as kill -9: the last checkpoint stands
