"""Several utility models in one poll, with a posterior over them for each participant."""

from collections.abc import Iterator, Sequence
from math import isclose

import numpy as np
from numpy.random import Generator
from pydantic import Field, field_validator

from strategies.budgets import STEP, Budget, as_budgets
from strategies.duels import SEVERAL, Duel, duels
from strategies.fitting.evidence import evidence
from strategies.grids import Grid
from strategies.models import canonical_model, find_model
from strategies.questions import Choice, Question, Unsuitable, pair
from strategies.results import MEAN_CONSISTENCY, Breakdown, Levels, Mark, Results, Share, Sides
from strategies.strategy import MAX_ISSUES, MAX_PAIRS, Scores, Strategy

_MOST_MODELS = 7
_TRIAL_IDEALS = 12
_NONE = "none"
_AND = "+"  # a role lists the models that prefer its option
_MEANINGS = {
    "posterior_none": "The probability that none of the models describes this person",
    "consistency": "The largest share of the answers that one of the models explains",
    "preferred": "The likeliest model, or none; neutral if two are as likely",
}


class ModelTournament(Strategy):
    name = "model_tournament"
    summary = "Which of several utility models describes each person?"
    sizes = range(3, MAX_ISSUES + 1)  # with two issues, all distances agree

    models: tuple[str, ...] = Field(
        default=("l1", "l2", "leontief", "kl"), description="The utility models to tell apart"
    )
    num_pairs: int = Field(
        default=12, ge=2 * SEVERAL, le=MAX_PAIRS, description="How many pairs to ask"
    )

    @field_validator("models")
    @classmethod
    def _different_models(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        models = tuple(map(canonical_model, names))
        if not 2 <= len(set(models)) == len(models) <= _MOST_MODELS:
            raise ValueError(f"Name 2 to {_MOST_MODELS} different models, such as models=l1,l2,kl")
        return models

    def check_size(self, issues: int) -> None:
        """Also refuse models that cannot be told apart, as l1 and linf at three issues."""
        super().check_size(issues)
        trials = Grid([STEP] * issues).sample(np.random.default_rng(0), _TRIAL_IDEALS)
        if not any(map(self.admits, as_budgets(trials))):
            raise ValueError(
                f"With {issues} issues, {self.num_pairs} pairs cannot tell every two of "
                f"{', '.join(self.models)} apart for any of {_TRIAL_IDEALS} ideals tried. "
                "Drop a model, use more issues, or raise num_pairs."
            )

    def admits(self, ideal: Budget) -> bool:
        return super().admits(ideal) and bool(self._duels(ideal, np.random.default_rng(0)))

    def question_count(self, issues: int) -> int:
        return self.num_pairs

    def build(self, ideal: Budget, rng: Generator) -> list[Question]:
        # An unlucky seed must not turn away an ideal that `admits` accepts.
        found = self._duels(ideal, rng) or self._duels(ideal, np.random.default_rng(0))
        if not found:
            raise Unsuitable("too_few_disagreements")
        return [self._question(found[index]) for index in rng.permutation(len(found))]

    def score_names(self, issues: int) -> tuple[str, ...]:
        posteriors = (f"posterior_{name}" for name in (*self.models, _NONE))
        return (*posteriors, "consistency", "preferred")

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        signs = np.array([[_sign(model, choice) for model in self.models] for choice in choices])
        # Beforehand, "none" is as likely as all the models together.
        odds = np.append(evidence(signs + 1.0) / len(self.models), 1)
        posterior = dict(zip((*self.models, _NONE), (odds / odds.sum()).tolist(), strict=True))
        leaders = [name for name, p in posterior.items() if isclose(p, max(posterior.values()))]
        return {
            **{f"posterior_{name}": probability for name, probability in posterior.items()},
            "consistency": float((signs > 0).mean(axis=0).max()),
            "preferred": leaders[0] if len(leaders) == 1 else "neutral",
        }

    def results(self, issues: int) -> Results:
        sides = (
            *(Share(f"Best described by {model}", "preferred", model) for model in self.models),
            Share("Tied between models", "preferred", "neutral"),
            Share("Described by none of these", "preferred", _NONE),
        )
        meanings = {
            f"posterior_{m}": f"The probability that {m} describes this person" for m in self.models
        }
        return Results(
            f"{{}} of the people were best described by {self.models[0]}",
            (*sides, MEAN_CONSISTENCY),
            (
                Levels("The likeliest of the poll's models for each person", "preferred"),
                Sides("The models at each level of consistency", "consistency", sides),
                Breakdown("Choices that follow each model", "Model", _follows, 0.5, total=False),
            ),
            meanings=meanings | _MEANINGS,
            models=self.models,
        )

    def _duels(self, ideal: Budget, rng: Generator) -> list[Duel]:
        return duels(ideal, [find_model(name) for name in self.models], self.num_pairs, rng)

    def _question(self, duel: Duel) -> Question:
        margins = dict(zip(self.models, duel.margins, strict=True))
        roles = (_AND.join(m for m in margins if margins[m] * side > 0) for side in (1, -1))
        return pair(dict(zip(roles, duel.budgets, strict=True)))


def _follows(choices: Sequence[Choice]) -> Iterator[Mark]:
    for choice in choices:
        for role in choice.ranking:
            yield from (Mark(model, role == choice.role) for model in role.split(_AND))


def _sign(model: str, choice: Choice) -> int:
    chosen, rejected = (role.split(_AND) for role in choice.ranking)
    return (model in chosen) - (model in rejected)
