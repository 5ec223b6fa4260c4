"""Runs the table's commands. Every one of them goes the same way:

1. The researcher's rights are checked.
2. If the command needs a poll and names none, buttons offer those that it applies to.
3. Its handler acts, or returns a question: a plan to confirm, a text to type or a poll to tap.
4. After a tap, the reply gets a button that leads back to the console.
"""

from dataclasses import replace

from bot.envelopes import Show
from bot.errors import Problem
from bot.handlers.researcher import confirming, wizard
from bot.handlers.researcher.base import paging
from bot.handlers.researcher.base.command import Command, Pick, Plan, Prompt, Question
from bot.handlers.researcher.confirming import Call
from bot.handlers.researcher.console import listing, screens
from bot.handlers.researcher.editing import changing
from bot.handlers.researcher.opening import pairs
from bot.handlers.researcher.table import COMMANDS, FILE
from bot.handlers.turn import Turn
from bot.markup import compose
from bot.storage.records import naming, people

_FILE_CALL = "replace"
_OLD_BUTTON = "That button is out of date, and has done nothing. Send its command again."


def run(turn: Turn, name: str, rest: str) -> None:
    """Run a command that was typed or tapped. `rest` is what follows its name."""
    people.take_prompt(turn.db, turn.update.user, turn.update.at)  # they have moved on
    if name == "confirm":
        _confirm(turn, rest)
    elif name in COMMANDS:
        _call(turn, Call(name, COMMANDS[name].read(paging.without_page(rest))))
    else:
        raise Problem(_OLD_BUTTON)


def take_file(turn: Turn) -> None:
    """Give a file to the question that waits for one. Any other file opens or changes a poll."""
    asked = people.take_prompt(turn.db, turn.update.user, turn.update.at)
    if asked and asked.get("takes_file"):
        name, arguments = asked["call"]
        _call(turn, Call(name, [*arguments, pairs.sent_text(turn)]), by_buttons=True)
    elif wizard.wants_sheet(turn):
        wizard.typed(turn)
    else:
        _call(turn, Call(_FILE_CALL, [changing.read_file(turn)]))


def take_text(turn: Turn) -> bool:
    """Give a typed message to the prompt that waits for it. False if there is none.

    A Problem undoes the turn, so the prompt then waits for another try.
    """
    update = turn.update
    asked = None if turn.person.current else people.take_prompt(turn.db, update.user, update.at)
    if asked is None or not turn.by_researcher:
        return False
    name, arguments = asked["call"]
    typed = [update.text.strip()] if asked["verbatim"] else COMMANDS[name].read(update.text)
    _call(turn, Call(name, [*arguments, *typed]), by_buttons=True)
    return True


def _call(turn: Turn, call: Call, by_buttons: bool = False) -> None:
    by_buttons = by_buttons or turn.update.kind == "tap"
    leads_back = by_buttons and _command(call).leads_back
    match _handle(turn, call):
        case Plan() as plan if by_buttons or not plan.typed_acts_at_once:
            confirming.ask(turn, call, plan)
            leads_back = False  # it has Cancel
        case Plan() as plan:
            plan.apply()
        case Prompt() as prompt:
            confirming.prompt(turn, call, prompt)
            leads_back = True
        case Pick() as pick:
            listing.offer(turn, pick, " ".join([f"/{call.name}", *call.arguments]))
            leads_back = by_buttons
    if leads_back:
        _lead_back(turn, call)


def _command(call: Call) -> Command:
    return FILE if call.name == _FILE_CALL else COMMANDS[call.name]


def _handle(turn: Turn, call: Call) -> Question | None:
    name, arguments = call
    command = _command(call)
    if not command.allows(turn, bool(arguments)):
        what = "do that" if command.allows(turn) else f"use /{name}"
        raise Problem(f"Only the owners can {what}. /researchers lists them.")
    if pick := _missing_poll(turn, command, call):
        return pick
    if not command.takes(arguments):
        usage = f"Write it like this:\n/{name} {command.usage}"
        raise Problem(_OLD_BUTTON if turn.update.kind == "tap" else usage)
    return command.run(turn, *arguments)


def _missing_poll(turn: Turn, command: Command, call: Call) -> Pick | None:
    if not command.needs_polls:
        return None
    question = f"{command.summary}: which poll?" if command.summary else "Which poll?"
    pick = Pick(question, f"/{call.name}", command.applies)
    if not call.arguments:
        return pick
    if command.needs_one_poll and len(call.arguments) == 1:
        chosen = naming.named(turn.db, call.arguments)
        return replace(pick, among=chosen) if len(chosen) > 1 else None
    return None


def _confirm(turn: Turn, rest: str) -> None:
    id, _, choice = rest.partition(" ")
    asked = confirming.take(turn, id)
    if asked is None:  # a toast, since a second tap must not hide the result of the first
        turn.toast = "That question is over. Send the command or the file again."
        return None
    call, fingerprint = asked
    if choice != "yes":
        turn.reply(compose("Cancelled. Nothing is changed."))
    elif isinstance(plan := _handle(turn, call), Plan):
        if confirming.fingerprint(plan) != fingerprint:
            cause = "Something has changed" if fingerprint else "The bot has been upgraded"
            return confirming.ask(turn, call, plan, f"⚠ {cause} since I asked, so I ask again.")
        plan.apply()
    elif plan:
        raise Problem(_OLD_BUTTON)
    return _lead_back(turn, call) if choice != "yes" or _command(call).leads_back else None


def _lead_back(turn: Turn, call: Call) -> None:
    """Put the way back to the console under the turn's last text for this chat."""
    word = call.arguments[0] if _command(call).needs_polls and call.arguments else None
    for place, sent in reversed(list(enumerate(turn.outgoing))):
        if isinstance(sent, Show) and sent.chat == turn.update.chat:
            rows = (*sent.screen.buttons, (screens.way_back(turn, word),))
            turn.outgoing[place] = replace(sent, screen=replace(sent.screen, buttons=rows))
            break
