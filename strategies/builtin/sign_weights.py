"""One issue's loss spread over the others as gains, against the exact opposite."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from numpy.random import Generator

from strategies.budgets import MAX_ISSUES, Budget, concentrated, moved, scaled
from strategies.builtin.common import commonest_share, grouped, rest_of, share, too_little_to_lose
from strategies.chance import commonest_by_chance, share_by_chance
from strategies.questions import Choice, Question, pair
from strategies.results import (
    FULLY_CONSISTENT,
    Breakdown,
    Claim,
    Contender,
    Distribution,
    Levels,
    Mark,
    Matrices,
    Results,
    Share,
    yes_or_no,
)
from strategies.strategy import Scores, Strategy

_AMOUNTS = ("Smallest cut", "Small cut", "Large cut", "Largest cut")
_LEVELS = len(_AMOUNTS)
_LOSS = "concentrated_loss"
_STEADY, _MONOTONE = "Never", "Once at most"
_LEAST_LEAN = 0.55  # simulated l1 people with strong weights on the issues lean up to so far
_LEGEND = {_LOSS: "One large cut", "concentrated_gain": "Several small cuts"}
_MEANINGS = {
    f"share_{_LOSS}": "The share of the pairs in which one large cut won",
    "consistency": "The share of the pairs won by the side that won more often",
    "monotone": "Every issue switches side at most once as the amount grows",
    "matrix": "The roles chosen, as JSON: a row per issue, smallest amount first",
    "tag_issue": "The issue that loses or gains the whole amount",
    "tag_amount": "The percentage points that it loses or gains",
    "tag_fallback": "The issue had too little for the planned amount",
}


class SignWeights(Strategy):
    name = "sign_weights"
    summary = "Is one large cut preferred to several small ones?"
    aliases = ("asymmetric_loss_distribution",)
    sizes = range(3, MAX_ISSUES + 1)  # with two issues no change is spread

    def refusal(self, ideal: Budget) -> str | None:
        return too_little_to_lose(ideal)

    def question_count(self, issues: int) -> int:
        return _LEVELS * issues

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        unit = max(1, min(ideal) // 10) * (len(ideal) - 1)
        planned = [unit * level for level in range(1, _LEVELS + 1)]
        for issue, available in enumerate(ideal):
            for amount in _affordable(planned, available):
                gain = concentrated(amount, issue, len(ideal))
                budgets = {
                    _LOSS: moved(ideal, scaled(gain, -1)),
                    "concentrated_gain": moved(ideal, gain),
                }
                yield pair(budgets, issue=issue + 1, amount=amount, fallback=amount not in planned)

    def score_names(self, issues: int) -> tuple[str, ...]:
        return (f"share_{_LOSS}", "consistency", "monotone", "matrix")

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        rows = _rows(choices)
        return {
            f"share_{_LOSS}": share(choices, _LOSS),
            "consistency": commonest_share(choices),
            "monotone": _most_switches(rows) <= 1,
            "matrix": [[choice.role for choice in row] for row in rows],
        }

    def results(self, issues: int) -> Results:
        pairs, loss = self.question_count(issues), f"share_{_LOSS}"
        # Of the ways to answer one issue's pairs, 2 never switch and 2 more switch at each gap.
        steady, monotone = ((ways / 2**_LEVELS) ** issues for ways in (2, 2 * _LEVELS))
        by_chance: Distribution = {_STEADY: steady, _MONOTONE: monotone}
        large_cut = Share(
            "Choices for one large cut (the satisfaction model)", loss, followers=("l1", "l2")
        )
        sides = (
            Contender(
                "{} of the choices were for one large cut rather than several small ones",
                large_cut,
                claims=_claims("yes", ": people prefer one large cut, which is sign asymmetry."),
                camp="prefer one large cut (sign asymmetry)",
            ),
            Contender(
                "{} of the choices were for several small cuts rather than one large one",
                rest_of(large_cut, "Choices for several small cuts"),
                claims=_claims(
                    "no", ": people prefer several small cuts, which is sign asymmetry."
                ),
                camp="prefer several small ones",
            ),
        )
        return Results(
            sides[0].finding,
            (
                large_cut,
                Share("People who always follow the satisfaction model", loss, 1),
                FULLY_CONSISTENT,
                Share("People who switch sides at most once per issue", "monotone", True),
            ),
            (
                Levels(
                    "Choices for one large cut over several small ones", loss, heading="Choices"
                ),
                Breakdown(
                    "Choices for one large cut, by issue", "Issue", _cells, 0.5, columns=_AMOUNTS
                ),
                Breakdown(
                    "Switching sides as the amount grows",
                    "In every issue",
                    _switching,
                    by_chance,
                    total=False,
                ),
                Matrices(
                    "Each person's choices by issue and amount",
                    "matrix",
                    "Size of the cut",
                    _LEGEND,
                ),
            ),
            {
                loss: share_by_chance(pairs),
                "consistency": commonest_by_chance(pairs),
                "monotone": {True: monotone, False: 1 - monotone},
            },
            _MEANINGS,
            contenders=sides,
            question="whether people prefer one large cut or several small ones",
            procedure=(
                "Each pair set a cut in one issue, spread over the others as gains, against the "
                "exact opposite, for every issue and four sizes."
            ),
            about_asymmetry=True,
            plan_for=("per_sign",),
            plan_against="l2",
            blind_spot=(
                f"A lean of up to {_LEAST_LEAN:.0%} supports no claim, since unequal weights on "
                "the issues give one too."
            ),
        )


def _claims(word: str, rest: str) -> tuple[Claim, ...]:
    *firm, leaning = yes_or_no(word, rest)
    return (*firm, replace(leaning, at_least=_LEAST_LEAN))


def _affordable(planned: Sequence[int], available: int) -> list[int]:
    """The planned losses, with the largest unused ones in place of those that are too large."""
    kept = [amount for amount in planned if amount <= available]
    unused = [amount for amount in range(available, 0, -1) if amount not in kept]
    return sorted((kept + unused)[: len(planned)])


def _rows(choices: Sequence[Choice]) -> list[list[Choice]]:
    """A row per issue, smallest amount first."""
    by_amount = sorted(choices, key=lambda choice: choice.tags["amount"])
    return list(grouped(by_amount, "issue").values())


def _most_switches(rows: Sequence[Sequence[Choice]]) -> int:
    return max(sum(a.role != b.role for a, b in pairwise(row)) for row in rows)


def _cells(choices: Sequence[Choice]) -> Iterator[Mark]:
    for issue, row in enumerate(_rows(choices), 1):
        for amount, choice in zip(_AMOUNTS, row, strict=True):
            yield Mark(f"{{issue_{issue}}}", choice.role == _LOSS, amount)


def _switching(choices: Sequence[Choice]) -> list[Mark]:
    switches = _most_switches(_rows(choices))
    return [Mark(_STEADY, switches == 0), Mark(_MONOTONE, switches <= 1)]
