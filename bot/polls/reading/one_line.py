"""A poll, or a change to one, as key=value words."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from bot.errors import Problem, shorten
from bot.polls.parts.panels import Panel
from bot.polls.parts.texts import in_language, known_language, spellings
from bot.polls.poll import Alertness, Poll
from bot.polls.reading.validation import STRATEGY_KEYS, make_poll, poll_keys, strategy_name
from strategies import parse_assignments, strategy_class

Values = Mapping[str, str | None]  # by key, as /set takes it; None removes the key
_TABLE_OF = dict.fromkeys(Alertness.model_fields, "alertness") | dict.fromkeys(
    Panel.model_fields, "panel"
)
_INNER_KEYS = {"title": "story.title", "description": "story.description", "url": "completed.url"}
_LISTS = (["languages"], ["story_languages"], ["story", "issues"])
_TEXT_KEYS = ("consent", "instructions", "thanks", "title", "description", "text", "low", "high")
_MAX_DOTS = 5  # as in questions.parent.options.2.text.he


def poll_from_arguments(code: str, story: str, strategy: str, arguments: Sequence[str]) -> Poll:
    """Make the poll of a /newpoll line."""
    return with_arguments({"code": code, "story": story, "strategy": {"name": strategy}}, arguments)


def changed(poll: Poll, values: Values, is_live: bool, code: str | None = None) -> Poll:
    """Make the poll with these keys changed. With `code`, it is a copy under that code."""
    table = poll.as_editable() | {"code": code or poll.code}
    after = _with_values(table, values, poll.offered)
    return after if is_live else _with_codes_of_new_words(poll, after, values)


def all_changed(polls: Sequence[Poll], values: Values, is_live: bool) -> list[Poll]:
    """Change each of several polls. A mistake names the poll that it shows in."""
    made = []
    for poll in polls:
        try:
            made.append(changed(poll, values, is_live))
        except Problem as problem:
            if len(polls) == 1:
                raise
            raise Problem(f"In {poll.code}, {problem}\nNo poll is changed.") from None
    return made


def with_arguments(table: dict[str, Any], arguments: Sequence[str]) -> Poll:
    """Write key=value words into a new poll's table, and make the poll."""
    return _with_values(table, read_values(arguments), offered=())


def _with_values(table: dict[str, Any], values: Values, offered: Sequence[str]) -> Poll:
    """A plain text that gets one language's version keeps its words for the others in `offered`."""
    is_part = any(key.startswith("story.") for key in values) and "story.issues" not in values
    if is_part and isinstance(table.get("story"), str):
        raise Problem(
            "story: a built-in story cannot be reworded. Give a whole story of your own instead: "
            'story.title="Our budget" story.issues="Roads,Schools,Parks"'
        )
    if wanted := values.get("strategy") or values.get("strategy.name"):
        _drop_other_strategy(table, wanted)
    strategy = strategy_name(wanted or table["strategy"]["name"])
    paths = {key: _path(key, strategy) for key in values}
    begun = {_language_in(paths[key]) for key in values if values[key]} - {None, *offered}
    if begun and offered and not values.keys() & {"language", "languages"}:
        _name_languages(table, [], offered)
    for key, value in values.items():
        _assign(table, paths[key], value, offered)
    try:
        return make_poll(table)
    except Problem:
        _check_spelling(values, strategy)
        raise


def _name_languages(holder: Any, path: list[str], offered: Sequence[str]) -> None:
    """Give each plain text its languages, so that it cannot pass for a part of a translation."""
    for place, inner in holder.items() if isinstance(holder, dict) else enumerate(holder):
        if isinstance(inner, str) and _is_text([*path, str(place)]):
            holder[place] = dict.fromkeys(offered, inner)
        elif isinstance(inner, dict | list) and place not in ("strategy", "models"):
            _name_languages(inner, [*path, str(place)], offered)


def _with_codes_of_new_words(before: Poll, after: Poll, values: Values) -> Poll:
    """Let a reworded option be exported under its new words, unless it has a code of its own."""
    table, old = after.as_table(), {one.name: one.options for one in before.own_questions}
    for question in table.get("questions", ()):
        pairs = zip(old.get(question["name"]) or (), question.get("options", ()), strict=False)
        for number, (was, option) in enumerate(pairs, 1):
            is_given = f"questions.{question['name']}.options.{number}.code" in values
            has_own = is_given or was.code not in spellings(was.text)
            if not has_own and was.code not in spellings(option["text"]):
                option["code"] = words = in_language(option["text"], after.default_language)
                if accepted := question.get("accept"):
                    question["accept"] = [
                        words if str(one).casefold() == was.code.casefold() else one
                        for one in accepted
                    ]
    return after if table == after.as_table() else make_poll(table)


def read_values(arguments: Sequence[str]) -> Values:
    """Read key=value words. Raises Problem."""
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
    return {key: None if value.lower() == "none" else value for key, value in assignments.items()}


def _drop_other_strategy(table: dict[str, Any], wanted: str) -> None:
    """Remove what the table's strategy was set up with, unless it is the one wanted."""
    if strategy_name(wanted).lower() != table["strategy"]["name"].lower():
        for key in STRATEGY_KEYS:
            table.pop(key, None)


def _check_spelling(keys: Iterable[str], strategy: str) -> None:
    """Name the nearest real key. A misspelt one would be blamed on the strategy or the panel."""
    with suppress(ValueError):  # an unknown strategy is reported otherwise
        parameters = strategy_class(strategy).model_fields
        known = {key: key for key in (*Poll.file_keys(), *_TABLE_OF, *parameters)}
        meant = _INNER_KEYS | known
        for key in keys:
            first, dot, rest = key.removeprefix("strategy.").partition(".")
            if first not in known and key != "strategy.name":
                near = [name for name in meant if first in name.split("_")]
                near += get_close_matches(first, meant, n=1, cutoff=0.6)
                guess = f" Did you mean {meant[near[0]]}{dot}{shorten(rest)}?" if near else ""
                own = f" This type of poll adds: {', '.join(parameters)}." if parameters else ""
                raise Problem(f"{shorten(key)}: there is no such key.{guess}{own}")


def _path(key: str, strategy: str) -> list[str]:
    """Where a key lives in a poll file. What is not the poll's own is the strategy's."""
    path = key.split(".", _MAX_DOTS)
    match path:
        case ["strategy"]:
            return ["strategy", "name"]
        case ["models", _]:
            return path
        case ["questions", name, "options", number, *rest] if rest[:1] not in (["code"], ["text"]):
            return ["questions", name, "options", number, "text", *rest]
    if path[0] in poll_keys(strategy):
        return path
    return [_TABLE_OF.get(path[0], "panel" if len(path) > 1 else "strategy"), *path]


def _assign(
    table: dict[str, Any], path: list[str], value: str | None, offered: Sequence[str]
) -> None:
    *parents, key = path
    language = _language_in(path)
    holder: Any = table
    for depth, parent in enumerate(parents, 1):
        place = _place(holder, parent, path)
        inner = holder[place] if isinstance(holder, list) else holder.get(place)
        if isinstance(inner, str) and language and depth == len(parents):
            holder[place] = dict.fromkeys(offered, inner)
        elif not isinstance(inner, dict | list):
            holder[place] = {}
        holder = holder[place]
    place = _place(holder, language or key, path)
    if value is not None:
        holder[place] = value.split(",") if path in _LISTS else value
    elif isinstance(holder, list) or place in holder:
        del holder[place]


def _language_in(path: list[str]) -> str | None:
    """The language that a key names, if it is of one version of a text."""
    if not _is_text(path[:-1]):
        return None
    with suppress(ValueError):  # an unknown language is reported later
        return known_language(path[-1])
    return path[-1]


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
