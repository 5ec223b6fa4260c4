"""What a crowd would answer if half of it followed each of two models.

Pairs are seldom as easy for one model's followers as for the other's, so this is seldom 50%.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np

from strategies.budgets import Budget
from strategies.costs import Costs
from strategies.crowds import Temperament
from strategies.extras import IDEAL
from strategies.models import Floats
from strategies.questions import ALERTNESS, EXTRAS, TEST, Question
from strategies.respondents import variants_of

Example = tuple[Budget, Sequence[Question]]  # someone's ideal, and their pairs as shown


def even_share(models: Sequence[str], crowd: Temperament, examples: Iterable[Example]) -> float:
    """The share of the choices that the first of two models would get from an evenly split crowd.

    The crowd is split among those who pass the alertness checks. An option's role is its model.
    """
    by_ideal = defaultdict(list)
    for ideal, questions in examples:
        by_ideal[ideal].append(questions)
    sums = np.zeros((len(models), 2))
    for ideal, people in by_ideal.items():
        pairs = _Pairs(people, models[0])
        for row, name in zip(sums, models, strict=True):
            kinds = list(product(variants_of(name, len(ideal)), crowd.typical_peaks(ideal)))
            row += np.mean([pairs.answered(crowd, Costs(*kind)) for kind in kinds], axis=0)
    shares, passing = sums.T
    return float((shares / passing).mean())


class _Pairs:
    """The test pairs and the checks of the people with one ideal, one person after another."""

    def __init__(self, people: Sequence[Sequence[Question]], role: str) -> None:
        asked = [(n, q) for own in people for n, q in enumerate(own) if q.kind not in EXTRAS]
        self._places = np.array([place for place, _ in asked])
        self._starts = np.flatnonzero(self._places == 0)
        self._budgets = np.array([option.years[0] for _, q in asked for option in q.options])
        self._is_test = np.array([q.kind == TEST for _, q in asked])
        self._is_check = np.array([q.kind == ALERTNESS for _, q in asked])
        self._a_is_wanted = np.array([q.options[0].role in (role, IDEAL) for _, q in asked])

    def answered(self, crowd: Temperament, costs: Costs) -> Floats:
        """Two sums over the people: of the role's share if they pass the checks, and of passing."""
        for_a, weights = crowd.chances_of_a(costs.of(self._budgets).reshape(-1, 2), self._places)
        wanted = np.where(self._a_is_wanted, for_a, 1 - for_a)
        passing = np.multiply.reduceat(np.where(self._is_check, wanted, 1), self._starts, axis=1)
        wins = np.add.reduceat(wanted * self._is_test, self._starts, axis=1)
        shares = wins / np.add.reduceat(self._is_test, self._starts, dtype=int)
        return np.array([(weights @ part).sum() for part in (shares * passing, passing)])
