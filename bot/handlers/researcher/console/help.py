"""/help for researchers."""

from collections.abc import Mapping

from bot.errors import Problem, did_you_mean, shorten
from bot.handlers.researcher.base.command import Command, Role
from bot.markup import Block, Bold, Button, Code, Screen, compose
from bot.survey.screens import general

_TERMS = {
    "POLLS": "POLLS is a poll's code, a split's code, all, or g3* for every code that begins so.",
    "LINK": "LINK is a poll's code, or a split's.",
    "WHO": "WHO is a participant's code or a panel id.",
    "key=value": "/file shows a poll's keys. Put a value with spaces in quotes.",
}


def overview(tasks: Mapping[str, Mapping[str, Command]]) -> Screen:
    """Name the commands, task by task."""
    groups: list[Block] = [
        [Bold(task), " ".join(f"/{name}" for name, x in commands.items() if x.summary)]
        for task, commands in tasks.items()
    ]
    shared = " ".join(f"/{name}" for name in (*general.COMMANDS, "whoami"))
    return compose(
        [Bold("You run polls here"), "The buttons below lead to all that a study needs."],
        *groups,
        ("For what one does, and how to write it: ", Code("/help report")),
        f"Participants have: {shared}",
        buttons=[[Button("Your polls", "/polls"), Button("New poll", "/newpoll")]],
    )


def about(commands: Mapping[str, Command], word: str) -> Screen:
    """Say what one command does, and how it is written."""
    name = word.lower().strip("/. ")
    if name in general.COMMANDS:
        return compose(f"/{name}: {general.COMMANDS[name]}.")
    known = [name for name, command in commands.items() if command.summary]
    if name not in known:
        guess = did_you_mean(name, known, likeness=0.6)
        raise Problem(f'There is no command "{shorten(name)}". {guess}/help lists them.')
    command = commands[name]
    return compose(
        [Bold(command.summary), Code(f"/{name} {command.usage}".strip())],
        [meaning for term, meaning in _TERMS.items() if term in command.usage],
        "It is for the bot's owners." if command.role is Role.OWNER else None,
    )
