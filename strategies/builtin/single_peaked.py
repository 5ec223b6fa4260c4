"""A budget against one that is at least as near to the ideal in every issue."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, zip_longest

from numpy.random import Generator
from pydantic import Field

from strategies.budgets import Budget, as_budgets
from strategies.builtin.common import USUAL_MODELS, rest_of, share, wins
from strategies.chance import share_by_chance
from strategies.grids import Grid, funded_grid
from strategies.questions import Choice, Question, pair
from strategies.results import (
    FULLY_CONSISTENT,
    Breakdown,
    Contender,
    Levels,
    Results,
    Share,
    yes_or_no,
)
from strategies.strategy import MAX_PAIRS, Scores, Strategy


class SinglePeaked(Strategy):
    name = "single_peaked"
    summary = "Is a budget better when nearer the ideal in every issue?"
    aliases = ("multi_dimensional_single_peaked_test",)

    num_pairs: int = Field(default=10, ge=1, le=MAX_PAIRS, description="How many pairs to ask")

    def question_count(self, issues: int) -> int:
        return self.num_pairs

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        # Fewer than issues squared budgets are the ideal or next to it, with nothing in between.
        fars = as_budgets(funded_grid(ideal).sample(rng, self.num_pairs + len(ideal) ** 2))
        by_far = filter(None, (self._pairs(ideal, far, rng) for far in fars))
        # Each far budget is used once before any is used again.
        in_turns = chain.from_iterable(zip_longest(*islice(by_far, self.num_pairs)))
        for far, near in islice(filter(None, in_turns), self.num_pairs):
            yield pair({"far": far, "near": near})

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("consistency",)

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        return {"consistency": share(choices, "near")}

    def results(self, issues: int) -> Results:
        near = Share("Nearer budget chosen", "consistency", followers=USUAL_MODELS)
        sides = (
            Contender(
                "{} of the choices were for the budget nearer the ideal",
                near,
                claims=yes_or_no("yes", ": preferences are single-peaked."),
                camp="prefer the nearer budget (single-peaked)",
            ),
            Contender(
                "{} of the choices were for the budget farther from the ideal",
                rest_of(near, "Farther budget chosen"),
                claims=yes_or_no("no", ": preferences are not single-peaked."),
                camp="prefer the farther one",
            ),
        )
        always = replace(FULLY_CONSISTENT, followers=USUAL_MODELS)
        return Results(
            sides[0].finding,
            (near, always, Share("People at 90% or more", "consistency", at_least=0.9)),
            (
                Levels("Choices for the nearer budget", "consistency", heading="Choices"),
                Breakdown("Near against far", "Chosen", wins(str.capitalize), 0.5, total=False),
            ),
            {"consistency": share_by_chance(self.num_pairs)},
            {"consistency": "The share of the pairs in which the nearer budget won"},
            contenders=sides,
            any_ideal_scores=True,
            question="whether preferences are single-peaked",
            procedure=(
                "Each pair set a random budget against one that lay between it and the ideal in "
                "every issue."
            ),
        )

    def _pairs(self, ideal: Budget, far: Budget, rng: Generator) -> list[tuple[Budget, Budget]]:
        between = Grid(list(map(min, ideal, far)), list(map(max, ideal, far)))
        nears = as_budgets(between.sample(rng, self.num_pairs + 2))
        return [(far, near) for near in nears if near not in (ideal, far)]
