"""Two-year budgets: whether people judge each year alone, or let one make up for the other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from numpy.random import Generator

from strategies.budgets import Budget
from strategies.builtin.common import USUAL_MODELS, commonest_share, grouped, rest_of, share
from strategies.builtin.two_years import IDEAL, mirrorable_budgets, two_year_question
from strategies.chance import commonest_by_chance, share_by_chance
from strategies.questions import TEST, Choice, Question
from strategies.results import (
    Breakdown,
    Contender,
    Distribution,
    Levels,
    Mark,
    Results,
    Share,
    yes_or_no,
)
from strategies.strategy import Scores, Strategy

_ROUNDS = 4
_SUB_POLLS = (1, 2, 3)
_QUESTIONS = {1: "which year gets the ideal", 2: "year 1 is fixed", 3: "year 2 is fixed"}
_CHOICES = {
    1: "Ideal in year 1, not in year 2",
    2: "Ideal in year 2, not making up",
    3: "Ideal in year 1, not making up",
}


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

    def results(self, issues: int) -> Results:
        sides = _sides()
        # Whoever adds up the years does not mind which of them gets the ideal.
        ideal_first = replace(_ideal_share(1), followers=USUAL_MODELS)
        return Results(
            sides[0].finding,
            headlines=(_ideal_share(2), _ideal_share(3), ideal_first, *map(_steady, _SUB_POLLS)),
            tables=(
                Breakdown("The ideal chosen, by sub-poll", "Sub-poll", _ideal_chosen, 0.5),
                Levels("Choices for the ideal in year 2", "ideal_share_2", out_of=_ROUNDS),
                *map(_consistency_table, _SUB_POLLS),
            ),
            chance=_chance(),
            meanings=_meanings(),
            contenders=sides,
            question="whether people treat the years as independent or as complementary",
            procedure=(
                "Options spanned two years. A third of the pairs asked which year should get the "
                "ideal; the others fixed one year, and set the ideal against making up for it."
            ),
        )


def _sides() -> tuple[Contender, Contender]:
    """The finding rests on sub-poll 2, where the first year is fixed."""
    after = "After a year away from the ideal, {} of the choices were for"
    return (
        Contender(
            f"{after} the ideal next year rather than for making up",
            _ideal_share(2),
            claims=yes_or_no("no", ": people judge each year alone, as independent years."),
            camp="judge each year alone (independent years)",
        ),
        Contender(
            f"{after} making up next year rather than for the ideal",
            rest_of(_ideal_share(2), "Making up in year 2"),
            claims=yes_or_no("yes", ": people balance the two years, as complementary years."),
            camp="balance the two",
        ),
    )


def _ideal_share(sub_poll: int) -> Share:
    return Share(_CHOICES[sub_poll], f"ideal_share_{sub_poll}")


def _steady(sub_poll: int) -> Share:
    label = f"Fully consistent people: {_QUESTIONS[sub_poll]}"
    return Share(label, f"consistency_{sub_poll}", equals=1)


def _consistency_table(sub_poll: int) -> Levels:
    return Levels(
        f"Consistency in sub-poll {sub_poll}: {_QUESTIONS[sub_poll]}",
        f"consistency_{sub_poll}",
        within=(_ideal_share(sub_poll),),
        heading="Consistency",
        chart=False,
    )


def _chance() -> dict[str, Distribution]:
    chance = {}
    for sub_poll in _SUB_POLLS:
        chance[f"ideal_share_{sub_poll}"] = share_by_chance(_ROUNDS)
        chance[f"consistency_{sub_poll}"] = commonest_by_chance(_ROUNDS)
    return chance


def _meanings() -> dict[str, str]:
    meanings = {"tag_sub_poll": "; ".join(f"{n}: {text}" for n, text in _QUESTIONS.items())}
    for sub_poll in _SUB_POLLS:
        meanings[f"ideal_share_{sub_poll}"] = f"{_CHOICES[sub_poll]} (share of the pairs)"
        meanings[f"consistency_{sub_poll}"] = f"The commoner side's share in sub-poll {sub_poll}"
    return meanings


def _ideal_chosen(choices: Sequence[Choice]) -> Iterator[Mark]:
    for choice in choices:
        sub_poll = int(choice.tags["sub_poll"])
        yield Mark(f"{sub_poll}. {_CHOICES[sub_poll]}", choice.role == IDEAL)
