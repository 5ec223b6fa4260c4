"""Rankings of the same gain, or the same loss, given to each issue in turn."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product

from numpy.random import Generator

from strategies.budgets import Budget, concentrated, moved
from strategies.filters import too_little_to_lose
from strategies.questions import TEST, Choice, Option, Question
from strategies.strategy import Scores, Strategy

_SIGNS = (1, -1)
_FRACTIONS = (Fraction(1, 5), Fraction(2, 5))


class IssueWeights(Strategy):
    name = "issue_weights"
    summary = "Do people rank the issues alike at every size of change?"
    aliases = ("preference_ranking_survey",)
    # With two issues a gain is the other's loss; with seven, both amounts round to 1.
    sizes = range(3, 7)

    def refusal(self, ideal: Budget) -> str | None:
        return too_little_to_lose(ideal)

    def question_count(self, issues: int) -> int:
        return len(_SIGNS) * len(_FRACTIONS)

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        others = len(ideal) - 1
        for sign, fraction in product(_SIGNS, _FRACTIONS):
            amount = max(1, round(fraction * min(ideal) * 2 / others))
            options = _options(ideal, sign * amount * others)
            yield Question(TEST, options, {"amount": amount, "sign": sign})

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("consistency", "priority_consistency")

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        # Whoever cares most for an issue ranks its gain first and its loss last.
        priorities = [choice.ranking[:: int(choice.tags["sign"])] for choice in choices]
        return {
            "consistency": _agreement([choice.ranking for choice in choices]),
            "priority_consistency": _agreement(priorities),
        }


def _options(ideal: Budget, change: int) -> tuple[Option, ...]:
    return tuple(
        Option(f"issue_{issue + 1}", (moved(ideal, concentrated(change, issue, len(ideal))),))
        for issue in range(len(ideal))
    )


def _agreement(rankings: Sequence[tuple[str, ...]]) -> float:
    """The share of pairs of issues that all the rankings put in the same order."""
    ordered_pairs = [set(combinations(ranking, 2)) for ranking in rankings]
    return len(set.intersection(*ordered_pairs)) / len(ordered_pairs[0])
