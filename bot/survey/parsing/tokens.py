"""The pieces of a typed text.

`clean` gives one spelling to characters that mean the same, and `split` cuts the result into
atoms: words and groups of digits. The scanner then makes tokens, which are atoms with a meaning.
Both keep their gap, the spaces and punctuation before them.
"""

import re
import unicodedata
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

WHOLE = 100
VULGAR = "¼-¾⅐-⅞"
_KEYCAP = "\u20e3"
_PLAIN = {
    **dict.fromkeys("،٬、", ","),
    **dict.fromkeys("⁄∕\\", "/"),
    **dict.fromkeys("\r\v\f\x85\u2028\u2029", "\n"),
    **dict.fromkeys("’‘`´׳ʼ", "'"),
    **dict.fromkeys("״“”", '"'),
    **dict.fromkeys("ºª", "°"),  # or the ordinal "1º" would become "1o", a typo for 10
    "٫": ".",
    "٪": "%",
    "؛": ";",
    "ـ": "",
    "➖": "−",
    "💯": " 100 ",
    "🔟": " 10 ",
    "\t": " ",
    "№": "#",
    _KEYCAP: _KEYCAP,
}
_INVISIBLE = {"Cf", "Cc", "Cs", "Mn", "Mc", "Me"}
_LETTER = rf"[^\W\d_{VULGAR}]"
_ATOM = re.compile(rf"[0-9]+|[{VULGAR}]|{_LETTER}+(?:['\"]{_LETTER}+)*")
_LONE_KEYCAP = re.compile(rf"(?<![0-9{_KEYCAP}])([1-9]){_KEYCAP}(?![0-9]{_KEYCAP})")
_O_FOR_ZERO = re.compile(rf"(?<=[0-9])[oOоО]{{1,9}}(?!{_LETTER})")
_CYRILLIC_K = re.compile(rf"(?<=[0-9])[кК](?!{_LETTER})")
_SWISS_GROUP = re.compile(r"(?<=[0-9])'(?=[0-9]{3}(?![0-9]))")
_VARIANTS = str.maketrans("ךםןףץةىیکٱ", "כמנפצهييكا", "'\"")


class Kind(Enum):
    """What a token is, or what its word does to a budget."""

    NAME = auto()  # of an issue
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
    AND = auto()
    HESITATION = auto()  # "sorry", "maybe"
    MINUS = auto()
    WARNING = auto()  # changes what the numbers mean: "not", "more"
    FILLER = auto()  # changes nothing: "please", "for"
    UNKNOWN = auto()


NUMERIC = (Kind.DIGITS, Kind.NUMBER, Kind.PART)


class Token(NamedTuple):
    """A name, a number or a phrase of the text, with what is known of it so far."""

    kind: Kind
    gap: str  # what stands between the previous token and this one
    text: str
    value: Fraction = Fraction(0)
    issue: int = 0
    multiplier: Fraction = Fraction(1)  # already counted in the value
    percent: bool = False
    each: bool = False  # the number is for several issues: "25 each"
    others: bool = False  # it is for the issues without a share of their own: "the others 25"


def total(tokens: list[Token]) -> Fraction:
    """The sum of the numbers among the tokens."""
    return sum((token.value for token in tokens if token.kind in NUMERIC), Fraction(0))


class Atom(NamedTuple):
    """A word or a group of digits."""

    gap: str  # what stands between the previous atom and this one
    text: str
    key: str  # the text as it is compared: without case and accents


def clean(text: str) -> str:
    """Respell a text with plain digits and punctuation, and without invisible marks."""
    text = text.translate({ord(character): _plain(character) for character in set(text)})
    text = _LONE_KEYCAP.sub(r" \1) ", text).replace(_KEYCAP, "")
    text = _O_FOR_ZERO.sub(lambda letters: "0" * len(letters[0]), text)
    return _SWISS_GROUP.sub("", _CYRILLIC_K.sub("k", text))


def split(cleaned: str) -> tuple[list[Atom], str]:
    """The atoms, and the gap after the last of them."""
    atoms, end = [], 0
    for found in _ATOM.finditer(cleaned):
        atoms.append(Atom(cleaned[end : found.start()], found[0], _fold(found[0])))
        end = found.end()
    return atoms, cleaned[end:]


def keys(phrase: str) -> tuple[str, ...]:
    """The words of a phrase as they are compared: without case and accents."""
    return tuple(atom.key for atom in split(clean(phrase))[0])


def _fold(word: str) -> str:
    """Drop case, accents and the letter variants that people use interchangeably."""
    if not word.isascii():
        letters = unicodedata.normalize("NFD", word)
        word = "".join([letter for letter in letters if not unicodedata.combining(letter)])
    return word.casefold().translate(_VARIANTS)


@lru_cache(maxsize=1024)
def _plain(character: str) -> str:
    if character in _PLAIN or character == "\n":
        return _PLAIN.get(character, character)
    category = unicodedata.category(character)
    if category in _INVISIBLE:
        return ""
    if category == "Nd":
        return str(unicodedata.decimal(character))
    if category == "No":
        return _odd_numeral(character)
    if category == "Pd":
        return "-"
    usual = unicodedata.normalize("NFKC", character)
    return usual if len(usual) <= 3 and category != "Sc" else character


def _odd_numeral(character: str) -> str:
    """Read ① as "1)". Mark ² as a power, since a plain digit would turn 10² into 102."""
    if "CIRCLED" in unicodedata.name(character, "") and character.isdigit():
        return f" {unicodedata.digit(character)}) "
    return character if re.fullmatch(f"[{VULGAR}]", character) else "^"
