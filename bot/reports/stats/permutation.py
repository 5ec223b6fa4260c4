"""The permutation test of whether groups of people differ in their means.

Its statistic is studentised: each group's mean is weighed by that group's own spread. Shuffling
raw sums would raise false alarms wherever a small group is more varied than a large one (Chung
and Romano 2013, Annals of Statistics 41, 484-507).

People with equal values are dealt together, so a shuffle costs the same for any number of them.
Arrays have a column for the data as they are, and then one for each shuffle.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from bot.reports.stats.inference import Values
from strategies.models import Floats

SHUFFLES = 19_999
_MOST_LEVELS = 101  # more distinct values than this are rounded to whole percents
_NOISE = 1e-9


def p_value(groups: Sequence[Values], is_rough: bool = False) -> float:
    """The seeded p of "these groups have one mean". Two groups may have people in common.

    Whoever is in one group is dealt anew among all; whoever is in both has their values swapped.
    A rough p rests on a twentieth of the shuffles.
    """
    groups = _in_levels(groups)
    shared = groups[0].keys() & groups[1].keys() if len(groups) == 2 else set()
    alone = [[value for who, value in group.items() if who not in shared] for group in groups]
    pairs = np.array([(groups[0][who], groups[1][who]) for who in shared]).reshape(-1, 2)
    sizes = np.array([[len(group)] for group in groups])
    spread = float(np.var([value for group in groups for value in group.values()]))
    if spread < _NOISE:
        return 1.0

    rng, shuffles = np.random.default_rng(0), SHUFFLES // 20 if is_rough else SHUFFLES
    sums, squares = _dealt(alone, shuffles, rng)  # each is (groups, 1 + shuffles)
    paired_sums, paired_squares = _swapped(pairs, shuffles, rng)
    sums[:2] += paired_sums
    squares[:2] += paired_squares
    means = sums / sizes
    # The variance of each mean. One more person, as varied as everyone, keeps it above zero.
    variances = (squares - sums * means + spread) / sizes**2
    if shared:
        products = pairs.prod(axis=1).sum()
        cross = products - (paired_sums * means[::-1]).sum(axis=0) + len(pairs) * means.prod(axis=0)
        variance = variances.sum(axis=0) - 2 * cross / sizes.prod()
        statistics = (means[0] - means[1]) ** 2 / variance
    else:
        statistics = _welch(means, variances)
    return float(np.mean(statistics >= statistics[0] - _NOISE))


def _welch(means: Floats, variances: Floats) -> Floats:
    """The means' squared distances from their weighted centre. For two groups, t squared."""
    weights = 1 / variances
    centre = (weights * means).sum(axis=0) / weights.sum(axis=0)
    return np.asarray((weights * (means - centre) ** 2).sum(axis=0))


def _in_levels(groups: Sequence[Values]) -> list[Values]:
    levels = {round(value, 12) for group in groups for value in group.values()}
    digits = 12 if len(levels) <= _MOST_LEVELS else 2
    return [{who: round(value, digits) for who, value in group.items()} for group in groups]


def _dealt(
    groups: Sequence[Sequence[float]], shuffles: int, rng: Generator
) -> tuple[Floats, Floats]:
    """Each group's sum, and its sum of squares, when the values are dealt anew."""
    sums, squares = np.zeros((2, len(groups), 1 + shuffles))
    sums[:, 0] = [np.sum(group) for group in groups]
    squares[:, 0] = [np.square(group).sum() for group in groups]
    room = np.array([np.full(shuffles, len(group)) for group in groups])  # places still empty
    for level, count in zip(*np.unique(np.concatenate(groups), return_counts=True), strict=True):
        left, later_room = np.full(shuffles, count), room.sum(axis=0)
        for group in range(len(groups)):
            later_room -= room[group]
            is_last = group == len(groups) - 1
            dealt = left if is_last else rng.hypergeometric(room[group], later_room, left)
            sums[group, 1:] += level * dealt
            squares[group, 1:] += level**2 * dealt
            room[group] -= dealt
            left = left - dealt
    return sums, squares


def _swapped(pairs: Floats, shuffles: int, rng: Generator) -> tuple[Floats, Floats]:
    """The two groups' sums, and their sums of squares, when each pair is swapped by a coin."""
    sums = np.repeat(pairs.sum(axis=0)[:, None], 1 + shuffles, axis=1)
    squares = np.repeat((pairs**2).sum(axis=0)[:, None], 1 + shuffles, axis=1)
    differing = pairs[pairs[:, 0] != pairs[:, 1]]
    for pair, count in zip(*np.unique(differing, axis=0, return_counts=True), strict=True):
        swaps = rng.binomial(count, 0.5, shuffles)
        sums[:, 1:] += np.outer(pair[::-1] - pair, swaps)
        squares[:, 1:] += np.outer(pair[::-1] ** 2 - pair**2, swaps)
    return sums, squares
