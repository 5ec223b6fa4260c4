"""Studies of simulated people whose true behaviour is known, built in memory."""

from functools import cache
from itertools import cycle, islice

import numpy as np

from bot.reports.data.records import make_record
from bot.reports.data.study import Study
from bot.reports.stats.headlines import Analysis
from bot.survey.state import Outcome, Participation, Stage, StoredAnswer
from strategies import Unsuitable, draw, interview
from strategies.fitting import FAMILIES
from strategies.respondents import RANDOM, Respondent, common_ideal
from tests.support.answers import poll_of
from tests.support.crowds import interviews
from tests.support.strategies import member_of, preferring, rng


def population(line, behaviours, people=30, slip=0.0, seed=0):
    """The analysis of a poll such as "triangle issues=4".

    People take the behaviours in turn: models, rivals, families, `random`, or role:NAME for
    whoever always picks that role. All pass the alertness checks and the screening.
    """
    poll, coin, everyone = _poll(line), rng([seed, 1]), []
    for number, behaviour in enumerate(islice(cycle(behaviours.split()), people)):
        ideal, questions = _asked(line, seed, number)
        answer = _answerer(behaviour, ideal, slip, coin)
        if poll.strategy.adapts:
            questions, orders = interview(poll.strategy, ideal, 1000 * seed + number, answer)
        else:
            orders = map(answer, questions)
        everyone.append((ideal, questions, orders))
    return analysis_of(line, everyone)


def crowd_population(line, crowd, people=35, mix=None, seed=0, **asking):
    """The analysis of so many people of a crowd who passed the checks. See `crowds.interviews`."""
    poll = _poll(line)
    asking = {"probes": poll.probes, "repeats": poll.repeats} | asking
    found = interviews(poll.strategy, crowd, people, mix, poll.size, seed, **asking)
    return analysis_of(line, [answered for _, answered in found])


def analysis_of(line, everyone):
    """The analysis of each person's (ideal, questions, answers)."""
    poll = _poll(line)
    study = Study(poll, True, poll.strategy, 0, None, None, [])
    for number, (ideal, questions, orders) in enumerate(everyone):
        state = Participation(
            *(number, 1, number, number, "en"),
            stage=Stage.ENDED,
            outcome=Outcome.COMPLETED,
            ideal=ideal,
            questions=tuple(questions),
            answers=tuple(StoredAnswer(order, 5.0, 0.0, False) for order in orders),
        )
        study.records.append(record := make_record(state, f"p{number}", poll.strategy))
        study.layout.note(state.questions, record.scores)
    return Analysis(study)


@cache
def _poll(line):
    return poll_of(f"p1 government {line}")


@cache
def _asked(line, seed, number):
    """A common ideal that the poll admits, and its questions. Populations share them."""
    poll, coin = _poll(line), rng([seed, number, 0])
    while True:
        ideal = common_ideal(poll.size, coin)
        try:
            return ideal, draw(poll.strategy, ideal, int(coin.integers(2**31)))
        except Unsuitable:
            continue


def _answerer(behaviour, ideal, slip, coin):
    if behaviour.startswith("role:"):
        role = behaviour.removeprefix("role:")
        return lambda question: preferring(question, role if question.kind == "test" else "ideal")
    model = member_of(behaviour, len(ideal), coin) if behaviour in FAMILIES else behaviour
    model, slip = ("l1", 1) if behaviour == RANDOM else (model, slip)
    person = Respondent(ideal, model, slip, int(coin.integers(len(ideal))) + 1)
    return lambda q: person.answer(q, coin) if q.kind == "test" else preferring(q, "ideal")


def dissenting(chance, dissenters):
    """Draws of people's chances of one choice, which dissenters avoid as firmly; and their mean."""

    def habits(coin, shape):
        return np.where(coin.random(shape) < dissenters, 1 - chance, chance)

    return habits, chance + dissenters * (1 - 2 * chance)
