"""What a poll's budgets are counted in, and how the numbers given become shares of 100."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Self
from unicodedata import category

from babel.numbers import get_currency_symbol, get_decimal_symbol

from bot.polls.parts.money import Money
from bot.polls.poll import Poll
from bot.survey.parsing.tokens import clean
from bot.survey.state import Draft, Known
from locales import get_translator
from strategies import rescale
from strategies.budgets import STEP, TOTAL

THOUSAND = 1000
_NEAR = 0.5  # how far numbers that were meant to make a total may miss it, as a part of it
_MOST_PARTS = TOTAL // STEP  # of the largest term in simple proportions, as on the keypad
# "3599€50" is one amount, and so may be a message of just "2500 zł 50".
_SIGN_BEFORE_CENTS = re.compile(r"\d€\d\d(?![\d€])|^\d[\d ]*[^\W\d]+\.? \d\d$")
_BEFORE_LETTER_AND_SIGN = re.compile(r"(?<=\d) (?=[kKMT][€$£])")  # the space of "2,5 M€"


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

    def total(self, known: Known) -> float:
        """The sum of the numbers given so far, rounded so that three thirds are a whole."""
        return round(sum(filter(None, known)), self.money.decimals if self.money else 2)

    def left_over(self, known: Known) -> float:
        """What is left of the whole."""
        return max(0, self.total((self.whole, -self.total(known))))

    def is_about_whole(self, known: Known) -> bool:
        """Whether these numbers were meant to add up to the whole, unlike those of a ratio."""
        return abs(self.total(known) / self.whole - 1) <= _NEAR

    def miss(self, amounts: Sequence[Fraction]) -> float:
        """By what part the numbers miss the whole, 100 or the whole in thousands, at best."""
        totals = (self.whole, TOTAL, self.whole / THOUSAND)
        return min(round(abs(float(sum(amounts)) / one - 1), 9) for one in totals)

    def is_wild(self, amounts: Sequence[Fraction]) -> bool:
        """Whether rescaling these amounts of money would give a budget that nobody meant."""
        parts = lcm(*((amount / max(amounts)).denominator for amount in amounts))
        are_proportions = parts <= _MOST_PARTS and float(max(amounts)) <= self.whole
        return self.money is not None and self.miss(amounts) > _NEAR and not are_proportions

    def without_currency(self, text: str, language: str) -> str:
        """Take the currency's code and sign out of a text, if the poll divides money."""
        if self.money is None:
            return text
        plain = clean(text)
        symbol = get_currency_symbol(self.money.currency, get_translator(language).locale)
        if _SIGN_BEFORE_CENTS.search(plain):
            return plain  # with the sign left in, its two sides are not taken as two shares
        plain = _BEFORE_LETTER_AND_SIGN.sub("", plain)
        for name in (self.money.currency, clean(symbol)):
            plain = re.sub(rf"(?i)(?<![^\W\d]){re.escape(name)}(?![^\W\d])", " ", plain)
        return "".join(" " if category(one) == "Sc" else one for one in plain)

    def without_thousands(self, text: str, language: str) -> str:
        """Take the marks between thousands out of a text: "2,000" is 2000."""

        def joined(number: re.Match[str]) -> str:
            digits = re.sub(r"\D", "", number[0])
            is_several = " " in number[0] and int(digits) > self.whole  # as in "300 200"
            return number[0].replace(" ", "; ") if is_several else digits

        marks = "., "
        if self.money and self.money.decimals == 3:  # 400.125 dinars are not 400,125
            marks = marks.replace(get_decimal_symbol(get_translator(language).locale), "")
        return re.sub(rf"(?<![\d.,])\d{{1,3}}(?:[{marks}]\d{{3}})+(?!\d)", joined, text)

    def draft(self, amounts: Sequence[Fraction]) -> Draft:
        """Scale the numbers given to a budget, for confirmation."""
        given, in_percents = tuple(map(float, amounts)), False
        if self.money:
            in_thousands = tuple(float(amount * THOUSAND) for amount in amounts)
            points = round(sum(given), 2)
            if points != TOTAL and self.total(in_thousands) == self.whole:
                given = in_thousands
            elif points == TOTAL or not self.is_about_whole(given):
                in_percents = abs(points / TOTAL - 1) <= _NEAR
                given = tuple(map(self.of_percent, amounts)) if in_percents else given
            amounts = [Fraction(coins) for coins in self.money.split(amounts)]  # as they are shown
        other_total = None if self.total(given) == self.whole else self.total(given) or sum(given)
        if self.is_exact:
            exact = tuple(float(amount * TOTAL / sum(amounts)) for amount in amounts)
            return Draft(exact, False, other_total, given, in_percents)
        shares = rescale(amounts, self.seed)
        return Draft(shares, list(shares) != list(amounts), other_total, given)
