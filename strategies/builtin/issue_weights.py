"""Rankings of the same gain, or the same loss, given to each issue in turn."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import comb

import numpy as np
from numpy.random import Generator

from strategies.budgets import Budget, concentrated, moved
from strategies.builtin.common import too_little_to_lose
from strategies.questions import TEST, Choice, Option, Question
from strategies.results import (
    Breakdown,
    Claim,
    Contender,
    Distribution,
    Levels,
    Mark,
    Results,
    Share,
    issue_label,
)
from strategies.strategy import Scores, Strategy

_SIGNS = (1, -1)
_FRACTIONS = (Fraction(1, 5), Fraction(2, 5))
# L1 and L2 tie all the options, and KL and Leontief at least those of equal shares.
_FOLLOWERS = ("l1", "l2", "kl")
_REVERSERS = ("l1", "l2", "leontief")
_MEANINGS = {
    "consistency": "The share of pairs of issues ordered alike in all four rankings",
    "priority_consistency": "The share of pairs ordered alike once losses' rankings are reversed",
    "tag_amount": "The percentage points by which each of the other issues moves",
    "tag_sign": "1 if the role's issue gains, -1 if it loses",
}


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
        priorities = [x.ranking if x.tags["sign"] == 1 else x.ranking[::-1] for x in choices]
        return {
            "consistency": _agreement([choice.ranking for choice in choices]),
            "priority_consistency": _agreement(priorities),
        }

    def results(self, issues: int) -> Results:
        pairs, chance = comb(issues, 2), _agreement_by_chance(issues)
        alike = Contender(
            "{} of the people ranked the issues alike in all four rankings",
            Share(
                "People who always rank the issues alike", "consistency", 1, followers=_FOLLOWERS
            ),
            claims=(
                Claim("Yes, most do, which points to issue-specific weights.", at_least=0.5),
                Claim("Some people do, which points to issue-specific weights."),
            ),
        )
        alike_reversed = Share(
            "People who rank the issues alike once losses are reversed",
            "priority_consistency",
            1,
            followers=_REVERSERS,
        )
        return Results(
            alike.finding,
            (
                alike.share,
                Share("Mean consistency", "consistency", followers=_FOLLOWERS),
                alike_reversed,
                Share(
                    "Mean consistency, losses reversed",
                    "priority_consistency",
                    followers=_REVERSERS,
                ),
            ),
            (
                Levels(
                    "Pairs of issues ordered alike in all rankings",
                    "consistency",
                    out_of=pairs,
                    heading="Pairs",
                ),
                Levels(
                    "Pairs of issues ordered alike, losses reversed",
                    "priority_consistency",
                    out_of=pairs,
                    heading="Pairs",
                ),
                Breakdown(
                    "People who order a pair alike in all rankings",
                    "Issues",
                    _alike,
                    1 / 8,
                    chart=False,
                ),
            ),
            {"consistency": chance, "priority_consistency": chance},
            _MEANINGS,
            contenders=(alike,),
            asks_about_weights=True,
            plan_for=("per_issue",),
            plan_against="l2",
            question="whether anyone keeps one order of the issues, as with issue-specific weights",
            procedure=(
                "Each was a ranking of the same gain, or the same loss, given to each issue in "
                "turn, at two sizes."
            ),
            no_sign="Hardly anyone kept one order, but noise can hide issue-specific weights.",
            also=(alike_reversed,),
            notes=("One slip breaks a person's order, so more people may have weights.",),
        )


def _options(ideal: Budget, change: int) -> tuple[Option, ...]:
    return tuple(
        Option(f"issue_{issue + 1}", (moved(ideal, concentrated(change, issue, len(ideal))),))
        for issue in range(len(ideal))
    )


def _agreement(rankings: Sequence[tuple[str, ...]]) -> float:
    """The share of pairs of issues that all the rankings put in the same order."""
    ordered_pairs = [set(combinations(ranking, 2)) for ranking in rankings]
    return len(set.intersection(*ordered_pairs)) / len(ordered_pairs[0])


def _alike(choices: Sequence[Choice]) -> Iterator[Mark]:
    for one, other in combinations(sorted(choices[0].ranking), 2):
        orders = {choice.ranking.index(one) < choice.ranking.index(other) for choice in choices}
        yield Mark(f"{issue_label(one)} vs {issue_label(other)}", len(orders) == 1)


@cache
def _agreement_by_chance(issues: int) -> Distribution:
    """Counts the ways to each set of pairs (as bits) that still agree with the first ranking."""
    pairs = list(combinations(range(issues), 2))
    rankings = [
        sum((places[a] < places[b]) << bit for bit, (a, b) in enumerate(pairs))
        for places in permutations(range(issues))
    ]
    every_set = np.arange(2 ** len(pairs))
    odds = (every_set == every_set[-1]).astype(float)
    for _ in range(len(_SIGNS) * len(_FRACTIONS) - 1):
        sets = np.flatnonzero(odds)
        after = (np.bincount(sets & ranking, odds[sets], len(odds)) for ranking in rankings)
        odds = sum(after, np.zeros(len(odds))) / len(rankings)
    by_count = np.bincount(np.bitwise_count(every_set), odds)
    return {count / len(pairs): float(share) for count, share in enumerate(by_count)}
