"""Finding a strategy by name, and making one from a researcher's parameters."""

import inspect
import pkgutil
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from importlib import import_module
from numbers import Integral
from typing import TypeGuard

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from strategies import builtin
from strategies.models import Formulas
from strategies.plugins import (
    STRATEGIES,
    Installed,
    blamed_on,
    load_each,
    load_plugin,
    plugin_names,
)
from strategies.strategy import Strategy


def strategy_names() -> tuple[str, ...]:
    """List the strategies' names, without aliases: the built-in ones, then the plug-ins."""
    return tuple(dict.fromkeys([*_built_in(), *plugin_names(STRATEGIES)]))


def installed_strategies() -> Installed[type[Strategy]]:
    """Load every strategy, to tell the usable ones from the broken plug-ins."""
    return load_each(strategy_names(), strategy_class)


def strategy_class(name: str) -> type[Strategy]:
    """The strategy with this name or alias; ValueError with the valid names if there is none."""
    name = name.strip().lower()
    for known in _built_in().values():
        if known.name == name or known.implied_by(name) is not None:
            return known
    return _plugin(name)


def create(name: str, /, **parameters: object) -> Strategy:
    """Make the strategy with this name or alias; ValueError names the fix.

    Its parameters may be typed values, or a command line's strings.
    """
    return create_with({}, name, parameters)


def create_with(formulas: Formulas, name: str, parameters: Mapping[str, object]) -> Strategy:
    """Like `create`, where the parameters may name these formulas as models."""
    kind = strategy_class(name)
    given = _lower_keys(parameters.items())
    implied = kind.implied_by(name.strip().lower()) or {}
    strategy = _validated(kind, {**implied, **given}, formulas)
    if implied and strategy != _validated(kind, {**given, **implied}, formulas):
        raise ValueError(f"{name} already sets {', '.join(implied)}. Use {kind.name} instead.")
    return strategy


def parse_assignments(words: Iterable[str]) -> dict[str, str]:
    """Turn ["models=kl,l1", ...] into a dict with lower-case keys."""
    return {key: str(value) for key, value in _lower_keys(map(_assignment, words)).items()}


def _assignment(word: str) -> tuple[str, str]:
    key, _, value = (part.strip() for part in word.partition("="))
    if not (key and value):
        raise ValueError(f"Cannot read {word!r}. Write key=value with no spaces, as models=kl,l1.")
    return key, value


def _lower_keys(items: Iterable[tuple[str, object]]) -> dict[str, object]:
    values: dict[str, object] = {}
    for key, value in items:
        if key.lower() in values:
            raise ValueError(f"{key.lower()!r} is given twice. Keep one.")
        values[key.lower()] = value
    return values


@cache
def _built_in() -> dict[str, type[Strategy]]:
    found = pkgutil.iter_modules(builtin.__path__, f"{builtin.__name__}.")
    members = (member for module in found for member in vars(import_module(module.name)).values())
    return dict(sorted({each.name: each for each in members if _is_strategy(each)}.items()))


def _is_strategy(candidate: object) -> TypeGuard[type[Strategy]]:
    is_subclass = isinstance(candidate, type) and issubclass(candidate, Strategy)
    is_named = hasattr(candidate, "name") and hasattr(candidate, "summary")
    return is_subclass and is_named and not inspect.isabstract(candidate)


def _plugin(name: str) -> type[Strategy]:
    plugin = load_plugin(STRATEGIES, name)
    if plugin is None:
        raise ValueError(f"Unknown strategy {name!r}. Choose from: {', '.join(strategy_names())}.")
    if not _is_strategy(plugin) or plugin.name != name:
        raise ValueError(
            f"The plug-in {name!r} must be a subclass of strategies.Strategy with name = {name!r}, "
            "a summary, question_count, build, score_names and tally."
        )
    sizes = plugin.sizes
    if not isinstance(sizes, Collection) or not all(isinstance(size, Integral) for size in sizes):
        raise ValueError(f"The plug-in {name!r} must list its sizes, as sizes = range(3, 9).")
    with blamed_on(f"The plug-in {name!r} has parameters that cannot be read"):
        plugin.model_rebuild()
    return plugin


def _validated(
    kind: type[Strategy], parameters: Mapping[str, object], formulas: Formulas
) -> Strategy:
    try:
        with blamed_on(f"The strategy {kind.name} fails", unless=ValidationError):
            return kind.model_validate(parameters, context=formulas)
    except ValidationError as error:
        advice = dict.fromkeys(_advice(kind, fault) for fault in error.errors())
        raise ValueError(" ".join(advice)) from None


def _advice(kind: type[Strategy], fault: ErrorDetails) -> str:
    cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
    if not fault["loc"]:
        return f"{kind.name}: {cause}."
    key = str(fault["loc"][0])
    if fault["type"] == "extra_forbidden":
        valid = ", ".join(kind.model_fields)
        fix = f"Choose from: {valid}." if valid else "It takes none."
        return f"{kind.name} has no parameter {key!r}. {fix}"
    if fault["type"] == "missing":
        examples = kind.model_fields[key].examples or ["VALUE"]
        example = f'"{typed}"' if " " in (typed := as_typed(examples[0])) else typed
        return f"{kind.name} needs {key}, such as {key}={example}."
    return f"Cannot use {key}={as_typed(fault['input'])}. {cause}."


def as_typed(value: object) -> str:
    """A value as it is typed after key=. The rows of a table have semicolons between."""
    if isinstance(value, list | tuple):
        has_rows = any(isinstance(item, list | tuple) for item in value)
        return ("; " if has_rows else ",").join(map(as_typed, value))
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
