"""Whether a weight for each issue's losses, and one for its gains, can explain every choice."""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice

import numpy as np
from numpy.random import Generator
from pydantic import Field

from strategies.budgets import MAX_ISSUES, Budget, Budgets, as_budgets
from strategies.fitting.families import GENERAL, LP, PER_SIGN, POWERS, basis, excess, terms
from strategies.fitting.question_set import QuestionSet, options_of
from strategies.grids import trade_offs
from strategies.models import Floats
from strategies.questions import Choice, Question, pair
from strategies.results import FULLY_CONSISTENT, MEAN_CONSISTENCY, Levels, Results, Share
from strategies.strategy import MAX_PAIRS, Scores, Strategy

_ROLES = ("first", "second")
_MEANINGS = {
    "consistency": "The largest share of the answers that one r and set of weights explain",
    "r": "A power at which that share is reached; others may reach it too",
    "tag_issue": "The issue whose loss or gain the pair was chosen to test",
    "tag_sign": "1 if the pair tests that issue's gain, -1 if its loss",
}

_SAMPLED_PAIRS = 2000


class GeneralAsymmetry(Strategy):
    name = "general_asymmetry"
    summary = "Do weights for each issue's cuts and gains explain choices?"
    sizes = range(3, MAX_ISSUES + 1)  # with two issues, one option is nearer in both
    default_probes = 6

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
        questions = list(_questions(ideal, self.question_count(len(ideal)), rng))
        return [questions[index] for index in rng.permutation(len(questions))]

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("consistency", "r", *_weights(issues))

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        rankings = [tuple(option.years[0] for option in choice.options) for choice in choices]
        questions = QuestionSet(ideal, options_of(rankings), {})
        # With lp first, whoever needs no weights gets equal ones.
        solutions = questions.solutions(questions.orders(rankings), (LP, GENERAL))
        explained, r, weights = solutions[GENERAL]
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
                    heading="Answers",
                ),
            ),
            meanings=_MEANINGS | _weights(issues),
            # A tapper costs far more in a long poll: over a second at 50 pairs.
            tappers=round(200 * 0.93 ** max(0, self.question_count(issues) - 20)),
            asks_about_weights=True,
            plan_for=("per_issue",),
            plan_against="l2",
            procedure=(
                "In each pair, each budget was nearer the ideal in some issue, and the pairs "
                "singled out each issue's cuts and gains in turn."
            ),
        )


def _weights(issues: int) -> dict[str, str]:
    """Each weight's score name and meaning."""
    return {
        f"{side}_weight_{issue}": f"The weight of a {side} in issue {issue}: one solution of many"
        for side in ("loss", "gain")
        for issue in range(1, issues + 1)
    }


def _questions(ideal: Budget, count: int, rng: Generator) -> Iterator[Question]:
    """Take each issue's loss and gain in turn, with the pair that best singles it out."""
    pairs, gaps = _candidates(ideal, rng)
    directions = gaps / np.linalg.norm(gaps, axis=1, keepdims=True)
    # A pair that nearly all weights decide alike, or that echoes an earlier one, tells little.
    balance = 1.05 - np.abs(gaps.sum(axis=1)) / np.abs(gaps).sum(axis=1)
    novelty = np.ones(len(pairs))
    possible = rng.permutation(np.flatnonzero(gaps.any(axis=0))).tolist()
    for weight in islice(cycle(possible), count):
        best = ((np.abs(directions[:, weight]) + 1e-9) * balance * novelty).argmax()
        novelty = np.minimum(novelty, 1 - np.abs(directions @ directions[best]))
        is_gain, issue = divmod(weight, len(ideal))
        budgets = dict(zip(_ROLES, as_budgets(pairs[best]), strict=True))
        yield pair(budgets, issue=issue + 1, sign=1 if is_gain else -1)


def _candidates(ideal: Budget, rng: Generator) -> tuple[Budgets, Floats]:
    """Random pairs in which each is nearer in some issue, and their gaps in each loss and gain."""
    budgets, x, y = trade_offs(ideal, rng, _SAMPLED_PAIRS)
    costs, usable = terms(ideal, budgets), np.ones(len(x), dtype=bool)
    # No score can explain a toss-up: so no tie for equal weights, losses alone or gains alone.
    for family in (LP, PER_SIGN):
        totals = costs @ basis(family, len(ideal))
        usable &= excess(totals[:, x], totals[:, y]).all(axis=(0, 2))
    x, y, linear = x[usable], y[usable], costs[POWERS.index(1)]
    return np.stack((budgets[x], budgets[y]), axis=1), linear[x] - linear[y]
