"""Where Telegram posts updates. 200 means: on disk."""

import asyncio
import hmac
import json
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from aiohttp import web

PATH = "/telegram"
STORE_SECONDS = 10
Accept = Callable[[list[dict[str, Any]]], Awaitable[None]]


def secret_for(token: str) -> str:
    """The same at every start, and of no use for finding the token."""
    return hmac.new(token.encode(), b"budgetpoll webhook", "sha256").hexdigest()


def routes(secret: str, accept: Accept) -> list[web.RouteDef]:
    return [web.post(PATH, partial(_receive, secret, accept))]


async def _receive(secret: str, accept: Accept, request: web.Request) -> web.Response:
    given = request.headers.get("X-Telegram-Bot-Api-Secret-Token", "")
    if not (given.isascii() and hmac.compare_digest(given, secret)):
        raise web.HTTPForbidden
    try:
        async with asyncio.timeout(STORE_SECONDS):
            await accept([_update(await request.read())])
    except (TimeoutError, ConnectionError):  # Telegram posts it again
        raise web.HTTPServiceUnavailable from None
    return web.Response()


def _update(body: bytes) -> dict[str, Any]:
    try:
        update = json.loads(body)
    except (ValueError, RecursionError):
        update = None
    if not isinstance(update, dict) or not isinstance(update.get("update_id"), int):
        raise web.HTTPBadRequest(text="The body must be a Telegram update in JSON.")
    return update
