"""A row of the table of commands, and the three things that a handler can ask the runner for.

A handler is called as `handler(turn, *arguments)`. It either acts and replies, or changes nothing
and returns a `Plan`, a `Prompt` or a `Pick`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from inspect import signature
from typing import NamedTuple

from bot.handlers.researcher.base.arguments import words
from bot.handlers.turn import Turn
from bot.markup import Block, Button
from bot.storage.records.polls import StoredPoll

_MAX_ARGUMENTS = 100
Applies = Callable[[Turn, Sequence[StoredPoll]], bool]


def always(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    """The rule of a command that suits any poll."""
    return True


@dataclass(frozen=True)
class Plan:
    """A change that waits for the researcher's confirmation.

    Only the command's arguments and the fingerprint are stored. At the tap the handler runs again,
    and its new plan is applied if it has the same fingerprint, and otherwise shown.
    """

    preview: Sequence[Block]
    button: str
    apply: Callable[[], object]
    fingerprint: object = None  # plain values that hold all that the preview promises
    polls: Sequence[StoredPoll] = ()  # deleting one of them drops the question
    typed_acts_at_once: bool = False  # only a button asks, since a finger can slip


@dataclass(frozen=True)
class Prompt:
    """A request to type the next argument. The handler then runs again, with that one added."""

    question: Sequence[Block]
    buttons: Sequence[Sequence[Button]] = ()
    verbatim: bool = False  # the whole message is one argument, exactly as typed
    takes_file: bool = False  # a sheet may be sent as a file, whose text is then the argument


@dataclass(frozen=True)
class Pick:
    """A request to tap a poll. Its button sends `line`, followed by the poll's code."""

    question: str
    line: str
    applies: Applies = always
    among: Sequence[StoredPoll] = ()  # none: every poll, with a split as one entry


Question = Plan | Prompt | Pick
Handler = Callable[..., Question | None]


class Role(Enum):
    """Who may run a command."""

    RESEARCHER = auto()
    OWNER = auto()
    OWNER_TO_CHANGE = auto()  # any researcher may send it without arguments, to look


@dataclass(frozen=True)
class Command:
    """A command's handler, what it takes, who may run it, and how /help tells of it.

    The handler's signature says how many arguments it takes. The first word of `usage` says
    whether it needs polls: POLLS for any number, LINK for a poll or a split, CODE for one poll.
    """

    run: Handler
    usage: str = ""
    summary: str = ""  # none: it is meant for buttons, and /help leaves it out
    applies: Applies = always  # buttons offer it only for the polls for which this holds
    role: Role = Role.RESEARCHER
    read: Callable[[str], list[str]] = words
    leads_back: bool = True  # after a tap, its reply gets a button back to the poll's screen

    @property
    def needs_polls(self) -> bool:
        return self.usage.startswith(("POLLS", "LINK", "CODE"))

    @property
    def needs_one_poll(self) -> bool:
        return self.usage.startswith("CODE")

    def takes(self, arguments: Sequence[str]) -> bool:
        """Whether the handler can be called with so many arguments."""
        try:
            signature(self.run).bind("turn", *arguments)
        except TypeError:
            return False
        return len(arguments) <= _MAX_ARGUMENTS

    def allows(self, turn: Turn, with_arguments: bool = False) -> bool:
        """Whether the researcher of this turn may run it."""
        is_change = self.role is Role.OWNER_TO_CHANGE and with_arguments
        needs_owner = self.role is Role.OWNER or is_change
        return not needs_owner or turn.update.user in turn.site.owners(turn.db)


class Key(NamedTuple):
    """A button of the console. It is shown if its command applies to the poll, and `when` holds."""

    label: str
    command: str
    ending: str = ""  # what follows the poll's code
    when: Applies = always
