"""Every candidate as a list of utility functions, its particles.

A fixed model is one particle, one_issue has one for each issue, and a family has fixed draws of its
power and weights. The verdict, the shares and the adaptive questions all weigh these same ones.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from strategies.budgets import Budget, Budgets
from strategies.fitting.families import FAMILIES, GENERAL, LP, PER_ISSUE, PER_SIGN, basis, terms
from strategies.formulas import Formula
from strategies.models import BUILT_IN_MODELS, Floats, Model, find_model, utility_table
from strategies.rivals import RIVALS, rival_models

MODELS = tuple(BUILT_IN_MODELS)
# The usual kinds of people: lp stands for l1 and l2 too. The rivals always join them.
CLASSES = (LP, "leontief", "kl", PER_SIGN, PER_ISSUE, GENERAL)

Indices = NDArray[np.intp]

PARTICLE_POWERS = (0.5, 0.65, 0.8, 1.0, 1.25, 1.6, 2.0, 3.0)
_DRAWS = {LP: 1, PER_SIGN: 16, PER_ISSUE: 40, GENERAL: 80}  # per power
# The standard deviation of the weights' logarithms, by turns. The widest makes some weights tiny.
_SPREADS = (0.7, 0.7, 0.7, 2.0)

# A family's cost is its distance to the power r, and a model's is the distance itself. A rival's
# is no distance at all: with so low a power, none of its preferences is a near-tie.
_RIVALS_POWER = 1e-3
_SQUARED = ("kl", "cosine")  # models whose cost grows as the square of a small change
_WORST = 1e30  # in place of an infinite cost, so that two of them tie
_TIE = 1e-6  # costs are single floats, which halves the time of an adaptive question


def candidate_models(issues: int, extra: Mapping[str, Model]) -> dict[str, tuple[Model, ...]]:
    """The utility functions of every candidate but the families: the models, then the rivals."""
    models = {name: find_model(name) for name in MODELS} | dict(extra)
    return {name: (model,) for name, model in models.items()} | {
        name: functions for name, functions in rival_models(issues).items() if name not in models
    }


class Particles:
    """The functions in `models`, then the families' draws by power.

    `owners` has each particle's candidate, as an index into `names`, and `prior` its part of it.
    A cost to the power of the particle's `roots` grows in step with a change of the budget.
    """

    def __init__(self, issues: int, models: Mapping[str, Sequence[Model]]) -> None:
        self.names = (*models, *FAMILIES)
        self.functions = [function for functions in models.values() for function in functions]
        self.weights = _weights(issues)
        listed = np.repeat(np.arange(len(models)), [len(each) for each in models.values()])
        drawn = len(models) + np.repeat(np.arange(len(FAMILIES)), [_DRAWS[f] for f in FAMILIES])
        self.owners = np.concatenate((listed, *[drawn] * len(PARTICLE_POWERS)))
        powers = np.array(list(map(_power_of, models)))[listed]
        self.powers = np.concatenate(
            (powers, np.repeat(PARTICLE_POWERS, len(drawn))), dtype=np.float32
        )
        self.are_rivals = self.powers < min(PARTICLE_POWERS)
        are_squared = np.array([name in _SQUARED for name in self.names])[self.owners]
        self.roots = np.where(self.are_rivals, 1, 1 / self.powers / (1 + are_squared)).astype("f4")
        # Losses and gains have one total, so at r = 1 per_sign is l1, which belongs to lp.
        counted = (self.owners != self.names.index(PER_SIGN)) | (self.powers != 1)
        self.prior = counted / np.bincount(self.owners, counted)[self.owners]
        self.power_starts = len(listed) + len(drawn) * np.arange(len(PARTICLE_POWERS) + 1)

    def by_candidate(self, values: Floats) -> Floats:
        """Each candidate's mean of a value per particle."""
        return np.asarray(np.bincount(self.owners, values * self.prior), dtype=float)


class Costs:
    """How far some budgets fall short of an ideal, in the eyes of each particle."""

    def __init__(self, particles: Particles, ideal: Budget, budgets: Budgets) -> None:
        self._particles = particles
        by_issue = np.asfortranarray(np.vstack((ideal, budgets)), float)  # for quicker row sums
        values = utility_table(particles.functions, ideal, by_issue)
        values = np.fmin(np.fmax(values, -_WORST), _WORST)
        peaks = values[0] * (np.abs(values[0]) < _WORST)  # a plug-in may have none at the ideal
        self._listed = (peaks - values[1:]).astype(np.float32)
        self._terms = terms(ideal, budgets, PARTICLE_POWERS).astype(np.float32)

    def margins(self, better: Indices, worse: Indices, among: Indices | None = None) -> Floats:
        """How clearly each particle prefers one budget to another: a row for each pair of rows.

        A margin is about half the logarithm of the ratio of the two distances from the ideal.
        `among` lists the particles wanted, in rising order.
        """
        among = np.arange(len(self._particles.owners)) if among is None else among
        costs = self._of(np.concatenate((better, worse)), among)
        margins = costs[len(better) :] - costs[: len(better)]
        np.abs(costs, out=costs)
        margins /= costs[len(better) :] + costs[: len(better)] + 1 / _WORST
        margins *= np.abs(margins) > _TIE
        margins /= self._particles.powers[among]
        return np.asarray(margins)

    def distances(self) -> Floats:
        """How far each budget is from the ideal: a row per budget, and a column per particle."""
        costs = self._of(np.arange(len(self._listed)), np.arange(len(self._particles.owners)))
        return np.asarray(np.copysign(np.abs(costs) ** self._particles.roots, costs))

    def _of(self, rows: Indices, among: Indices) -> NDArray[np.float32]:
        starts = self._particles.power_starts
        edges = among.searchsorted(starts).tolist()
        costs = np.empty((len(rows), len(among)), dtype=np.float32)
        costs[:, : edges[0]] = self._listed.take(among[: edges[0]], axis=1).take(rows, axis=0)
        weights = self._particles.weights.take(among - starts[0], axis=1, mode="clip")
        for changes, (start, end) in zip(self._terms, pairwise(edges), strict=True):
            if start < end:
                np.matmul(changes.take(rows, axis=0), weights[:, start:end], costs[:, start:end])
        return costs


def _power_of(name: str) -> float:
    if isinstance(name, Formula):
        return name.degree
    return _RIVALS_POWER if name in RIVALS else 1


def log_weights(count: int, weights: int, rng: Generator) -> Floats:
    """So many draws, a row each, of the logarithms of so many weights."""
    logs = rng.normal(0, np.resize(_SPREADS, (count, 1)), (count, weights))
    # Half mirror the others, so that chance favours no issue, and neither cuts nor gains.
    logs[count - count // 2 :] = -logs[: count // 2]
    return logs


@cache
def _weights(issues: int) -> NDArray[np.float32]:
    """The general model's weights, a column for each draw of each family at each power."""
    rng, rows = np.random.default_rng(0), []
    for _ in PARTICLE_POWERS:
        for family in FAMILIES:
            free = basis(family, issues)
            rows.append(np.exp(log_weights(_DRAWS[family], free.shape[1], rng)) @ free.T)
    return np.concatenate(rows).T.astype(np.float32, order="C")
