"""Decide which number belongs to which issue."""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile

from bot.survey.parsing.results import Cause, Unreadable
from bot.survey.parsing.tokens import NUMERIC, Kind, Token

_RANGE_OR_PRODUCT = re.compile(r"[-~…*]|\.\.")


def in_issue_order(tokens: list[Token], issues: int) -> list[Token]:
    """One token per issue: its number, or the rest."""
    names = _names(tokens)
    _check_no_repeats(names)
    if not any(token.kind in NUMERIC for token in tokens):
        return _all_equal(tokens, issues)
    tokens = _with_rest_resolved(tokens)
    if not names:
        return _positional(tokens, issues)
    if len(names) == issues:
        return _complete(dict(_pairs(tokens)), issues)
    return _partly_named(tokens, issues)


def may_hold_range(tokens: list[Token]) -> bool:
    """Dashes separate in "50-30-20", but in "40-50 30" one joins two numbers only."""
    joined = [
        "\n" not in second.gap and bool(_RANGE_OR_PRODUCT.search(second.gap))
        for first, second in pairwise(tokens)
        if first.kind in NUMERIC and second.kind in NUMERIC
    ]
    announced = bool(joined) and tokens[0].kind in NUMERIC and tokens[0].gap.endswith("… ")
    return announced or 0 < sum(joined) < sum(token.kind in NUMERIC for token in tokens) - 1


def _names(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.kind is Kind.NAME]


def _check_no_repeats(names: list[Token]) -> None:
    seen = set()
    for name in names:
        if name.issue in seen:
            raise Unreadable(Cause.ISSUE_TWICE, word=name.text)
        seen.add(name.issue)


def _missing(tokens: list[Token], issues: int) -> Unreadable:
    named = {name.issue for name in _names(tokens)}
    return Unreadable(Cause.MISSING_ISSUE, min(set(range(issues)) - named))


def _all_equal(tokens: list[Token], issues: int) -> list[Token]:
    kinds = {token.kind for token in tokens}
    if Kind.EQUAL not in kinds or Kind.REST in kinds:
        raise Unreadable(Cause.NO_NUMBERS)
    if 0 < len(_names(tokens)) < issues:
        raise _missing(tokens, issues)
    return [Token(Kind.REST, "", "", each=True)] * issues


def _with_rest_resolved(tokens: list[Token]) -> list[Token]:
    """Make "the rest equally" or "the others 25 each" one token that serves several issues."""
    rests = [index for index, token in enumerate(tokens) if token.kind is Kind.REST]
    equals = [index for index, token in enumerate(tokens) if token.kind is Kind.EQUAL]
    if len(rests) > 1 or (equals and not (rests and equals[0] >= rests[0] - 1)):
        raise Unreadable
    if not rests:
        return tokens
    index = rests[0]
    rest, after = tokens[index], tokens[index + 1 :]
    if len(after) == 1 and after[0].kind in NUMERIC and not _distance(after[0]):
        for_each = after[0].each or not after[0].value
        return [*tokens[:index], after[0]._replace(gap=rest.gap, each=for_each, others=True)]
    tokens = [*tokens[:index], rest._replace(each=bool(equals), others=True), *after]
    return [token for token in tokens if token.kind is not Kind.EQUAL]


def _positional(tokens: list[Token], issues: int) -> list[Token]:
    if tokens[-1].each and len(tokens) < issues and (tokens[-1].others or len(tokens) == 1):
        return tokens + tokens[-1:] * (issues - len(tokens))
    if len(tokens) != issues:
        raise Unreadable(Cause.WRONG_COUNT, sum(token.kind in NUMERIC for token in tokens))
    return tokens


def _pairs(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    """Read blocks: a name and its number in either order, or several names and as many numbers."""
    start = 0
    while start < len(tokens):
        first = _run(tokens[start:])
        second = _run(tokens[start + len(first) :])
        names, shares = (first, second) if first[0].kind is Kind.NAME else (second, first)
        if shares and shares[0].each and names and (shares is second or len(shares) == 1):
            size, shares = len(names) + 1, shares[:1] * len(names)
        elif len(second) >= len(first):
            size = 2 * len(first)
        else:
            raise _unpaired(tokens)
        _check_block(tokens, start, start + len(first), start + size)
        pairs = zip(names, shares, strict=False)
        yield from ((name.issue, share) for name, share in pairs)
        start += size


def _run(tokens: list[Token]) -> list[Token]:
    """The names, or the shares, that the tokens begin with."""
    return list(takewhile(lambda t: (t.kind is Kind.NAME) == (tokens[0].kind is Kind.NAME), tokens))


def _unpaired(tokens: list[Token]) -> Unreadable:
    numbers = sum(token.kind in NUMERIC for token in tokens)
    if numbers == len(_names(tokens)):
        return Unreadable()
    return Unreadable(Cause.WRONG_COUNT, numbers)


def _check_block(tokens: list[Token], start: int, middle: int, end: int) -> None:
    """In "40, health 30" the 40 is not Health's: a block is tighter inside than at its edges."""
    edges = [_distance(tokens[index]) for index in (start, end) if 0 < index < len(tokens)]
    if edges and _distance(tokens[middle]) > min(edges):
        raise Unreadable


def _distance(token: Token) -> int:
    """How firmly the punctuation parts a token from the one before."""
    if token.gap.lstrip(" ").startswith(":"):
        return 0
    return 2 if "\n" in token.gap else int(any(mark in token.gap for mark in ",;|"))


def _complete(shares: dict[int, Token], issues: int) -> list[Token]:
    return [shares[issue] for issue in range(issues)]


def _partly_named(tokens: list[Token], issues: int) -> list[Token]:
    shares = [token for token in tokens if token.kind is not Kind.NAME]
    last, unnamed = tokens[-1], issues - len(_names(tokens))
    if last.others and (last.each or unnamed == 1) and len(shares) > len(_names(tokens)):
        return _complete(dict.fromkeys(range(issues), last) | dict(_pairs(tokens[:-1])), issues)
    if len(shares) == issues and _names_agree_with_order(tokens):
        return shares
    raise _missing(tokens, issues)


def _names_agree_with_order(tokens: list[Token]) -> bool:
    """Whether the names plainly all lead, or all follow, the numbers at their issues' places."""
    places = [index for index, token in enumerate(tokens) if token.kind is Kind.NAME]
    verdicts = [
        all(tokens[i].issue == i - before - (side < 0) for before, i in enumerate(places))
        for side in (1, -1)
        if all(_leans(tokens, index, side) for index in places)
    ]
    return verdicts == [True]


def _leans(tokens: list[Token], name: int, side: int) -> bool:
    """Whether the share on this side of a name may be its own."""
    distances = {
        step: _distance(tokens[max(name, name + step)])
        for step in (1, -1)
        if 0 <= name + step < len(tokens) and tokens[name + step].kind is not Kind.NAME
    }
    return side in distances and distances[side] == min(distances.values())
