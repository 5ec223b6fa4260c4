"""Whether a weight for each issue's losses, and one for its gains, can explain every choice."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from numpy.random import Generator
from pydantic import Field

from strategies.budgets import Budget
from strategies.fitting.costs import GENERAL, LP
from strategies.fitting.question_set import QuestionSet, options_of
from strategies.questions import Answer, Choice, Option, Question, pair
from strategies.results import FULLY_CONSISTENT, MEAN_CONSISTENCY, Levels, Results, Share
from strategies.strategy import MAX_ISSUES, MAX_PAIRS, Scores, Strategy
from strategies.trade_offs import trade_offs

_ROLES = ("first", "second")
_MEANINGS = {
    "consistency": "The largest share of the answers that one r and set of weights explain",
    "r": "A power at which that share is reached; others may reach it too",
    "tag_issue": "The issue whose loss or gain the pair was chosen to test",
    "tag_sign": "1 if the pair tests that issue's gain, -1 if its loss",
}


class GeneralAsymmetry(Strategy):
    name = "general_asymmetry"
    summary = "Do weights for each issue's cuts and gains explain choices?"
    sizes = range(3, MAX_ISSUES + 1)  # with two issues, one option is nearer in both
    slow_to_score = True

    num_pairs: int | None = Field(
        default=None,
        ge=2 * MAX_ISSUES,  # a pair for every weight
        le=MAX_PAIRS,
        description="How many pairs to ask; 20 at three issues and 5 more per issue unless told",
    )

    def question_count(self, issues: int) -> int:
        # Each issue adds two weights, and five pairs keep a random tapper's pass as rare.
        return self.num_pairs or 5 * (issues + 1)

    def build(self, ideal: Budget, rng: Generator) -> list[Question]:
        questions = [
            pair(dict(zip(_ROLES, budgets, strict=True)), issue=issue + 1, sign=sign)
            for budgets, issue, sign in trade_offs(ideal, self.question_count(len(ideal)), rng)
        ]
        return [questions[index] for index in rng.permutation(len(questions))]

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("consistency", "r", *_weights(issues))

    def score(
        self, ideal: Sequence[int], questions: Sequence[Question], answers: Sequence[Answer]
    ) -> dict[str, Any]:
        """A choice carries only roles, and this score needs budgets: so they stand in as roles."""
        return super().score(ideal, [_budgets_as_roles(each) for each in questions], answers)

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        rankings = [tuple(map(_budget_of, choice.ranking)) for choice in choices]
        questions = QuestionSet(ideal, options_of(rankings), {})
        # With lp first, whoever needs no weights gets equal ones.
        explained, r, weights = questions.solutions(questions.orders(rankings), (LP, GENERAL))[
            GENERAL
        ]
        values = (explained / len(choices), r, *weights)
        return dict(zip(self.score_names(len(ideal)), values, strict=True))

    def results(self, issues: int) -> Results:
        # No table of r or the weights: a mean of arbitrary solutions would look like a finding.
        return Results(
            "{} of the people gave answers that one set of weights explains in full",
            (
                FULLY_CONSISTENT,
                MEAN_CONSISTENCY,
                Share("People at 95% or more", "consistency", at_least=0.95),
            ),
            (
                Levels(
                    "Answers that one set of weights explains",
                    "consistency",
                    out_of=self.question_count(issues),
                ),
            ),
            meanings=_MEANINGS | _weights(issues),
            # A tapper costs far more in a long poll: over a second at 50 pairs.
            tappers=round(500 * 0.9 ** max(0, self.question_count(issues) - 20)),
        )


def _weights(issues: int) -> dict[str, str]:
    """Each weight's score name and meaning."""
    return {
        f"{side}_weight_{issue}": f"The weight of a {side} in issue {issue}: one solution of many"
        for side in ("loss", "gain")
        for issue in range(1, issues + 1)
    }


def _budgets_as_roles(question: Question) -> Question:
    return Question(question.kind, tuple([_named_by_budget(o.years) for o in question.options]))


@lru_cache(maxsize=4096)
def _named_by_budget(years: tuple[Budget, ...]) -> Option:
    return Option(" ".join(map(str, years[0])), years)


@lru_cache(maxsize=4096)
def _budget_of(role: str) -> Budget:
    return tuple(map(int, role.split()))
