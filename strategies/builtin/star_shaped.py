"""A random budget against its mix with the ideal."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from pydantic import Field

from strategies.budgets import STEP, TOTAL, Budget, Budgets, as_budgets, nearest_budgets
from strategies.builtin.common import USUAL_MODELS, rest_of, share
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
    chosen,
    yes_or_no,
)
from strategies.strategy import Scores, Strategy

Rounding = Callable[[Budgets], Budgets]  # from tenths of a percent

_TENTHS = (1, 2, 3, 4, 5, 5, 6, 7, 8, 9)  # the ideal's weight in each question
_QUICK_DRAW = 64
_LONG_DRAW = 4000  # the whole grid without zeros, up to five issues


class StarShaped(Strategy):
    name = "star_shaped"
    summary = "Is a budget better when moved straight toward the ideal?"
    aliases = ("star_shaped_preference_test",)

    rounded: bool = Field(default=False, description="Round each mix to multiples of 5")
    shuffled: bool = Field(default=True, description="Ask the weights in random order")

    @classmethod
    def implied_by(cls, alias: str) -> Mapping[str, object] | None:
        is_rounded = alias == "star_shaped_preference_test_rounded"
        return {"rounded": True} if is_rounded else super().implied_by(alias)

    def question_count(self, issues: int) -> int:
        return len(_TENTHS)

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        used: set[Budget] = set()
        for tenths in rng.permutation(_TENTHS).tolist() if self.shuffled else _TENTHS:
            draws = self._draws(ideal, tenths, rng)
            other, mix = next(drawn for drawn in draws if drawn[0] not in used)
            used.add(other)
            yield pair({"random": other, "mix": mix}, weight=tenths / 10)

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("consistency",)

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        return {"consistency": share(choices, "mix")}

    def results(self, issues: int) -> Results:
        toward = Share(
            "Budget moved toward the ideal chosen", "consistency", followers=USUAL_MODELS
        )
        sides = (
            Contender(
                "{} of the choices were for the budget moved toward the ideal",
                toward,
                claims=yes_or_no("yes", ": preferences are star-shaped."),
                camp="prefer the budget moved toward the ideal (star-shaped)",
            ),
            Contender(
                "{} of the choices were against the budget moved toward the ideal",
                rest_of(toward, "Budget farther from the ideal chosen"),
                claims=yes_or_no("no", ": preferences are not star-shaped."),
                camp="prefer the farther one",
            ),
        )
        return Results(
            sides[0].finding,
            (toward, replace(FULLY_CONSISTENT, followers=USUAL_MODELS)),
            (
                Levels(
                    "Choices for the budget moved toward the ideal",
                    "consistency",
                    heading="Choices",
                ),
                Breakdown(
                    "The mix chosen, by weight", "Ideal's weight", chosen("mix", "weight"), 0.5
                ),
            ),
            {"consistency": share_by_chance(len(_TENTHS))},
            {
                "consistency": "The share of the pairs in which the mix won",
                "tag_weight": "The ideal's weight in the mix",
            },
            contenders=sides,
            any_ideal_scores=True,
            question="whether preferences are star-shaped",
            procedure=(
                "Each pair set a random budget against its mix with the ideal, whose weight ran "
                f"from 0.1 to 0.9 in {'random' if self.shuffled else 'rising'} order. Mixes were "
                f"rounded to {'multiples of 5' if self.rounded else 'whole percents'}."
            ),
        )

    def _draws(self, ideal: Budget, tenths: int, rng: Generator) -> Iterator[tuple[Budget, ...]]:
        """Random budgets with their mixes, where the rounded mix is strictly on the way."""
        peak = np.array(ideal)
        for others, rounding in self._attempts(ideal, rng):
            mixes = rounding(tenths * peak + (10 - tenths) * others)
            between = ((mixes - peak) * (others - mixes) >= 0).all(axis=1)
            usable = between & (mixes != peak).any(axis=1) & (mixes != others).any(axis=1)
            yield from (
                tuple(as_budgets(np.array([others[i], mixes[i]]))) for i in np.flatnonzero(usable)
            )

    def _attempts(self, ideal: Budget, rng: Generator) -> Iterator[tuple[Budgets, Rounding]]:
        rounding = round_as_in_paper if self.rounded else _nearest_whole
        funded = funded_grid(ideal)
        yield funded.sample(rng, _QUICK_DRAW), rounding
        yield funded.sample(rng, _LONG_DRAW), rounding
        anything = Grid([0] * len(ideal)).sample(rng, _LONG_DRAW)
        yield anything, rounding
        # Near an even split of many issues, the paper's steps can undo every move of a tenth.
        yield anything, _nearest_fives


def round_as_in_paper(tenths: Budgets) -> Budgets:
    """To whole percents, the last issue taking the rest; then to fives, the largest taking it."""
    whole = np.rint(tenths / 10).astype(np.int64)
    whole[:, -1] += TOTAL - whole.sum(axis=1)
    fives = (whole + STEP // 2) // STEP * STEP
    fives[np.arange(len(fives)), fives.argmax(axis=1)] += TOTAL - fives.sum(axis=1)
    return fives


def _nearest_whole(tenths: Budgets) -> Budgets:
    return nearest_budgets(tenths, 10)


def _nearest_fives(tenths: Budgets) -> Budgets:
    return nearest_budgets(tenths, 10, STEP)
