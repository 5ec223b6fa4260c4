"""A stand-in for the worker process, whose start takes longer than most tests."""

import asyncio
import pickle


async def in_thread(function, *args):
    """Like `in_worker`, also in that the call and its result must survive pickling."""
    function, args = pickle.loads(pickle.dumps((function, args)))
    work = asyncio.create_task(asyncio.to_thread(function, *args))
    try:
        return pickle.loads(pickle.dumps(await asyncio.shield(work)))
    finally:
        # A real worker is gone once it is cancelled. A thread cannot be killed, so it is awaited.
        await asyncio.wait([work])
