"""The order in which one person sees and types the issues.

The ideal, the questions and all that follows from them are in the poll's order. A budget that is
still being typed (`drafts`, `known`) is in the person's. So budgets are turned round in just two
places: `in_poll_order` when the ideal is confirmed, and `as_seen` when a screen is rendered.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Self, TypeVar

from bot.polls.poll import Poll
from bot.survey.state import Participation
from strategies import Option, Question

T = TypeVar("T")


@dataclass(frozen=True)
class IssueOrder:
    """`issues[0]` is the poll's index of the issue that stands first for this person."""

    issues: tuple[int, ...]

    @classmethod
    def of(cls, poll: Poll, seed: int) -> Self:
        """The order of the person with this seed.

        It is not stored, so it must never change. Hence a hash: Python may change its shuffle.
        """
        issues = list(range(poll.size))
        if poll.shuffle_issues:
            issues.sort(key=lambda issue: sha256(f"{seed} {issue}".encode()).digest())
        return cls(tuple(issues))

    def shown(self, by_issue: Sequence[T]) -> tuple[T, ...]:
        """Put names or shares that are in the poll's order into the person's."""
        return tuple(by_issue[issue] for issue in self.issues)

    def in_poll_order(self, by_place: Sequence[T]) -> tuple[T, ...]:
        """Put shares that are in the person's order into the poll's."""
        return tuple(by_place[self.issues.index(issue)] for issue in range(len(self.issues)))

    def as_seen(self, state: Participation) -> Participation:
        """A participation with its budgets in the person's order. It is for showing only."""
        questions = tuple(map(self._question, state.questions))
        return replace(state, ideal=state.ideal and self.shown(state.ideal), questions=questions)

    def _question(self, question: Question) -> Question:
        options = (Option(x.role, tuple(map(self.shown, x.years))) for x in question.options)
        return replace(question, options=tuple(options))
