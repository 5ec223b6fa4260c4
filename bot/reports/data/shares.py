"""The population's shares as a report gives them: one figure for each kind of people."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from strategies.fitting import CLASSES, FAMILIES, PopulationShare
from strategies.fitting.shares import Population, Weighed, estimate_population
from strategies.fitting.shifts import SHIFTED

WEIGHTED = FAMILIES[1:]
UNWEIGHTED = ("l1", "l2", "lp")
CLEAR = 0.1  # a kind of people is shown to be there if its whole interval lies above this


@dataclass(frozen=True)
class KindShares:
    """The estimated share of each kind of person. `kinds` add up to everyone, largest first.

    A kind is a class, classes that the questions cannot tell apart, or a sum of related classes,
    which a small poll estimates far better than its parts.
    """

    kinds: Sequence[PopulationShare]
    lead: float  # the probability that the first kind is the largest
    population: Population

    @property
    def has_probes(self) -> bool:
        return SHIFTED in self.population.groups

    @property
    def clear(self) -> list[PopulationShare]:
        """The kinds that are shown to be there."""
        return [kind for kind in self.kinds if kind.low > CLEAR]

    @property
    def weights(self) -> PopulationShare | None:
        """The people with unequal weights; None if the questions cannot tell them from others."""
        return next((kind for kind in self.kinds if set(kind.names) <= set(WEIGHTED)), None)


def estimate_shares(
    people: Iterable[Weighed], models: Sequence[str], is_rough: bool = False
) -> KindShares | None:
    """Estimate the shares of the poll's own `models` and the usual classes; None for nobody."""
    # A class that is left out gives its people to the nearest. So l1 and l2 stand beside lp, which
    # is too broad to win their followers from a model that the questions cannot tell from them.
    population = estimate_population(people, (*UNWEIGHTED, *models, *CLASSES), is_rough)
    if population is None:
        return None
    groups = list(dict.fromkeys(population.groups.values()))
    kinds = list(groups)
    for related in (WEIGHTED, UNWEIGHTED):
        inside = [group for group in groups if set(group) <= set(related)]
        if len(inside) > 1 and _sum_says_more(population, inside, models):
            kinds = [*(kind for kind in kinds if kind not in inside), sum(inside, ())]
    shares = sorted(map(population.share, kinds), key=lambda share: -share.estimate)
    lead = population.chance_of_leading([share.names for share in shares])
    return KindShares(shares, lead, population)


def _sum_says_more(
    population: Population, groups: Sequence[tuple[str, ...]], models: Sequence[str]
) -> bool:
    """A poll asks about each of its own models, so their sum must be clearer than they are."""
    asked = [group for group in groups if set(group) & set(models)]
    if not asked:
        return True
    if any(population.share(group).low > CLEAR for group in asked):
        return False
    return population.share(sum(groups, ())).low > CLEAR
