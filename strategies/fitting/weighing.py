"""One person's answers weighed against every candidate, at every level of noise."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from strategies.budgets import STEP, Budget, Budgets
from strategies.fitting.comparisons import Comparisons
from strategies.fitting.evidence import SLIPS, hazy_likelihoods, likelihoods
from strategies.fitting.families import PER_ISSUE, excess
from strategies.fitting.particles import Costs, Particles
from strategies.fitting.question_set import Ranking
from strategies.fitting.shifts import SHIFTED, SHIFTED_MODELS, Shifts
from strategies.grids import Grid
from strategies.models import Floats

NOISE_LEVELS = 2 * len(SLIPS)  # sharp or blurred
_USUAL_BUDGETS = 32  # random ones, whose mean distance is a particle's unit of haze
_TINY = 1e-30


class Weighing(NamedTuple):
    """The evidence for each of `names` and, with probes, what `shifted_ideal` makes of the person.

    `evidence` has a row per candidate: its six levels of slips and blur, and then each haze.
    """

    names: tuple[str, ...]
    evidence: Floats
    model: str | None = None
    peak: tuple[float, ...] = ()


class Weigher:
    """Weighs the answers of people who state one ideal. `shifts` is for polls with probes."""

    def __init__(self, particles: Particles, ideal: Budget, shifts: Shifts | None) -> None:
        self._particles, self._ideal, self.shifts = particles, ideal, shifts
        self._names = (*particles.names, SHIFTED) if shifts else particles.names
        usual = Grid([STEP] * len(ideal)).sample(np.random.default_rng(0), _USUAL_BUDGETS)
        self._units = np.abs(Costs(particles, ideal, usual).distances()).mean(axis=0) + _TINY
        if shifts:
            self._shifted_units = shifts.distances(usual).mean(axis=0)
            self._weighted_units = shifts.weighted_distances(usual).mean(axis=0)

    def weigh(self, rankings: Sequence[Ranking]) -> Weighing:
        """From each answer's budgets, best first."""
        budgets, comparisons = np.concatenate(rankings), Comparisons.in_a_row(rankings)
        table = self._about_the_ideal(budgets, comparisons)
        if not self.shifts:
            return Weighing(self._names, table)
        weighted = self.shifts.weighted_distances(budgets) / self._weighted_units
        # Someone with weights is as likely to be imprecise as exact.
        row = self._names.index(PER_ISSUE)
        table[row] = (table[row] + _levels(weighted, comparisons).mean(axis=1)) / 2
        shifted = _levels(self.shifts.distances(budgets) / self._shifted_units, comparisons)
        odds = shifted.sum(axis=0)
        model = SHIFTED_MODELS[odds.reshape(len(SHIFTED_MODELS), -1).sum(axis=1).argmax()]
        peak = tuple((odds @ self.shifts.peaks / odds.sum()).tolist())
        return Weighing(self._names, np.vstack((table, shifted.mean(axis=1))), model, peak)

    def _about_the_ideal(self, budgets: Budgets, comparisons: Comparisons) -> Floats:
        """A row per candidate, and a column per level of noise."""
        costs = Costs(self._particles, self._ideal, budgets)
        margins = costs.margins(comparisons.better, comparisons.worse)
        distances = costs.distances() / self._units
        gaps = np.abs(distances[comparisons.worse] - distances[comparisons.better])
        gaps[:, self._particles.are_rivals] = 1 / _TINY  # a rule of thumb knows no near-tie
        by_particle = _all_levels(margins, gaps * np.sign(margins), comparisons)
        return np.array([self._particles.by_candidate(level) for level in by_particle]).T


def _levels(distances: Floats, comparisons: Comparisons) -> Floats:
    """A row per level of noise and a column per particle, from distances in their usual units."""
    better, worse = distances[comparisons.better], distances[comparisons.worse]
    gaps = excess(worse, better)  # l1 often ties, and rounding must not decide for it
    margins = gaps / (worse + better + _TINY)
    return _all_levels(margins.astype(np.float32), gaps.astype(np.float32), comparisons)


def _all_levels(margins: Floats, gaps: Floats, comparisons: Comparisons) -> Floats:
    by_noise = likelihoods(margins, comparisons, np.float32).reshape(-1, margins.shape[1])
    return np.vstack((by_noise, hazy_likelihoods(gaps, comparisons)))
