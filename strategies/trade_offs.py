"""Pairs in which each budget is nearer the ideal in some issue, so that weights must decide."""

from collections.abc import Iterator
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from strategies.budgets import STEP, Budget, Budgets, as_budgets
from strategies.fitting.costs import LP, PER_SIGN, POWERS, basis, excess, terms
from strategies.grids import Grid
from strategies.models import Floats

_BUDGETS = 192
_GAINS = 16  # more budgets for each issue, in which it gains
_PAIRS = 2000
_APART = 10  # points, in some issue


class TradeOff(NamedTuple):
    """Two budgets that differ in how much `issue` (from 0) gains (`sign` 1) or loses (-1)."""

    budgets: list[Budget]
    issue: int
    sign: int


def trade_offs(ideal: Budget, count: int, rng: Generator) -> Iterator[TradeOff]:
    """Take each issue's loss and gain in turn, with the pair that best singles it out."""
    pairs, gaps = _candidates(ideal, rng)
    directions = gaps / np.linalg.norm(gaps, axis=1, keepdims=True)
    # A pair that nearly all weights decide alike, or that echoes an earlier one, tells little.
    balance = 1.05 - np.abs(gaps.sum(axis=1)) / np.abs(gaps).sum(axis=1)
    novelty = np.ones(len(pairs))
    possible = rng.permutation(np.flatnonzero(gaps.any(axis=0))).tolist()
    for weight in islice(cycle(possible), count):
        best = ((np.abs(directions[:, weight]) + 1e-9) * balance * novelty).argmax()
        novelty = np.minimum(novelty, 1 - np.abs(directions @ directions[best]))
        is_gain, issue = divmod(weight, len(ideal))
        yield TradeOff(as_budgets(pairs[best]), issue, 1 if is_gain else -1)


def _candidates(ideal: Budget, rng: Generator) -> tuple[Budgets, Floats]:
    """Random pairs that qualify, and how they differ in each loss and gain."""
    budgets = np.concatenate(list(_pools(ideal, rng)))
    x, y = rng.integers(len(budgets), size=(2, _PAIRS))
    distances, costs = np.abs(budgets - ideal), terms(ideal, budgets)
    nearer = distances[x] - distances[y]
    usable = (nearer.min(axis=1) < 0) & (nearer.max(axis=1) > 0)
    usable &= np.abs(budgets[x] - budgets[y]).max(axis=1) >= _APART
    # No score can explain a toss-up: so no tie for equal weights, losses alone or gains alone.
    for family in (LP, PER_SIGN):
        totals = costs @ basis(family, len(ideal))
        usable &= excess(totals[:, x], totals[:, y]).all(axis=(0, 2))
    x, y, linear = x[usable], y[usable], costs[POWERS.index(1)]
    return np.stack((budgets[x], budgets[y]), axis=1), linear[x] - linear[y]


def _pools(ideal: Budget, rng: Generator) -> Iterator[Budgets]:
    # An issue is closed only if that is its one way to lose.
    floors = [STEP if share > STEP else 0 for share in ideal]
    yield Grid(floors).sample(rng, _BUDGETS)
    # Chance alone would hardly ever give more to an issue that already has 80.
    for issue, share in enumerate(ideal):
        gaining = Grid([*floors[:issue], share + STEP, *floors[issue + 1 :]])
        yield np.resize(gaining.sample(rng, _GAINS), (_GAINS, len(ideal)))
