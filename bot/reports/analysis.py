"""A study's headline shares, beside what random tapping would give."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle, islice
from typing import Any

import numpy as np
from numpy.random import Generator

from bot.reports.document import chance_text, interval_text, percent_text
from bot.reports.intervals import Estimate, mean_share
from bot.reports.records import Record, plain_scores
from bot.reports.study import Study
from bot.reports.undeclared import results_by_type
from strategies import Answer, Question, Scores
from strategies.chance import distribution_of
from strategies.results import RANDOM_TAPPERS, Distribution, Results, Share

_FEW = 10
_TO_FOLLOW = "What random tapping would give follows with the fits."


@dataclass
class Analysis:
    study: Study
    progress: Callable[[int, int], object] = lambda done, total: None  # of the random tappers

    @cached_property
    def results(self) -> Results:
        return self.study.declared or results_by_type(self.study)

    @property
    def has_slow_tappers(self) -> bool:
        return self.results.tappers < RANDOM_TAPPERS

    def estimate(self, share: Share, records: Sequence[Record] | None = None) -> Estimate | None:
        records = self.study.counted if records is None else records
        values = list(values_of(share, records).values())
        is_mean = share.equals is None and share.at_least is None
        answers = sum(len(record.choices) for record in records) if is_mean else len(values)
        return mean_share(values, answers)

    def chance(self, score: str) -> Distribution:
        """Exact if the strategy declares it. Otherwise empty until someone counts."""
        exact = self.results.chance.get(score)
        scores = () if exact else (tapper[score] for tapper in self._random_tappers)
        merged: dict[Any, float] = defaultdict(float)
        for value, odds in (exact or distribution_of(s for s in scores if s is not None)).items():
            merged[level_of(value)] += odds
        return merged

    def expected(self, share: Share) -> float | None:
        chance = self.chance(share.score)
        return sum(odds * worth(share, v) for v, odds in chance.items()) if chance else None

    def chance_note(self, *scores: str) -> str:
        if all(score in self.results.chance for score in scores):
            return "Random tapping is exact."
        if self._awaits_tappers:
            return _TO_FOLLOW
        return f"Random tapping is estimated from {self.results.tappers:,} seeded runs."

    def finding(self) -> str:
        """The result in a sentence or two."""
        if self.study.method is None:
            return "No scores: the strategy's package is not installed. The answers are exported."
        if not self.study.counted:
            return "No result yet: nobody counts so far."
        share = next(iter(self.results.headlines), None)
        if share is None or (estimate := self.estimate(share)) is None:
            return "This strategy has no headline share. Its scores are in the tables."
        clause = self.study.named(self.results.finding).replace("{}", percent_text(estimate.value))
        sentence = f"{clause} (95% CI {interval_text(estimate)})."
        return " ".join([sentence, *self._verdict(estimate, share), *self._rivals(share)])

    def _rivals(self, first: Share) -> Iterator[str]:
        """Where the first headline is one camp of several, it need not be the largest."""
        for share in self.results.headlines[1:] if isinstance(first.equals, str) else ():
            if share.score == first.score and (found := self.estimate(share)) and found.value:
                yield f"{self.study.named(share.label)}: {percent_text(found.value)}."

    def _verdict(self, estimate: Estimate, share: Share) -> Iterator[str]:
        if (chance := self.expected(share)) is None:
            yield from [_TO_FOLLOW] * self._awaits_tappers
            return
        baseline = f"Random tapping would give {chance_text(chance)}"
        if self.has_slow_tappers and share.score not in self.results.chance:
            baseline += f" (from {self.results.tappers:,} runs)"
        if len(self.study.counted) < _FEW:
            yield f"{baseline}. So few people say little."
        else:
            is_within = estimate.low <= chance <= estimate.high
            yield f"{baseline}, {'within' if is_within else 'outside'} that interval."

    @property
    def _awaits_tappers(self) -> bool:
        return self.study.deferred and self.has_slow_tappers

    @cached_property
    def _random_tappers(self) -> list[Scores]:
        """They get the questions that people got."""
        rng, method = np.random.default_rng(0), self.study.method
        if method is None or self._awaits_tappers:
            return []
        tappers: list[Scores] = []
        for ideal, asked in islice(cycle(self.study.examples), self.results.tappers):
            tappers.append(plain_scores(method, ideal, asked, [_at_random(q, rng) for q in asked]))
            self.progress(len(tappers), self.results.tappers)
        return tappers


def _at_random(question: Question, rng: Generator) -> Answer:
    return tuple(rng.permutation(len(question.options)).tolist())


def level_of(score: Any) -> Any:
    """The score without float noise, so that equal scores fall together."""
    return round(score, 12) if isinstance(score, float) else score


def worth(share: Share, score: Any) -> float:
    """What one person with this score adds to a share."""
    if share.at_least is not None:
        return float(level_of(score) >= level_of(share.at_least))
    return float(score if share.equals is None else level_of(score) == level_of(share.equals))


def values_of(share: Share, records: Sequence[Record]) -> dict[str, float]:
    """By participant, without those for whom the score is undefined."""
    scores = ((record.participant, record.scores.get(share.score)) for record in records)
    return {who: worth(share, score) for who, score in scores if score is not None}
