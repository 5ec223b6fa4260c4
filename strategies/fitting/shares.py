"""What part of a population each class makes up: a mixture, estimated by Gibbs sampling."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from strategies.fitting.families import FAMILIES
from strategies.fitting.particles import CLASSES
from strategies.fitting.results import Fit, PopulationShare
from strategies.models import Floats, canonical_model
from strategies.rivals import RIVALS

NONE = "none"  # random tapping

_Two = frozenset[str]
_WARM_UP, _DRAWS = 200, 1000


def population_shares(
    fits: Iterable[Fit], classes: Iterable[str] | None = None
) -> dict[str, PopulationShare]:
    """The share of each class, each rival and `none`. `fits` is read once, and may span batches.

    Classes that half the people's questions cannot separate all get the share of their sum.
    """
    names = tuple(dict.fromkeys((*class_names(classes), *RIVALS)))
    inseparable: Counter[_Two] = Counter()
    likelihoods = []
    for fit in fits:
        by_name = {candidate.name: candidate.evidence_by_noise for candidate in fit.candidates}
        if missing := [name for name in names if not by_name.get(name)]:
            raise ValueError(f"The fits have no evidence for {missing[0]}. Add it to extra_models.")
        rows = [by_name[name] for name in names]
        likelihoods.append(np.array([*rows, [1] * len(rows[0])]))
        inseparable.update(set(_inseparable(fit)))
    if not likelihoods:
        return {}
    names, draws = (*names, NONE), draw_shares(np.array(likelihoods))
    common = (two for two, people in inseparable.items() if 2 * people >= len(likelihoods))
    shares = {}
    for name, group in _groups(names, common).items():
        sums = draws[:, [names.index(member) for member in group]].sum(axis=1).clip(max=1)
        low, high = np.quantile(sums, (0.025, 0.975))
        shares[name] = PopulationShare(names=group, estimate=sums.mean(), low=low, high=high)
    return shares


def class_names(classes: Iterable[str] | None) -> tuple[str, ...]:
    """The one spelling of each; ValueError for a name that is no model, family or rival."""
    names = (name.strip().lower() for name in classes or CLASSES)
    return tuple(
        name if name in FAMILIES + RIVALS else canonical_model(name)
        for name in names
        if name != NONE
    )


def _inseparable(fit: Fit) -> Iterator[_Two]:
    yield from map(frozenset, fit.inseparable)
    for group in fit.indistinguishable:
        yield from map(frozenset, combinations(group, 2))
    for candidate in fit.candidates:
        # Whoever is indifferent in every question taps at random.
        if all(abs(level - 1) < 1e-6 for level in candidate.evidence_by_noise):
            yield frozenset((candidate.name, NONE))


def _groups(names: Sequence[str], links: Iterable[_Two]) -> dict[str, tuple[str, ...]]:
    """Each name with all that it is linked to, directly or through others."""
    groups: dict[str, tuple[str, ...]] = {name: (name,) for name in names}
    for link in links:
        if link <= groups.keys():
            joined = tuple(name for name in names if link.intersection(groups[name]))
            groups.update(dict.fromkeys(joined, joined))
    return groups


def draw_shares(likelihoods: Floats) -> Floats:
    """Seeded draws, a row each, from the posterior of the classes' shares.

    `likelihoods` is by person, class and level of noise. A person's class and level are
    independent, and the shares of each have a flat Dirichlet prior.
    """
    people, classes, levels = likelihoods.shape
    scaled = likelihoods / likelihoods.max(axis=(1, 2), keepdims=True)
    # People come last, so that every step runs along them.
    table = np.ascontiguousarray(scaled.T, dtype=np.float32).reshape(levels, classes * people)
    rng, everyone = np.random.default_rng(0), np.arange(people)
    shares, noise = np.ones(classes, dtype=np.float32), np.ones(levels, dtype=np.float32)
    draws = np.empty((_WARM_UP + _DRAWS, classes))
    for draw in draws:
        kinds = _pick((noise @ table).reshape(classes, people) * shares[:, None], rng)
        steadiness = _pick(table.take(kinds * people + everyone, axis=1) * noise[:, None], rng)
        shares[:] = draw[:] = rng.dirichlet(1 + np.bincount(kinds, minlength=classes))
        noise[:] = rng.dirichlet(1 + np.bincount(steadiness, minlength=levels))
    return draws[_WARM_UP:]


def _pick(weights: Floats, rng: Generator) -> NDArray[np.intp]:
    """A row for each column, in proportion to its weights."""
    cumulative = np.tri(len(weights), dtype=weights.dtype) @ weights  # quicker than cumsum
    thresholds = rng.random(weights.shape[1], dtype=np.float32) * cumulative[-1]
    return np.asarray((cumulative[:-1] <= thresholds).sum(axis=0))
