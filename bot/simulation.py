"""Simulated respondents who take a poll through the survey machine."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass, replace
from sqlite3 import Connection

import numpy as np
from numpy.random import Generator

from bot.errors import Problem, shorten
from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.poll import Poll
from bot.storage.records import participations, people, polls
from bot.survey.issue_order import IssueOrder
from bot.survey.machine import step
from bot.survey.state import Action, Context, Event, Participation, Stage, Tapped, Typed
from strategies import Answer
from strategies.crowds import CROWDS, NoisyPerson, Temperament
from strategies.models import Formulas
from strategies.respondents import Respondent, canonical_behaviour, simulated_person

_TYPICAL_SECONDS = 7
_SKIPPING, _NOT_MINDING_ACCEPT = 0.05, 0.1  # chances, in the researcher's own questions
_SECONDS_BETWEEN_PEOPLE = 60
_HEAD_START = 3600  # so that no simulated answer is dated after the run


@dataclass(frozen=True)
class Crowd:
    """So many simulated people. `models` weighs utility models, rivals, and `random` for tappers.

    They follow their model but for `error_rate`, unless a `temperament` makes them noisy instead.
    """

    size: int
    models: Mapping[str, float]
    error_rate: float
    seed: int = 0
    temperament: Temperament | None = None


def read_mix(text: str, formulas: Formulas | None = None) -> dict[str, float]:
    """Weights by model from "l1=2,kl,random=0.5". A weight left out is 1."""
    mix: dict[str, float] = {}
    for part in text.lower().split(","):
        name, equals, weight = (word.strip() for word in part.partition("="))
        model = _model(name, formulas)
        mix[model] = mix.get(model, 0) + (_weight(weight) if equals else 1)
    return mix


def read_crowd(name: str) -> Temperament:
    """The crowd with this name."""
    if name.lower() not in CROWDS:
        raise Problem(f'The crowd is {" or ".join(CROWDS)}, not "{shorten(name)}".')
    return CROWDS[name.lower()]


def _model(name: str, formulas: Formulas | None) -> str:
    try:
        return canonical_behaviour(name, formulas)
    except ValueError as error:
        raise Problem(str(error)) from None


def _weight(text: str) -> float:
    try:
        weight = float(text)
    except ValueError:
        weight = math.nan
    if not 0 < weight < 1e9:
        raise Problem(f'"{shorten(text)}" is no weight. Write a positive number, as in l1=2,kl=1.')
    return weight


def simulate(db: Connection, poll: Poll, crowd: Crowd, now: float) -> None:
    """Add the poll, closed and marked as simulated, with the crowd's participations."""
    poll_id = polls.add(db, poll, now, simulated=True).id
    rng = np.random.default_rng(crowd.seed)
    for number in range(1, crowd.size + 1):
        # No Telegram account has a negative id.
        person = people.meet(db, -(poll_id << 32) - number, None)
        opened = now - _HEAD_START - (crowd.size - number) * _SECONDS_BETWEEN_PEOPLE
        seed, language = int(rng.integers(2**31)), poll.default_language
        arrived = Participation(
            0, poll_id, person.id, seed, language, opened_at=opened, consent_version=1
        )
        arrived = participations.add(db, arrived)
        finished = _Visit(poll, arrived, opened, rng).take(_respondent(poll, crowd, rng))
        participations.save(db, arrived, finished)


def _respondent(poll: Poll, crowd: Crowd, rng: Generator) -> Respondent | NoisyPerson:
    weights = np.array(list(crowd.models.values()))
    model = list(crowd.models)[rng.choice(len(weights), p=weights / weights.sum())]
    if crowd.temperament:
        return crowd.temperament.person(model, poll.size, rng)
    return simulated_person(model, poll.size, crowd.error_rate, rng)


@dataclass
class _Visit:
    poll: Poll
    state: Participation
    now: float
    rng: Generator

    def take(self, respondent: Respondent | NoisyPerson) -> Participation:
        self._tap(Action.START)
        while self.state.stage is not Stage.ENDED:
            if self.state.stage is Stage.BUDGET:
                shares = IssueOrder.of(self.poll, self.state.seed).shown(respondent.ideal)
                self._send(Typed(" ".join(map(str, shares))))
                self._tap(Action.CONFIRM)
            elif self.state.stage is Stage.INTRODUCTION:
                self._tap(Action.BEGIN)
            elif self.state.stage is Stage.PRACTICE:
                self._answer(self.state.unpicked)
            elif self.state.stage is Stage.OWN_QUESTION:
                self._answer_own(self.state.own_question(self.poll))
            else:
                self._answer(respondent.answer(self.state.question, self.rng))
        return self.state

    def _answer(self, order: Answer) -> None:
        for index in order[:-1]:
            self._tap(Action.PICK, index)
        if len(order) > 2:
            self._tap(Action.CONFIRM)

    def _answer_own(self, question: OwnQuestion) -> None:
        """At random, whatever the person's model, and seldom in a way that screens them out."""
        if question.may_skip and self.rng.random() < _SKIPPING:
            return self._tap(Action.SKIP)
        if question.takes_words:
            return self._send(Typed("A simulated answer"))
        values = question.values or _plausible_numbers(question)
        accepted = [index for index, value in enumerate(values) if question.accepts(value)]
        is_any = not accepted or self.rng.random() < _NOT_MINDING_ACCEPT
        index = int(self.rng.integers(len(values)) if is_any else self.rng.choice(accepted))
        return (
            self._tap(Action.PICK, index)
            if question.values
            else self._send(Typed(str(values[index])))
        )

    def _tap(self, action: Action, index: int = 0) -> None:
        self._send(Tapped(self.state.id, self.state.revision, action, index))

    def _send(self, event: Event) -> None:
        shown = replace(self.state, shown_at=self.now)
        self.now += self.poll.alertness.min_seconds + _TYPICAL_SECONDS * self.rng.lognormal(
            sigma=0.5
        )
        context = Context(self.poll, self.now, operator.call, display=self.poll.display)
        after = step(shown, event, context).state
        if after.revision == self.state.revision:
            raise RuntimeError(f"The survey did not take {event} at {self.state.stage}.")
        self.state = after


def _plausible_numbers(question: OwnQuestion) -> list[int]:
    """Whole numbers across what is accepted and a tenth beyond it, within min and max."""
    low = question.min if question.min is not None else min(0, (question.max or 100) - 100)
    high = question.max if question.max is not None else low + 100
    start, stop = question.accept or (low, high)
    margin = (stop - start) / 10
    numbers = np.unique(np.linspace(start - margin, stop + margin, 200).round()).astype(int)
    return [number for number in numbers.tolist() if question.is_in_range(number)] or [low]
