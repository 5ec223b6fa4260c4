"""Pairs chosen from the answers so far, to find each person's kind of utility model."""

from collections.abc import Sequence

from numpy.random import Generator
from pydantic import Field

from strategies.budgets import MAX_ISSUES, Budget
from strategies.builtin.common import best_described
from strategies.fitting.design import class_evidence, next_pair
from strategies.fitting.evidence import beats_chance
from strategies.fitting.particles import CLASSES
from strategies.fitting.question_set import rankings_of
from strategies.fitting.shares import NONE
from strategies.questions import INFORMATION, Choice, Question
from strategies.results import Results
from strategies.rivals import RIVALS
from strategies.strategy import MAX_PAIRS, Scores, Strategy

_CANDIDATES = (*CLASSES, *RIVALS)
_MEANINGS = {
    **{
        f"posterior_{name}": f"The probability of {name}, among the candidates"
        for name in _CANDIDATES
    },
    "posterior_none": "The probability of random tapping rather than one of the candidates",
    "preferred": "The likeliest candidate, or none if random tapping is not ruled out",
    f"tag_{INFORMATION}": "The bits that the pair's answer was expected to give",
}


class Adaptive(Strategy):
    name = "adaptive"
    summary = "Which kind of model, weighted or not, fits each person?"
    sizes = range(3, MAX_ISSUES + 1)  # with two issues, one option is nearer in both
    default_probes = 6

    num_pairs: int = Field(
        default=20,
        ge=2,
        le=MAX_PAIRS,
        description="How many pairs to ask; under 12 is for trials, and names few people rightly",
    )

    def question_count(self, issues: int) -> int:
        return self.num_pairs

    def build(self, ideal: Budget, rng: Generator) -> list[Question]:
        return [self.choose_next(ideal, (), rng)]

    def choose_next(self, ideal: Budget, choices: Sequence[Choice], rng: Generator) -> Question:
        return next_pair(ideal, rankings_of(choices), rng)

    def score_names(self, issues: int) -> tuple[str, ...]:
        return (*(f"posterior_{name}" for name in (*_CANDIDATES, NONE)), "preferred")

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        evidences = class_evidence(ideal, rankings_of(choices))
        likeliest = max(_CANDIDATES, key=evidences.__getitem__)
        # Beforehand, "none" is as likely as all the candidates together.
        odds = evidences | {NONE: len(evidences)}
        return {
            **{f"posterior_{name}": each / sum(odds.values()) for name, each in odds.items()},
            "preferred": likeliest if beats_chance(evidences) else NONE,
        }

    def results(self, issues: int) -> Results:
        contenders = best_described(_CANDIDATES, "the candidates")
        return Results(
            contenders[0].finding,
            tuple(contender.share for contender in contenders),
            meanings=_MEANINGS,
            tappers=100,  # each has to be interviewed
            contenders=contenders,
            asks_about_weights=True,
            plan_for=("l2", "kl", "leontief", "per_issue"),
            procedure=(
                "Each pair was chosen from the participant's earlier answers, as the one expected "
                "to say most about which kind of utility model they followed."
            ),
        )
