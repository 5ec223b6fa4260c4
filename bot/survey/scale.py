"""What a poll's budgets are counted in, and how the numbers given become shares of 100."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self
from unicodedata import category

from babel.numbers import get_currency_symbol

from bot.polls.parts.money import Money
from bot.polls.poll import Poll
from bot.survey.parsing.tokens import clean
from bot.survey.state import Draft, Known
from locales import get_translator
from strategies import rescale
from strategies.budgets import TOTAL

_IN_THOUSANDS = re.compile(r"(?<![\d.,])\d{1,3}(?:[., ]\d{3})+(?!\d)")  # 6.000 or 1 250 000


def total(known: Known) -> float:
    """The sum of the numbers given so far, rounded so that three thirds are a whole."""
    return round(sum(filter(None, known)), 2)


def _is_about(number: float, whole: float) -> bool:
    return whole / 2 <= number <= whole * 3 / 2


@dataclass(frozen=True)
class Scale:
    """Percents on the grid of 5, exact percents, or exact amounts of money."""

    seed: int  # settles ties on the grid
    is_exact: bool
    money: Money | None

    @classmethod
    def of(cls, poll: Poll, seed: int) -> Self:
        """The scale of one person in one poll."""
        return cls(seed, poll.is_exact, poll.money)

    @property
    def whole(self) -> float:
        """What a budget's numbers should add up to."""
        return self.money.total if self.money else TOTAL

    def of_percent(self, percent: float | Fraction) -> float:
        """So many percent of the whole."""
        return float(percent) * self.whole / TOTAL

    def left_over(self, known: Known) -> float:
        """What is left of the whole."""
        return max(0, round(self.whole - total(known), 2))

    def is_about_whole(self, known: Known) -> bool:
        """Whether these numbers were meant to add up to the whole, unlike those of a ratio."""
        return _is_about(total(known), self.whole)

    def as_plain_amounts(self, text: str, language: str) -> str:
        """Take the currency and the marks between thousands out of a text: "€2,000" is 2000."""

        def joined(number: re.Match[str]) -> str:
            digits = re.sub(r"\D", "", number[0])
            is_several = " " in number[0] and int(digits) > self.whole  # as in "300 200"
            return number[0].replace(" ", "; ") if is_several else digits

        plain = "".join(" " if category(one) == "Sc" else one for one in clean(text))
        if self.money:
            symbol = get_currency_symbol(self.money.currency, get_translator(language).locale)
            for name in (self.money.currency, symbol):
                plain = re.sub(rf"(?i)(?<![^\W\d]){re.escape(name)}(?![^\W\d])", " ", plain)
        return _IN_THOUSANDS.sub(joined, plain)

    def draft(self, amounts: Sequence[Fraction]) -> Draft:
        """Scale the numbers given to a budget, for confirmation."""
        given = tuple(map(float, amounts))
        is_off = total(given) == TOTAL or not self.is_about_whole(given)
        in_percents = self.money is not None and is_off and _is_about(total(given), TOTAL)
        if in_percents:
            given = tuple(map(self.of_percent, amounts))
        other_total = None if total(given) == self.whole else total(given) or sum(given)
        if self.is_exact:
            exact = tuple(float(amount * TOTAL / sum(amounts)) for amount in amounts)
            return Draft(exact, False, other_total, given, in_percents)
        shares = rescale(amounts, self.seed)
        return Draft(shares, list(shares) != list(amounts), other_total, given)
