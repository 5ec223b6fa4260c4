"""Answers as comparisons: a pair is one, and a ranking of k options is a chain of k - 1."""

from collections.abc import Sequence, Sized
from itertools import accumulate, pairwise
from math import factorial
from typing import Self

import numpy as np
from numpy.typing import NDArray

from strategies.models import Floats

Order = tuple[int, ...]  # one question's options, best first, as rows of a table of budgets


class Comparisons:
    """Methods take `signs`: a row per comparison and a column per predictor.

    A sign is 1 where the predictor agrees, 0 where it is indifferent, and -1 where it disagrees.
    """

    def __init__(self, orders: Sequence[Order]) -> None:
        self.count = len(orders)
        self.better, self.worse = np.array([link for o in orders for link in pairwise(o)]).T
        self.owners = [answer for answer, order in enumerate(orders) for _ in order[1:]]
        self._starts = [0, *accumulate(len(order) - 1 for order in orders)]
        self._only_pairs = len(self.owners) == self.count

    @classmethod
    def in_a_row(cls, rankings: Sequence[Sized]) -> Self:
        """For a table that lists the budgets of these rankings, one ranking after another."""
        edges = accumulate(map(len, rankings), initial=0)
        return cls([tuple(range(start, end)) for start, end in pairwise(edges)])

    def explained(self, signs: Floats) -> NDArray[np.intp]:
        """How many answers each predictor explains strictly; a ranking counts only as a whole."""
        agreed = signs > 0
        if not self._only_pairs:
            agreed = np.logical_and.reduceat(agreed, self._starts[:-1], axis=-2)
        return np.asarray(agreed.sum(axis=-2))

    def ratios(self, signs: Floats) -> Floats:
        """How many times likelier than random tapping each predictor makes each answer."""
        if self._only_pairs:
            return signs + 1
        each = [_ranking_ratio(signs[start:end]) for start, end in pairwise(self._starts)]
        return np.array(each, dtype=float)


def _ranking_ratio(signs: Floats) -> Floats:
    """Ties fall at random, so a run of t tied options has t! equally likely orders.

    Only in a pair can a sign be partial: any other link counts in full.
    """
    if len(signs) == 1:
        return np.asarray(signs[0] + 1)
    ratio = np.where(signs.min(axis=0) >= 0, float(factorial(len(signs) + 1)), 0.0)
    run = np.ones(signs.shape[1])
    for link in signs:
        run = np.where(link == 0, run + 1, 1)
        ratio /= run
    return ratio
