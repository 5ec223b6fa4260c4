"""Spaces inside a number: "1 500", "2 000 000", "33 1/3"."""

import re
from collections.abc import Callable
from itertools import pairwise

from bot.survey.parsing.tokens import Kind, Token

_HEAD = re.compile(r"[1-9]\d{0,2}(?: \d{3})*")
_GROUP = re.compile(r"\d{3}(?:[.,]\d{1,2})?")
# "50 30 20 100" is four numbers, not 50, 30 and 20,100: a guessed join must give like sizes.
_WIDEST_SPREAD = 50

Rule = Callable[[Token, Token], bool]


def spacings(tokens: list[Token]) -> list[list[Token]]:
    if not any(_may_join(left, right) for left, right in pairwise(tokens)):
        return [tokens]
    found = [_joined(tokens, _must_join)]
    for rule in (_likely_joins, _may_join):
        joined = _joined(tokens, rule)
        if joined not in found and _are_alike(joined):
            found.append(joined)
    return found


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


def _are_alike(tokens: list[Token]) -> bool:
    values = [token.value for token in tokens if token.kind is Kind.NUMBER and token.value]
    return max(values) <= _WIDEST_SPREAD * min(values)
