"""A poll, or a change to one, as key=value words."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from bot.errors import Problem, did_you_mean, shorten
from bot.polls.parts.panels import Panel
from bot.polls.parts.texts import known_language
from bot.polls.poll import Alertness, Poll
from bot.polls.reading.validation import STRATEGY_KEYS, make_poll, poll_keys, strategy_name
from strategies import parse_assignments, strategy_class

_TABLE_OF = dict.fromkeys(Alertness.model_fields, "alertness") | dict.fromkeys(
    Panel.model_fields, "panel"
)
_LISTS = (["languages"], ["story", "issues"])
_TEXT_KEYS = ("consent", "instructions", "thanks", "title", "description", "text", "low", "high")
_MAX_DOTS = 5  # as in questions.parent.options.2.text.he


def poll_from_arguments(code: str, story: str, strategy: str, arguments: Sequence[str]) -> Poll:
    """Make the poll of a /newpoll line."""
    return with_arguments({"code": code, "story": story, "strategy": {"name": strategy}}, arguments)


def changed_by_arguments(poll: Poll, arguments: Sequence[str], code: str | None = None) -> Poll:
    """Make the poll with these keys changed. With `code`, it is a copy under that code."""
    return with_arguments(poll.as_editable() | {"code": code or poll.code}, arguments, poll.offered)


def all_changed_by_arguments(polls: Sequence[Poll], arguments: Sequence[str]) -> list[Poll]:
    """Change each of several polls. A mistake names the poll that it shows in."""
    changed = []
    for poll in polls:
        try:
            changed.append(changed_by_arguments(poll, arguments))
        except Problem as problem:
            if len(polls) == 1:
                raise
            raise Problem(f"In {poll.code}, {problem}\nNo poll is changed.") from None
    return changed


def with_arguments(
    table: dict[str, Any], arguments: Sequence[str], offered: Sequence[str] = ()
) -> Poll:
    """Write key=value words into a poll's table, and make the poll.

    A plain text that gets one language's version keeps its words for the others in `offered`.
    """
    assignments = _read(arguments)
    if wanted := assignments.get("strategy") or assignments.get("strategy.name"):
        _drop_other_strategy(table, wanted)
    strategy = strategy_name(wanted or table["strategy"]["name"])
    for key, value in assignments.items():
        _assign(table, _path(key, strategy), value, offered)
    _check_spelling(assignments, strategy)
    return make_poll(table)


def _read(arguments: Sequence[str]) -> dict[str, str]:
    if loose := [word for word in arguments if "=" not in word]:
        raise Problem(
            f'Cannot read "{shorten(loose[0])}". Write key=value, and put a value with spaces '
            'in quotes: consent="A study by the school board."'
        )
    try:
        assignments = parse_assignments(arguments)
    except ValueError as error:
        raise Problem(shorten(str(error), 500)) from None
    if "code" in assignments:
        raise Problem("code: a poll's code cannot change. For a panel's, set completed.code=…")
    return assignments


def _drop_other_strategy(table: dict[str, Any], wanted: str) -> None:
    """Remove what the table's strategy was set up with, unless it is the one wanted."""
    if strategy_name(wanted).lower() != table["strategy"]["name"].lower():
        for key in STRATEGY_KEYS:
            table.pop(key, None)


def _check_spelling(keys: Iterable[str], strategy: str) -> None:
    """A misspelt key of the poll's own would be blamed on the strategy."""
    own = [*Poll.file_keys(), *_TABLE_OF]
    with suppress(ValueError):  # an unknown strategy is reported later
        for key in set(keys) - {*own, *strategy_class(strategy).model_fields}:
            if "." not in key and (guess := did_you_mean(key, own)):
                raise Problem(f"{shorten(key)}: there is no such key. {guess}")


def _path(key: str, strategy: str) -> list[str]:
    """Where a key lives in a poll file. What is not the poll's own is the strategy's."""
    path = key.split(".", _MAX_DOTS)
    match path:
        case ["strategy"]:
            return ["strategy", "name"]
        case ["questions", name, "options", number, *rest] if rest[:1] not in (["code"], ["text"]):
            return ["questions", name, "options", number, "text", *rest]
    if path[0] in poll_keys(strategy):
        return path
    return [_TABLE_OF.get(path[0], "panel" if len(path) > 1 else "strategy"), *path]


def _assign(table: dict[str, Any], path: list[str], value: str, offered: Sequence[str]) -> None:
    *parents, key = path
    is_translation = _is_text(parents)
    if is_translation:
        with suppress(ValueError):  # an unknown language is reported later
            key = known_language(key)
    holder: Any = table
    for depth, parent in enumerate(parents, 1):
        place = _place(holder, parent, path)
        inner = holder[place] if isinstance(holder, list) else holder.get(place)
        if isinstance(inner, str) and is_translation and depth == len(parents):
            holder[place] = dict.fromkeys(offered, inner)
        elif not isinstance(inner, dict | list):
            holder[place] = {}
        holder = holder[place]
    place = _place(holder, key, path)
    if value.lower() != "none":
        holder[place] = value.split(",") if path in _LISTS else value
    elif isinstance(holder, list) or place in holder:
        del holder[place]


def _is_text(path: list[str]) -> bool:
    """Whether a text lives there, so that a further part of the key names a language."""
    return bool(path) and (path[-1] in _TEXT_KEYS or path[:-1] == ["story", "issues"])


def _place(holder: dict[str, Any] | list[Any], part: str, path: list[str]) -> Any:
    """A table's key, or the index of a list's item, which goes by its name or number from 1."""
    if isinstance(holder, dict):
        return part
    names = [
        str(item.get("name", number)) if isinstance(item, dict) else str(number)
        for number, item in enumerate(holder, 1)
    ]
    if part not in names:
        raise Problem(
            f'{shorten(".".join(path), 80)}: there is no "{shorten(part)}". '
            f"Choose from: {', '.join(names)}."
        )
    return names.index(part)
