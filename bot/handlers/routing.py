"""Which handler an update goes to. Only a researcher's updates reach the researchers' handlers."""

import re
from dataclasses import replace
from zlib import crc32

from bot.handlers.participant import commands as participant
from bot.handlers.participant import progress
from bot.handlers.researcher import runner, table, wizard
from bot.handlers.researcher.hosting import access
from bot.handlers.turn import Turn
from bot.polls.parts.texts import without_marks
from bot.storage.records import participations
from bot.survey.screens import general
from bot.survey.state import Outcome
from locales import translator_for

_COMMAND = re.compile(r"/([A-Za-z]\w*)(?:@(\w+))?[.,:!]?(?:\s+(.*))?", re.DOTALL)


def route(turn: Turn) -> None:
    """Call the handler of the turn's update."""
    update = turn.update
    command = (
        _COMMAND.fullmatch(without_marks(update.text).strip()) if update.kind != "file" else None
    )
    edits_answer = participant.edits_own_answer(turn)
    if update.private and update.own_message and not _is_news(turn) and not edits_answer:
        return
    if not update.private:
        if command and (command[2] or turn.site.username).lower() == turn.site.username.lower():
            translator = translator_for(update.language)
            turn.reply(general.private_only(translator, turn.site.username))
    elif update.kind == "tap":
        if command and turn.by_researcher:
            runner.run(turn, command[1], command[3] or "")
        else:
            participant.tap(turn)
    elif edits_answer and not command:
        participant.message(turn)
    elif command and update.kind == "edit":
        participant.say(turn, general.EDITED_COMMAND)
    elif update.kind == "text" and (secret := access.owner_secret_in(update.text)):
        access.claim(turn, secret, table.menu())
    elif command:
        _command(turn, command[1].lower(), command[3] or "")
    elif update.kind in ("text", "edit") and runner.take_text(turn):
        return
    elif update.kind == "text" and (link := participant.pasted_link(turn)):
        participant.open_link(turn, link)
    elif update.kind == "file" and turn.by_researcher:
        runner.take_file(turn)
    elif update.kind in ("text", "edit") and turn.by_researcher and wizard.listening(turn):
        wizard.typed(turn)
    elif update.kind == "text" and _is_idle_researcher(turn):
        table.show_help(turn)
    else:
        participant.message(turn)


def _is_news(turn: Turn) -> bool:
    """Whether a text is new, or a real change to the latest one.

    Telegram also reports an edit when a message only gets a reaction.
    """
    update, latest = turn.update, turn.person.last_text or ""
    mark = f"{update.own_message}:{crc32(update.text.encode())}"
    if update.kind == "edit" and (
        mark == latest or not latest.startswith(f"{update.own_message}:")
    ):
        return False
    turn.remember(replace(turn.person, last_text=mark))
    return True


def _command(turn: Turn, name: str, rest: str) -> None:
    if name in table.COMMANDS:
        if turn.by_researcher:
            runner.run(turn, name, rest)
        else:
            participant.say(turn, general.RESEARCHERS_ONLY)
    elif name == "help" and turn.by_researcher:
        table.show_help(turn, rest)
    elif name == "start" and not rest and turn.by_researcher and not _is_in_a_poll(turn):
        turn.remember(replace(turn.person, stopped=False))
        runner.run(turn, "polls", "")
        table.set_menu(turn)
    elif name in participant.COMMANDS:
        participant.COMMANDS[name](turn, rest)
    else:
        participant.say(turn, general.UNKNOWN_COMMAND)


def _is_in_a_poll(turn: Turn) -> bool:
    """Whether /start has a poll to go on with. After /stop it has, unless that was a preview."""
    state = progress.current(turn)
    has_left = state and state.outcome is Outcome.DECLINED and state.started_at
    if state and (state.outcome is Outcome.IN_PROGRESS or (has_left and not state.preview)):
        return True
    return participations.unfinished(turn.db, turn.person.id) is not None


def _is_idle_researcher(turn: Turn) -> bool:
    person = turn.person
    return (
        not person.current and turn.by_researcher and not participations.latest(turn.db, person.id)
    )
