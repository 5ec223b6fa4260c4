"""One update being handled, inside the transaction that marks it done."""

from collections.abc import Awaitable, Callable, Coroutine
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NamedTuple, ParamSpec, TypeVar

from bot.envelopes import Incoming, Outgoing, Show
from bot.markup import MAX_TEXT, Block, Rows, Screen, compose, telegram_length, without_tags
from bot.runtime.floods import FloodWaits
from bot.storage.records import people
from bot.storage.records.people import Person
from locales import Translator, translator_for

P = ParamSpec("P")
T = TypeVar("T")
Call = tuple[Callable[..., Any], tuple[Any, ...], dict[str, Any]]


class Check(NamedTuple):
    """How one of /selftest's calls went."""

    name: str
    seconds: float
    fault: str | None


@dataclass(frozen=True)
class Site:
    """This installation, as handlers see it."""

    username: str
    admins: frozenset[int]  # the owners that the settings name
    database: Path
    web_url: str | None
    floods: FloodWaits
    download: Callable[[str], Coroutine[Any, Any, bytes]]
    try_calls: Callable[..., Coroutine[Any, Any, list[Check]]]

    def owners(self, db: Connection) -> frozenset[int]:
        """The Telegram ids of the owners: the stored ones, and those of the settings."""
        return self.admins.union(people.owners(db))

    def researchers(self, db: Connection) -> list[int]:
        """The Telegram ids of all who may run polls, owners included."""
        return sorted(self.owners(db).union(people.researchers(db)))


@dataclass
class Deferred(Exception):
    """A handler needs the result of a call that must not hold up the database."""

    call: Call


@dataclass
class Turn:
    """One update as its handler sees it. The replies gather in `outgoing` and `toast`."""

    db: Connection
    update: Incoming
    site: Site
    results: list[tuple[Call, Callable[[], Any]]]
    outgoing: list[Outgoing] = field(default_factory=list)
    toast: str | None = None
    guards_taps: bool = True  # False lets a tap count at once after this turn's replies

    @cached_property
    def person(self) -> Person:
        return people.meet(self.db, self.update.user, self.update.language)

    @property
    def translator(self) -> Translator:
        return translator_for(*self.person.preferred_languages)

    @property
    def by_researcher(self) -> bool:
        return self.update.user in self.site.researchers(self.db)

    def remember(self, person: Person) -> None:
        """Store the sender's changed record, and use it for the rest of the turn."""
        if person != self.person:
            self.person = people.save(self.db, person)

    def reply(
        self, screen: Screen, starts_clock: tuple[int, int] | None = None, as_new: bool = False
    ) -> None:
        """Send a screen. The first reply to a tap replaces the tapped message; others are new."""
        update = self.update
        edit = None if self.outgoing or as_new else update.message
        self.outgoing.append(Show(update.chat, screen, edit, update.on_photo, starts_clock))

    def reply_in_parts(self, *blocks: Block, buttons: Rows = ()) -> None:
        """Reply in as few messages as hold the blocks, each whole. The last one has the buttons."""
        part: list[Block] = []
        for block in blocks:
            if part and telegram_length(without_tags(compose(*part, block).html)) > MAX_TEXT:
                self.reply(compose(*part))
                part = []
            part.append(block)
        self.reply(compose(*part, buttons=buttons))

    def keep_tapped(self) -> None:
        """Leave the tapped message as it is, buttons and all. Replies come as new messages."""
        self.update = replace(self.update, message=None)

    def leave_in_chat(self, screen: Screen) -> None:
        """Take the buttons off the tapped message, which shows `screen`. Replies come below it."""
        kept = replace(screen, buttons=())
        self.outgoing.append(Show(self.update.chat, kept, self.update.message, final_edit=True))

    def tell_researchers(self, news: Screen) -> None:
        """Send a screen to every researcher."""
        self.outgoing += [Show(chat, news) for chat in self.site.researchers(self.db)]

    def slow(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """The result of a slow call.

        The first time, this undoes the turn. The call is then made away from the database and the
        event loop, and the handler runs again from its start, now finding the result here.
        It is found by equality, so pass a named function and plain values, never a lambda.
        """
        call = (function, args, kwargs)
        for made, result in self.results:
            if made == call:
                return result()  # type: ignore[no-any-return]
        raise Deferred(call)

    def awaited(self, function: Callable[..., Awaitable[T]], /, *args: Any) -> T:
        """Like `slow`, for a coroutine function."""
        return self.slow(function, *args)  # type: ignore[return-value]
