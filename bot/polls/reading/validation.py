"""From a table of keys to a poll, or to a list of mistakes with their places and fixes."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

import strategies
from bot.errors import Problem, shorten, suggest
from bot.polls.parts.links import NAME_RULE
from bot.polls.parts.own_questions import OwnOption, OwnQuestion
from bot.polls.parts.panels import Panel, Return
from bot.polls.parts.ready import as_tables, written_out
from bot.polls.parts.stories import Story
from bot.polls.parts.texts import FileTable
from bot.polls.poll import Alertness, Poll

MAX_MISTAKES = 5
# What one strategy is set up with, and means nothing to another.
STRATEGY_KEYS = ("strategy", "probes", "repeats", "purpose", "total", "currency", "rule")
_TABLES: dict[str, type[FileTable]] = {
    "story": Story,
    "alertness": Alertness,
    "panel": Panel,
    "questions": OwnQuestion,
    "options": OwnOption,
}
_MOVE_UP = "this key belongs at the top of the file. Move it above the first [heading]."
# No plug-in's parameter could ever be called so. The list is closed.
_RESERVED_KEYS = {
    *("code", "story", "issues", "language", "languages", "consent", "instructions", "display"),
    *("quota", "reserve_minutes", "listed", "recontact", "remind_after_hours"),
    *("strategy", "alertness", "panel", "questions"),
}
_FIXES = {
    "missing": "this key is missing. Add it.",
    "bool_parsing": "write true or false.",
    "bool_type": "write true or false.",
    "int_parsing": "write a whole number.",
    "int_from_float": "write a whole number.",
    "dict_type": "write this as a table, under a heading in [brackets].",
    "model_type": "write this as a table, under a heading in [brackets].",
    "list_type": 'write a list, like ["one", "two"].',
    "string_pattern_mismatch": f"use {NAME_RULE}",
}


def make_poll(table: Mapping[str, Any]) -> Poll:
    """Check a table of keys and make its poll, with aliases and defaults written out.

    Raises Problem.
    """
    strategy = table.get("strategy")
    if isinstance(strategy, dict) and isinstance(strategy.get("name"), str):
        table = {**table, "strategy": strategy | {"name": strategy_name(strategy["name"])}}
    poll = _validated({key: value for key, value in table.items() if key != "questions"})
    if table.get("questions"):
        poll = _validated({**table, "questions": _own_questions(table["questions"], poll)})
    if not isinstance(poll.strategy_table.get("name"), str):
        raise Problem(f"strategy.name: name a strategy. {suggest('', strategies.strategy_names())}")
    if misplaced := sorted(poll.strategy_table.keys() & poll_keys(poll.strategy_table["name"])):
        raise Problem(f"strategy.{misplaced[0]}: {_MOVE_UP}")
    try:
        strategies.try_out(poll.strategy, poll.size)
    except ValueError as error:
        raise Problem(f"strategy: {shorten(str(error), 1000)}") from None
    strategy = {"name": poll.strategy.name, **poll.strategy.parameters}
    in_full = {"issues": poll.size, "strategy": strategy, **_extra_questions(poll)}
    in_full["rule"] = poll.rule or poll.chosen_rule
    return Poll.model_validate(poll.as_table() | in_full)


def _own_questions(questions: Any, poll: Poll) -> Any:
    """Written out, and the ready ones in every language of the poll's other texts."""
    if not isinstance(tables := as_tables(questions), list):  # validation names the mistake
        return tables
    try:
        return [written_out(table, poll.written_in, poll.default_language) for table in tables]
    except ValueError as error:
        raise Problem(f"questions: {error}") from None


def _extra_questions(poll: Poll) -> dict[str, int]:
    """The numbers of probes and repeats: as given, or else the strategy's defaults."""
    strategy, given = poll.strategy, poll.model_fields_set
    probes = poll.probes if "probes" in given else strategy.default_probes
    repeats = poll.repeats
    if "repeats" not in given:  # a short poll may have fewer questions than the default repeats
        repeats = min(strategy.default_repeats, strategy.question_count(poll.size))
    try:
        strategies.check_extras(strategy, poll.size, probes, repeats)
    except ValueError as error:
        raise Problem(shorten(str(error), 1000)) from None
    return {"probes": probes, "repeats": repeats}


def poll_keys(strategy: str) -> set[str]:
    """The poll's own keys, less any younger one that this strategy has as a parameter.

    A plug-in may have named a parameter `repeats` before polls had such a key.
    """
    keys = set(Poll.file_keys()) - {"models"}  # outside the table [models], it is the strategy's
    with suppress(ValueError):  # an unknown strategy is reported elsewhere
        keys -= strategies.strategy_class(strategy).model_fields.keys() - _RESERVED_KEYS
    return keys


def strategy_name(typed: str) -> str:
    """Read a strategy's name, in which a hyphen may stand for the underscore that phones hide."""
    return typed if is_strategy_name(typed) else re.sub(r"[\s‐-—-]+", "_", typed.strip())


def is_strategy_name(name: str) -> bool:
    """Whether this is the name or an alias of an installed strategy."""
    try:
        strategies.strategy_class(name)
    except ValueError:
        return name in strategies.strategy_names()  # a broken plug-in's
    return True


def _validated(table: Mapping[str, Any]) -> Poll:
    try:
        return Poll.model_validate(table)
    except ValidationError as error:
        raise Problem("\n".join(map(_explain, error.errors()[:MAX_MISTAKES]))) from None


def _explain(error: ErrorDetails) -> str:
    path = error["loc"]
    place = ".".join(shorten(part) if isinstance(part, str) else str(part + 1) for part in path)
    if error["type"] == "extra_forbidden":
        fix = _unknown_key(path)
    elif error["type"] == "value_error":
        fix = str(error["ctx"]["error"])
    elif error["type"] == "too_short" and error["ctx"].get("field_type") == "List":
        fix = f"give at least {error['ctx']['min_length']}."
    elif error["type"] == "too_long" and error["ctx"].get("field_type") == "List":
        fix = f"give at most {error['ctx']['max_length']}."
    else:
        fix = _FIXES.get(error["type"], f"{error['msg'].replace('Input', 'the value', 1)}.")
    return f"{place}: {fix}" if place else fix


def _unknown_key(path: tuple[int | str, ...]) -> str:
    key = str(path[-1])
    parents = [part for part in path[:-1] if isinstance(part, str)]
    table = _TABLES.get(parents[-1], Return) if parents else Poll
    if key in Poll.file_keys():
        return _MOVE_UP
    for heading in ("alertness", "panel"):
        if not parents and key in _TABLES[heading].file_keys():
            return f"this key belongs under [{heading}]."
    return f"there is no such key. {suggest(key, table.file_keys())}"
