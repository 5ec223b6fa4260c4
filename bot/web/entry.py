"""The way in for panels whose parameters do not fit a /start payload."""

import asyncio
import time
from functools import partial
from sqlite3 import Connection
from typing import NamedTuple

from aiohttp import web

from bot.errors import Problem
from bot.polls.parts.links import code_of_visit, new_token, read_visit, token_link
from bot.storage.records import polls, refusals, web_entries
from bot.storage.records.refusals import LinkRefusal
from bot.storage.records.web_entries import Entry
from bot.storage.writer import Database
from bot.web.server import STORE_SECONDS

_PRIVATE = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class _VisitRefusal(NamedTuple):
    status: int
    text: str


def routes(database: Database, username: str) -> list[web.RouteDef]:
    """The routes that store a visit's parameters and send the visitor on to the bot."""
    enter = partial(_enter, database, username)
    paths = ("/p/{code:.+}", "/take-survey/", "/take-survey")
    return [web.get(path, enter, allow_head=False) for path in paths]


async def _enter(database: Database, username: str, request: web.Request) -> web.Response:
    # Undecoded: aiohttp would turn all bytes that are not UTF-8 into the same character.
    path, _, query = request.raw_path.partition("?")
    store = partial(_store, path.partition("/p/")[2], query)
    try:
        async with asyncio.timeout(STORE_SECONDS):
            token = await database.run(store)
    except TimeoutError:
        token = _VisitRefusal(
            503, "The poll cannot take you just now. Reload this page in a minute."
        )
    if isinstance(token, _VisitRefusal):
        return web.Response(status=token.status, text=token.text, headers=_PRIVATE)
    return web.Response(status=302, headers={"Location": token_link(username, token), **_PRIVATE})


def _store(path_code: str, query: str, db: Connection) -> str | _VisitRefusal:
    """Store a visit and return its token, or count and return its refusal."""
    arms = polls.resolve_link(db, code_of_visit(path_code, query))
    try:
        code, parameters = read_visit(path_code, query, polls.parameters_used(arms))
    except Problem as problem:
        refusals.count(db, arms, LinkRefusal.FAULTY_LINK)
        return _VisitRefusal(400, f"This link is faulty. {problem}")
    if not arms:
        refusals.count(db, arms, LinkRefusal.UNKNOWN_POLL)
        return _VisitRefusal(404, "This poll code is unknown. Check the link that you were given.")
    panel_id = polls.panel_id_among(arms, parameters)
    if panel_id is None and polls.needs_id(arms):
        refusals.count(db, arms, LinkRefusal.NO_ID)
        return _VisitRefusal(
            400, "This link lacks your panel id. Open the poll from your panel's site."
        )
    token = new_token(code)
    web_entries.add(db, token, Entry(code, panel_id, parameters), time.time())
    return token
