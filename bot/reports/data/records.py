"""A participation with its scores, packed so that tens of thousands fit in memory.

The bot's own process imports this, so it must load nothing heavy.
"""

import pickle
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from itertools import starmap
from operator import attrgetter

from pydantic_core import from_json, to_json

from bot.reports.data.pace import is_too_fast
from bot.survey.standing import why_left_out
from bot.survey.state import LETTERS, Participation, StoredAnswer
from strategies import (
    Answer,
    Budget,
    Choice,
    Question,
    Scores,
    Strategy,
    fails_check,
    straight_lined,
)
from strategies.extras import agreed_with_self, left_ideal
from strategies.questions import EXTRAS, TEST, Tag, ranked_roles

WHO_COUNTS = (
    "completed participations without straight-lining (one letter in every test question) "
    "that no researcher has excluded"
)

_FIELDS = attrgetter(*(x.name for x in fields(StoredAnswer)))  # a tuple pickles far quicker


@dataclass(frozen=True, slots=True)
class Record:
    """One participation with its scores, as reports use it."""

    participant: str
    state: Participation  # without its questions and answers, which are in `packed`
    left_out: str | None  # why it is not in the results
    answered: int  # without probes and repeats
    failed_checks: int
    straight_lined: bool
    too_fast: bool
    left_ideal: tuple[bool, ...]  # in each answered probe
    agreed_with_self: tuple[bool, ...]  # in each answered repeat
    scores: Scores  # empty unless every question before the probes and repeats was answered
    choices: tuple[Choice, ...]  # this and the next two: of the answered test questions
    letters: str
    seconds: tuple[float | None, ...]  # None where the time is unknown
    displays: tuple[str, ...]  # the forms in which questions are known to have been shown
    packed: bytes
    issue_order: tuple[int, ...] = ()  # as in IssueOrder; empty unless the poll shuffles its issues

    @property
    def counted(self) -> bool:
        return self.left_out is None

    @property
    def duration(self) -> float | None:
        start, finish = self.state.started_at, self.state.finished_at
        return None if start is None or finish is None else round(finish - start, 3)

    def questions_and_answers(self) -> tuple[Sequence[Question], Sequence[StoredAnswer]]:
        """As stored, alertness checks included. Each call unpacks them anew."""
        questions, answers = pickle.loads(zlib.decompress(self.packed))
        return questions, tuple(starmap(StoredAnswer, answers))


def make_record(state: Participation, participant: str, strategy: Strategy | None) -> Record:
    """Score a participation and pack it. No probe or repeat enters a score or a flag."""
    asked, orders = state.questions, state.orders
    own = [question for question in asked if question.kind not in EXTRAS]  # these come first
    tests = [(q, given) for q, given in zip(asked, state.answers, strict=False) if q.kind == TEST]
    scores: Scores = {}
    if strategy and own and len(orders) >= len(own):
        scores = plain_scores(strategy, state.grid_ideal, own, orders[: len(own)])
    return Record(
        participant,
        replace(state, questions=(), answers=()),
        left_out=why_left_out(state),
        answered=min(len(orders), len(own)),
        failed_checks=sum(map(fails_check, asked, orders)),
        straight_lined=straight_lined(asked, orders),
        too_fast=is_too_fast(asked, state.answers),
        left_ideal=tuple(left_ideal(asked, orders)),
        agreed_with_self=tuple(agreed_with_self(asked, orders)),
        scores=scores,
        choices=tuple(_choice(ranked_roles(q, g.order), *q.tags.items()) for q, g in tests),
        letters="".join(LETTERS[given.order[0]] for _, given in tests),
        seconds=tuple(given.seconds for _, given in tests),
        displays=tuple(sorted({given.display for given in state.answers if given.display})),
        packed=zlib.compress(pickle.dumps((asked, list(map(_FIELDS, state.answers)))), level=1),
    )


def plain_scores(
    strategy: Strategy, ideal: Budget, questions: Sequence[Question], answers: Sequence[Answer]
) -> Scores:
    """A plug-in may hand back NumPy's values, and NaN for a score that is undefined."""
    scores = strategy.score(ideal, questions, answers)
    text = to_json(scores, inf_nan_mode="null", fallback=lambda value: value.tolist())
    plain: Scores = from_json(text)
    return plain


@lru_cache(maxsize=100_000)  # equal choices share one object, which saves memory
def _choice(ranking: tuple[str, ...], *tags: tuple[str, Tag]) -> Choice:
    return Choice(ranking, dict(tags))
