"""One spelling for characters that mean the same, and the cut into words and digits."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

VULGAR = "¼-¾⅐-⅞"
_KEYCAP = "\u20e3"
_PLAIN = {
    **dict.fromkeys("،٬、", ","),
    **dict.fromkeys("⁄∕\\", "/"),
    **dict.fromkeys("\r\v\f\x85\u2028\u2029", "\n"),
    **dict.fromkeys("’‘`´׳ʼ", "'"),
    **dict.fromkeys("״“”", '"'),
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
_SWISS_GROUP = re.compile(r"(?<=[0-9])'(?=[0-9]{3}(?![0-9]))")
_VARIANTS = str.maketrans("ךםןףץةىیکٱ", "כמנפצهييكا", "'\"")


class Atom(NamedTuple):
    """A word or a group of digits."""

    gap: str  # what stands between the previous atom and this one
    text: str
    key: str


def clean(text: str) -> str:
    text = text.translate({ord(character): _plain(character) for character in set(text)})
    text = _LONE_KEYCAP.sub(r" \1) ", text).replace(_KEYCAP, "")
    text = _O_FOR_ZERO.sub(lambda letters: "0" * len(letters[0]), text)
    return _SWISS_GROUP.sub("", text)


def split(cleaned: str) -> tuple[list[Atom], str]:
    """The atoms, and what follows the last."""
    atoms, end = [], 0
    for found in _ATOM.finditer(cleaned):
        atoms.append(Atom(cleaned[end : found.start()], found[0], _fold(found[0])))
        end = found.end()
    return atoms, cleaned[end:]


def keys(phrase: str) -> tuple[str, ...]:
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
    """① numbers a line. ² is a power: made a plain digit, it would turn 10² into 102."""
    if "CIRCLED" in unicodedata.name(character, "") and character.isdigit():
        return f" {unicodedata.digit(character)}) "
    return character if re.fullmatch(f"[{VULGAR}]", character) else "^"
