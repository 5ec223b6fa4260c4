"""Two-year budgets: whether people judge each year alone, or let one make up for the other."""

from collections.abc import Iterator, Sequence

from numpy.random import Generator

from strategies.budgets import Budget
from strategies.questions import TEST, Choice, Question
from strategies.scoring import commonest_share, grouped, share
from strategies.strategy import Scores, Strategy
from strategies.two_years import IDEAL, mirrorable_budgets, two_year_question

_ROUNDS = 4
_SUB_POLLS = (1, 2, 3)


class Biennial(Strategy):
    name = "biennial"
    summary = "Do people want one year to make up for another?"
    aliases = ("biennial_budget_preference",)

    def question_count(self, issues: int) -> int:
        return _ROUNDS * len(_SUB_POLLS)

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        for other in mirrorable_budgets(ideal, _ROUNDS, rng):
            for sub_poll in _SUB_POLLS:
                yield two_year_question(TEST, sub_poll, ideal, other)

    def score_names(self, issues: int) -> tuple[str, ...]:
        return tuple(f"{name}_{n}" for name in ("ideal_share", "consistency") for n in _SUB_POLLS)

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        scores = {}
        for sub_poll, group in grouped(choices, "sub_poll").items():
            scores[f"ideal_share_{sub_poll}"] = share(group, IDEAL)
            scores[f"consistency_{sub_poll}"] = commonest_share(group)
        return scores
