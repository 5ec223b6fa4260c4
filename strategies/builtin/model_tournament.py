"""Several utility models in one poll, with a posterior over them for each participant."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, compress
from math import isclose

import numpy as np
from numpy.random import Generator
from pydantic import Field, ValidationInfo, field_validator

from strategies.budgets import MAX_ISSUES, STEP, Budget, Budgets, as_budgets
from strategies.builtin.common import USUAL_MODELS, admits_some_ideal, best_described
from strategies.builtin.pair_search import normalize, top_pairs
from strategies.fitting.evidence import evidence
from strategies.grids import Grid
from strategies.models import Floats, Model, canonical_model, find_model, utilities
from strategies.questions import Choice, Question, Unsuitable, pair
from strategies.results import (
    MEAN_CONSISTENCY,
    Levels,
    Results,
    Share,
    model_title,
)
from strategies.strategy import MAX_PAIRS, Scores, Strategy

_MAX_MODELS = 7
_NONE = "none"
_AND = "+"  # a role lists the models that prefer its option
_MEANINGS = {
    "posterior_none": "The probability of random tapping rather than one of the listed models",
    "consistency": "The largest share of the answers that one of the listed models explains",
    "preferred": "The likeliest among the listed models, or none; neutral if two are as likely",
}

_MIN_PAIRS_APART = 3  # every two models disagree clearly on at least this many pairs
_CLEAR_MARGIN = 0.02  # a model clearly prefers an option if it ranks this share of budgets between
_WIDE_MARGIN = 0.15  # a wider margin than this is no clearer
_SAMPLED_BUDGETS = 2000
_SHORTLIST = 160
_NEED_DECAY = 0.6  # each pair that tells two models apart scales their need for another by this


class ModelTournament(Strategy):
    name = "model_tournament"
    summary = "Which of several utility models describes each person?"
    sizes = range(3, MAX_ISSUES + 1)  # with two issues, all distances agree

    models: tuple[str, ...] = Field(
        default=USUAL_MODELS, description="The utility models to tell apart"
    )
    num_pairs: int = Field(
        default=12, ge=2 * _MIN_PAIRS_APART, le=MAX_PAIRS, description="How many pairs to ask"
    )

    @field_validator("models")
    @classmethod
    def _different_models(cls, names: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        models = tuple(canonical_model(name, info.context) for name in names)
        if not 2 <= len(set(models)) == len(models) <= _MAX_MODELS:
            raise ValueError(f"Name 2 to {_MAX_MODELS} different models, such as models=l1,l2,kl")
        return models

    def check_size(self, issues: int) -> None:
        """Also refuse models that cannot be told apart, as l1 and linf at three issues."""
        super().check_size(issues)
        if not admits_some_ideal(self, issues):
            raise ValueError(
                f"With {issues} issues, {self.num_pairs} pairs cannot tell every two of "
                f"{', '.join(self.models)} apart for any of the ideals tried. "
                "Drop a model, use more issues, or raise num_pairs."
            )

    def admits(self, ideal: Budget) -> bool:
        return super().admits(ideal) and bool(self._search(ideal, np.random.default_rng(0)))

    def question_count(self, issues: int) -> int:
        return self.num_pairs

    def build(self, ideal: Budget, rng: Generator) -> list[Question]:
        # An unlucky seed must not turn away an ideal that `admits` accepts.
        found = self._search(ideal, rng) or self._search(ideal, np.random.default_rng(0))
        if not found:
            raise Unsuitable("too_few_disagreements")
        return [found[index] for index in rng.permutation(len(found))]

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
        *named, none = contenders = best_described(self.models, "the listed models")
        tied = Share("Tied between models", "preferred", "neutral")
        sides = (*(contender.share for contender in named), tied, none.share)
        labels = {m: model_title(m) for m in self.models} | {"neutral": "Tied", _NONE: "None"}
        meanings = {
            f"posterior_{m}": f"The probability of {m}, among the listed models"
            for m in self.models
        }
        return Results(
            contenders[0].finding,
            (*sides, replace(MEAN_CONSISTENCY, followers=self.models)),
            (
                Levels(
                    "Each person's likeliest model, among the listed models",
                    "preferred",
                    heading="Model",
                    labels=labels,
                    chart=False,
                ),
            ),
            meanings=meanings | _MEANINGS,
            models=self.models,
            contenders=contenders,
            procedure=(
                "The pairs were chosen so that every two of the listed utility models "
                f"({', '.join(map(model_title, self.models))}) clearly disagreed on at least "
                f"{_MIN_PAIRS_APART} of them."
            ),
        )

    def _search(self, ideal: Budget, rng: Generator) -> list[Question]:
        """The questions from the coarsest grid that has enough, or none."""
        models = [find_model(name) for name in self.models]
        for step in (STEP, 1):
            grid = Grid([min(share, step) for share in ideal], step=step)
            budgets, ranks = _ranked(ideal, models, grid.sample(rng, _SAMPLED_BUDGETS))
            x, y = _candidates(ranks, rng)
            margins = ranks[:, x] - ranks[:, y]
            clarity = _clarity(margins)
            chosen = list(_pick_greedily(clarity, x, y, self.num_pairs))
            fewest_apart = np.count_nonzero(clarity[:, chosen], axis=1).min()
            if len(chosen) == self.num_pairs and fewest_apart >= _MIN_PAIRS_APART:
                return [self._question(budgets[[x[i], y[i]]], margins[:, i]) for i in chosen]
        return []

    def _question(self, budgets: Budgets, margins: Floats) -> Question:
        """`margins` has each model's preference for the first of the two budgets."""
        roles = (_AND.join(compress(self.models, margins * side > 0)) for side in (1, -1))
        return pair(dict(zip(roles, as_budgets(budgets), strict=True)))


def _sign(model: str, choice: Choice) -> int:
    chosen, rejected = (role.split(_AND) for role in choice.ranking)
    return (model in chosen) - (model in rejected)


def _ranked(ideal: Budget, models: Sequence[Model], budgets: Budgets) -> tuple[Budgets, Floats]:
    """The budgets that may be shown, and a row of their ranks from 0 to 1 for each model."""
    values = np.stack([utilities(model, ideal, budgets) for model in models])
    shown = np.isfinite(values).all(axis=0) & (budgets != ideal).any(axis=1)
    return budgets[shown], np.stack([normalize(row[shown], "average_rank") for row in values])


def _candidates(ranks: Floats, rng: Generator) -> tuple[Budgets, Budgets]:
    """The disputed pairs in a shortlist: each two models' sharpest budgets, then random ones."""
    model_pairs = list(combinations(ranks, 2))
    each = max(_MIN_PAIRS_APART, _SHORTLIST // (3 * len(model_pairs)))
    best = (found for a, b in model_pairs for found in top_pairs(a, b, each, rng))
    sharpest = [budget for x, y, _ in best for budget in (x, y)]
    others = range(min(_SHORTLIST, ranks.shape[1]))  # the budgets came in random order
    shortlist = np.array(list(dict.fromkeys([*sharpest, *others]))[:_SHORTLIST], dtype=int)
    listed = ranks[:, shortlist]
    someone_prefers = (listed[:, :, None] - listed[:, None] >= _CLEAR_MARGIN).any(axis=0)
    x, y = np.triu(someone_prefers & someone_prefers.T).nonzero()
    return shortlist[x], shortlist[y]


def _clarity(margins: Floats) -> Floats:
    """A row for every two models, a column per pair: 0 unless they disagree clearly, up to 1."""
    model_pairs = combinations(margins, 2)
    weaker = np.stack([np.minimum(np.abs(a), np.abs(b)) * (a * b < 0) for a, b in model_pairs])
    return np.asarray(np.sqrt(np.minimum(weaker / _WIDE_MARGIN, 1)) * (weaker >= _CLEAR_MARGIN))


def _pick_greedily(clarity: Floats, x: Budgets, y: Budgets, count: int) -> Iterator[int]:
    """Each time, the pair that does most for the models told apart least so far."""
    # Some models never disagree by much, so a pair is judged against the best that they have.
    worth = clarity / clarity.max(axis=1, keepdims=True, initial=_CLEAR_MARGIN)
    served, fresh = np.zeros(len(clarity)), np.ones(len(x))
    for _ in range(min(count, len(x))):
        need = _NEED_DECAY**served * np.where(served < _MIN_PAIRS_APART, 2, 1)
        best = int((need @ worth * fresh).argmax())
        yield best
        served += clarity[:, best] > 0
        for end in (x[best], y[best]):
            fresh[(x == end) | (y == end)] *= 0.8  # one odd budget should not decide many answers
        fresh[best] = 0
