"""Work out what each number is worth: its sign, multiplier and unit, and any stated total."""

import re
from fractions import Fraction
from itertools import pairwise

from bot.survey.parsing.results import Cause, Unreadable
from bot.survey.parsing.tokens import NUMERIC, WHOLE, Kind, Token, total

_LARGEST = 10**15
_MINUS = re.compile(r"(?:[\s,;:=(\[/-]-|−\s?)[$€£₪₽]?$")  # before the 5 of " -5" or "−$5"
_BULLET = re.compile(r"\n[ )._]{0,4}-[^\n-]*$")  # a line that opens with a dash: "- 40"
Amounts = list[Fraction]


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
    both = number._replace(value=number.value * word.value)
    if word.kind is Kind.MULTIPLIER:
        return both._replace(kind=Kind.NUMBER, text=number.text + word.text, multiplier=word.value)
    return both._replace(kind=word.kind, text=f"{number.text} {word.text}")


def _with_each(tokens: list[Token]) -> list[Token]:
    """Attach "each" to the number in its own clause, as in "25 each" and "each 25"."""
    tokens = tokens.copy()
    for index in [i for i, token in enumerate(tokens) if token.kind is Kind.EACH]:
        near = [i for i in (index - 1, index + 1) if 0 <= i < len(tokens)]
        numbers = [i for i in near if tokens[i].kind in NUMERIC]
        if numbers:
            nearest = min(numbers, key=lambda i: bool(tokens[max(i, index)].gap.strip(" %_")))
            tokens[nearest] = tokens[nearest]._replace(each=True)
    return [token for token in tokens if token.kind is not Kind.EACH]


def check_signs(tokens: list[Token]) -> None:
    """Refuse a plus or a minus. Dashes are bullets instead if every number has one."""
    gaps = [
        (token.gap if index else "\n" + token.gap, tokens[index - 1].kind if index else None)
        for index, token in enumerate(tokens)
        if token.kind in NUMERIC
    ]
    signed = any(ends_with_minus(gap) for gap, _ in gaps)
    if signed and not all(_is_bullet(gap, previous) for gap, previous in gaps):
        raise Unreadable(Cause.NEGATIVE)
    if any(gap.endswith("+") and previous not in NUMERIC for gap, previous in gaps):
        raise Unreadable  # "health +10" is a change, not a share


def ends_with_minus(gap: str) -> bool:
    """Whether the gap before a number makes it negative, as in " -5" and "(-$5"."""
    return bool(_MINUS.search(gap[-3:]))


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


def in_one_unit(shares: list[Token], stated: Fraction | None) -> list[Amounts]:
    """Bring percentages, fractions and money to one unit, in every plausible way."""
    has_percent = any(share.percent for share in shares)
    parts = [share for share in shares if share.kind is Kind.PART]
    if (has_percent or parts) and any(s.value > WHOLE and not s.percent for s in shares):
        raise Unreadable
    if any(share.kind is Kind.REST for share in shares):
        return [_with_rest(shares, stated)]
    typed = [share.value for share in shares]
    if any(share.multiplier > 1 for share in shares):
        return [typed, _with_shared_multiplier(shares)]
    if all(_may_be_part(share) or not share.value for share in shares):
        return [in_points(shares) if parts or sum(typed) == 1 else typed]
    if any(part.text[0].isalpha() for part in parts):  # unlike "1/2", "half" is no term of a ratio
        return [in_points(shares)]
    return _typed_or_percentages(shares, typed, has_percent)


def out_of(whole: Fraction, shares: list[Token]) -> Amounts:
    """The shares as amounts of money, where percents, fractions and "the rest" are of `whole`."""
    if any(share.kind is Kind.REST for share in shares):
        return _with_rest(shares, whole)
    return in_points(shares, whole)


def _typed_or_percentages(shares: list[Token], typed: Amounts, has_percent: bool) -> list[Amounts]:
    percentages = in_points(shares)
    has_part = any(share.kind is Kind.PART and not share.percent for share in shares)
    if has_part and has_percent:
        return [percentages]
    if sum(typed) == WHOLE:
        return [typed]
    if sum(percentages) == WHOLE:
        return [percentages] if has_part or has_percent else [typed, percentages]
    return [typed, percentages] if has_part or has_percent else [typed]


def _may_be_part(share: Token) -> bool:
    return not share.percent and (share.kind is Kind.PART or share.value < 1)


def in_points(shares: list[Token], whole: Fraction = Fraction(WHOLE)) -> Amounts:
    """Each share in points out of `whole`: "half", "0.5" and "50%" are all 50 out of 100."""
    return [
        share.value * (whole if _may_be_part(share) else whole / WHOLE if share.percent else 1)
        for share in shares
    ]


def _with_rest(shares: list[Token], stated: Fraction | None) -> Amounts:
    whole = stated or Fraction(WHOLE)
    small = any(share.kind is Kind.NUMBER and 0 < share.value < 1 for share in shares)
    if small and total(shares) > 1 and not any(share.percent for share in shares):
        raise Unreadable  # "0.5 30 rest": half, or half a percent?
    known = in_points(shares, whole)
    if sum(known) > whole:
        raise Unreadable
    rest = (whole - sum(known)) / sum(share.kind is Kind.REST for share in shares)
    return [rest if s.kind is Kind.REST else value for s, value in zip(shares, known, strict=True)]


def _with_shared_multiplier(shares: list[Token]) -> Amounts:
    """Multiply the numbers that would be negligible, as in "2, 3 and 5 million"."""
    multiplier = min(share.multiplier for share in shares if share.multiplier > 1)
    negligible = min(multiplier, max(share.value for share in shares) / WHOLE)
    return [
        share.value * (multiplier if share.multiplier == 1 and share.value < negligible else 1)
        for share in shares
    ]
