"""Trying a strategy on sample ideals, before a participant meets it."""

import json
from contextlib import suppress
from dataclasses import asdict
from time import thread_time

import numpy as np

from strategies.arranging import draw
from strategies.budgets import Budget, as_budgets, rescale
from strategies.grids import Grid
from strategies.interviews import interview
from strategies.plugins import blamed_on
from strategies.questions import MAX_OPTIONS, Question, Unsuitable
from strategies.respondents import COMMON_IDEALS
from strategies.strategy import Strategy

_MAX_IDEALS = 60_000  # all of them, up to six issues
_SECONDS = 1.5
_TRIAL_IDEALS = 231  # all of them, at three issues
_TRIAL_DRAWS = 4
_TRIAL_SECONDS = 0.3


def try_out(strategy: Strategy, issues: int) -> None:
    """Raise ValueError, with cause and fix, if a poll with so many issues would fail people.

    It draws the questions of the first few ideals that pass the filter. A plug-in also meets
    all the common ideals, on which the built-in strategies are tested already.
    """
    with blamed_on(f"The strategy {strategy.name} fails", unless=ValueError):
        strategy.check_size(issues)
    if not type(strategy).__module__.startswith("strategies.builtin"):
        for ideal in (ideal for ideal in COMMON_IDEALS if len(ideal) == issues):
            with blamed_on(f"The strategy {strategy.name} fails on the common ideal {ideal}"):
                _rehearse(strategy, ideal)
    deadline, drawn = thread_time() + _TRIAL_SECONDS, 0
    for ideal in trial_ideals(issues):
        with blamed_on(f"The strategy {strategy.name} fails on a trial ideal"):
            questions = _rehearse(strategy, ideal)
        if (most := max((len(each.options) for each in questions), default=0)) > MAX_OPTIONS:
            raise ValueError(
                f"The strategy {strategy.name} asks to rank {most} options, but a question can "
                f"have at most {MAX_OPTIONS}. Make it offer fewer."
            )
        drawn += bool(questions)
        if drawn == _TRIAL_DRAWS or thread_time() > deadline:
            return


def check_extras(strategy: Strategy, issues: int, probes: int, repeats: int) -> None:
    """Raise ValueError, with cause and fix, unless a poll can have so many probes and repeats."""
    if not probes and not repeats:
        return
    for ideal in trial_ideals(issues):
        with suppress(Unsuitable):
            interview(strategy, ideal, 0, _in_order, probes=probes, repeats=repeats)
            return


def sample_questions(strategy: Strategy, issues: int) -> tuple[Question, ...]:
    """What is drawn for the first trial ideal that passes the filter, if there is one."""
    for ideal in trial_ideals(issues):
        with suppress(Unsuitable):
            return draw(strategy, ideal, 0)
    return ()


def trial_ideals(issues: int) -> list[Budget]:
    """Ideals to try a strategy on: the even split, a falling one, then seeded random ones."""
    others = as_budgets(Grid([0] * issues).sample(np.random.default_rng(0), _TRIAL_IDEALS))
    return [rescale([1] * issues), rescale(range(issues + 1, 1, -1)), *others]


def _in_order(question: Question) -> range:
    return range(len(question.options))


def _rehearse(strategy: Strategy, ideal: Budget) -> tuple[Question, ...]:
    """Do all that a participation asks of the strategy. No questions if the ideal is unsuitable."""
    try:
        questions, _ = interview(strategy, ideal, 0, _in_order)
    except Unsuitable:
        return ()
    for question in questions:
        json.dumps(asdict(question))  # it will be stored so
        in_order = tuple(range(len(question.options)))
        for answer in (in_order, in_order[::-1]):
            strategy.screens_out(question, answer)
    return questions


def turned_away_share(
    strategy: Strategy, issues: int, *, seconds: float = _SECONDS
) -> tuple[float, bool]:
    """The share of all ideals that the filter refuses, and whether every ideal was tried.

    Ideals come in a seeded random order, so stopping after `seconds` leaves a fair sample.
    """
    deadline = thread_time() + seconds
    strategy.check_size(issues)
    grid = Grid([0] * issues)
    refused = []
    for ideal in as_budgets(grid.sample(np.random.default_rng(0), _MAX_IDEALS)):
        refused.append(not strategy.admits(ideal))
        if thread_time() > deadline:
            break
    return sum(refused) / len(refused), len(refused) == grid.size
