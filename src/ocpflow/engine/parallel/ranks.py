"""Making the ranks of a job succeed or fail together."""

import contextlib
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from ocpflow.errors import InputError, RunError

T = TypeVar("T")
GRACE = 3.0  # seconds for the other ranks to meet the same error


def on_root(comm: Any, action: Callable[[], T]) -> T:
    """Call `action` on rank 0, and give every rank its result, InputError or RunError. All ranks must call this."""
    result, failure = None, None
    if comm.rank == 0:
        try:
            result = action()
        except (InputError, RunError) as error:
            failure = (InputError if isinstance(error, InputError) else RunError)(str(error))
    result, failure = comm.bcast((result, failure))
    if failure:
        raise failure
    return result  # type: ignore[return-value]


@contextlib.contextmanager
def failing_together(comm: Any, command: str = "simulate") -> Iterator[None]:
    """Keep an error inside the block from hanging the job. All ranks must enter the block.

    An InputError or RunError that every rank meets is raised on rank 0 alone. Any other error is printed under
    the name of `command` and aborts the job, since the remaining ranks would wait for ever.
    """
    if comm.size == 1:
        yield
        return
    meeting = comm.Dup()  # apart from `comm`, where the others may be inside another collective
    try:
        yield
    except BaseException as error:
        expected = isinstance(error, InputError | RunError)
        status = 2 if isinstance(error, InputError) else 1
        if expected and _all_arrive(meeting):
            if comm.rank == 0:
                raise
            raise SystemExit(status) from None
        try:
            cause = str(error) if expected else traceback.format_exc()
            print(f"ocpflow {command}: error on rank {comm.rank}: {cause}", file=sys.stderr, flush=True)
            time.sleep(0.3)  # the launcher drops output that is still in transit at an abort
        finally:
            comm.Abort(status)


def _all_arrive(comm: Any) -> bool:
    arrival = comm.Ibarrier()
    deadline = time.monotonic() + GRACE
    while not arrival.Test():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True
