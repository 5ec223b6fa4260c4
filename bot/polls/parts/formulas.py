"""A poll's own utility models: the table [models], with a formula under each name."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from bot.errors import Problem, shorten
from bot.polls.parts.texts import lower, without_marks
from strategies import BUILT_IN_MODELS
from strategies.budgets import as_budgets
from strategies.fitting.shares import NO_MODELS
from strategies.formulas import Formula
from strategies.grids import Grid
from strategies.models import utilities
from strategies.trials import trial_ideals

MAX_FORMULAS = 5
NEW = "new"  # the key of a formula that is typed together with its name
EXAMPLE = "loss_averse = -sum(2.25*cut^2 + gain^2)"
HOW_TO_WRITE = (
    f"Type a name and a formula, like this:\n{EXAMPLE}\n\nHigher is better. p is the ideal, q the "
    "budget, and cut and gain are the points lost and won in each issue. There are + - * / ^, "
    "brackets, sum, min, max, abs, sqrt, log and exp"
)
_NAME = re.compile(r"(?!l[0-9]+$)[a-z][a-z0-9_]{0,23}")  # l3 is a power
# Scores, roles and crowds have these names already.
_TAKEN = {*BUILT_IN_MODELS, *NO_MODELS, "cosine_similarity", "none", "neutral", "random", "ideal"}
_TRIED_IDEALS, _TRIED_BUDGETS = 2, 300


def checked_formulas(table: Any) -> dict[str, str] | None:
    """The table with each formula in its one spelling. Raises ValueError."""
    if not isinstance(table, dict | None):
        raise ValueError("give formulas under [models]. The models to compare go under [strategy].")
    formulas = [_formula(lower(name), text) for name, text in (table or {}).items()]
    if len(set(formulas)) < len(formulas) or len(formulas) > MAX_FORMULAS:
        raise ValueError(f"give at most {MAX_FORMULAS} formulas, each with a name of its own.")
    return {str(formula): formula.text for formula in formulas} or None


def read_formulas(lines: Iterable[str], beside: Mapping[str, str]) -> tuple[Formula, ...]:
    """The formulas of some "name = formula", to be fitted `beside` a poll's. Raises Problem."""
    try:
        formulas = tuple(_formula(NEW, line) for line in lines)
    except ValueError as error:
        raise Problem(str(error)) from None
    names = [*beside, *formulas]
    if twice := [name for name in names if names.count(name) > 1]:
        raise Problem(f"There is a formula called {twice[0]} already. Choose another name.")
    return formulas


def _formula(name: str, text: Any) -> Formula:
    if not isinstance(text, str):
        raise ValueError(f"{shorten(name)}: write the formula in quotes.")
    if name == NEW:
        name, has_name, text = text.partition("=")
        if not has_name:
            raise ValueError(f"write a name, = and a formula, like {EXAMPLE}")
        name = re.sub(r"[ -]+", "_", lower(name))
    if not _NAME.fullmatch(name) or name in _TAKEN or name == NEW:
        raise ValueError(
            f'"{shorten(name)}" is taken, or is no name for a formula. '
            "Use up to 24 of a-z, 0-9 and underscore, like loss_averse."
        )
    try:
        return Formula(name, without_marks(text).strip(' \n"“”'))
    except ValueError as error:
        raise ValueError(f"In the formula {name}, {error}") from None


def formula_cautions(formulas: Iterable[Formula], issues: int) -> Iterator[str]:
    """Warn of each formula whose best budget is not the ideal, as with a forgotten minus."""
    budgets = Grid([0] * issues).sample(np.random.default_rng(0), _TRIED_BUDGETS)
    for formula in formulas:
        for ideal in trial_ideals(issues)[:_TRIED_IDEALS]:
            others = budgets[(budgets != ideal).any(axis=1)]
            own, *values = utilities(formula, ideal, np.vstack((ideal, others)))
            if (best := max(values)) >= own:
                rival = " ".join(map(str, as_budgets(others)[values.index(best)]))
                how, hint = ("above", " Is a minus missing?") if best > own else ("as high as", "")
                yield (
                    f"The best budget of {formula} is not the ideal: it rates {rival} {how} the "
                    f"ideal {' '.join(map(str, ideal))}. Higher must mean better.{hint}"
                )
                break
