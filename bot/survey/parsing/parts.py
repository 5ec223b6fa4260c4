"""Read less than a whole budget: some of its shares, or a single number.

A whole budget that totals 100 vouches for its own reading. A part has no such check, so the rules
here are stricter: whatever is in doubt gives nothing, and the bot asks.
"""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from bot.survey.parsing.amounts import ends_with_minus, in_points, with_units, without_total
from bot.survey.parsing.names import NameIndex, names_of
from bot.survey.parsing.numerals import notations, spacings
from bot.survey.parsing.pairing import may_run_on, pairs, without_numbering
from bot.survey.parsing.results import Parts, Unreadable
from bot.survey.parsing.scanner import scan, without_fillers
from bot.survey.parsing.tokens import NUMERIC, WHOLE, Kind, Token
from bot.survey.parsing.vocabulary import Vocabulary, vocabulary

# Anything else, such as a plus, an arrow up, a currency or a picture, may change the meaning.
_PLAIN_GAP = re.compile(r"""[\s.,;:!?؟=%_~…()\[\]"'«»/|&•>→-]*""")
_PLAIN_BETWEEN_NUMBERS = re.compile(r"(?:_-|[\s.,;%_/|&])*")  # "_-" is left by the Hebrew "ו-"
_ONE_NUMBER = re.compile(r"[^.,/]+|\d+\.\d|\d/(?:\d|10)|\d+/100")  # 45, 12.5, 1/4, 30/100
_ONE_AMOUNT = re.compile(rf"{_ONE_NUMBER.pattern}|\d+\.\d{{2,3}}")  # also 33.50
_SEVERAL_NUMBERS = re.compile(r"\d+|\d\d[,/]\d\d|\d+(?:[.,/]\d+){2,}")  # 45,35 or 5/10/20
_AFTER_LINE_NUMBER = re.compile(r" ?[).]")  # the ")" of "2) Health"
_SIGN_AT_END = re.compile(r"[\s%]*[-−+]\s*")  # "30+", and "5-" for -5 in right-to-left text
_DASH_OR_MINUS = re.compile(r"\s*-\s+")  # the opening of "- 30"
_OTHER_ISSUE = -1


def read_parts(
    text: str, issues: Sequence[Sequence[str]], language: str, money: Fraction | None = None
) -> Parts:
    """The shares that are sure in a text which `read_budget` refuses.

    With a total of `money` they are amounts: "6k" and "33.50" are read, and "25%" is of that total.
    """
    whole = money or Fraction(WHOLE)
    known = vocabulary(language)
    names = names_of(tuple(map(tuple, issues)), language)
    try:
        tokens = _scan(text, names, known)
        if not all(_PLAIN_GAP.fullmatch(token.gap) for token in tokens):
            return Parts()
        if [token.kind for token in tokens[:-1]] == [Kind.REST]:
            return Parts(rest=True)
        tokens = _in_one_notation(tokens, known, _ONE_AMOUNT if money else _ONE_NUMBER)
        tokens = _shares_and_names(tokens, len(issues))
        if not money and any(token.multiplier > 1 for token in tokens):
            return Parts()
        if all(token.kind in NUMERIC for token in tokens):
            return Parts(bare=_bare(tokens, whole))
        return Parts(named=_named(tokens, whole))
    except Unreadable:
        return Parts()


def _scan(text: str, names: NameIndex, known: Vocabulary) -> list[Token]:
    scanned = scan(" " + text, names, known)  # a minus is a dash after a space
    kinds = [token.kind for token in scanned]
    numbers = [index for index, kind in enumerate(kinds) if kind in NUMERIC]
    if numbers and Kind.NAME not in kinds and Kind.FILLER in kinds[numbers[0] : numbers[-1]]:
        raise Unreadable  # "1 in 4" and "20 of the 100" are not two shares
    tokens = without_fillers(scanned)
    if _SIGN_AT_END.fullmatch(tokens[-1].gap):
        raise Unreadable
    if tokens[0].kind in NUMERIC and _DASH_OR_MINUS.fullmatch(tokens[0].gap):
        raise Unreadable
    return tokens


def _in_one_notation(tokens: list[Token], known: Vocabulary, one: re.Pattern[str]) -> list[Token]:
    """Read the digits by their look, or refuse: "12.5" is one number and "45,35" two."""
    runs = [t.text.replace(known.decimal_mark, ".") for t in tokens if t.kind is Kind.DIGITS]
    readings = sorted((notation.tokens for notation in notations(tokens, known)), key=len)
    if readings and all(map(one.fullmatch, runs)):
        reading = readings[0]
    elif readings and all(map(_SEVERAL_NUMBERS.fullmatch, runs)):
        reading = readings[-1]
    else:
        raise Unreadable
    if spacings(reading) != [reading]:
        raise Unreadable  # "1 500" and "33 1/3" may be one number or two
    return reading


def _shares_and_names(tokens: list[Token], issues: int) -> list[Token]:
    numbered = without_numbering(tokens, issues)
    if not numbered and _opens_a_list(tokens, issues):
        raise Unreadable
    tokens, stated = without_total(with_units(numbered or tokens), issues)
    if (
        stated not in (None, WHOLE)
        or any(token.kind not in (*NUMERIC, Kind.NAME, Kind.UNKNOWN) for token in tokens)
        or not all(_is_in_points(token) for token in tokens if token.kind in NUMERIC)
        or _may_be_places(tokens, issues)
    ):
        raise Unreadable
    return tokens


def _opens_a_list(tokens: list[Token], issues: int) -> bool:
    """Whether the first number labels a line, as in "1. 50" and "2) Health"."""
    if len(tokens) < 3 or tokens[0].kind is not Kind.NUMBER:
        return False
    return 1 <= tokens[0].value <= issues and bool(_AFTER_LINE_NUMBER.match(tokens[1].gap))


def _is_in_points(number: Token) -> bool:
    """Whether a number is plainly out of 100. Not so -5, "3/2" or "0.5"."""
    if ends_with_minus(number.gap):
        return False
    if number.kind is Kind.PART:
        return number.value <= 1
    return number.percent or not 0 < number.value < 1


def _may_be_places(tokens: list[Token], issues: int) -> bool:
    """Whether the numbers may be ranks or labels: "Health 1", "1.5 2.5", but no lone "2"."""
    if len(tokens) == 1 and "_" not in tokens[0].gap:
        return False
    numbers = [token for token in tokens if token.kind in NUMERIC]
    places = {int(number.value) for number in numbers if not number.percent}
    return len(numbers) == len(places) and places <= set(range(1, issues + 1))


def _bare(numbers: list[Token], whole: Fraction) -> tuple[Fraction, ...]:
    if any(number.each for number in numbers) or len({number.kind for number in numbers}) > 1:
        raise Unreadable  # "20 and a half" is one number
    if may_run_on(numbers) or any(_may_part_elsewhere(*pair) for pair in pairwise(numbers)):
        raise Unreadable
    _check_no_range(numbers)
    if [number.text for number in numbers[:4:2]] == ["1", "2"]:
        raise Unreadable  # "1 20 2 45" is a numbered list
    return tuple(in_points(numbers, whole))


def _may_part_elsewhere(first: Token, second: Token) -> bool:
    """Whether spaces leave a doubt about where a number ends: "soixante dix" may be two."""
    is_spelt_apart = any(" " in one.text and one.kind is Kind.NUMBER for one in (first, second))
    return second.gap in ("", " ") and is_spelt_apart


def _check_no_range(tokens: list[Token]) -> None:
    """Refuse "40-50", "40 to 50", "between 40 and 50" and "40, sorry, 50"."""
    for first, second in pairwise(tokens):
        neighbours = first.kind in NUMERIC and second.kind in NUMERIC
        if neighbours and ("…" in first.gap or not _PLAIN_BETWEEN_NUMBERS.fullmatch(second.gap)):
            raise Unreadable


def _named(tokens: list[Token], whole: Fraction) -> dict[int, Fraction]:
    _check_no_range(tokens)
    paired = list(pairs(_with_other_issues(tokens)))
    mentions = Counter(issue for issue, _ in paired)
    sure = {issue: share for issue, share in paired if mentions[issue] == 1}
    sure.pop(_OTHER_ISSUE, None)
    return dict(zip(sure, in_points(list(sure.values()), whole), strict=True))


def _with_other_issues(tokens: list[Token]) -> list[Token]:
    """Take unknown words for issues that the poll lacks, as in "police 50 health 30".

    Names and numbers must then alternate, which they do not in "raise health 10".
    """
    if all(token.kind is not Kind.UNKNOWN for token in tokens):
        return tokens
    named: list[Token] = []
    for token in tokens:
        if token.kind is not Kind.UNKNOWN:
            named.append(token)
        elif not named or named[-1].issue != _OTHER_ISSUE:
            named.append(token._replace(kind=Kind.NAME, issue=_OTHER_ISSUE))
    if any((one.kind in NUMERIC) == (other.kind in NUMERIC) for one, other in pairwise(named)):
        raise Unreadable
    return named


def read_number(text: str, language: str) -> Fraction | None:
    """The one number in a text such as "34 years". None if there is none, or several, or doubt."""
    known = vocabulary(language)
    try:
        tokens = _scan(text, names_of((), language), known)
        for notation in notations(tokens, known):
            joined = spacings(notation.tokens)[-1 if known.group_mark.isspace() else 0]
            if (number := _only_number(joined)) is not None:
                return number
    except Unreadable:
        return None
    return None


def _only_number(tokens: list[Token]) -> Fraction | None:
    tokens = with_units(tokens)
    if any(token.kind is Kind.UNKNOWN for token in tokens):
        # Beside unknown words only digits count: not "one moment", nor the zero in "34 y.o."
        tokens = [t for t in tokens if t.kind is not Kind.UNKNOWN and t.text.lower() != "o"]
        if not any(token.text[0].isdigit() for token in tokens):
            return None
    if [token.kind for token in tokens] not in ([Kind.NUMBER], [Kind.MINUS, Kind.NUMBER]):
        return None
    number = tokens[-1]
    if number.multiplier > 1:
        return None  # "1.8m" may be metres
    negative = tokens[0].kind is Kind.MINUS or ends_with_minus(number.gap)
    return -number.value if negative else number.value
