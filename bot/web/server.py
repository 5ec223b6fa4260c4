"""The web server, which runs only if a port is set."""

from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager

from aiohttp import web

from bot.problem import Problem

MAX_BODY_BYTES = 256 * 1024


@asynccontextmanager
async def serving(
    host: str, port: int, routes: Iterable[web.RouteDef], is_healthy: Callable[[], bool]
) -> AsyncIterator[None]:
    async def health(request: web.Request) -> web.Response:
        if is_healthy():
            return web.Response(text="ok")
        return web.Response(status=503, text="Updates are not being taken in. See the log.")

    app = web.Application(client_max_size=MAX_BODY_BYTES)
    app.add_routes([*routes, web.get("/health", health)])
    # No access log: the entry's addresses hold panel ids.
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        await _listen(runner, host, port)
        yield
    finally:
        await runner.cleanup()


async def _listen(runner: web.AppRunner, host: str, port: int) -> None:
    try:
        await web.TCPSite(runner, host, port, backlog=1024).start()
    except OSError as error:
        raise Problem(
            f"Cannot listen on {host}:{port} ({error.strerror}). "
            "Check BUDGETPOLL_HOST and BUDGETPOLL_PORT."
        ) from None
