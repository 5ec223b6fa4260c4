"""Set aside the words that change nothing, and refuse those that might."""

import unicodedata

from bot.survey.parsing.results import Cause, Unreadable
from bot.survey.parsing.tokens import NUMERIC, WHOLE, Kind, Token

# What a dropped word leaves in the gap: its sign, or a trace that keeps its neighbours apart.
_TRACES = {Kind.FILLER: "_", Kind.RANGE: "…", Kind.PERCENT: "%"}
_WORDY = 4
_BARS = range(0x2500, 0x2600)


def essentials(tokens: list[Token], issues: int) -> list[Token]:
    if len({token.issue for token in tokens if token.kind is Kind.NAME}) == issues:
        tokens = _without_remarks(tokens)
    _check_words(tokens)
    _check_pictures(tokens)
    return _without_fillers(tokens)


def _check_words(tokens: list[Token]) -> None:
    kinds = {token.kind for token in tokens}
    if kinds.isdisjoint((*NUMERIC, Kind.EQUAL)):
        raise Unreadable(Cause.NO_NUMBERS)
    if Kind.MINUS in kinds:
        raise Unreadable(Cause.NEGATIVE)
    if Kind.WARNING in kinds:
        raise Unreadable
    for token in tokens:
        if token.kind is Kind.UNKNOWN:
            raise Unreadable(Cause.UNKNOWN_ISSUE, word=token.text)


def _check_pictures(tokens: list[Token]) -> None:
    """In "🏥 50 🛡 30 📚 20" the pictures name the issues, in an order that we cannot tell."""
    if any(token.kind is Kind.NAME for token in tokens):
        return
    pictures = [frozenset(filter(_is_picture, set(token.gap))) for token in tokens]
    numbers = [index for index, token in enumerate(tokens) if token.kind in NUMERIC]
    among_numbers = numbers and any(pictures[numbers[0] + 1 : numbers[-1] + 1])
    if among_numbers and len(set(filter(None, pictures))) > 1:
        raise Unreadable


def _is_picture(character: str) -> bool:
    return unicodedata.category(character) == "So" and ord(character) not in _BARS


def _without_fillers(tokens: list[Token]) -> list[Token]:
    kept: list[Token] = []
    gap = ""
    for token in tokens:
        gap += token.gap
        if token.kind in _TRACES:
            gap += _TRACES[token.kind]
        else:
            kept.append(token._replace(gap=gap))
            gap = ""
    return [*kept, Token(Kind.FILLER, gap, "")]


def _without_remarks(tokens: list[Token]) -> list[Token]:
    """Once every issue is named, a heading or a closing sentence cannot be another issue."""
    sentences = _sentences(tokens[:-1])
    named = [i for i, sentence in enumerate(sentences) if _count(sentence, Kind.NAME)]
    kept = [
        sentence if named[0] <= index <= named[-1] else _unless_remark(sentence, index < named[0])
        for index, sentence in enumerate(sentences)
    ]
    return [*(token for sentence in kept for token in sentence), tokens[-1]]


def _sentences(tokens: list[Token]) -> list[list[Token]]:
    sentences: list[list[Token]] = []
    for token in tokens:
        if not sentences or any(end in token.gap for end in ("\n", ". ", "! ", ": ")):
            sentences.append([])
        sentences[-1].append(token)
    return sentences


def _unless_remark(sentence: list[Token], heading: bool) -> list[Token]:
    return [Token(Kind.FILLER, sentence[0].gap, "")] if _is_remark(sentence, heading) else sentence


def _is_remark(sentence: list[Token], heading: bool) -> bool:
    """Only a wordy sentence may hold a number: "police 10" gives a share to an unknown issue."""
    unknown = _count(sentence, Kind.UNKNOWN)
    if not unknown or _count(sentence, Kind.WARNING):
        return False
    shares = [token.text for token in sentence if token.kind in (*NUMERIC, Kind.REST)]
    if shares == [str(WHOLE)]:
        return len(sentence) > _WORDY
    # A heading may state a rule with a number in it; after the budget, that is a correction.
    return not shares or (heading and len(shares) <= 2 and unknown >= _WORDY)


def _count(sentence: list[Token], kind: Kind) -> int:
    return sum(token.kind is kind for token in sentence)
