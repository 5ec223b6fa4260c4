"""The triangle inequality: a whole change in one year, against its two parts in two years."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Literal

from numpy.random import Generator
from pydantic import Field

from strategies.budgets import MAX_ISSUES, STEP, Budget, Deviation, moved, rotated, scaled
from strategies.builtin.common import commonest_share, rest_of, share, unfunded_issue
from strategies.builtin.two_years import MIRROR, mirrorable_budgets, two_year_question
from strategies.chance import commonest_by_chance, share_by_chance
from strategies.questions import SCREENING, TEST, Answer, Choice, Option, Question, ranked_roles
from strategies.results import (
    FULLY_CONSISTENT,
    MEAN_CONSISTENCY,
    Contender,
    Levels,
    Results,
    Share,
    capitalized,
    graded,
)
from strategies.strategy import Scores, Strategy

_SCREENING_SUB_POLLS = (2, 3)
_BASES = 2
_SIGNS = (1, -1)
_OFF_PEAK = (
    "Someone whose true ideal is a few points off the stated one tends to prefer the split, even "
    "with a distance that keeps the triangle inequality."
)
_IMPATIENCE = (
    "Impatience gives the same answer, since the one-year option always has the ideal in year 1."
)
_YEARS_ADD_UP = (
    "The link to the triangle inequality assumes that people add up the two years and weigh them "
    "equally. Whoever chose to make up in one year for the other was screened out."
)
_MEANINGS = {
    "share_distributed": "The share of the pairs in which the change split over two years won",
    "consistency": "The share of the pairs won by the side that won more often",
    "tag_base": "Which of the two random changes is asked about",
    "tag_rotation": "By how many issues the change is rotated",
    "tag_sign": "1 for the change as drawn, -1 for its opposite",
    "tag_sub_poll": "In a screening question: 2 if year 1 is fixed, 3 if year 2 is",
}


class Triangle(Strategy):
    name = "triangle"
    summary = "Is a change better all in one year, or split over two?"
    aliases = ("triangle_inequality_test",)
    sizes = range(3, MAX_ISSUES + 1)

    directions: Literal["same", "any"] = Field(
        default="same", description="Whether the two parts of a change go the same way, or any way"
    )

    def refusal(self, ideal: Budget) -> str | None:
        return unfunded_issue(ideal)

    def screens_out(self, question: Question, answer: Answer) -> str | None:
        balances = question.kind == SCREENING and ranked_roles(question, answer)[0] == MIRROR
        return "balances_years" if balances else None

    def question_count(self, issues: int) -> int:
        return len(_SCREENING_SUB_POLLS) + _BASES * issues * len(_SIGNS)

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        others = mirrorable_budgets(ideal, len(_SCREENING_SUB_POLLS), rng)
        for sub_poll, other in zip(_SCREENING_SUB_POLLS, others, strict=True):
            yield two_year_question(SCREENING, sub_poll, ideal, other)
        # Parts of opposite signs cancel in one issue, so that splitting them adds change.
        y_signs = (1,) if self.directions == "same" else _SIGNS
        for base, (x, y) in enumerate(_bases(min(ideal), y_signs, rng), start=1):
            yield from _base_questions(ideal, base, x, y)

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("share_distributed", "consistency")

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        distributed = share(choices, "distributed")
        return {"share_distributed": distributed, "consistency": commonest_share(choices)}

    def results(self, issues: int) -> Results:
        pairs = _BASES * issues * len(_SIGNS)
        # Parts that go the same way add up to the whole change, so L1 ties every pair.
        followers = ("l1", "leontief", "kl") if self.directions == "same" else ()
        split = Share("Change split over two years", "share_distributed", followers=followers)
        sides = _sides(split)
        return Results(
            sides[0].finding,
            (split, FULLY_CONSISTENT, MEAN_CONSISTENCY),
            (
                Levels(
                    "Choices for a change split over two years",
                    "share_distributed",
                    heading="Choices",
                ),
                Levels(
                    "Consistency in splitting a change or not",
                    "consistency",
                    (split,),
                    heading="Consistency",
                    chart=False,
                ),
            ),
            {
                "share_distributed": share_by_chance(pairs),
                "consistency": commonest_by_chance(pairs),
            },
            _MEANINGS,
            contenders=sides,
            question="whether people prefer the split, which would break the triangle inequality",
            plan_for=("kl",),
            plan_against="l2",
            procedure=(
                "Two questions screened out people who let one year make up for another. Each of "
                "the others set a change made in one year against its two parts in two years. "
                f"The parts went {'the same way' if self.directions == 'same' else 'either way'}."
            ),
            notes=(_OFF_PEAK, _YEARS_ADD_UP),
        )


def _sides(split: Share) -> tuple[Contender, Contender]:
    breaks = "over two years, which breaks the triangle inequality."
    keeps = "all in one year, which keeps the triangle inequality."
    return (
        Contender(
            "{} of the choices were for a change split over two years rather than made in one",
            split,
            claims=graded(
                f"Split {breaks}", f"Mostly split {breaks}", f"Leaning to a split {breaks}"
            ),
            camp="prefer the split (which breaks the triangle inequality)",
            needs_exact_ideal=True,
        ),
        Contender(
            "{} of the choices were for a change made in one year rather than split over two",
            rest_of(split, "Change made in one year"),
            claims=graded(capitalized(keeps), f"Mostly {keeps}", f"Leaning to {keeps}"),
            camp="prefer it all in one year",
            caution=_IMPATIENCE,
        ),
    )


def _bases(smallest: int, y_signs: Sequence[int], rng: Generator) -> list[tuple[int, int]]:
    """Random (x, y), in whole percents where the smallest share allows too few in fives."""
    fives = _valid_bases(range(STEP, smallest + 1, STEP), y_signs, smallest)
    bases = [fives[index] for index in rng.permutation(len(fives))[:_BASES]]
    while len(bases) < _BASES:
        # From 2 up: a move of one point is too small to notice.
        whole = _valid_bases(range(2, smallest + 1), y_signs, smallest)
        unused = [base for base in whole if base not in bases]
        bases.append(unused[rng.integers(len(unused))])
    return bases


def _valid_bases(amounts: range, y_signs: Sequence[int], smallest: int) -> list[tuple[int, int]]:
    """x is positive because both signs are asked. Rotation gives the smallest issue every cut."""
    signed = ((x, sign * y) for x, y, sign in product(amounts, amounts, y_signs))
    return [(x, y) for x, y in signed if abs(x + y) <= smallest]


def _base_questions(ideal: Budget, base: int, x: int, y: int) -> Iterator[Question]:
    rest = (0,) * (len(ideal) - 3)
    parts = ((x, 0, -x, *rest), (0, y, -y, *rest))
    for rotation, sign in product(range(len(ideal)), _SIGNS):
        first, second = (scaled(rotated(part, rotation), sign) for part in parts)
        tags = {"base": base, "rotation": rotation, "sign": sign}
        yield Question(TEST, _options(ideal, first, second), tags)


def _options(ideal: Budget, first: Deviation, second: Deviation) -> tuple[Option, Option]:
    return (
        Option("concentrated", (ideal, moved(moved(ideal, first), second))),
        Option("distributed", (moved(ideal, first), moved(ideal, second))),
    )
