"""What reading a text can come to."""

from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction

LONGEST_WORD = 40


class Cause(Enum):
    """Why a text gives no budget."""

    NO_NUMBERS = auto()
    WRONG_COUNT = auto()  # count: the numbers found
    NEGATIVE = auto()
    NOTHING_FUNDED = auto()
    ISSUE_TWICE = auto()  # word: as typed
    UNKNOWN_ISSUE = auto()  # word: as typed
    MISSING_ISSUE = auto()  # count: the index of an issue left out
    FAR_FROM_TOTAL = auto()  # of a poll that divides money
    UNCLEAR = auto()


@dataclass(frozen=True)
class Reading:
    """One budget that a text may mean."""

    budget: tuple[int, ...]  # in steps of 5 that total 100
    amounts: tuple[Fraction, ...]  # as typed, in one unit


@dataclass(frozen=True)
class Understood:
    """The budget that a text gives, or two or three to choose from, the likeliest first."""

    readings: tuple[Reading, ...]
    may_be_ranks: bool = False  # its numbers are 1, 2, 3 and so on in some order


@dataclass(frozen=True)
class Parts:
    """What is sure in a text that is not a whole budget. At most one field is set."""

    named: dict[int, Fraction] = field(default_factory=dict)  # points out of the whole, by issue
    bare: tuple[Fraction, ...] = ()  # such points that came without names, in order
    rest: bool = False  # the text says only "the rest"


@dataclass(frozen=True)
class Refused:
    """A text that gives no budget. `Cause` says what `count` and `word` hold."""

    cause: Cause
    count: int = 0
    word: str = ""


class Unreadable(Exception):
    """Carries a refusal out of any step. It never leaves this package."""

    def __init__(self, cause: Cause = Cause.UNCLEAR, count: int = 0, word: str = "") -> None:
        self.refusal = Refused(cause, count, word[:LONGEST_WORD])
