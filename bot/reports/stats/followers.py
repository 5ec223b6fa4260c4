"""What flawless followers of a model or a rival would score on the questions that people got."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, cycle, islice, pairwise

import numpy as np
from numpy.random import Generator

from bot.reports.data.records import plain_scores
from bot.reports.data.study import Study
from bot.reports.stats.tapping import ask
from strategies import Answer, Budget, Question, Scores, Strategy
from strategies.models import Model, find_model, utilities
from strategies.questions import TEST
from strategies.respondents import Respondent, variants_of

RUNS = 400  # for each model that has ties

Utilities = list[list[float]]  # by question and option


@dataclass(frozen=True)
class Followers:
    scores: list[Scores]
    indifferent: bool  # in every question, so that they answer as random tappers do


def follow(study: Study, name: str) -> Followers:
    """Ties fall at random, and two years are valued by their sum."""
    models = variants_of(name, study.poll.size)
    if study.strategy and study.strategy.adapts:
        return Followers(list(_interviewed(study, study.strategy, models)), False)
    people = [
        (ideal, tests, _values(model, ideal, tests))
        for (ideal, asked), model in zip(study.examples, cycle(models))
        for tests in [[question for question in asked if question.kind == TEST]]
    ]
    rows = [row for *_, values in people for row in values]
    if study.strategy is None or all(len(set(row)) == 1 for row in rows):
        return Followers([], True)
    rng = np.random.default_rng(0)
    has_ties = any(len(set(row)) < len(row) for row in rows)
    rounds = max(1, RUNS // len(people)) if has_ties else 1
    scores = [
        plain_scores(study.strategy, ideal, tests, list(_answers(values, rng)))
        for ideal, tests, values in islice(cycle(people), rounds * len(people))
    ]
    return Followers(scores, False)


def follow_strangers(study: Study, names: Sequence[str]) -> Iterator[Scores]:
    """The scores of each model's flawless followers whose peak is another participant's ideal."""
    rng, ideals = np.random.default_rng(0), [ideal for ideal, _ in study.examples]
    for shift, name in enumerate(names, 1):
        for (ideal, asked), peak in zip(
            study.examples, islice(cycle(ideals), shift, None), strict=False
        ):
            tests = [question for question in asked if question.kind == TEST]
            answers = list(_answers(_values(find_model(name), peak, tests), rng))
            yield plain_scores(study.poll.strategy, ideal, tests, answers)


def _interviewed(study: Study, strategy: Strategy, models: Sequence[Model]) -> Iterator[Scores]:
    rng = np.random.default_rng(0)
    for (ideal, shown), model in zip(study.examples, cycle(models)):
        respond = partial(Respondent(ideal, model).answer, rng=rng)
        yield plain_scores(strategy, ideal, *ask(strategy, ideal, shown, respond, rng))


def _values(model: Model, ideal: Budget, questions: Sequence[Question]) -> Utilities:
    options = [option for question in questions for option in question.options]
    yearly = utilities(model, ideal, np.array([year for x in options for year in x.years])).tolist()
    years = pairwise(accumulate((len(option.years) for option in options), initial=0))
    totals = iter([round(sum(yearly[start:end]), 10) for start, end in years])
    return [list(islice(totals, len(question.options))) for question in questions]


def _answers(values: Utilities, rng: Generator) -> Iterator[Answer]:
    coins = iter(rng.random(sum(map(len, values))).tolist())
    for row in values:
        ranked = sorted((-value, next(coins), index) for index, value in enumerate(row))
        yield tuple(index for *_, index in ranked)
