"""Asks before a plan is applied, and keeps what a researcher has been asked until they answer."""

import json
from dataclasses import replace
from hashlib import sha256
from typing import Any, NamedTuple

from bot.handlers.researcher.base.command import Plan, Prompt
from bot.handlers.turn import Turn
from bot.markup import Button
from bot.storage.records import people, polls


class Call(NamedTuple):
    """A command with its arguments, as read."""

    name: str
    arguments: list[str]


def fingerprint(plan: Plan) -> str:
    """A short text that differs between two plans that would do different things."""
    promised = [plan.button, plan.fingerprint, [stored.id for stored in plan.polls]]
    return sha256(json.dumps(promised, sort_keys=True).encode()).hexdigest()


def ask(turn: Turn, call: Call, plan: Plan, warning: str | None = None) -> None:
    """Show a plan over two buttons: its own, which confirms, and Cancel."""
    ids = [stored.id for stored in plan.polls]
    asked = {"call": call, "fingerprint": fingerprint(plan), "polls": ids}
    id = people.add_confirmation(turn.db, turn.update.user, asked, turn.update.at)
    yes, no = Button(plan.button, f"/confirm {id} yes"), Button("Cancel", f"/confirm {id} no")
    turn.reply_in_parts(warning, *plan.preview, buttons=[[yes], [no]])


def take(turn: Turn, id: str) -> tuple[Call, str | None] | None:
    """Take out a confirmation, so that it counts once. Returns its call and its fingerprint."""
    asked = people.take_confirmation(turn.db, id, turn.update.user, turn.update.at)
    if asked is None:
        return None
    if "call" not in asked:
        return _earlier_call(turn, asked), None
    return Call(*asked["call"]), asked.get("fingerprint")


def _earlier_call(turn: Turn, asked: dict[str, Any]) -> Call:
    """The command behind a question of 0.2.0 or 0.3.0, which is then asked anew."""
    if "delete" in asked:
        codes = [x.poll.code for x in polls.every(turn.db) if x.id in asked["delete"]]
        return Call("delete", codes)
    tables = asked["new"] if isinstance(asked["new"], list) else [asked["new"]]
    return Call("replace", list(map(json.dumps, tables)))


def prompt(turn: Turn, call: Call, asked: Prompt) -> None:
    """Show a prompt. What the researcher types next goes to it, and not to a poll that they try."""
    stored = {"call": call, "verbatim": asked.verbatim, "takes_file": asked.takes_file}
    people.add_confirmation(turn.db, turn.update.user, stored, turn.update.at)
    turn.remember(replace(turn.person, current=None))
    turn.reply_in_parts(*asked.question, buttons=asked.buttons)
