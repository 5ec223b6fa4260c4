"""Decide which number belongs to which issue: by name, by line number or by order."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, takewhile

from bot.survey.parsing.amounts import in_points
from bot.survey.parsing.results import Cause, Unreadable
from bot.survey.parsing.tokens import NUMERIC, WHOLE, Kind, Token

_RANGE_OR_PRODUCT = re.compile(r"[-~…*]|\.\.")  # 40-50, 40..50, 2*25
_WITHIN_A_NUMBER = re.compile(r"\.? (_ )?")  # a space, an abbreviation's point, or "and"
_LINE_NUMBERS = set("123456789")
_SURE_MARK = re.compile(r" ?[)\]]|\.[^\n]")  # after a line's number: "1) 40", "1. 40"
_ANY_MARK = re.compile(r" ?[)\].:=-]|[,/]$")  # also "1: 40", "1-40" and "1,40"


def in_issue_order(tokens: list[Token], issues: int) -> list[Token]:
    """One token for each issue: its number, or the words "the rest"."""
    names = _names(tokens)
    _check_no_repeats(names)
    if not any(token.kind in NUMERIC for token in tokens):
        return _all_equal(tokens, issues)
    tokens = _with_rest_resolved(tokens)
    if not names:
        return _positional(tokens, issues)
    if len(names) == issues:
        return _as_list(dict(pairs(tokens)), issues)
    return _partly_named(tokens, issues)


def may_hold_range(tokens: list[Token]) -> bool:
    """Whether a dash joins only some numbers, as in "40-50 30" but not in "50-30-20"."""
    joined = [
        "\n" not in second.gap and bool(_RANGE_OR_PRODUCT.search(second.gap))
        for first, second in pairwise(tokens)
        if first.kind in NUMERIC and second.kind in NUMERIC
    ]
    announced = bool(joined) and tokens[0].kind in NUMERIC and tokens[0].gap.endswith("… ")
    return announced or 0 < sum(joined) < sum(token.kind in NUMERIC for token in tokens) - 1


def may_run_on(tokens: list[Token]) -> bool:
    """Whether two numbers may be one, as in "2 thousand and 500" and "hundred twenty"."""
    return any(
        0 < second.value < (WHOLE if first.value == WHOLE else first.multiplier)
        for first, second in pairwise(tokens)
        if first.kind is second.kind is Kind.NUMBER
        and first.text[-2:].isalpha()  # but "1m 600k" is two
        and _WITHIN_A_NUMBER.fullmatch(second.gap)
    )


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


def pairs(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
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
        yield from ((name.issue, share) for name, share in zip(names, shares, strict=False))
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
    """Refuse a pair that punctuation parts more than it parts pairs: "40, health 30"."""
    edges = [_distance(tokens[index]) for index in (start, end) if 0 < index < len(tokens)]
    if edges and _distance(tokens[middle]) > min(edges):
        raise Unreadable


def _distance(token: Token) -> int:
    """How firmly the punctuation parts a token from the one before."""
    if token.gap.lstrip(" ").startswith(":"):
        return 0
    return 2 if "\n" in token.gap else int(any(mark in token.gap for mark in ",;|"))


def _as_list(shares: dict[int, Token], issues: int) -> list[Token]:
    return [shares[issue] for issue in range(issues)]


def _partly_named(tokens: list[Token], issues: int) -> list[Token]:
    shares = [token for token in tokens if token.kind is not Kind.NAME]
    last, unnamed = tokens[-1], issues - len(_names(tokens))
    is_for_the_others = last.each or (last.others and unnamed == 1)
    if is_for_the_others and len(shares) > len(_names(tokens)):
        return _as_list(dict.fromkeys(range(issues), last) | dict(pairs(tokens[:-1])), issues)
    if len(shares) == issues and _names_agree_with_order(tokens):
        return shares
    with suppress(Unreadable):
        named = dict(pairs(tokens))
        if _use_up_the_whole(list(named.values())):
            zero = Token(Kind.NUMBER, "", "0")
            return _as_list(dict.fromkeys(range(issues), zero) | named, issues)
    raise _missing(tokens, issues)


def _use_up_the_whole(shares: list[Token]) -> bool:
    return all(share.kind in NUMERIC for share in shares) and sum(in_points(shares)) == WHOLE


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


def without_numbering(tokens: list[Token], issues: int) -> list[Token] | None:
    """Read the "2." of a list as the second issue, unless its line has a name. None if no list."""
    labels = _labels(tokens, issues)
    if not labels:
        return None
    kept = tokens[: labels[0]]
    for start, end in pairwise([*labels, len(tokens)]):
        label, first, *others = tokens[start:end]
        if any(token.kind is Kind.NAME for token in (first, *others)):
            kept += [first._replace(gap=f"{label.gap}\n{first.gap}"), *others]
        elif label.value > issues:
            raise Unreadable(Cause.WRONG_COUNT, len(labels))
        else:
            name = Token(Kind.NAME, label.gap + "\n", label.text, issue=int(label.value) - 1)
            kept += [name, first, *others]
    return kept


def _labels(tokens: list[Token], issues: int) -> list[int]:
    """The places of the numbers that label a list's lines. The surest signs are tried first."""
    small = [
        index
        for index, token in enumerate(tokens[:-2])
        if token.kind is Kind.NUMBER
        and token.text in _LINE_NUMBERS
        and tokens[index + 1].kind is not Kind.MULTIPLIER
    ]
    leading = [i for i in small if _starts_line(tokens, i) and _stays_on_line(tokens[i + 1].gap)]
    marked = [i for i in small if _ANY_MARK.match(tokens[i + 1].gap)]
    sure = [i for i in marked if _SURE_MARK.match(tokens[i + 1].gap)]
    for labels in (leading, sure, marked):
        if _label_every_issue(tokens, labels, issues) and _are_placed(tokens, labels):
            return labels
    counting = leading if _label_every_issue(tokens, leading, len(leading)) else []
    for labels in ([i for i in marked if i in leading], counting, sure):
        if len(labels) > 1 and _are_placed(tokens, labels):
            return labels
    return []


def _starts_line(tokens: list[Token], index: int) -> bool:
    return index == 0 or "\n" in tokens[index].gap


def _stays_on_line(gap_after: str) -> bool:
    return "\n" not in gap_after and "%" not in gap_after


def _label_every_issue(tokens: list[Token], labels: list[int], issues: int) -> bool:
    return sorted(tokens[index].value for index in labels) == list(range(1, issues + 1))


def _are_placed(tokens: list[Token], labels: list[int]) -> bool:
    """Whether the list starts with a label, and every label has something after it."""
    before = tokens[: labels[0]]
    opens = _starts_line(tokens, labels[0]) or all(t.kind is Kind.TOTAL for t in before)
    return opens and all(second - first > 1 for first, second in pairwise(labels))
