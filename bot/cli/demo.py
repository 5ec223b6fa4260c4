"""The real bot on the sandbox, with a database that lasts only as long as the demo."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import SecretStr

from bot.errors import Problem
from bot.polls.reading.one_line import poll_from_arguments
from bot.sandbox import Sandbox
from bot.service import serve
from bot.settings import Settings
from bot.simulation import Crowd, simulate
from bot.storage import connection
from bot.storage.records import polls

_SAMPLES = {
    "pairs": "government model_comparison models=kl,l1 normalization=fair",
    "adaptive": "government adaptive",
    "ranking": "municipal issue_weights",
    "years": "government biennial",
    "club": "municipal ideal_only purpose=decision total=12000 currency=EUR",
}
_CROWD = Crowd(60, {"kl": 4, "l1": 2, "l2": 2, "leontief": 1, "random": 1}, error_rate=0.2)
_HINTS = ("/newpoll", "/polls", "/preview adaptive", "/status pairs", "/report simulated", "/help")


async def serve_demo(port: int, stop: asyncio.Event, announce: Callable[[str], None]) -> None:
    """Serve sample polls on the chat page until `stop` is set."""
    async with AsyncExitStack() as stack:
        database = Path(stack.enter_context(TemporaryDirectory(prefix="budgetpoll-"))) / "demo.db"
        _add_samples(database)
        try:
            sandbox = await stack.enter_async_context(
                Sandbox(port=port, hints=_HINTS, links=list(_SAMPLES))
            )
        except OSError as error:
            raise Problem(
                f"Cannot listen on port {port} ({error.strerror}). Leave --port out."
            ) from None
        # Built without reading the environment, so that no real setting can reach the demo.
        settings = Settings.model_construct(
            token=SecretStr(sandbox.token),
            admins=frozenset({sandbox.researcher_id}),
            db=database,
            api_url=sandbox.url,
        )
        announce(f"The demo is at {sandbox.url}\nCtrl-C ends it and deletes its data.")
        await serve(settings, stop)


def _add_samples(database: Path) -> None:
    with connection.writing(database) as db:
        for code, line in _SAMPLES.items():
            story, strategy, *arguments = line.split()
            polls.add(
                db,
                poll_from_arguments(code, story, strategy, [*arguments, "listed=true"]),
                time.time(),
            )
        story, strategy, *arguments = _SAMPLES["pairs"].split()
        simulate(
            db, poll_from_arguments("simulated", story, strategy, arguments), _CROWD, time.time()
        )
