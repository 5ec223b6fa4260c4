"""The pairs of budgets on which two utility models disagree most."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import combinations
from typing import Annotated, Literal

import numpy as np
from numpy.random import Generator
from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from strategies.budgets import STEP, Budget, Budgets, as_budgets
from strategies.builtin.common import admits_some_ideal, share
from strategies.builtin.pair_search import SELECTIONS, Normalization, normalize
from strategies.chance import by_wins, commonest_by_chance, share_by_chance
from strategies.costs import as_felt
from strategies.grids import Grid, grid_size
from strategies.models import Floats, canonical_model, find_model, utilities
from strategies.questions import Choice, Question, Unsuitable, pair
from strategies.results import (
    MEAN_CONSISTENCY,
    Contender,
    Distribution,
    Levels,
    Results,
    Share,
    capitalized,
    graded,
    model_title,
)
from strategies.strategy import MAX_PAIRS, Scores, Strategy

_MAX_FLOOR = 45
_LARGEST_GRID = 1_000_000  # under 100 MB to search
_LARGEST_WHOLE_PERCENT_FALLBACK = 200_000
_MEANINGS = {
    "consistency": "The share of the pairs won by the model that won more often",
    "preferred": "The model with the larger share, or neutral",
    "tag_score": "The pair score: how strongly the models disagree, from 0 to 1",
    "tag_min_share": "The least share on the grid from which the pair was taken",
    "tag_step": "The step of that grid",
}
_SELECTED = {
    "top": "those on which the models disagreed most",
    "varied": "those on which the models disagreed most, reusing as few budgets as possible",
    "random": "drawn at random from all on which the models disagreed",
}
_SCALES = {
    "ordinal": "ranks of distinct utilities",
    "average_rank": "average ranks of utility",
    "linear": "linearly rescaled utility",
    "fair": "units of √(c + 0.1), where c is a budget's distance from the ideal divided by that of "
    "an average budget",
}


class ModelComparison(Strategy):
    name = "model_comparison"
    summary = "Which of two utility models predicts choices better?"
    aliases = ("l1_vs_l2_comparison", "l1_vs_leontief_comparison", "l2_vs_leontief_comparison")

    models: tuple[str, ...] = Field(
        description="The two utility models to compare",
        examples=[list(two) for two in combinations(("kl", "l1", "l2", "leontief"), 2)],
    )
    num_pairs: int = Field(default=10, ge=1, le=MAX_PAIRS, description="How many pairs to ask")
    min_share: Annotated[int, Field(ge=0, le=_MAX_FLOOR)] | Literal["auto"] = Field(
        default=5,
        description="The least that an issue gets; auto is the rule of the paper's web system",
        examples=[10, "auto"],
    )
    step: Literal[1, 2, 4, 5, 10, 20, 25] = Field(
        default=5, description="Shares are multiples of this"
    )
    normalization: Literal[Normalization, "fair"] = Field(
        default="ordinal", description="How both models' utilities are put on a scale of 0 to 1"
    )
    min_score: float = Field(
        default=0.0, ge=0, lt=1, description="The weakest disagreement worth asking about"
    )
    selection: Literal["top", "varied", "random"] = Field(
        default="top", description="The strongest pairs, the strongest with new budgets, or any"
    )

    @field_validator("min_share", mode="wrap")
    @classmethod
    def _number_or_auto(cls, value: object, read: ValidatorFunctionWrapHandler) -> object:
        """One piece of advice, where pydantic would give one for each side of the union."""
        if not isinstance(value, bool):
            with suppress(ValidationError):
                return read(value.lower() if isinstance(value, str) else value)
        raise ValueError(f"Input should be a number from 0 to {_MAX_FLOOR}, or auto")

    @field_validator("models")
    @classmethod
    def _two_models(cls, names: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        models = tuple(canonical_model(name, info.context) for name in names)
        if len(models) != 2 or models[0] == models[1]:
            raise ValueError("Name two different models, such as models=kl,l1")
        return models

    @classmethod
    def implied_by(cls, alias: str) -> Mapping[str, object] | None:
        if alias in cls.aliases:
            models = alias.removesuffix("_comparison").split("_vs_")
            return {"models": models, "selection": "random"}
        match = re.fullmatch(r"(.+?)_vs_(.+)_rank_comparison", alias)
        return {"models": match.groups()} if match else None

    def check_size(self, issues: int) -> None:
        """Also refuse a poll that would turn everyone away, as l1 against linf at three issues."""
        super().check_size(issues)
        if not admits_some_ideal(self, issues):
            raise ValueError(
                f"With {issues} issues, {' and '.join(self.models)} disagree on too few pairs for "
                "all the ideals tried. Use more issues or other models, or lower "
                "num_pairs or min_score."
            )

    def admits(self, ideal: Budget) -> bool:
        return super().admits(ideal) and bool(self._search(ideal, np.random.default_rng(0)))

    def question_count(self, issues: int) -> int:
        return self.num_pairs

    def build(self, ideal: Budget, rng: Generator) -> list[Question]:
        if questions := self._search(ideal, rng):
            return questions
        raise Unsuitable("too_few_disagreements")

    def score_names(self, issues: int) -> tuple[str, ...]:
        return (*(f"share_{model}" for model in self.models), "consistency", "preferred")

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        shares = {model: share(choices, model) for model in self.models}
        leader = max(shares, key=shares.__getitem__)
        return {
            **{f"share_{model}": value for model, value in shares.items()},
            "consistency": shares[leader],
            "preferred": leader if shares[leader] > 0.5 else "neutral",
        }

    def results(self, issues: int) -> Results:
        one, other = map(model_title, self.models)
        headlines = (*self._headlines(), MEAN_CONSISTENCY)
        first, second = self.models
        contenders = (
            _contender(first, second, headlines[0]),
            _contender(second, first, headlines[1]),
        )
        return Results(
            contenders[0].finding,
            headlines,
            (
                Levels(
                    f"People by their number of choices for {one}",
                    f"share_{first}",
                    out_of=self.num_pairs,
                    heading=f"Choices for {one}",
                ),
            ),
            self._chance(),
            {
                f"share_{m}": f"The share of the pairs decided as {model_title(m)} predicts"
                for m in self.models
            }
            | _MEANINGS,
            models=self.models,
            contenders=contenders,
            question=f"whether {one} or {other} predicts better",
            procedure=f"In each pair, {one} preferred one budget and {other} the other. "
            + self._search_in_words(),
        )

    def _search_in_words(self) -> str:
        floor = "a floor set by the ideal" if self.min_share == "auto" else f"{self.min_share}%"
        least = f", and at least {self.min_score:g} on a scale of 0 to 1" if self.min_score else ""
        return (
            f"The pairs were {_SELECTED[self.selection]}. Disagreement was the smaller of the two "
            f"models' margins, measured in {_SCALES[self.normalization]}{least}. Shares were "
            f"multiples of {self.step} and no less than {floor}, unless that left too few pairs."
        )

    def _headlines(self) -> Iterator[Share]:
        names = {model: model_title(model) for model in self.models}
        for model, other in (self.models, self.models[::-1]):
            yield Share(f"Choices for {names[model]} over {names[other]}", f"share_{model}")
        yield from (Share(f"People who lean to {n}", "preferred", m) for m, n in names.items())
        for level, how in ((0.9, "in 90% or more"), (1, "always")):
            for model, name in names.items():
                yield Share(f"People who follow {name} {how}", f"share_{model}", at_least=level)

    def _chance(self) -> dict[str, Distribution]:
        pairs, (one, other) = self.num_pairs, self.models
        return {
            **{f"share_{model}": share_by_chance(pairs) for model in self.models},
            "consistency": commonest_by_chance(pairs),
            "preferred": by_wins(
                pairs, lambda n: "neutral" if 2 * n == pairs else one if 2 * n > pairs else other
            ),
        }

    def _grid_size(self, issues: int) -> int:
        return grid_size(issues, 0 if self.min_share == "auto" else self.min_share, self.step)

    def _valid_sizes(self) -> Sequence[int]:
        sizes = {issues: self._grid_size(issues) for issues in self.sizes}
        return [issues for issues, size in sizes.items() if 2 <= size <= _LARGEST_GRID]

    def _size_advice(self, issues: int, valid: str) -> str:
        advice = super()._size_advice(issues, valid)
        if issues not in self.sizes:
            return advice
        size = self._grid_size(issues)
        fix = "Lower step or min_share" if size < 2 else "To fit in memory, raise step or min_share"
        return f"{advice} The grid would hold {size:,} budgets. {fix}."

    def _search(self, ideal: Budget, rng: Generator) -> list[Question]:
        """The questions from the first grid that has enough, or none."""
        for floor, step in dict.fromkeys(self._grids(ideal)):
            questions = self._search_grid(ideal, floor, step, rng)
            if len(questions) == self.num_pairs:
                return questions
        return []

    def _grids(self, ideal: Budget) -> Iterator[tuple[int, int]]:
        """The floor and step of each grid to try, in order."""
        issues = len(ideal)
        if self.min_share == "auto":
            floors = range(_web_systems_floor(ideal, self.models), -1, -STEP)
            yield from ((floor, self.step) for floor in floors)
        else:
            yield self.min_share, self.step
        if "kl" not in self.models and grid_size(issues, 0, self.step) <= _LARGEST_GRID:
            yield 0, self.step
        if grid_size(issues, 1, 1) <= _LARGEST_WHOLE_PERCENT_FALLBACK:
            yield 1, 1

    def _search_grid(self, ideal: Budget, floor: int, step: int, rng: Generator) -> list[Question]:
        budgets, a, b = self._rated(ideal, _all_budgets(len(ideal), floor, step))
        select = SELECTIONS[self.selection]
        return [
            pair(
                dict(zip(self.models, as_budgets(budgets[[x, y]]), strict=True)),
                score=round(score, 12),
                min_share=floor,
                step=step,
            )
            for x, y, score in select(a, b, self.num_pairs, rng, self.min_score)
        ]

    def _rated(self, ideal: Budget, budgets: Budgets) -> tuple[Budgets, Floats, Floats]:
        """The budgets that may be shown, with both models' normalised utilities."""
        a, b = (utilities(find_model(model), ideal, budgets) for model in self.models)
        defined = np.isfinite(a) & np.isfinite(b)
        a, b = self._on_one_scale(ideal, a[defined], b[defined])
        # The ideal has its place on the scale, but is never an option.
        shown = defined & (budgets != np.array(ideal, dtype=budgets.dtype)).any(axis=1)
        return budgets.T.compress(shown, axis=1).T, a[shown[defined]], b[shown[defined]]

    def _on_one_scale(self, ideal: Budget, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        if self.normalization != "fair":
            return normalize(a, self.normalization), normalize(b, self.normalization)
        first, second = map(find_model, self.models)
        a, b = as_felt(first, ideal, a), as_felt(second, ideal, b)
        # Both are divided by one number, which keeps them even and every score below 1.
        span = -min(a.min(initial=-1), b.min(initial=-1))
        return 1 + a / span, 1 + b / span


def _contender(model: str, other: str, choices: Share) -> Contender:
    winner, loser = model_title(model), model_title(other)
    subject = capitalized(winner)
    return Contender(
        f"{{}} of the choices followed {winner} rather than {loser}",
        choices,
        model,
        claims=graded(
            f"{subject} predicted choices far better than {loser}.",
            f"{subject} predicted choices better than {loser}.",
            f"{subject} has the edge over {loser}.",
        ),
        camp=f"side with {winner}",
    )


def _web_systems_floor(ideal: Budget, models: Sequence[str]) -> int:
    usual = 0 if set(models) == {"l1", "l2"} else 5 if max(ideal) >= 70 else 10
    return min(usual, *ideal)


@lru_cache(maxsize=8)  # of 8 MB at most
def _all_budgets(issues: int, floor: int, step: int) -> Budgets:
    budgets = Grid([floor] * issues, step=step).all()
    budgets.flags.writeable = False
    return budgets
