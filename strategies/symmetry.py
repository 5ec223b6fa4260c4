"""What the symmetry strategies share: one comparison, asked again under a transformation."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar

from numpy.random import Generator

from strategies.budgets import Budget, Deviation, as_budgets, moved
from strategies.chance import share_by_chance
from strategies.filters import unfunded_issue
from strategies.grids import Grid
from strategies.questions import Choice, Question, pair
from strategies.results import (
    FULLY_CONSISTENT,
    Levels,
    Results,
    Share,
)
from strategies.scoring import commonest_share, grouped
from strategies.strategy import MAX_ISSUES, Scores, Strategy

_POOL = 128


class Symmetry(Strategy):
    # With two issues, swapping the issues and swapping the signs are the same thing.
    sizes = range(3, MAX_ISSUES + 1)
    groups: ClassVar[int]

    @abstractmethod
    def grid(self, ideal: Budget) -> Grid:
        """The budgets whose deviation from the ideal is valid in all its images."""

    @abstractmethod
    def images(self, deviation: Deviation) -> list[Deviation]:
        """A deviation and its transformations, which a symmetric person values alike."""

    def refusal(self, ideal: Budget) -> str | None:
        return unfunded_issue(ideal)

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        for group, comparisons in zip(range(self.groups), self._groups(ideal, rng), strict=False):
            for first, second in comparisons:
                budgets = {"first": moved(ideal, first), "second": moved(ideal, second)}
                yield pair(budgets, group=group + 1)

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("consistency",)

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        groups = grouped(choices, "group").values()
        return {"consistency": sum(commonest_share(group) == 1 for group in groups) / len(groups)}

    def results(self, issues: int) -> Results:
        images = self.question_count(issues) // self.groups
        return Results(
            "{} of the groups of equivalent questions were answered alike throughout",
            (Share("Consistent groups", "consistency"), FULLY_CONSISTENT),
            (Levels("Groups answered alike throughout", "consistency", out_of=self.groups),),
            {"consistency": share_by_chance(self.groups, 2 / 2**images)},
            {
                "consistency": "The share of the groups in which one role won throughout",
                "tag_group": "The questions of a group are images of one comparison",
            },
        )

    def _groups(self, ideal: Budget, rng: Generator) -> Iterator[list[tuple[Deviation, Deviation]]]:
        pool = [
            change
            for change in as_budgets(self.grid(ideal).sample(rng, _POOL) - ideal)
            if any(change)
        ]
        asked: set[frozenset[Deviation]] = set()
        for number in rng.permutation(len(pool) ** 2):
            first, second = pool[number // len(pool)], pool[number % len(pool)]
            comparisons = list(zip(self.images(first), self.images(second), strict=True))
            new = set(map(frozenset, comparisons)) - asked
            if len(new) == len(comparisons) and _differ_in_size(first, second):
                asked |= new
                yield comparisons


def _differ_in_size(first: Deviation, second: Deviation) -> bool:
    """Someone who goes by l1, l2 or linf must not be left to toss a coin, and look asymmetric."""
    return all(one != other for one, other in zip(_sizes(first), _sizes(second), strict=True))


def _sizes(deviation: Deviation) -> tuple[int, int, int]:
    magnitudes = [abs(change) for change in deviation]
    return sum(magnitudes), sum(size * size for size in magnitudes), max(magnitudes)
