"""Bring percentages, parts of the whole and sums of money to one unit."""

from fractions import Fraction

from bot.survey.parsing.results import Unreadable
from bot.survey.parsing.tokens import WHOLE, Kind, Token, total

Amounts = list[Fraction]


def in_one_unit(shares: list[Token], stated: Fraction | None) -> list[Amounts]:
    """Every plausible list of amounts."""
    has_percent = any(share.percent for share in shares)
    if has_percent and any(share.value > WHOLE and not share.percent for share in shares):
        raise Unreadable
    if any(share.kind is Kind.REST for share in shares):
        return [_with_rest(shares, stated)]
    typed = [share.value for share in shares]
    if any(share.multiplier > 1 for share in shares):
        return [typed, _with_shared_multiplier(shares)]
    if all(_may_be_part(share) or not share.value for share in shares):
        return [typed]
    return _typed_or_percentages(shares, typed, has_percent)


def _typed_or_percentages(shares: list[Token], typed: Amounts, has_percent: bool) -> list[Amounts]:
    percentages = _percentages(shares, Fraction(WHOLE))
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


def _percentages(shares: list[Token], whole: Fraction) -> Amounts:
    return [
        share.value * (whole if _may_be_part(share) else whole / WHOLE if share.percent else 1)
        for share in shares
    ]


def _with_rest(shares: list[Token], stated: Fraction | None) -> Amounts:
    whole = stated or Fraction(WHOLE)
    small = any(share.kind is Kind.NUMBER and 0 < share.value < 1 for share in shares)
    if small and total(shares) > 1 and not any(share.percent for share in shares):
        raise Unreadable  # "0.5 30 rest": half, or half a percent?
    known = _percentages(shares, whole)
    if sum(known) > whole:
        raise Unreadable
    rest = (whole - sum(known)) / sum(share.kind is Kind.REST for share in shares)
    return [rest if s.kind is Kind.REST else value for s, value in zip(shares, known, strict=True)]


def _with_shared_multiplier(shares: list[Token]) -> Amounts:
    """In "2, 3 and 5 million" the numbers that would be specks may be millions too."""
    multiplier = min(share.multiplier for share in shares if share.multiplier > 1)
    speck = min(multiplier, max(share.value for share in shares) / WHOLE)
    return [
        share.value * (multiplier if share.multiplier == 1 and share.value < speck else 1)
        for share in shares
    ]
