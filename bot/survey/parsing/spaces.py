"""Spaces inside a number: "1 500", "2 000 000", "33 1/3"."""

import re
from collections.abc import Callable
from itertools import pairwise

from bot.survey.parsing.tokens import Kind, Token

_HEAD = re.compile(r"[1-9]\d{0,2}(?: \d{3})*")
_GROUP = re.compile(r"\d{3}(?:[.,]\d{1,2})?")
_WIDEST_SPREAD = 50

Rule = Callable[[Token, Token], bool]


def spacings(tokens: list[Token]) -> list[list[Token]]:
    """The first joins only what must be joined. Any others are guesses."""
    if not any(_may_join(left, right) for left, right in pairwise(tokens)):
        return [tokens]
    numbers = [token for token in tokens if token.kind in (Kind.NUMBER, Kind.PART)]
    if any(number.gap in (", ", "; ") for number in numbers[1:]):
        return [_joined(tokens, _may_join)]  # commas part the numbers here, so spaces do not
    found: list[list[Token]] = []
    for rule in (_must_join, _likely_joins, _may_join):
        if (joined := _joined(tokens, rule)) not in found:
            found.append(joined)
    return found


def are_alike(shares: list[Token]) -> bool:
    """A guess must give like sizes: "50 30 20 100" is four numbers, not 50, 30 and 20,100."""
    values = [share.value for share in shares if share.kind is Kind.NUMBER and share.value]
    return not values or max(values) <= _WIDEST_SPREAD * min(values)


def _may_join(left: Token, right: Token) -> bool:
    if right.gap != " " or left.kind is not Kind.NUMBER or not _HEAD.fullmatch(left.text):
        return False
    if right.kind is Kind.PART:
        return right.value < 1 and not right.text.isalpha()
    return right.kind is Kind.NUMBER and bool(_GROUP.fullmatch(right.text))


def _must_join(left: Token, right: Token) -> bool:
    return right.text.startswith("0") and _may_join(left, right)


def _likely_joins(left: Token, right: Token) -> bool:
    return (len(left.text) < 3 or right.text.startswith("0")) and _may_join(left, right)


def _joined(tokens: list[Token], rule: Rule) -> list[Token]:
    joined = tokens[:1]
    for token in tokens[1:]:
        left = joined[-1]
        if rule(left, token):
            value = left.value * (1 if token.kind is Kind.PART else 1000) + token.value
            joined[-1] = left._replace(text=f"{left.text} {token.text}", value=value)
        else:
            joined.append(token)
    return joined
