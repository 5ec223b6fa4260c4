"""Simulated people who take a poll once, and from whom any number of polls can be drawn."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, partial
from math import ceil

import numpy as np

from bot.polls.poll import Poll
from bot.reports.data.fits import answered
from bot.reports.data.records import Record, make_record
from bot.reports.data.shares import KindShares, estimate_shares
from bot.reports.data.study import Study
from bot.reports.stats.extras import Extras
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.rivals import Rivalry
from bot.survey.state import Outcome, Participation, StoredAnswer
from strategies import Answer, Budget, Question, Unsuitable, draw, fails_check, interview
from strategies.crowds import Temperament
from strategies.fitting.fits import weigh_people
from strategies.fitting.shares import Weighed
from strategies.questions import EXTRAS

_ASKED_ALIKE = 4  # so many people with one behaviour and ideal share their fixed questions
_MOST_DRAWN = 1 / 4  # of a behaviour's people in one poll; beyond it, people are drawn twice


class Pool:
    """Everyone who has been simulated, by behaviour. `add` them all first, and then `draw` polls.

    They skip the conversation, which is five times quicker, and so also the poll's own questions.
    """

    def __init__(self, poll: Poll, temperament: Temperament, seed: int) -> None:
        self._poll, self._temperament, self._rng = poll, temperament, np.random.default_rng(seed)
        self._questions = cache(partial(draw, poll.strategy, **poll.drawing_keys))
        self._first_seed = int(self._rng.integers(2**30))
        self._asked: Counter[tuple[str, Budget]] = Counter()
        self.everyone = Analysis(Study(poll, True, poll.strategy, 0, None, None, []))
        self.started: Counter[str] = Counter()
        self.counted: dict[str, list[Record]] = defaultdict(list)

    def add(self, behaviour: str) -> None:
        """Let one more person start, and keep them if they count."""
        self.started[behaviour] += 1
        with suppress(Unsuitable):
            state, study = self._take_part(behaviour), self.everyone.study
            if (record := make_record(state, str(state.id), study.strategy)).counted:
                self.counted[behaviour].append(record)
                study.records.append(record)
                study.layout.note((), record.scores)

    def counting(self, mix: Mapping[str, float]) -> list[float]:
        """Of all who start in such a crowd, the share who have each behaviour and count."""
        return [share * len(self.counted[x]) / self.started[x] for x, share in mix.items()]

    def draw(self, mix: Mapping[str, float], people: int) -> Analysis:
        """A poll of such a crowd in which so many count. Its slow parts are the pool's."""
        shares, everyone = np.array(self.counting(mix)), self.everyone
        counts = zip(mix, self._rng.multinomial(people, shares / shares.sum()), strict=True)
        records = [record for name, count in counts if count for record in self._some(name, count)]
        drawn = Analysis(replace(everyone.study, records=records), is_rough=True)
        drawn.results, drawn.tapping = everyone.results, everyone.tapping
        drawn.even_crowd = everyone.even_crowd
        drawn.extras = Extras(*(_of(records, part) for part in vars(everyone.extras).values()))
        drawn.rivalry = Rivalry([], Counter(), partial(self._shares, records))
        return drawn

    def _take_part(self, behaviour: str) -> Participation:
        """Raises Unsuitable as soon as the person is turned away or has failed the checks."""
        poll, number, failed = self._poll, self.started.total(), 0
        # Each behaviour gets the same row of characters, so that luck favours none of them.
        rng = np.random.default_rng([self._first_seed, self.started[behaviour]])
        person = self._temperament.person(behaviour, poll.size, rng)
        ideal, strategy = person.ideal, poll.strategy

        def respond(question: Question) -> Answer:
            nonlocal failed
            answer = person.answer(question, rng)
            failed += fails_check(question, answer)
            is_out = question.kind not in EXTRAS and strategy.screens_out(question, answer)
            if is_out or failed > poll.alertness.max_failures:
                raise Unsuitable("left_out")
            return answer

        if strategy.adapts:
            seed = self._first_seed + number
            questions, orders = interview(strategy, ideal, seed, respond, **poll.drawing_keys)
        else:
            seed = self._first_seed + self._asked[behaviour, ideal] // _ASKED_ALIKE
            self._asked[behaviour, ideal] += 1
            questions = self._questions(ideal, seed)
            orders = tuple(map(respond, questions))
        answers = tuple(StoredAnswer(order, None, 0, False) for order in orders)
        return Participation(
            *(number, 0, number, seed, poll.default_language),
            outcome=Outcome.COMPLETED,
            ideal=ideal,
            questions=questions,
            answers=answers,
        )

    def _some(self, behaviour: str, count: int) -> Iterator[Record]:
        """If the pool is small it stands several times over, or all its polls would be alike."""
        kept = self.counted[behaviour]
        copies = ceil(count / _MOST_DRAWN / len(kept))
        for place in self._rng.choice(copies * len(kept), count, replace=False).tolist():
            copy, record = place // len(kept), kept[place % len(kept)]
            yield replace(record, participant=f"{record.participant}.{copy}") if copy else record

    def _shares(self, records: Sequence[Record]) -> KindShares | None:
        people = (self._weighed[record.state.id] for record in records)
        return estimate_shares(people, self.everyone.models, is_rough=True)

    @cached_property
    def _weighed(self) -> dict[int, Weighed]:
        records = self.everyone.study.records
        people, _ = weigh_people(map(answered, records), self.everyone.models)
        return {record.state.id: person for record, person in zip(records, people, strict=True)}


def _of(records: Sequence[Record], by_participant: Mapping[str, float]) -> dict[str, float]:
    """The values of these people. A copy has its original's."""
    originals = ((x.participant, str(x.state.id)) for x in records if by_participant)
    return {who: by_participant[first] for who, first in originals if first in by_participant}
