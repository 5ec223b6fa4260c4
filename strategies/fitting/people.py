"""A poll's people, read and grouped so that what they have in common is worked out once."""

import marshal
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from strategies.budgets import Budget, is_budget
from strategies.fitting.particles import Particles, candidate_models
from strategies.fitting.question_set import Options, QuestionSet, Ranking, options_of, rankings_of
from strategies.fitting.results import Answered
from strategies.fitting.shifts import Shifts
from strategies.fitting.weighing import Weigher
from strategies.models import canonical_model, find_model
from strategies.questions import INFORMATION, PROBE, TEST, Question, choices_made


class Asked(NamedTuple):
    """An ideal with its test questions and its probes, each in one order for everyone."""

    ideal: Budget
    tests: Options
    probes: Options


class Given(NamedTuple):
    """The budgets of each answer, best first, in the order of `Asked`."""

    tests: tuple[Ranking, ...]
    probes: tuple[Ranking, ...]


class People:
    """People in groups of those who were asked alike, packed so that many fit in memory.

    `adapted` is whether the strategy `adaptive` asked everyone, and `models` gives, for a number
    of issues, the utility functions of the candidates that are no family.
    """

    def __init__(self, participants: Iterable[Answered], extra_models: Iterable[str]) -> None:
        extra = {name: find_model(name) for name in map(canonical_model, extra_models)}
        self.models = cache(lambda issues: candidate_models(issues, extra))
        self._particles = cache(lambda issues: Particles(issues, self.models(issues)))
        self.weigher = lru_cache(1)(self._new_weigher)  # the groups come sorted by ideal
        groups: dict[tuple[Budget, bytes], list[tuple[int, bytes]]] = defaultdict(list)
        self.adapted, self.have_probes, self.count, self.answers = True, False, 0, 0
        for answered in participants:
            (ideal, *options), given = _read(answered)
            groups[ideal, _pack(options)].append((self.count, _pack(given)))
            self.adapted &= all(INFORMATION in q.tags for q in answered[1] if q.kind == TEST)
            self.have_probes |= bool(given.probes)
            self.count, self.answers = self.count + 1, self.answers + len(given.tests)
        self._groups = dict(sorted(groups.items()))

    def each_group(self) -> Iterator[tuple[Budget, QuestionSet, list[tuple[int, Given]]]]:
        """Each group's ideal and questions, and its members' positions and answers."""
        for (ideal, options), members in self._groups.items():
            tests, probes = marshal.loads(options)
            unpacked = [(place, Given(*marshal.loads(given))) for place, given in members]
            yield ideal, QuestionSet(ideal, tests, self.models(len(ideal)), probes), unpacked

    def evenly_spaced(self, count: int) -> list[Asked]:
        """What so many people were asked, who are spread over the groups."""
        keys = [key for key, members in self._groups.items() for _ in members]
        chosen = (keys[int((n + 0.5) * len(keys) / count)] for n in range(count))
        return [Asked(ideal, *marshal.loads(options)) for ideal, options in chosen]

    def _new_weigher(self, ideal: Budget) -> Weigher:
        shifts = Shifts(ideal) if self.have_probes else None
        return Weigher(self._particles(len(ideal)), ideal, shifts)


def _pack(values: Iterable[Options]) -> bytes:
    """Unlike a pickle, this version of marshal gives equal values the same bytes."""
    return marshal.dumps(tuple(values), 2)


def can_fit(questions: Sequence[Question]) -> bool:
    """Whether these questions can be fitted: some are tests, and their options are of one year."""
    tests = (question for question in questions if question.kind == TEST)
    return {len(option.years) for test in tests for option in test.options} == {1}


def read_rankings(answered: Answered, kind: str = TEST) -> tuple[Budget, list[Ranking]]:
    """The ideal, and the budgets of each question of this kind from the best; or ValueError."""
    shares, questions, answers = answered
    ideal = tuple(map(operator.index, shares))
    if not is_budget(ideal):
        raise ValueError(f"An ideal is whole percents that sum to 100, but got {ideal}.")
    if not can_fit(questions):
        raise ValueError("Fitting needs test questions with one-year options. Ask can_fit first.")
    rankings = rankings_of(choices_made(questions, answers, kind))
    if any(len(budget) != len(ideal) for ranking in rankings for budget in ranking):
        raise ValueError(f"Every option needs {len(ideal)} shares, like the ideal {ideal}.")
    return ideal, rankings


def _read(answered: Answered) -> tuple[Asked, Given]:
    ideal, tests = read_rankings(answered)
    _, probes = read_rankings(answered, PROBE)
    given = Given(tuple(sorted(tests, key=sorted)), tuple(sorted(probes, key=sorted)))
    return Asked(ideal, options_of(tests), options_of(probes)), given
