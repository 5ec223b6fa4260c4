"""Draws from the posterior of a mixture's shares, by Gibbs sampling.

Each person has a class and a level of noise, independently, and the shares of both have symmetric
Dirichlet priors. Flat ones would add an imagined person to each of a dozen classes and ten levels,
which outweighs a poll of 35. So the levels' prior is light, and the classes' has a drawn weight.
"""

from collections.abc import Sequence
from functools import cache
from math import lgamma

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from strategies.models import Floats

PRIOR_WEIGHTS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # imagined people a class; each as likely

_NOISE_WEIGHT = 0.2  # imagined people a level of noise
_WARM_UP, _DRAWS = 200, 1000
_SPLITS_TRIED = 8
_TINY = 1e-30


def draw_shares(
    likelihoods: Floats, prior_weights: Sequence[float] = PRIOR_WEIGHTS, is_rough: bool = False
) -> Floats:
    """Seeded draws of the classes' shares, a row each. A rough run has a fifth as many.

    `likelihoods` is by person, class and level of noise.
    """
    people, classes, levels = likelihoods.shape
    scaled = likelihoods / likelihoods.max(axis=(1, 2), keepdims=True)
    # People come last, so that every step runs along them.
    table = np.ascontiguousarray(scaled.T, dtype=np.float32).reshape(levels, classes * people)
    rng, everyone = np.random.default_rng(0), np.arange(people)
    prior = _Prior(prior_weights, people, classes)
    shares, noise = np.full(classes, 1 / classes), np.ones(levels, dtype=np.float32)
    warm_up, kept = (_WARM_UP // 5, _DRAWS // 5) if is_rough else (_WARM_UP, _DRAWS)
    weight, draws = prior_weights[-1], np.empty((warm_up + kept, classes))
    for draw in draws:
        by_class = (noise @ table).reshape(classes, people)
        _split_anew(shares, by_class, weight, rng)
        kinds = _pick(by_class * shares[:, None].astype(np.float32), rng)
        steadiness = _pick(table.take(kinds * people + everyone, axis=1) * noise[:, None], rng)
        counts = np.bincount(kinds, minlength=classes)
        weight = prior.draw_weight(counts, rng)
        shares = _dirichlet(weight + counts, rng)
        noise[:] = _dirichlet(_NOISE_WEIGHT + np.bincount(steadiness, minlength=levels), rng)
        draw[:] = shares
    return draws[warm_up:]


class _Prior:
    """The Dirichlet-multinomial likelihood of each prior weight, from tables made once."""

    def __init__(self, weights: Sequence[float], people: int, classes: int) -> None:
        self._weights = weights
        # Row n is the logarithm of w (w + 1) ... (w + n - 1), with a column for each weight w.
        factors = np.log(np.arange(people)[:, None] + np.array(weights))
        self._rising = np.vstack((np.zeros(len(weights)), factors.cumsum(axis=0)))
        self._base = np.array([lgamma(classes * w) - lgamma(classes * w + people) for w in weights])

    def draw_weight(self, counts: NDArray[np.intp], rng: Generator) -> float:
        """A weight, given how many people each class has."""
        return self._weights[_pick_by_logs(self._base + self._rising[counts].sum(axis=0), rng)]


def _split_anew(
    shares: Floats, by_class: NDArray[np.floating], weight: float, rng: Generator
) -> None:
    """Divide the joint share of two classes afresh, in place.

    Between two classes that fit alike, people drift only a few at a step, and hardly ever into an
    empty one. This step moves them all at once: of the present split and some drawn from the
    prior, it picks one by its likelihood. The two are chosen in proportion to their joint share,
    which the step keeps, so the posterior stays the same.
    """
    one = _pick_by_logs(np.log(shares + _TINY), rng)
    other = (one + 1 + int(rng.random() * (len(shares) - 1))) % len(shares)
    joint = shares[one] + shares[other]
    splits = rng.beta(weight, weight, _SPLITS_TRIED)
    splits[0] = shares[one] / joint
    tried = shares[None].repeat(_SPLITS_TRIED, axis=0)
    tried[:, one], tried[:, other] = joint * splits, joint * (1 - splits)
    fits = np.log(tried.astype(np.float32) @ by_class + _TINY).sum(axis=1, dtype=float)
    shares[:] = tried[_pick_by_logs(fits, rng)]


def _dirichlet(weights: NDArray[np.floating], rng: Generator) -> Floats:
    """Several times quicker than `rng.dirichlet`, whose checks cost more than so small a draw."""
    parts = rng.standard_gamma(weights) + _TINY
    return np.asarray(parts / parts.sum())


def _pick_by_logs(logs: Floats, rng: Generator) -> int:
    """An index, in proportion to the exponentials of `logs`: the Gumbel-max trick."""
    return int((logs + rng.gumbel(size=len(logs))).argmax())


def _pick(weights: Floats, rng: Generator) -> NDArray[np.intp]:
    """A row for each column, in proportion to its weights."""
    cumulative = _triangle(len(weights)) @ weights  # quicker than cumsum
    thresholds = rng.random(weights.shape[1], dtype=np.float32) * cumulative[-1]
    return np.asarray((cumulative[:-1] <= thresholds).sum(axis=0))


@cache
def _triangle(size: int) -> NDArray[np.float32]:
    return np.tri(size, dtype=np.float32)
