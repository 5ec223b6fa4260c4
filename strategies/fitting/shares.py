"""What part of a population each class makes up, from everyone's evidence."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, compress
from math import ceil, floor
from typing import NamedTuple, Self

import numpy as np

from strategies.fitting.evidence import verdict
from strategies.fitting.families import FAMILIES
from strategies.fitting.mixture import draw_shares
from strategies.fitting.particles import CLASSES
from strategies.fitting.results import Fit, PopulationShare
from strategies.fitting.shifts import SHIFTED
from strategies.fitting.weighing import NOISE_LEVELS, Weighing
from strategies.models import Floats, canonical_model, spelled
from strategies.rivals import RIVALS

NONE = "none"  # random tapping
NO_MODELS = (*FAMILIES, *RIVALS, SHIFTED)  # the classes that are not one utility function

_TAILS = (0.025, 0.975)
_STEPS = 1000  # an interval's ends are rounded outward to a thousandth, so it can hold 0 or 1

_Two = frozenset[str]


class Weighed(NamedTuple):
    """All that the shares need of one person. The last two fields are as in a Fit."""

    weighing: Weighing
    inseparable: tuple[tuple[str, str], ...]
    indistinguishable: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, fit: Fit) -> Self:
        """Take it from a full fit."""
        weighed = [each for each in fit.candidates if each.evidence_by_noise]
        evidence = np.array([(*x.evidence_by_noise, *x.evidence_by_haze) for x in weighed])
        names = tuple(each.name for each in weighed)
        return cls(Weighing(names, evidence), fit.inseparable, fit.indistinguishable)

    @property
    def evidences(self) -> dict[str, float]:
        """Each candidate's, in the order of a fit: the families come last."""
        means = self.weighing.evidence[:, :NOISE_LEVELS].mean(axis=1).tolist()
        named = zip(self.weighing.names, means, strict=True)
        return dict(sorted(named, key=lambda item: item[0] in FAMILIES))

    @property
    def verdict(self) -> tuple[str, ...]:
        """The verdict that a full fit gives."""
        return verdict(self.evidences)


@dataclass(frozen=True, eq=False)
class Population:
    """The posterior of the classes' shares.

    `groups` has each class with all that it cannot be told from, and `draws` a column per class.
    """

    groups: Mapping[str, tuple[str, ...]]
    draws: Floats

    def share(self, names: Collection[str]) -> PopulationShare:
        """The share of these classes together."""
        sums = self._sums(names)
        low, high = np.quantile(sums, _TAILS) * _STEPS
        return PopulationShare(
            names=tuple(name for name in self.groups if name in names),
            estimate=sums.mean(),
            low=floor(low) / _STEPS,
            high=ceil(high) / _STEPS,
        )

    def chance_of_leading(self, kinds: Sequence[Collection[str]]) -> float:
        """The probability that the first of these sets of classes has the largest share."""
        return float((np.argmax(list(map(self._sums, kinds)), axis=0) == 0).mean())

    def _sums(self, names: Collection[str]) -> Floats:
        return np.asarray((self.draws @ [name in names for name in self.groups]).clip(max=1))


def population_shares(
    fits: Iterable[Fit], classes: Iterable[str] | None = None
) -> dict[str, PopulationShare]:
    """Estimate, from any fits, the population's share of each class, each rival and `none`.

    `classes` are models and families, CLASSES unless told. `fits` is read once, and may span
    batches. Classes that half the people's questions cannot separate all get their sum's share.
    """
    if population := estimate_population(map(Weighed.of, fits), classes):
        return {name: population.share(group) for name, group in population.groups.items()}
    return {}


def estimate_population(
    people: Iterable[Weighed], classes: Iterable[str] | None = None, is_rough: bool = False
) -> Population | None:
    """The posterior behind `population_shares`; None for nobody."""
    wanted = class_names(classes)
    names: tuple[str, ...] = ()
    inseparable: Counter[_Two] = Counter()
    likelihoods = []
    for person in people:
        if not names:
            shifted = [SHIFTED] if SHIFTED in person.weighing.names else []
            names = tuple(dict.fromkeys((*wanted, *shifted, *RIVALS)))
        likelihoods.append(_likelihoods(person, names))
        inseparable.update(set(_inseparable(person)))
    if not likelihoods:
        return None
    # A fit stored by an earlier release has no hazes, so only what all have is used.
    levels = min(table.shape[1] for table in likelihoods)
    likelihoods.sort(key=np.ndarray.tobytes)  # so that no figure depends on people's order
    draws = draw_shares(np.array([table[:, :levels] for table in likelihoods]), is_rough=is_rough)
    common = (two for two, count in inseparable.items() if 2 * count >= len(likelihoods))
    return Population(_groups((*names, NONE), common), draws)


def class_names(classes: Iterable[str] | None) -> tuple[str, ...]:
    """The one spelling of each; ValueError for a name that is no model, family or rival."""
    names = map(spelled, classes or CLASSES)
    return tuple(
        name if name in NO_MODELS else canonical_model(name) for name in names if name != NONE
    )


def _likelihoods(person: Weighed, names: Sequence[str]) -> Floats:
    """A row per class and then one for random tapping, and a column per level of noise."""
    weighed, evidence, *_ = person.weighing
    for name in names:
        if name not in weighed:
            fix = "It needs probes." if name == SHIFTED else "Add it to extra_models."
            raise ValueError(f"The fits have no evidence for {name}. {fix}")
    table = np.vstack((evidence[list(map(weighed.index, names))], np.ones(evidence.shape[1])))
    return np.asarray(table / table.max(), dtype=np.float32)


def _inseparable(person: Weighed) -> Iterator[_Two]:
    for group in (*person.inseparable, *person.indistinguishable):
        yield from map(frozenset, combinations(group, 2))
    # Whoever is indifferent in every question taps at random.
    is_flat = np.abs(person.weighing.evidence[:, :NOISE_LEVELS] - 1).max(axis=1) < 1e-4
    yield from (frozenset((name, NONE)) for name in compress(person.weighing.names, is_flat))


def _groups(names: Sequence[str], links: Iterable[_Two]) -> dict[str, tuple[str, ...]]:
    """Each name with all that it is linked to, directly or through others."""
    groups: dict[str, tuple[str, ...]] = {name: (name,) for name in names}
    for link in links:
        if link <= groups.keys():
            joined = tuple(name for name in names if link.intersection(groups[name]))
            groups.update(dict.fromkeys(joined, joined))
    return groups
