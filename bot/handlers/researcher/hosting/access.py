"""Who may run polls: the owners, and the researchers whom they add."""

import re
from sqlite3 import Connection

from bot.envelopes import SetMenu, Show
from bot.errors import Problem
from bot.handlers.turn import Site, Turn
from bot.markup import Bold, Button, Code, Line, compose
from bot.polls.parts.links import start_link
from bot.storage.lasting import erasure
from bot.storage.records import people

_OWNER_PAYLOAD = "-owner-"  # no poll's code is empty, and no token of the web entry has an "o"
_OWNER_LINK = re.compile(rf"(?:/start(?:@\w+)?\s+|start=){_OWNER_PAYLOAD}([A-Za-z0-9]*)")


def researchers(
    turn: Turn, menu: tuple[tuple[str, str], ...], verb: str = "", who: str = ""
) -> None:
    """List the researchers, after adding or removing one if `verb` says so."""
    if verb:
        id = _checked(turn, verb.lower(), who)
        if verb.lower() == "add":
            people.add_researcher(turn.db, id)
            welcome = compose("You are now a researcher here. /polls opens the console.")
            turn.outgoing += [SetMenu(id, menu), Show(id, welcome)]
        elif erasure.remove_researcher(turn.db, id, by=turn.update.user):
            turn.outgoing.append(SetMenu(id, ()))
        else:
            raise Problem(f"{id} is not a researcher. /researchers lists them.")
    lines: list[Line] = [
        (Code(id), " owner" if id in turn.site.owners(turn.db) else "")
        for id in turn.site.researchers(turn.db)
    ]
    turn.reply(compose([Bold("Researchers"), *lines]))


def _checked(turn: Turn, verb: str, who: str) -> int:
    if verb not in ("add", "remove") or not re.fullmatch("[1-9][0-9]{0,15}", who):
        raise Problem(
            "Write /researchers add 12345 or /researchers remove 12345. "
            "/whoami gives a person their id."
        )
    if int(who) in turn.site.admins:
        raise Problem(f"{who} is an owner, set in BUDGETPOLL_ADMINS.")
    if int(who) == turn.update.user:
        raise Problem("You are an owner. Only an owner set in BUDGETPOLL_ADMINS can remove you.")
    return int(who)


def owner_link(site: Site, db: Connection) -> str | None:
    """The link that makes the first owner. Once there is an owner, no earlier link works."""
    if site.owners(db):
        people.drop_owner_secret(db)
        return None
    return start_link(site.username, _OWNER_PAYLOAD + people.owner_secret(db))


def owner_secret_in(text: str) -> str | None:
    """The secret in a text that is the owner's link, opened or pasted."""
    found = _OWNER_LINK.search(text)
    return found and found[1]


def claim(turn: Turn, secret: str, menu: tuple[tuple[str, str], ...]) -> None:
    """Make the sender an owner if the secret is that of the owner's link. Raises Problem."""
    people.claim_ownership(turn.db, turn.update.user, secret)
    if turn.update.user not in turn.site.owners(turn.db):
        raise Problem(
            "This owner's link is used up or incomplete. If the bot is yours, send /whoami, "
            "put that id in BUDGETPOLL_ADMINS and start the bot again."
        )
    turn.reply(
        compose(
            Bold("You own this bot"),
            "First check that it works on Telegram, then open a poll. /polls lists your polls, "
            "and /help the commands.",
            buttons=[[Button("Check the bot", "/selftest")], [Button("New poll", "/newpoll")]],
        )
    )
    turn.outgoing.append(SetMenu(turn.update.chat, menu))
