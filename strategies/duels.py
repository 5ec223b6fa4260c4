"""A few pairs of budgets among which every two of several models disagree clearly."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from strategies.budgets import STEP, Budget, Budgets, as_budgets
from strategies.grids import Grid
from strategies.models import Floats, Model, utilities
from strategies.normalization import normalize
from strategies.pair_search import top_pairs

SEVERAL = 3

_CLEAR = 0.02  # of the budgets searched lie between the two options, in a model's order
_AMPLE = 0.15  # a wider margin than this is no clearer
_SEARCHED = 2000
_SHORTLIST = 160
_EASING = 0.6  # how much less two models need a pair with each one that they get


class Duel(NamedTuple):
    """`margins` has each model's preference for the first budget, from -1 to 1."""

    budgets: list[Budget]
    margins: list[float]


def duels(ideal: Budget, models: Sequence[Model], count: int, rng: Generator) -> list[Duel]:
    """`count` pairs from the coarsest grid that has enough, or none."""
    for step in (STEP, 1):
        grid = Grid([min(share, step) for share in ideal], step=step)
        budgets, ranks = _rated(ideal, models, grid.sample(rng, _SEARCHED))
        x, y = _candidates(ranks, rng)
        margins = ranks[:, x] - ranks[:, y]
        clarity = _clarity(margins)
        chosen = list(_greedy(clarity, x, y, count))
        if len(chosen) == count and np.count_nonzero(clarity[:, chosen], axis=1).min() >= SEVERAL:
            return [Duel(as_budgets(budgets[[x[i], y[i]]]), margins[:, i].tolist()) for i in chosen]
    return []


def _rated(ideal: Budget, models: Sequence[Model], budgets: Budgets) -> tuple[Budgets, Floats]:
    """The budgets that may be shown, and a row of their ranks from 0 to 1 for each model."""
    values = np.stack([utilities(model, ideal, budgets) for model in models])
    shown = np.isfinite(values).all(axis=0) & (budgets != ideal).any(axis=1)
    return budgets[shown], np.stack([normalize(row[shown], "average_rank") for row in values])


def _candidates(ranks: Floats, rng: Generator) -> tuple[Budgets, Budgets]:
    """The disputed pairs in a shortlist: each two models' sharpest budgets, then random ones."""
    rivals = list(combinations(ranks, 2))
    each = max(SEVERAL, _SHORTLIST // (3 * len(rivals)))
    sharpest = [end for a, b in rivals for x, y, _ in top_pairs(a, b, each, rng) for end in (x, y)]
    others = range(min(_SHORTLIST, ranks.shape[1]))  # the budgets came in random order
    shortlist = np.array(list(dict.fromkeys([*sharpest, *others]))[:_SHORTLIST], dtype=int)
    listed = ranks[:, shortlist]
    someone_prefers = (listed[:, :, None] - listed[:, None] >= _CLEAR).any(axis=0)
    x, y = np.triu(someone_prefers & someone_prefers.T).nonzero()
    return shortlist[x], shortlist[y]


def _clarity(margins: Floats) -> Floats:
    """By two models and pair: 0 unless they disagree clearly, and up to 1 for an ample margin."""
    rivals = combinations(margins, 2)
    weaker = np.stack([np.minimum(np.abs(a), np.abs(b)) * (a * b < 0) for a, b in rivals])
    return np.asarray(np.sqrt(np.minimum(weaker / _AMPLE, 1)) * (weaker >= _CLEAR))


def _greedy(clarity: Floats, x: Budgets, y: Budgets, count: int) -> Iterator[int]:
    """Each time, the pair that does most for the models told apart least so far."""
    # Some models never disagree by much, so a pair is judged against the best that they have.
    worth = clarity / clarity.max(axis=1, keepdims=True, initial=_CLEAR)
    served, fresh = np.zeros(len(clarity)), np.ones(len(x))
    for _ in range(min(count, len(x))):
        need = _EASING**served * np.where(served < SEVERAL, 2, 1)
        best = int((need @ worth * fresh).argmax())
        yield best
        served += clarity[:, best] > 0
        for end in (x[best], y[best]):
            fresh[(x == end) | (y == end)] *= 0.8  # one odd budget should not decide many answers
        fresh[best] = 0
