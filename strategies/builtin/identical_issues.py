"""Money moved one way or the other between two issues that the ideal funds equally."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from numpy.random import Generator
from pydantic import Field

from strategies.budgets import Budget, transferred
from strategies.builtin.common import USUAL_MODELS, commonest_share, wins
from strategies.chance import commonest_by_chance
from strategies.questions import Choice, Question, pair
from strategies.results import (
    MEAN_CONSISTENCY,
    Breakdown,
    Claim,
    Contender,
    Levels,
    Results,
    Share,
    issue_label,
)
from strategies.strategy import MAX_PAIRS, Scores, Strategy


class IdenticalIssues(Strategy):
    name = "identical_issues"
    summary = "Is one of two equally funded issues favoured?"
    aliases = ("identity_asymmetry",)

    num_pairs: int = Field(
        default=10, ge=1, le=MAX_PAIRS, description="How many pairs; also the least equal share"
    )

    def refusal(self, ideal: Budget) -> str | None:
        return "no_equal_shares" if _largest_equal_share(ideal) < self.num_pairs else None

    def question_count(self, issues: int) -> int:
        return self.num_pairs

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        share = _largest_equal_share(ideal)
        first = ideal.index(share)
        second = ideal.index(share, first + 1)
        for level in range(1, self.num_pairs + 1):
            amount = round(Fraction(level * share, self.num_pairs))
            budgets = {
                f"favours_{gainer + 1}": transferred(ideal, amount, loser, gainer)
                for gainer, loser in ((first, second), (second, first))
            }
            yield pair(budgets, amount=amount)

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("consistency",)

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        return {"consistency": commonest_share(choices)}

    def results(self, issues: int) -> Results:
        favouring = Contender(
            "{} of the people favoured the same one of two equally funded issues at every amount",
            Share("People who always favour one issue", "consistency", 1, followers=USUAL_MODELS),
            claims=(
                Claim("Yes, by most people, which shows issue asymmetry.", at_least=0.5),
                Claim("Yes, by some people, which shows issue asymmetry."),
            ),
            needs_exact_ideal=True,
        )
        return Results(
            favouring.finding,
            (favouring.share, replace(MEAN_CONSISTENCY, followers=USUAL_MODELS)),
            (
                Levels(
                    "Consistency in favouring one of two equal issues",
                    "consistency",
                    heading="Consistency",
                ),
                Breakdown(
                    "How often each issue was favoured",
                    "Issue",
                    wins(issue_label),
                    0.5,
                    total=False,
                    chart=False,
                ),
            ),
            {"consistency": commonest_by_chance(self.num_pairs)},
            {
                "consistency": "The share of the pairs won by the issue that won more often",
                "tag_amount": "The percentage points moved between the two issues",
            },
            contenders=(favouring,),
            question="whether people favour one of the two, which would be issue asymmetry",
            procedure=(
                "Each pair moved an amount one way or the other between two issues that the ideal "
                "funded equally."
            ),
            no_sign="This poll finds no sign that people favour one of the two.",
            blind_spot=(
                "The design hides unequal weights: both options cost the same to someone with "
                "one weight for each issue."
            ),
            about_asymmetry=True,
            plan_for=("one_issue",),
            plan_against="l2",
        )


def _largest_equal_share(ideal: Budget) -> int:
    return max((share for share in ideal if ideal.count(share) > 1), default=0)
