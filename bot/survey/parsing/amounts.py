"""Give each number its sign, multiplier and percent sign, and set a stated total aside."""

import re
from fractions import Fraction
from itertools import pairwise

from bot.survey.parsing.results import Cause, Unreadable
from bot.survey.parsing.tokens import NUMERIC, WHOLE, Kind, Token, total

_LARGEST = 10**15
_MINUS = re.compile(r"(?:[\s,;:=(\[/-]-|−\s?)[$€£₪₽]?$")
_BULLET = re.compile(r"\n[ )._]{0,4}-[^\n-]*$")


def with_units(tokens: list[Token]) -> list[Token]:
    """Fold multipliers, percent signs and "each" into their numbers; drop the closing filler."""
    folded: list[Token] = []
    for token, following in pairwise(tokens):
        if folded and _multiplies(folded[-1], token):
            folded[-1] = _multiplied(folded[-1], token)
        elif token.kind is Kind.MULTIPLIER:
            raise Unreadable
        else:
            folded.append(token)
        if following.gap.lstrip(" ").startswith("%") or token.gap.endswith("%"):
            folded[-1] = folded[-1]._replace(percent=True)
    if any(token.value > _LARGEST for token in folded):
        raise Unreadable
    return _with_each(folded)


def _multiplies(number: Token, word: Token) -> bool:
    if number.kind not in NUMERIC or word.gap not in ("", " ", "-", " _ "):
        return False
    if word.kind is Kind.MULTIPLIER:
        # A lone letter must touch its number: Russian "к" is also "to".
        return number.multiplier == 1 and (len(word.text) > 1 or not word.gap)
    spelled = number.text.isalpha() and word.text.isalpha() and word.gap != " _ "
    return spelled and (word.kind is Kind.PART or word.value == WHOLE) and 1 <= number.value < 10


def _multiplied(number: Token, word: Token) -> Token:
    value = number.value * word.value
    if word.kind is Kind.MULTIPLIER:
        return number._replace(kind=Kind.NUMBER, value=value, multiplier=word.value)
    return number._replace(kind=word.kind, value=value, text=f"{number.text} {word.text}")


def _with_each(tokens: list[Token]) -> list[Token]:
    """The word goes to the number in its own clause: "25 each", "each 25"."""
    tokens = tokens.copy()
    for index in [i for i, token in enumerate(tokens) if token.kind is Kind.EACH]:
        near = [i for i in (index - 1, index + 1) if 0 <= i < len(tokens)]
        numbers = [i for i in near if tokens[i].kind in NUMERIC]
        if numbers:
            nearest = min(numbers, key=lambda i: bool(tokens[max(i, index)].gap.strip(" %_")))
            tokens[nearest] = tokens[nearest]._replace(each=True)
    return [token for token in tokens if token.kind is not Kind.EACH]


def check_signs(tokens: list[Token]) -> None:
    """A dash that touches a number is a minus, unless every number has one as its bullet."""
    gaps = [
        (token.gap if index else "\n" + token.gap, tokens[index - 1].kind if index else None)
        for index, token in enumerate(tokens)
        if token.kind in NUMERIC
    ]
    signed = any(_MINUS.search(gap[-3:]) for gap, _ in gaps)
    if signed and not all(_is_bullet(gap, previous) for gap, previous in gaps):
        raise Unreadable(Cause.NEGATIVE)
    if any(gap.endswith("+") and previous not in NUMERIC for gap, previous in gaps):
        raise Unreadable  # "health +10" is a change, not a share


def _is_bullet(gap: str, previous: Kind | None) -> bool:
    after_name = previous is Kind.NAME and gap.strip(" ).") in ("-", "--")
    return after_name or bool(_BULLET.search(gap[-12:]))


def without_total(tokens: list[Token], issues: int) -> tuple[list[Token], Fraction | None]:
    """Take out "total 100", "out of 100" and "= 100". It must be 100, or the true sum."""
    numbers = [index for index, token in enumerate(tokens) if token.kind in NUMERIC]
    stated = {_stated_by(tokens, i) for i, token in enumerate(tokens) if token.kind is Kind.TOTAL}
    stated |= _after_equals_sign(tokens, numbers, issues)
    if not stated:
        return tokens, None
    kept = [t for i, t in enumerate(tokens) if i not in stated and t.kind is not Kind.TOTAL]
    whole, *others = {tokens[index].value for index in stated}
    has_rest = any(token.kind in (Kind.REST, Kind.EQUAL) for token in kept)
    if others or not (has_rest or whole in (WHOLE, total(kept))):
        raise Unreadable
    return kept, whole


def _stated_by(tokens: list[Token], word: int) -> int:
    for index in (word + 1, word - 1):
        if 0 <= index < len(tokens) and tokens[index].kind in NUMERIC:
            return index
    raise Unreadable


def _after_equals_sign(tokens: list[Token], numbers: list[int], issues: int) -> set[int]:
    if len(numbers) < 2:
        return set()
    first, last = numbers[0], numbers[-1]
    spare = len(numbers) > issues
    if "=" in tokens[last].gap and (spare or last - 1 in numbers):
        return {last}
    if "=" in tokens[first + 1].gap and first + 1 in numbers:
        return {first}
    return set()
