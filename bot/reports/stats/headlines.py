"""A study's headline shares, beside what random tapping and flawless followers would give."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from math import hypot, sqrt
from statistics import fmean
from typing import Any

from bot.reports.data.fits import Evidence, Fits
from bot.reports.data.records import Record
from bot.reports.data.study import Study
from bot.reports.data.watcher import Progress, silent
from bot.reports.stats.extras import Extras, extras_of
from bot.reports.stats.followers import Followers, follow
from bot.reports.stats.inference import Estimate, Z, exceeds, mean_share, pooled_share
from bot.reports.stats.rivals import Rivalry
from bot.reports.stats.tapping import Tapping, level_of
from bot.reports.stats.undeclared import results_by_type
from strategies.builtin.model_comparison import ModelComparison
from strategies.crowds import CROWDS
from strategies.even_crowd import even_share
from strategies.results import RANDOM_TAPPERS, Contender, Distribution, Results, Share


@dataclass
class Analysis:
    """A poll's estimates and chance levels, each worked out once."""

    study: Study
    progress: Progress = silent
    is_rough: bool = False  # fewer shuffles and draws, for one of a plan's many polls

    @cached_property
    def results(self) -> Results:
        return self.study.declared or results_by_type(self.study)

    @cached_property
    def models(self) -> tuple[str, ...]:
        """Those that the poll is about: the strategy's, and every typed formula."""
        formulas = (*self.study.poll.formulas.values(), *self.study.afterwards)
        return tuple(dict.fromkeys((*self.results.models, *formulas)))

    @cached_property
    def leader(self) -> Contender | None:
        """The side with the largest share, or else the first headline."""
        results = self.results
        sides = results.contenders or [Contender(results.finding, x) for x in results.headlines[:1]]
        values = [found.value if (found := self.estimate(x.share)) else 0 for x in sides]
        return sides[values.index(max(values))] if sides else None

    @property
    def headline(self) -> Share | None:
        """The share that the finding leads with."""
        return self.leader.share if self.leader else None

    @property
    def has_slow_tappers(self) -> bool:
        """Those of a strategy that adapts, or that asks for fewer because it is slow to score."""
        adapts = self.study.strategy is not None and self.study.strategy.adapts
        return adapts or self.results.tappers < RANDOM_TAPPERS

    @cached_property
    def tapping(self) -> Tapping:
        return Tapping(self.study, self.results, self.results.tappers, self._step("Random tapping"))

    @cached_property
    def even_crowd(self) -> dict[Share, list[float]]:
        """For each side of a model comparison: what each kind of evenly split crowd would give."""
        strategy, examples = self.study.strategy, self.study.examples
        if not (isinstance(strategy, ModelComparison) and examples):
            return {}
        shares = [even_share(strategy.models, crowd, examples) for crowd in CROWDS.values()]
        first, second = self.results.contenders
        return {first.share: shares, second.share: [1 - share for share in shares]}

    @cached_property
    def followers(self) -> Callable[[str], Followers]:
        """By the name of their model or rival."""
        return cache(partial(follow, self.study))

    @cached_property
    def rivalry(self) -> Rivalry:
        return Rivalry.of(self.evidence, self.models)

    @cached_property
    def evidence(self) -> Evidence:
        """Of everyone who counts, or of nobody in a poll that cannot be fitted."""
        records = self.study.counted if self.study.can_fit else []
        return Evidence(records, self.models, self._step("Weighing the models"))

    @cached_property
    def fits(self) -> Fits | None:
        """The slow part of a report, which no finding needs."""
        if not self.study.can_fit:
            return None
        return self.evidence.fits(self.study.strategy, self._step("Fitting each person"))

    @cached_property
    def explained(self) -> dict[str, Estimate]:
        """The share of the answers that each candidate explains. Empty without fits."""
        names, people = (self.fits.chances, self.fits.people) if self.fits else ({}, [])
        totals = [person.answers for person in people]
        shares = (pooled_share([x.explained[n] for x in people], totals) for n in range(len(names)))
        return dict(zip(names, filter(None, shares), strict=True))

    def _step(self, name: str) -> Callable[[int, int], object]:
        return partial(self.progress, f"{name} in {self.study.poll.code}")

    @cached_property
    def extras(self) -> Extras:
        """What the probes and repeats show."""
        return extras_of(self.study)

    @cached_property
    def values(self) -> Callable[[Share], list[float]]:
        """What each person who counts adds to a share."""
        counted = self.study.counted
        return cache(lambda share: list(values_of(share, counted).values()))

    def estimate(self, share: Share, records: Sequence[Record] | None = None) -> Estimate | None:
        values = self.values(share) if records is None else values_of(share, records).values()
        return mean_share(list(values))

    def chance(self, score: str) -> Distribution:
        """A score's distribution under random tapping."""
        return self.tapping.distribution(score)

    def expected(self, share: Share, straight_liners: bool = False) -> float | None:
        """The share that random tapping would give."""
        chance = self.tapping.distribution(share.score, straight_liners)
        return sum(odds * contribution(share, v) for v, odds in chance.items()) if chance else None

    def differs_from_chance(self, share: Share) -> bool:
        """Whether the share's interval misses random tapping, and tappers' luck would too.

        The interval alone is too narrow for a rare kind of people, and for a few who happen to
        score alike. A simulated baseline's own error is allowed for.
        """
        found, chance = self.estimate(share), self.expected(share)
        if found is None or chance is None:
            return False
        values = self.values(share)
        people, hits, is_above = len(values), round(sum(values)), found.value > chance
        variance = self._tappers_variance(share, chance)
        reach = found.value - found.low if is_above else found.high - found.value
        if share.is_mean:
            reach = max(reach, Z * sqrt(variance / people))
        least = self.tapping.resolution(share.score)
        if abs(found.value - chance) <= hypot(reach, Z * sqrt((variance + least) * least)):
            return False
        rare = (hits, people, chance) if is_above else (people - hits, people, 1 - chance)
        return share.is_mean or exceeds(*rare, level=0.025)

    def is_above_chance(self, share: Share) -> bool:
        """Whether the share is shown to be above random tapping, and above any even crowd."""
        found, chance = self.estimate(share), self.expected(share) or 0
        if found is None or any(found.low <= even for even in self.even_crowd.get(share, ())):
            return False
        return found.value > chance and self.differs_from_chance(share)

    def is_toss_up(self, share: Share) -> bool:
        """Whether random tapping is known, and the share is not shown to be above it."""
        return self.expected(share) is not None and not self.is_above_chance(share)

    def is_too_short(self, share: Share) -> bool:
        """Whether every random tapper who passes the exclusions would reach 100% too."""
        return self.tapping.is_exact(share.score) and round(self.expected(share) or 0, 3) == 1

    def _tappers_variance(self, share: Share, mean: float) -> float:
        odds = self.chance(share.score)
        return sum(p * (contribution(share, score) - mean) ** 2 for score, p in odds.items())

    def reached(self, share: Share, model: str) -> float | None:
        """The share that flawless followers of a model or a rival would give."""
        followers = self.followers(model)
        if followers.indifferent:
            return self.expected(share)
        return _mean(share, (scores[share.score] for scores in followers.scores))

    def ceilings(self, share: Share) -> dict[str, float]:
        """The models whose flawless followers ties keep below 100%, highest first."""
        reached = ((model, self.reached(share, model)) for model in share.followers)
        below = [(model, value) for model, value in reached if value is not None and value < 0.995]
        return dict(sorted(below, key=lambda item: -item[1]))


def contribution(share: Share, score: Any) -> float:
    """What one person with this score adds to a share."""
    if share.at_least is not None:
        score = level_of(score) >= level_of(share.at_least)
    elif share.equals is not None:
        score = level_of(score) == level_of(share.equals)
    return 1 - float(score) if share.complement else float(score)


def values_of(share: Share, records: Sequence[Record]) -> dict[str, float]:
    """By participant, without those for whom the score is undefined."""
    scores = ((record.participant, record.scores.get(share.score)) for record in records)
    return {who: contribution(share, score) for who, score in scores if score is not None}


def _mean(share: Share, scores: Iterable[Any]) -> float | None:
    values = [contribution(share, score) for score in scores if score is not None]
    return fmean(values) if values else None
