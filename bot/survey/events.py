"""What can happen to a participation, and what the machine gives back."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import Any, ParamSpec, Protocol, TypeVar

from bot.polls.poll import Poll
from bot.survey.parsing import Refused
from bot.survey.state import Outcome, Participation, Stage

P = ParamSpec("P")
T = TypeVar("T")


class Action(StrEnum):
    START = "start"
    DECLINE = "decline"
    RETURN = "return"
    ADJUST = "adjust"
    MORE = "more"
    LESS = "less"
    DONE = "done"
    READING = "reading"
    CONFIRM = "confirm"
    PICK = "pick"
    BACK = "back"
    COMMENT = "comment"


@dataclass(frozen=True, slots=True)
class Tapped:
    participation: int
    revision: int
    action: Action
    index: int = 0

    @property
    def data(self) -> str:
        return f"s:{self.participation}:{self.revision}:{self.action}:{self.index}"


_TAP = re.compile(rf"s:([0-9]{{1,15}}):([0-9]{{1,15}}):({'|'.join(Action)}):([0-9])")


def read_tap(data: str) -> Tapped | None:
    match = _TAP.fullmatch(data)
    return match and Tapped(int(match[1]), int(match[2]), Action(match[3]), int(match[4]))


@dataclass(frozen=True, slots=True)
class Typed:
    text: str
    edited: bool = False


class Signal(Enum):
    ARRIVED = auto()  # by a link or /start
    LEFT = auto()
    SENT_NO_TEXT = auto()


Event = Tapped | Typed | Signal


class Notice(Enum):
    """Why a screen comes back as it was, or what has just been taken."""

    OLD_BUTTON = auto()
    USE_BUTTONS = auto()
    TEXT_ONLY = auto()
    EDIT_TOO_LATE = auto()
    NOTHING_FUNDED = auto()
    COMMENT_SAVED = auto()
    COMMENT_TOO_LONG = auto()
    ANSWER_SAVED = auto()
    NOT_A_COMMENT = auto()
    LINK_TAKEN = auto()
    OTHER_LINK = auto()
    LINK_UNUSABLE = auto()


class Slow(Protocol):
    """Calls a function that takes too long to run where the machine runs."""

    def __call__(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T: ...


@dataclass(frozen=True, slots=True)
class Context:
    """What the machine needs from outside."""

    poll: Poll
    now: float
    slow: Slow
    barred: Outcome | None = None


@dataclass(frozen=True, slots=True)
class Step:
    state: Participation
    notice: Notice | Refused | None = None


def move(state: Participation, stage: Stage, **changes: Any) -> Participation:
    """Go to a new screen, which makes all earlier buttons old."""
    return replace(state, stage=stage, revision=state.revision + 1, **changes)


def end(state: Participation, outcome: Outcome, now: float, **changes: Any) -> Participation:
    return move(
        state, Stage.ENDED, outcome=outcome, finished_at=now, drafts=(), picks=(), **changes
    )
