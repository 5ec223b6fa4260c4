"""Lets a second core do part of a large report, in a fork that has the data already."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn, TypeVar

T = TypeVar("T")
_WORTH_A_FORK = 200  # participations


@contextmanager
def meanwhile(work: Callable[[], T], participations: int) -> Iterator[Callable[[], T]]:
    """Gives what waits for the result. `work` must not use the database, and may run twice.

    Where no fork is made or it fails, the work is done here, and so raises its error here.
    """
    if participations < _WORTH_A_FORK or not _can_fork():
        yield work
        return
    reader, writer = os.pipe()
    if not (child := os.fork()):
        os.close(reader)
        _serve(work, writer)
    os.close(writer)
    try:
        with open(reader, "rb") as pipe:  # noqa: PTH123

            def result() -> T:
                try:
                    done: T = pickle.load(pipe)
                except (EOFError, pickle.UnpicklingError):
                    return work()
                return done

            yield result
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


def _can_fork() -> bool:
    """A fork is unsafe on macOS, and beside threads."""
    if sys.platform != "linux":
        return False
    return threading.active_count() == 1 and len(os.sched_getaffinity(0)) > 1


def _serve(work: Callable[[], object], writer: int) -> NoReturn:
    try:
        with open(writer, "wb") as pipe:
            pipe.write(pickle.dumps(work()))
    finally:
        os._exit(0)  # never back into the parent's code
