"""Tell the numbers of a list's lines from the shares."""

import re
from itertools import pairwise

from bot.survey.parsing.results import Cause, Unreadable
from bot.survey.parsing.tokens import Kind, Token

_LINE_NUMBERS = set("123456789")
_SURE_MARK = re.compile(r" ?[)\]]|\.[^\n]")
_ANY_MARK = re.compile(r" ?[)\].:=-]")


def without_numbering(tokens: list[Token], issues: int) -> list[Token] | None:
    """A line's number names its issue, unless the line does. None if nothing is numbered."""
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
    small = [
        index
        for index, token in enumerate(tokens[:-2])
        if token.kind is Kind.NUMBER
        and token.text in _LINE_NUMBERS
        and tokens[index + 1].kind is not Kind.MULTIPLIER
    ]
    leading = [i for i in small if _starts_line(tokens, i) and _is_bare(tokens[i + 1].gap)]
    marked = [i for i in small if _ANY_MARK.match(tokens[i + 1].gap)]
    sure = [i for i in marked if _SURE_MARK.match(tokens[i + 1].gap)]
    for labels in (leading, sure, marked):
        if _is_complete(tokens, labels, issues) and _are_placed(tokens, labels):
            return labels
    counting = leading if _is_complete(tokens, leading, len(leading)) else []
    for labels in ([i for i in marked if i in leading], counting, sure):
        if len(labels) > 1 and _are_placed(tokens, labels):
            return labels
    return []


def _starts_line(tokens: list[Token], index: int) -> bool:
    return index == 0 or "\n" in tokens[index].gap


def _is_bare(gap_after: str) -> bool:
    return "\n" not in gap_after and "%" not in gap_after


def _is_complete(tokens: list[Token], labels: list[int], issues: int) -> bool:
    return sorted(tokens[index].value for index in labels) == list(range(1, issues + 1))


def _are_placed(tokens: list[Token], labels: list[int]) -> bool:
    """The list starts with a label, and every label has something after it."""
    before = tokens[: labels[0]]
    opens = _starts_line(tokens, labels[0]) or all(t.kind is Kind.TOTAL for t in before)
    return opens and all(second - first > 1 for first, second in pairwise(labels))
