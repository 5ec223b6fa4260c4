"""What random tapping gives, among tappers who pass the same exclusions as the people who count.

Alertness checks and screening questions are not scored, so passing them changes no tapper's score.
Straight-lining and screening by a test answer do.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import cycle, islice, permutations
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from bot.reports.data.records import plain_scores
from bot.reports.data.study import Study
from strategies import Answer, Budget, Question, Scores, Strategy, interview, straight_lined
from strategies.questions import TEST
from strategies.results import Distribution, Results

_NEGLIGIBLE = 0.005  # a chance of straight-lining that moves no share by more than itself
_NOISE = 1e-12


class _Tapper(NamedTuple):
    scores: Scores
    straight_lined: bool


@dataclass
class Tapping:
    """What people who tap at random would score in a poll."""

    study: Study
    results: Results
    runs: int  # how many tappers to simulate
    progress: Callable[[int, int], object]
    _known: dict[tuple[str, bool], Distribution] = field(default_factory=dict, init=False)

    def distribution(self, score: str, straight_liners: bool = False) -> Distribution:
        """Declared and exact, or else simulated. A simulated one is empty until someone counts."""
        if (key := (score, straight_liners)) not in self._known:
            self._known[key] = self._distribution(score, straight_liners)
        return self._known[key]

    def _distribution(self, score: str, straight_liners: bool) -> Distribution:
        if not self.is_exact(score):
            kept = (x for x in self._tappers if straight_liners or not x.straight_lined)
            return _shares((tapper.scores[score], 1) for tapper in kept)
        declared = self._declared[score]
        if straight_liners:
            return _shares(declared)
        return _shares([*declared, *((x[score], -odds) for x, odds in self._straight_liners)])

    def is_exact(self, score: str) -> bool:
        return score in self._declared and not self._tests_screen

    def resolution(self, score: str) -> float:
        """The least probability to go by: simulated tappers may all miss what is rare."""
        return 0 if self.is_exact(score) else 1 / max(1, self.runs)

    @cached_property
    def straight_lining_matters(self) -> bool:
        return any(_odds_of_one_letter(asked) >= _NEGLIGIBLE for _, asked in self.study.examples)

    @cached_property
    def _declared(self) -> dict[str, list[tuple[Any, float]]]:
        """Each score's values with their probabilities, where the strategy knows them."""
        examples = self.study.examples
        declared = {
            score: list(odds.items()) for score, odds in self.results.chance.items() if odds
        }
        for score, own in self.results.chance_on.items():
            each = (item for example in examples for item in own(*example).items())
            declared[score] = [(value, odds / len(examples)) for value, odds in each]
        return declared

    @cached_property
    def _tests_screen(self) -> bool:
        """Whether some answer to a test question ends a participation."""
        strategy = self.study.strategy
        return strategy is not None and any(
            strategy.screens_out(question, order)
            for _, asked in self.study.examples[:1]
            for question in _tests(asked)
            for order in permutations(range(len(question.options)))
        )

    @cached_property
    def _straight_liners(self) -> list[tuple[Scores, float]]:
        """Their scores, each with its probability among all tappers."""
        strategy, examples = self.study.strategy, self.study.examples
        if strategy is None or not self.straight_lining_matters:
            return []
        rng, found = np.random.default_rng(0), []
        for ideal, asked in examples:
            for letter in range(letters := _letters(asked)):
                given = ask(strategy, ideal, asked, partial(_starting_with, letter, rng=rng), rng)
                odds = _odds_of_one_letter(asked) / letters / len(examples)
                found.append((plain_scores(strategy, ideal, *given), odds))
        return found

    @cached_property
    def _tappers(self) -> list[_Tapper]:
        return list(self._tap(self.study.strategy)) if self.study.strategy else []

    def _tap(self, strategy: Strategy) -> Iterator[_Tapper]:
        rng = np.random.default_rng(0)
        for done, (ideal, shown) in enumerate(islice(cycle(self.study.examples), self.runs), 1):
            asked, answers = ask(strategy, ideal, shown, partial(_at_random, rng=rng), rng)
            tests = (x for x in zip(asked, answers, strict=True) if x[0].kind == TEST)
            if not any(strategy.screens_out(*answered) for answered in tests):
                scores = plain_scores(strategy, ideal, asked, answers)
                yield _Tapper(scores, straight_lined(asked, answers))
            self.progress(done, self.runs)


def ask(
    strategy: Strategy,
    ideal: Budget,
    shown: Sequence[Question],
    respond: Callable[[Question], Answer],
    rng: Generator,
) -> tuple[Sequence[Question], Sequence[Answer]]:
    """Ask what a person was shown, unless questions follow the answers: a replay would be wrong."""
    if strategy.adapts:
        return interview(strategy, ideal, int(rng.integers(2**31)), respond)
    return shown, list(map(respond, shown))


def level_of(score: Any) -> Any:
    """The score without float noise, so that equal scores fall together."""
    return round(score, 12) if isinstance(score, float) else score


def _shares(weighted: Iterable[tuple[Any, float]]) -> Distribution:
    sums: dict[Any, float] = defaultdict(float)
    for score, weight in weighted:
        if score is not None:
            sums[level_of(score)] += weight
    kept = {score: weight if weight > _NOISE else 0.0 for score, weight in sums.items()}
    total = sum(kept.values())
    return {score: weight / total for score, weight in kept.items()} if total else {}


def _tests(asked: Sequence[Question]) -> list[Question]:
    return [question for question in asked if question.kind == TEST]


def _letters(asked: Sequence[Question]) -> int:
    """How many letters every test question has."""
    return min(len(question.options) for question in _tests(asked))


def _odds_of_one_letter(asked: Sequence[Question]) -> float:
    sizes = [len(question.options) for question in _tests(asked)]
    return min(sizes) / prod(sizes) if len(sizes) > 1 else 0.0


def _at_random(question: Question, rng: Generator) -> Answer:
    if len(question.options) == 2:  # several times quicker than a permutation
        return (0, 1) if rng.random() < 0.5 else (1, 0)
    return tuple(rng.permutation(len(question.options)).tolist())


def _starting_with(letter: int, question: Question, rng: Generator) -> Answer:
    return tuple(sorted(_at_random(question, rng), key=lambda index: index != letter))
