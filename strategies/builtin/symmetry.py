"""issue_symmetry and sign_symmetry: a comparison, asked again with issues or signs swapped."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar

from numpy.random import Generator

from strategies.budgets import MAX_ISSUES, Budget, Deviation, as_budgets, moved, rotated, scaled
from strategies.builtin.common import commonest_share, grouped, unfunded_issue
from strategies.chance import share_by_chance
from strategies.grids import Grid, mirrored_grid
from strategies.questions import Choice, Question, pair
from strategies.results import FULLY_CONSISTENT, Invariance, Levels, Results, Share
from strategies.strategy import Scores, Strategy

_SAMPLED_BUDGETS = 128


class Symmetry(Strategy):
    # With two issues, swapping the issues and swapping the signs are the same thing.
    sizes = range(3, MAX_ISSUES + 1)
    default_repeats = 4
    groups: ClassVar[int]
    invariance: ClassVar[Invariance]
    broken_by: ClassVar[str]  # the simulated people who lack the symmetry

    @abstractmethod
    def grid(self, ideal: Budget) -> Grid:
        """The budgets whose deviation from the ideal is valid in all its variants."""

    @abstractmethod
    def variants(self, deviation: Deviation) -> list[Deviation]:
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
        variants = self.question_count(issues) // self.groups
        return Results(
            "{} of the groups of equivalent questions were answered alike throughout",
            (
                Share(f"Groups answered alike {self.invariance.change}", "consistency"),
                FULLY_CONSISTENT,
            ),
            (
                Levels(
                    "Groups answered alike throughout",
                    "consistency",
                    out_of=self.groups,
                    heading="Groups",
                ),
            ),
            {"consistency": share_by_chance(self.groups, 2 / 2**variants)},
            {
                "consistency": "The share of the groups that were answered alike throughout",
                "tag_group": "The questions of a group are images of one comparison",
            },
            invariance=self.invariance,
            about_asymmetry=True,
            plan_for=(self.broken_by,),
            plan_against="l2",
            procedure=(
                f"Each of {self.groups} comparisons between two changes from the ideal was also "
                f"asked {self.invariance.change}."
            ),
        )

    def _groups(self, ideal: Budget, rng: Generator) -> Iterator[list[tuple[Deviation, Deviation]]]:
        pool = [
            change
            for change in as_budgets(self.grid(ideal).sample(rng, _SAMPLED_BUDGETS) - ideal)
            if any(change)
        ]
        asked: set[frozenset[Deviation]] = set()
        for number in rng.permutation(len(pool) ** 2):
            first, second = pool[number // len(pool)], pool[number % len(pool)]
            comparisons = list(zip(self.variants(first), self.variants(second), strict=True))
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


class IssueSymmetry(Symmetry):
    """Two deviations from the ideal, compared in every rotation of the issues."""

    name = "issue_symmetry"
    summary = "Does a change count the same in every issue?"
    aliases = ("component_symmetry_test",)
    groups = 4
    invariance = Invariance("issue symmetry", "with the issues rotated")
    broken_by = "per_issue"

    def question_count(self, issues: int) -> int:
        return self.groups * issues

    def grid(self, ideal: Budget) -> Grid:
        # Rotation gives every cut to the smallest issue once, so no cut may exceed that share.
        return Grid([share - min(ideal) for share in ideal])

    def variants(self, deviation: Deviation) -> list[Deviation]:
        return [rotated(deviation, places) for places in range(len(deviation))]


class SignSymmetry(Symmetry):
    """Two deviations from the ideal, compared as they are and with their signs reversed."""

    name = "sign_symmetry"
    summary = "Does a cut count the same as an equal increase?"
    aliases = ("sign_symmetry_test",)
    groups = 6
    invariance = Invariance("sign symmetry", "with cuts and increases swapped")
    broken_by = "per_sign"

    def question_count(self, issues: int) -> int:
        return self.groups * 2

    def grid(self, ideal: Budget) -> Grid:
        return mirrored_grid(ideal)

    def variants(self, deviation: Deviation) -> list[Deviation]:
        return [deviation, scaled(deviation, -1)]
