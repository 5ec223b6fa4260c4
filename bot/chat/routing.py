"""Which handler an update goes to. Rights are checked here, for commands, buttons and files."""

import re

from bot.admin import managing, registry, setup
from bot.participants import handlers
from bot.storage import participations
from bot.survey.screens import general
from bot.turn import Turn
from locales import translator_for

# Pasted commands come with direction marks around them.
_MARKS = re.compile("[\u200e\u200f\u061c\u202a-\u202e\u2066-\u2069]")
_COMMAND = re.compile(r"/([A-Za-z]\w*)(?:@(\w+))?(?:\s+(.*))?", re.DOTALL)


def route(turn: Turn) -> None:
    update = turn.update
    command = (
        _COMMAND.fullmatch(_MARKS.sub("", update.text).strip()) if update.kind != "file" else None
    )
    if not update.private:
        if command and (command[2] or turn.site.username).lower() == turn.site.username.lower():
            words = translator_for(update.language)
            turn.reply(general.private_only(words, turn.site.username))
    elif update.kind == "tap":
        if command and command[1] in registry.COMMANDS and turn.by_researcher:
            registry.run(turn, command[1], (command[3] or "").split())
        else:
            handlers.tap(turn)
    elif command and update.kind == "edit":
        handlers.say(turn, general.EDITED_COMMAND)
    elif command:
        _command(turn, command[1].lower(), command[3] or "")
    elif update.kind == "file" and turn.by_researcher:
        managing.take_file(turn)
    elif update.kind in ("text", "edit") and turn.by_researcher and setup.listening(turn):
        setup.typed(turn)
    elif update.kind == "text" and _is_idle_researcher(turn):
        registry.show_help(turn)
    else:
        handlers.message(turn)


def _command(turn: Turn, name: str, rest: str) -> None:
    if name in registry.COMMANDS:
        if turn.by_researcher:
            registry.run(turn, name, rest.split())
        else:
            handlers.say(turn, general.RESEARCHERS_ONLY)
    elif (name == "help" and turn.by_researcher) or (
        name == "start" and not rest and _is_idle_researcher(turn)
    ):
        registry.show_help(turn)
    elif name in handlers.COMMANDS:
        handlers.COMMANDS[name](turn, rest)
    else:
        handlers.say(turn, general.UNKNOWN_COMMAND)


def _is_idle_researcher(turn: Turn) -> bool:
    person = turn.person
    return (
        not person.current and turn.by_researcher and not participations.latest(turn.db, person.id)
    )
