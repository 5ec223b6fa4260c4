"""Utility models: how good each budget is for someone with a given ideal. Higher is better."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from strategies.budgets import TOTAL, Budget, Budgets
from strategies.budgets import Floats as Floats
from strategies.budgets import Model as Model
from strategies.formulas import Formula
from strategies.plugins import MODELS, Installed, blamed_on, load_each, load_plugin, plugin_names
from strategies.rivals import CONTESTANTS, ONE_ISSUE

Formulas = Mapping[str, Formula]  # a poll's own models, by name

# Temporary arrays of this size are reused by the allocator, which is two to three times faster.
_SHARES_AT_ONCE = 10_000


def l1(ideal: Floats, budgets: Floats) -> Floats:
    """Minus the sum of the gaps from the ideal."""
    return np.asarray(-np.abs(budgets - ideal).sum(axis=1))


def l2(ideal: Floats, budgets: Floats) -> Floats:
    """Minus the straight-line distance from the ideal."""
    return np.asarray(-np.linalg.norm(budgets - ideal, axis=1))


def linf(ideal: Floats, budgets: Floats) -> Floats:
    """Minus the widest gap from the ideal."""
    return np.asarray(-np.abs(budgets - ideal).max(axis=1))


def lp(power: float, ideal: Floats, budgets: Floats) -> Floats:
    """Minus the distance from the ideal in the norm with this power."""
    gaps = np.abs(budgets - ideal)
    widest = gaps.max(axis=1, keepdims=True, initial=1)  # dividing by it prevents overflow
    return np.asarray(-widest[:, 0] * ((gaps / widest) ** power).sum(axis=1) ** (1 / power))


def leontief(ideal: Floats, budgets: Floats) -> Floats:
    """The smallest ratio of a share to its ideal."""
    return np.asarray(_ratios(ideal, budgets).min(axis=1))


def anti_leontief(ideal: Floats, budgets: Floats) -> Floats:
    """Minus the largest ratio of a share to its ideal."""
    return np.asarray(-_ratios(ideal, budgets).max(axis=1))


def kl(ideal: Floats, budgets: Floats) -> Floats:
    """Minus the Kullback-Leibler divergence of the budget from the ideal."""
    return np.asarray((np.log(_ratios(ideal, budgets)) * ideal[ideal > 0] / TOTAL).sum(axis=1))


def cosine(ideal: Floats, budgets: Floats) -> Floats:
    """The cosine of the angle between the budget and the ideal."""
    lengths = np.linalg.norm(budgets, axis=1) * np.linalg.norm(ideal)
    return np.asarray((budgets * ideal).sum(axis=1) / lengths)


def _ratios(ideal: Floats, budgets: Floats) -> Floats:
    return budgets[:, ideal > 0] / ideal[ideal > 0]


_DESCRIPTIONS: dict[Model, str] = {
    l1: "all points moved count alike",
    l2: "large moves count extra",
    linf: "only the largest move counts",
    leontief: "only the issue that is cut most, relatively, counts",
    anti_leontief: "only the issue that is raised most, relatively, counts",
    kl: "a move counts by its size relative to the issue",
    cosine: "the angle between the budget and the ideal counts",
}
_BUILT_IN = {model.__name__: model for model in _DESCRIPTIONS}
# Each built-in model's name, with a line that describes it to a researcher.
BUILT_IN_MODELS = {name: _DESCRIPTIONS[model] for name, model in _BUILT_IN.items()}


def model_names() -> tuple[str, ...]:
    """List the built-in and plug-in models. Any other lp is named by its power, as l3 or l1.5."""
    return tuple(dict.fromkeys([*_BUILT_IN, *plugin_names(MODELS)]))


def installed_models() -> Installed[Model]:
    """Load every model and try it once, to tell the usable ones from the broken plug-ins."""
    return load_each(model_names(), _tried_model)


def _tried_model(name: str) -> Model:
    model = find_model(name)
    with blamed_on(f"The model {name!r} fails"):
        utilities(model, (50, 30, 20), np.array([(40, 40, 20), (60, 20, 20)]))
    return model


def canonical_model(name: str, formulas: Formulas | None = None) -> str:
    """The one spelling of a model's name, or its formula; ValueError if there is no such model."""
    name = spelled(name)
    if formulas and name in formulas:
        return formulas[name]
    if power := _power(name):
        return f"l{power:.12g}"
    name = "cosine" if name == "cosine_similarity" else name
    find_model(name)
    return name


def spelled(name: str) -> str:
    """A typed name without capitals and outer spaces. A formula's name keeps its formula."""
    return name if isinstance(name, Formula) else name.strip().lower()


def find_model(name: str) -> Model:
    """The utility function with this canonical name; ValueError lists the valid ones."""
    if isinstance(name, Formula):
        return name
    if name in _BUILT_IN:
        return _BUILT_IN[name]
    if power := _power(name):
        return partial(lp, power)
    if callable(plugin := load_plugin(MODELS, name)):
        return plugin
    if plugin is not None:
        raise ValueError(f"The plug-in {name!r} must be a function of an ideal and budgets.")
    if name in CONTESTANTS:
        return CONTESTANTS[name]
    if name == ONE_ISSUE:
        raise ValueError(f"{name} differs from person to person, so no pair can be built for it.")
    raise ValueError(
        f"Unknown model {name!r}. Choose from: {', '.join([*model_names(), *CONTESTANTS])}, "
        "a formula that the poll has, or l with any power of 1 or more, such as l3 or l1.5."
    )


def utilities(model: Model, ideal: Budget, budgets: Budgets) -> Floats:
    """A utility per row; minus infinity is a fair value (kl, when an issue gets nothing)."""
    return utility_table((model,), ideal, budgets)[:, 0]


def utility_table(models: Sequence[Model], ideal: Budget, budgets: Budgets) -> Floats:
    """A row per budget and a column per model."""
    peak, values = np.array(ideal, dtype=float), np.empty((len(budgets), len(models)))
    count = _SHARES_AT_ONCE // len(ideal)
    with np.errstate(divide="ignore"):
        for start in range(0, len(budgets), count):
            rows = slice(start, start + count)
            for column, model in enumerate(models):
                # Each gets its own copy, which a plug-in may write to.
                values[rows, column] = _one_per_row(model, peak.copy(), budgets[rows].astype(float))
    return values


def _one_per_row(model: Model, ideal: Floats, budgets: Floats) -> Floats:
    values = model(ideal, budgets)
    if np.shape(values) != (len(budgets),):
        raise ValueError("A utility model must return one number for each row of its budgets.")
    return values


def _power(name: str) -> float | None:
    match = re.fullmatch(r"l([0-9]{1,6}(\.[0-9]{1,6})?)", name)
    return float(match[1]) if match and float(match[1]) >= 1 else None
