"""What reading a text can come to."""

from dataclasses import dataclass
from enum import Enum, auto

LONGEST_WORD = 40


class Cause(Enum):
    NO_NUMBERS = auto()
    WRONG_COUNT = auto()  # count: the numbers found
    NEGATIVE = auto()
    NOTHING_FUNDED = auto()
    ISSUE_TWICE = auto()  # word: as typed
    UNKNOWN_ISSUE = auto()  # word: as typed
    MISSING_ISSUE = auto()  # count: the index of an issue left out
    UNCLEAR = auto()


@dataclass(frozen=True)
class Understood:
    budget: tuple[int, ...]
    rescaled: bool


@dataclass(frozen=True)
class Ambiguous:
    readings: tuple[Understood, ...]


@dataclass(frozen=True)
class Refused:
    cause: Cause
    count: int = 0
    word: str = ""


class Unreadable(Exception):
    """Carries a refusal out of any step. It never leaves this package."""

    def __init__(self, cause: Cause = Cause.UNCLEAR, count: int = 0, word: str = "") -> None:
        self.refusal = Refused(cause, count, word[:LONGEST_WORD])
