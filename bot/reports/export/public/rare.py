"""Who could be recognised in a public archive by their answers to own questions.

A person's combination is all their own answers in the archive, since one code joins its polls.
It is shared by everyone in the same poll who gave all those answers too. So whoever skipped a
question hides among all who match the rest, and whoever answered none is never rare.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from bot.polls.parts.own_questions import OwnAnswer
from bot.reports.data.study import Study

FEWEST = 5  # people who must share a combination

Combination = frozenset[tuple[str, OwnAnswer]]  # of questions' names with their answers


class Rare(NamedTuple):
    """A combination that too few people in a poll share."""

    poll: str
    combination: Combination
    people: Sequence[str]  # the codes of those whose answers are just these
    sharing: int


class Combinations:
    """Everyone's own answers, in studies as their data files have them."""

    def __init__(self, studies: Sequence[Study]) -> None:
        self._polls = {x.poll.code: [record.participant for record in x.records] for x in studies}
        self._given: dict[str, set[tuple[str, OwnAnswer]]] = defaultdict(set)
        for study in studies:
            for record in study.records:
                answers = record.state.own_answers.items()
                self._given[record.participant].update(x for x in answers if x[1] is not None)

    @property
    def questions(self) -> list[str]:
        """The names of those that someone answered, with the fewest different answers first."""
        different = Counter(name for name, _ in set().union(*self._given.values()))
        return sorted(different, key=lambda name: (different[name], name))

    def rare(self, questions: Collection[str]) -> list[Rare]:
        """The rare combinations of answers to these questions, the rarest first."""
        found = [rare for poll in self._polls for rare in self._rare_in(poll, questions)]
        return sorted(found, key=lambda rare: rare.sharing)

    def to_leave_out(self, wanted: str | None) -> list[str]:
        """Questions without which nobody is rare. The `wanted` one is kept if it can be."""
        kept: list[str] = []
        questions = self.questions
        for name in sorted(questions, key=lambda name: name != wanted):
            if not self.rare([*kept, name]):
                kept.append(name)
        return [name for name in questions if name not in kept]

    def _rare_in(self, poll: str, questions: Collection[str]) -> Iterator[Rare]:
        holders: dict[Combination, list[str]] = defaultdict(list)
        # For each answer, a bit for each person who gave it: as sets, a large poll takes minutes.
        givers: dict[tuple[str, OwnAnswer], int] = defaultdict(int)
        for place, person in enumerate(self._polls[poll]):
            if combination := frozenset(x for x in self._given[person] if x[0] in questions):
                holders[combination].append(person)
            for answer in combination:
                givers[answer] |= 1 << place
        for combination, people in holders.items():
            sharing = reduce(and_, (givers[answer] for answer in combination)).bit_count()
            if sharing < FEWEST:
                yield Rare(poll, combination, people, sharing)
