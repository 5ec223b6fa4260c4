"""Whether a share differs between two polls, which may have people in common."""

from collections.abc import Mapping, Sequence
from math import sqrt

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from bot.reports.intervals import Estimate

SHUFFLES = 19_999
_NOISE = 1e-9
_MAX_LEVELS = 200

Values = Mapping[str, float]  # by participant


def difference(one: Estimate, other: Estimate, first: Values, second: Values) -> Estimate:
    """The first less the second, with Newcombe's interval from the two shares' own."""
    correlation = _correlation(first, second)

    def reach(a: float, b: float) -> float:
        return sqrt(max(0, a * a + b * b - 2 * correlation * a * b))

    gap = one.value - other.value
    low = gap - reach(one.value - one.low, other.high - other.value)
    return Estimate(gap, low, gap + reach(one.high - one.value, other.value - other.low))


def _correlation(first: Values, second: Values) -> float:
    """Between the two means: that among the people in both polls, thinned by the others."""
    both = np.array([(first[who], second[who]) for who in first if who in second])
    if len(both) < 3 or np.ptp(both, axis=0).min() < _NOISE:
        return 0.0
    # Less two people, so that a few who agree by luck cannot shrink the interval to nothing.
    return float(np.corrcoef(both.T)[0, 1]) * (len(both) - 2) / sqrt(len(first) * len(second))


def p_value(first: Values, second: Values) -> float:
    """A two-sided permutation test of the difference in means, seeded.

    People in one poll are dealt anew to the two; a person in both has their two values swapped.
    """
    rng = np.random.default_rng(0)
    changes = [first[who] - second[who] for who in first if who in second]
    only_first = [value for who, value in first.items() if who not in second]
    only_second = [value for who, value in second.items() if who not in first]
    # The difference in means grows with the first poll's sum, so that is all a shuffle needs.
    shifts = _deals(only_first, only_second, rng) + _swaps(changes, rng)
    tails = (np.sum(shifts <= _NOISE), np.sum(shifts >= -_NOISE))
    return min(1.0, 2 * (int(min(tails)) + 1) / (SHUFFLES + 1))


def _deals(first: Sequence[float], second: Sequence[float], rng: Generator) -> NDArray[np.float64]:
    """By how much each shuffle changes the first poll's sum."""
    if not (first and second):
        return np.zeros(SHUFFLES)
    values = _in_levels([*first, *second])
    levels, counts = np.unique(values, return_counts=True)
    dealt = rng.multivariate_hypergeometric(counts, len(first), SHUFFLES)
    return np.asarray(dealt @ levels - values[: len(first)].sum())


def _swaps(changes: Sequence[float], rng: Generator) -> NDArray[np.float64]:
    levels, counts = np.unique(_in_levels(changes), return_counts=True)
    return np.asarray(-rng.binomial(counts, 0.5, (SHUFFLES, len(counts))) @ levels)


def _in_levels(values: Sequence[float]) -> NDArray[np.float64]:
    """Shuffling counts of levels costs the same for any number of people, if levels are few."""
    exact = np.round(values, 14)
    return exact if len(np.unique(exact)) <= _MAX_LEVELS else exact.round(2)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted for testing several measures at once."""
    adjusted, highest = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = adjusted[index] = max(highest, min(1.0, p_values[index] * (len(p_values) - rank)))
    return adjusted
