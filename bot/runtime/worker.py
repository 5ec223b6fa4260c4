"""Heavy work in a process of its own, so that it takes neither the bot's time nor its memory."""

import asyncio
import atexit
import gc
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any, BinaryIO, TypeVar

from bot.errors import Problem
from bot.runtime.logs import log_crash

T = TypeVar("T")


async def in_worker(function: Callable[..., T], *args: Any) -> T:
    """Call a module-level function in a new process. A Problem there is raised here."""
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", __name__),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # Ctrl-C is for the bot, which decides when this ends
    )
    try:
        assert process.stdin and process.stdout
        process.stdin.write(pickle.dumps((function, args)))
        output = await process.stdout.read()
        await process.wait()
    finally:
        if process.returncode is None:
            process.kill()
            await process.wait()
    if process.returncode:
        raise ChildProcessError(f"The worker ended with status {process.returncode}.")
    result: T | Problem = pickle.loads(output)
    if isinstance(result, Problem):
        raise result
    return result


def tune_memory() -> None:
    """For a process that makes a report. Each of these defaults would cost a tenth of its time."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # or the last collection goes through every loaded module
    # Once glibc has freed so large a block, it keeps smaller ones instead of returning them to the
    # system. NumPy's temporary arrays would else be paged in anew for every person.
    bytes(16_000_000)


def _serve() -> None:
    tune_memory()
    sys.excepthook = log_crash
    if hasattr(os, "nice"):
        os.nice(10)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, Ctrl-C reaches it all the same
    # Windows hangs on loading NumPy while a thread reads standard input, so a copy is read.
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    function, args = pickle.load(pipe)
    threading.Thread(target=_exit_with_parent, args=(pipe,), daemon=True).start()
    with redirect_stdout(sys.stderr):
        try:
            result = function(*args)
        except Problem as problem:
            result = problem
    pickle.dump(result, sys.stdout.buffer)


def _exit_with_parent(pipe: BinaryIO) -> None:
    """End this process once its parent's pipe closes. An orphan would go on writing."""
    os.read(pipe.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    _serve()
