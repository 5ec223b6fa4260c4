"""Read a whole budget: try every notation, then give the budget, ask which, or refuse."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from bot.survey.parsing.amounts import (
    Amounts,
    check_signs,
    in_one_unit,
    out_of,
    with_units,
    without_total,
)
from bot.survey.parsing.names import names_of
from bot.survey.parsing.numerals import are_alike, notations, spacings
from bot.survey.parsing.pairing import in_issue_order, may_hold_range, may_run_on, without_numbering
from bot.survey.parsing.results import LONGEST_WORD, Cause, Reading, Refused, Understood, Unreadable
from bot.survey.parsing.scanner import meaningful, scan, without_chatter
from bot.survey.parsing.tokens import WHOLE, Kind, Token, total
from bot.survey.parsing.vocabulary import Vocabulary, vocabulary
from strategies import rescale

_MOST_READINGS = 3


class Interpretation(NamedTuple):
    """What one notation makes of the text."""

    adds_up: bool
    doubtful: bool
    numbered: bool = False  # some of its numbers label the lines of a list
    ranked: bool = False  # its numbers may be places rather than shares
    readings: tuple[Reading, ...] = ()
    refusal: Refused | None = None


def read_budget(text: str, issues: Sequence[Sequence[str]], language: str) -> Understood | Refused:
    """Read a whole budget from a typed text, or say why there is none or several.

    `issues[i]` holds issue i's names in every language; `language` is the person's.
    """
    known = vocabulary(language)
    names = names_of(tuple(map(tuple, issues)), language)
    try:
        tokens = meaningful(scan(text, names, known), len(issues))
    except Unreadable as unreadable:
        return unreadable.refusal
    unknown = [token.text for token in tokens if token.kind is Kind.UNKNOWN]
    if not unknown:
        return _read(tokens, len(issues), known)
    # Unknown words are passed over only if the numbers make a whole budget without them.
    if kept := without_chatter(tokens, len(issues)):
        result = _read(kept, len(issues), known)
        if isinstance(result, Understood) and [sum(x.amounts) for x in result.readings] == [WHOLE]:
            return result
    return Refused(Cause.UNKNOWN_ISSUE, word=unknown[0][:LONGEST_WORD])


def read_amounts(
    text: str, issues: Sequence[Sequence[str]], language: str, whole: Fraction
) -> list[Amounts]:
    """Every reading of a text as amounts of money, where "half" and "25%" are parts of `whole`.

    A doubtful one counts only if it adds up to `whole`, as in `read_budget` it must to 100.
    """
    known, count = vocabulary(language), len(issues)
    try:
        tokens = meaningful(scan(text, names_of(tuple(map(tuple, issues)), language), known), count)
        kept = tokens
        if any(token.kind is Kind.UNKNOWN for token in tokens):
            kept = without_chatter(tokens, count) or tokens
        ways = [
            (way, one.doubtful) for one in notations(kept, known) for way in spacings(one.tokens)
        ]
    except Unreadable:
        return []
    has_chatter, readings = kept is not tokens, []
    for way, is_doubtful in ways:
        with suppress(Unreadable):
            kept, _ = without_total(with_units(without_numbering(way, count) or way), count)
            if all(token.kind is not Kind.UNKNOWN for token in kept):
                shares = _shares(kept, count, adds_up=total(kept) == whole)
                may_be_cents = any(one.kind is Kind.NUMBER and 0 < one.value < 1 for one in shares)
                amounts = out_of(whole, shares)
                if sum(amounts) == whole or not (is_doubtful or has_chatter or may_be_cents):
                    readings.append(amounts)
    return [amounts for amounts in readings if any(amounts)]


def _read(tokens: list[Token], issues: int, known: Vocabulary) -> Understood | Refused:
    try:
        attempts = [
            _attempt(spaced, issues, notation.doubtful, guessed_joins=guess > 0)
            for notation in notations(tokens, known)
            for guess, spaced in enumerate(spacings(notation.tokens))
        ]
    except Unreadable as unreadable:
        return unreadable.refusal
    return _verdict(_credible(attempts))


def _attempt(
    tokens: list[Token], issues: int, doubtful: bool, guessed_joins: bool
) -> Interpretation:
    adds_up = False
    try:
        numbered = without_numbering(tokens, issues)
        if numbered and any("\n" in token.gap for token in tokens[1:-1]):
            doubtful = False  # "1.40" on a line of its own may well be line 1
        tokens, stated = without_total(with_units(numbered or tokens), issues)
        adds_up = total(tokens) in (1, WHOLE)
        shares = _shares(tokens, issues, adds_up)
        amounts = [] if guessed_joins and not are_alike(shares) else in_one_unit(shares, stated)
        readings = tuple(map(_reading, amounts))
        return Interpretation(
            adds_up, doubtful, bool(numbered), _may_be_places(tokens, shares), readings
        )
    except Unreadable as unreadable:
        return Interpretation(adds_up, doubtful, refusal=unreadable.refusal)


def _shares(tokens: list[Token], issues: int, adds_up: bool) -> list[Token]:
    check_signs(tokens)
    if may_hold_range(tokens) and not (adds_up and _is_bare(tokens)):
        raise Unreadable
    if may_run_on(tokens) and not adds_up:
        raise Unreadable
    return in_issue_order(tokens, issues)


def _is_bare(tokens: list[Token]) -> bool:
    return all(token.kind is not Kind.NAME for token in tokens)


def _may_be_places(tokens: list[Token], shares: list[Token]) -> bool:
    """Whether the numbers are 1 to m. Percent signs, or the colons of "3:2:1", make them shares."""
    if sorted(share.value for share in shares) != list(range(1, len(shares) + 1)):
        return False
    ratio = _is_bare(tokens) and all(":" in share.gap for share in shares[1:])
    return not ratio and not any(share.percent for share in shares)


def _reading(amounts: Amounts) -> Reading:
    if not any(amounts):
        raise Unreadable(Cause.NOTHING_FUNDED)
    return Reading(rescale(amounts), tuple(amounts))


def _credible(attempts: list[Interpretation]) -> list[Interpretation]:
    """Keep the attempts worth believing. The best evidence is that the numbers total 100."""
    # "0.25 0.75" is two numbers, though 0, 25, 0 and 75 add up as well.
    settled = any(one.adds_up and not one.doubtful for one in attempts)
    attempts = [
        one
        for one in attempts
        if not one.doubtful or ((one.adds_up or one.numbered) and not settled)
    ]
    # "40,30 20 10" adds up as four numbers: it is not 40.3, 20 and 10.
    refusals = [one.refusal for one in attempts if one.adds_up and one.refusal]
    if any(refusal.cause is Cause.WRONG_COUNT for refusal in refusals):
        return [one for one in attempts if one.adds_up]
    return attempts


def _verdict(attempts: list[Interpretation]) -> Understood | Refused:
    numbered = [reading for one in attempts if one.numbered for reading in one.readings]
    found = [reading for one in attempts for reading in one.readings]
    # The likeliest is a numbered list, or adds up, or else is the least lopsided.
    found.sort(key=lambda one: (one not in numbered, sum(one.amounts) != WHOLE, max(one.budget)))
    readings: dict[tuple[int, ...], Reading] = {}
    for reading in found:
        readings.setdefault(reading.budget, reading)
    if 0 < len(readings) <= _MOST_READINGS:
        may_be_ranks = len(readings) == 1 and any(one.ranked for one in attempts)
        return Understood(tuple(readings.values()), may_be_ranks)
    refusals = [one.refusal for one in attempts if one.refusal and not readings]
    return refusals[0] if refusals else Refused(Cause.UNCLEAR)
