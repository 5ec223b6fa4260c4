"""Turn the text into tokens: names, digits and known words."""

import re
import unicodedata
from collections.abc import Iterator

from bot.survey.parsing.characters import VULGAR, Atom, clean, split
from bot.survey.parsing.names import Names
from bot.survey.parsing.results import Cause, Unreadable
from bot.survey.parsing.tokens import Kind, Token
from bot.survey.parsing.vocabulary import Vocabulary

# No budget is longer; the limits bound the work on any text.
_MOST_ATOMS = 250
_MOST_NUMERALS = 48
_NUMERAL = re.compile(rf"[0-9]+|[{VULGAR}]")
_BARE_POINT = re.compile(r"(?:^|[\s,;:(\[/=-])\.$")
_CONDITION = re.compile(r"[<≤≥≠±^×÷√∞‰]|(?<![-=])>")
_MARKS = (".", ",", "/")


def scan(text: str, names: Names, vocabulary: Vocabulary) -> list[Token]:
    """The tokens, closed by a filler that holds the last gap."""
    cleaned = clean(text)
    atoms, tail = split(cleaned)
    numerals = len(_NUMERAL.findall(cleaned))
    if numerals > _MOST_NUMERALS:
        raise Unreadable(Cause.WRONG_COUNT, numerals)
    if len(atoms) > _MOST_ATOMS:
        raise Unreadable(Cause.UNCLEAR if numerals else Cause.NO_NUMBERS)
    tokens = [*_tokens(_letters_as_numbers(atoms, names, vocabulary), names, vocabulary)]
    tokens.append(Token(Kind.FILLER, tail, ""))
    if numerals:
        _check_symbols("".join(token.gap for token in tokens))
    return tokens


def _check_symbols(gaps: str) -> None:
    currencies = [symbol for symbol in set(gaps) if unicodedata.category(symbol) == "Sc"]
    if len(currencies) > 1 or _CONDITION.search(gaps):
        raise Unreadable


def _letters_as_numbers(atoms: list[Atom], names: Names, vocabulary: Vocabulary) -> list[Atom]:
    """Make "a) 40 b) 30" into "1) 40 2) 30", unless the letters belong to names."""
    labels = {
        index: str(vocabulary.letters[atom.key])
        for index, atom in enumerate(atoms[:-1])
        if atom.key in vocabulary.letters and atoms[index + 1].gap.startswith((")", "."))
    }
    if not {"1", "2"} <= set(labels.values()) or any(names.has(atoms[i].key) for i in labels):
        return atoms
    atoms = atoms.copy()
    for index, number in labels.items():
        atoms[index] = Atom(atoms[index].gap + " ", number, number)
        atoms[index + 1] = atoms[index + 1]._replace(gap=")" + atoms[index + 1].gap[1:])
    return atoms


def _tokens(atoms: list[Atom], names: Names, vocabulary: Vocabulary) -> Iterator[Token]:
    start = 0
    while start < len(atoms):
        length, token = _token_at(atoms, start, names, vocabulary)
        yield token
        start += length


def _token_at(
    atoms: list[Atom], start: int, names: Names, vocabulary: Vocabulary
) -> tuple[int, Token]:
    gap = atoms[start].gap
    if match := names.at(atoms, start):
        end = start + match.length
        if atoms[end - 1].key.isdigit() and _continues(atoms, end):
            raise Unreadable  # Route 66.5
        return match.length, Token(Kind.NAME, gap, _typed(atoms[start:end]), issue=match.issue)
    if _NUMERAL.fullmatch(atoms[start].text):
        return _digits_at(atoms, start)
    length, meaning = vocabulary.phrase_at(atoms, start)
    return length, Token(meaning.kind, gap, _typed(atoms[start : start + length]), meaning.value)


def _digits_at(atoms: list[Atom], start: int) -> tuple[int, Token]:
    end = start + 1
    while _continues(atoms, end):
        end += 1
    gap, text = atoms[start].gap, _typed(atoms[start:end])
    if _BARE_POINT.search(("x" if start else "") + gap[-2:]):
        gap, text = gap[:-1], "." + text
    return end - start, Token(Kind.DIGITS, gap, text)


def _continues(atoms: list[Atom], index: int) -> bool:
    if index == len(atoms) or not _NUMERAL.fullmatch(atoms[index].text):
        return False
    if atoms[index].gap:
        return atoms[index].gap in _MARKS and (atoms[index - 1].text + atoms[index].text).isascii()
    return atoms[index - 1].text.isascii()  # 33⅓


def _typed(atoms: list[Atom]) -> str:
    return atoms[0].text + "".join(atom.gap + atom.text for atom in atoms[1:])
