"""The units of meaning in a typed budget."""

from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

WHOLE = 100


class Kind(Enum):
    NAME = auto()
    DIGITS = auto()  # digits with marks between them, such as 1,500: one number or several
    NUMBER = auto()
    PART = auto()  # of the whole: 1/4, "half"
    MULTIPLIER = auto()
    PERCENT = auto()
    REST = auto()
    EQUAL = auto()
    EACH = auto()
    TOTAL = auto()
    RANGE = auto()
    MINUS = auto()
    WARNING = auto()
    FILLER = auto()
    UNKNOWN = auto()


NUMERIC = (Kind.DIGITS, Kind.NUMBER, Kind.PART)


class Token(NamedTuple):
    kind: Kind
    gap: str  # what stands between the previous token and this one
    text: str
    value: Fraction = Fraction(0)
    issue: int = 0
    multiplier: Fraction = Fraction(1)  # already counted in the value
    percent: bool = False
    each: bool = False  # it serves several issues
    others: bool = False  # it serves the issues that have no share of their own


def total(tokens: list[Token]) -> Fraction:
    return sum((token.value for token in tokens if token.kind in NUMERIC), Fraction(0))
