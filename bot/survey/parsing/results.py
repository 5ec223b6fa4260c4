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
class Understood:
    """The one budget that a text gives, in steps of 5 that total 100."""

    budget: tuple[int, ...]
    rescaled: bool  # the budget is not exactly what the person gave
    total: Fraction | None = None  # what the typed numbers add up to, unless that is the whole
    amounts: tuple[Fraction, ...] = field(default=(), compare=False)  # as typed, in one unit


@dataclass(frozen=True)
class Ambiguous:
    """A text that gives two or three budgets, for the person to choose from."""

    readings: tuple[Understood, ...]


@dataclass(frozen=True)
class PossibleRanking:
    """A text whose numbers are 1, 2, 3 and so on in some order: perhaps places, not shares."""

    as_shares: Understood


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
