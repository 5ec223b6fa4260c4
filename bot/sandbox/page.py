"""The chat page's endpoints. Chats are numbered: 0 is the researcher, then the participants."""

import asyncio
import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from aiohttp import web

from bot.sandbox.chats import Chat
from bot.sandbox.files import File
from bot.sandbox.messages import BOT, Message, User
from bot.sandbox.params import Params
from bot.sandbox.person import Person
from bot.sandbox.world import World

WATCH_SECONDS = 25
ACKNOWLEDGEMENT_SECONDS = 15


class Page:
    def __init__(
        self, world: World, researcher_id: int, hints: Sequence[str], links: Sequence[str]
    ) -> None:
        self._world = world
        self._people = [Person(world, User(researcher_id, "Researcher", language_code="en"))]
        # The bot's database may outlive the sandbox, and must not take a newcomer for an old hand.
        self._first_id = 9_000_000_000 + secrets.randbelow(900_000_000)
        self._offers = {"username": BOT.username, "hints": list(hints), "links": list(links)}

    def routes(self) -> list[web.RouteDef]:
        chat = "/chats/{number:[0-9]{1,9}}"
        return [
            web.get("/chats", self._overview),
            web.post("/chats", self._add_participant),
            web.get(chat, self._watch),
            web.get(f"{chat}/menu", self._menu),
            web.get(f"{chat}/files/{{file_id}}", self._download),
            web.post(f"{chat}/send", self._send),
            web.post(f"{chat}/start", self._start),
            web.post(f"{chat}/edit", self._edit),
            web.post(f"{chat}/tap", self._tap),
        ]

    async def _overview(self, request: web.Request) -> web.Response:
        people = [person.user.wire() for person in self._people]
        return web.json_response({**self._offers, "people": people})

    async def _add_participant(self, request: web.Request) -> web.Response:
        language = (await Params.read(request)).text("language") or None
        number = len(self._people)
        user = User(self._first_id + number, f"Participant {number}", language_code=language)
        self._people.append(Person(self._world, user))
        return web.json_response({"number": number})

    async def _watch(self, request: web.Request) -> web.Response:
        """The chat, as soon as it differs from the revision that the page has seen."""
        chat = self._person(request).chat
        seen = (await Params.read(request)).integer("seen", -1)
        await _wait(chat, lambda: chat.revision != seen, WATCH_SECONDS)
        messages = [_view(message) for message in chat.messages.values()]
        return web.json_response({"revision": chat.revision, "messages": messages})

    async def _menu(self, request: web.Request) -> web.Response:
        return web.json_response(list(self._person(request).menu.items()))

    async def _download(self, request: web.Request) -> web.Response:
        files = (message.file for message in self._person(request).chat.messages.values())
        for file in filter(None, files):
            if file.id == request.match_info["file_id"]:
                return _attachment(file)
        raise web.HTTPNotFound(text="This file is no longer in the chat.")

    async def _send(self, request: web.Request) -> web.Response:
        person, params = self._person(request), await Params.read(request)
        file, text = params.upload("file"), params.text("text")
        return _shown(person.send_file(file) if file else person.send(text))

    async def _start(self, request: web.Request) -> web.Response:
        return _shown(self._person(request).start((await Params.read(request)).text("payload")))

    async def _edit(self, request: web.Request) -> web.Response:
        person, params = self._person(request), await Params.read(request)
        return _shown(person.edit(params.integer("id"), params.text("text")))

    async def _tap(self, request: web.Request) -> web.Response:
        person, params = self._person(request), await Params.read(request)
        tap = person.tap(params.integer("id"), params.text("data"))
        await _wait(person.chat, lambda: tap.acknowledged, ACKNOWLEDGEMENT_SECONDS)
        if not tap.acknowledged:
            raise web.HTTPGatewayTimeout(text="The bot did not answer the tap.")
        return web.json_response({"toast": tap.toast, "alert": tap.is_alert})

    def _person(self, request: web.Request) -> Person:
        if (number := int(request.match_info["number"])) >= len(self._people):
            raise web.HTTPNotFound(text="There is no such chat. Reload the page.")
        return self._people[number]


async def _wait(chat: Chat, done: Callable[[], bool], seconds: float) -> None:
    with suppress(TimeoutError):
        await asyncio.wait_for(chat.until(done), seconds)


def _shown(message: Message) -> web.Response:
    return web.json_response(_view(message))


def _view(message: Message) -> dict[str, Any]:
    file = message.file
    return {
        "id": message.id,
        "revision": message.revision,
        "own": not message.sender.is_bot,
        "date": message.date,
        "edited": message.edit_date is not None,
        "text": message.text,
        "entities": [entity.wire() for entity in message.entities],
        "keyboard": [[button._asdict() for button in row] for row in message.keyboard],
        "file": file and _file_view(file),
    }


def _file_view(file: File) -> dict[str, Any]:
    size = {"bytes": len(file.data), "width": file.width, "height": file.height}
    return {"id": file.id, "kind": file.kind, "name": file.name, **size}


def _attachment(file: File) -> web.Response:
    # Never shown as a page: a file that somebody sent must not run under this origin.
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(file.name, safe='')}"}
    return web.Response(body=file.data, content_type="application/octet-stream", headers=headers)
