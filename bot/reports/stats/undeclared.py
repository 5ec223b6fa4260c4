"""Headlines and tables for a strategy that declares none."""

from collections.abc import Iterator, Sequence
from typing import Any

from bot.reports.data.study import Study
from strategies.builtin.common import wins
from strategies.results import Breakdown, Declared, Levels, Results, Share

_MAX_NAMES = 12  # of a text score's values, or of roles


def results_by_type(study: Study) -> Results:
    """Tables for a strategy that declares none, going by what its scores look like."""
    headlines: list[Share] = []
    tables: list[Declared] = []
    for name, types in study.layout.scores.items():
        values = [r.scores[name] for r in study.counted if r.scores[name] is not None]
        headlines += _headline(name, types - {type(None)}, values)
        if _has_levels(values):
            tables.append(Levels(f"People by {name}", name))
    roles = {role for record in study.counted for c in record.choices for role in c.ranking}
    if 0 < len(roles) <= _MAX_NAMES:
        title = "How often each role won when offered"
        tables.append(Breakdown(title, "Role", wins(), total=False))
    finding = f"{headlines[0].label}: {{}}" if headlines else ""
    return Results(finding, tuple(headlines), tuple(tables))


def _headline(name: str, types: set[type], values: Sequence[Any]) -> Iterator[Share]:
    if types == {bool}:
        yield Share(f"People with {name}", name, equals=True)
    elif _are_numbers(values) and types - {int} and all(0 <= value <= 1 for value in values):
        yield Share(f"Mean {name}", name)


def _are_numbers(values: Sequence[Any]) -> bool:
    return bool(values) and all(isinstance(value, int | float) for value in values)


def _has_levels(values: Sequence[Any]) -> bool:
    are_texts = bool(values) and all(isinstance(value, str) for value in values)
    return _are_numbers(values) or (are_texts and len(set(values)) <= _MAX_NAMES)
