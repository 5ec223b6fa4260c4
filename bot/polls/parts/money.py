"""A budget's total in a currency, and shares of it as amounts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from babel import Locale
from babel.numbers import format_currency, get_currency_precision, is_currency

from bot.errors import shorten
from bot.polls.parts.texts import without_marks

MAX_TOTAL = 10**13  # with its cents, a spreadsheet still keeps every digit
_LEAST_FOR_WHOLE_UNITS = 1000
_DECIMALS = re.compile(r"\.0+")  # of a pattern such as ¤#,##0.00


def known_currency(text: str) -> str:
    """A currency's code in capitals. Raises ValueError for anything else."""
    code = without_marks(text).strip().upper()
    if not is_currency(code):
        raise ValueError(
            f'there is no currency "{shorten(text)}". Write its three-letter code, '
            "such as EUR, USD, GBP or ILS."
        )
    return code


@dataclass(frozen=True)
class Money:
    """What a group has to divide."""

    total: float
    currency: str

    @property
    def decimals(self) -> int:
        """How many the currency has: two for euros, none for yen, three for Kuwaiti dinars."""
        return get_currency_precision(self.currency)

    def split(self, shares: Sequence[float | Fraction], whole_units: bool = False) -> list[Decimal]:
        """Turn shares, in any scale, into amounts that add up to the total exactly.

        They are rounded to cents, or with `whole_units` to none if the total is large and round.
        The largest remainders round up.
        """
        is_round = self.total >= _LEAST_FOR_WHOLE_UNITS and self.total % 1 == 0
        decimals = 0 if whole_units and is_round else self.decimals
        coins = round(self.total * 10**decimals)
        parts = [Fraction(share) for share in shares]
        exact = [part * coins / sum(parts) for part in parts]
        given = [int(amount) for amount in exact]
        by_remainder = sorted(range(len(exact)), key=lambda n: given[n] - exact[n])
        for issue in by_remainder[: coins - sum(given)]:
            given[issue] += 1
        return [Decimal(amount).scaleb(-decimals) for amount in given]

    def texts(
        self, shares: Sequence[float], locale: Locale | str, whole_units: bool = False
    ) -> list[str]:
        """The amounts of `split`, written alike: all with cents, or none."""
        amounts = self.split(shares, whole_units)
        with_cents = any(amount % 1 for amount in amounts)
        return [self._written(amount, locale, with_cents) for amount in amounts]

    def text(self, amount: float, locale: Locale | str) -> str:
        """One amount as this language writes it, with cents only if it has any."""
        return self._written(Decimal(str(amount)), locale, with_cents=round(amount, 3) % 1 != 0)

    def _written(self, amount: Decimal, locale: Locale | str, with_cents: bool) -> str:
        pattern = Locale.parse(locale).currency_formats["standard"].pattern
        if not with_cents:
            pattern = _DECIMALS.sub("", pattern)
        written = format_currency(
            amount, self.currency, pattern, locale, currency_digits=with_cents
        )
        return without_marks(written)  # each line gets its own direction mark
