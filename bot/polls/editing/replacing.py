"""A file that replaces a stored poll. Sending the same file again must change nothing."""

from collections.abc import Mapping
from typing import Any

from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.parts.ready import READY, as_tables
from bot.polls.parts.texts import lower
from bot.polls.poll import Poll
from bot.polls.reading.validation import STRATEGY_KEYS, make_poll

# The one rule: a key that a file leaves out keeps the stored poll's value, since the file may be
# older than the key. These keys are as old as their tables, so a file that leaves one out means
# its default. The lists are closed: a new key needs no entry.
_ORIGINAL_KEYS = {
    "": {"issues", "listed", "recontact"},
    "alertness": {"max_failures", "on_fail", "block"},
    "panel": {"require_id"},
    "strategy": {
        "models",
        "num_pairs",
        "min_share",
        "step",
        "normalization",
        "min_score",
        "rounded",
    },
}


def replacement(table: Mapping[str, Any], stored: Poll, is_live: bool) -> Poll:
    """Make the poll that a file's table turns a stored one into. Raises Problem."""
    if is_live and table.get("questions"):
        table = {**table, "questions": _as_answered(table["questions"], stored)}
    poll = make_poll(table)
    new, old = poll.as_table(), stored.as_table()
    if poll.strategy_table["name"] != stored.strategy_table["name"]:
        old = {key: value for key, value in old.items() if key not in STRATEGY_KEYS}
    elif not type(poll.strategy).__module__.startswith("strategies.builtin"):
        del old["strategy"]  # a plug-in's parameters are of no known age
    completed = _kept(new, old, "") | dict(table)
    for name in filter(None, _ORIGINAL_KEYS):
        completed[name] = _kept(new[name], old.get(name, {}), name) | table.get(name, {})
    return make_poll(completed)


def _kept(new: dict[str, Any], old: dict[str, Any], name: str) -> dict[str, Any]:
    """The stored values that stand in for whatever the file leaves out of one table."""
    # Only a key with a default is sure to be in `new`. One without, such as quota, goes.
    keys = (new.keys() & old.keys()) - _ORIGINAL_KEYS[name] - _ORIGINAL_KEYS.keys()
    return {key: old[key] for key in keys}


def _as_answered(questions: Any, stored: Poll) -> Any:
    """Give own questions what the file leaves to the bot, as people have answered under it.

    That is a ready question's words, whose translations may have changed since, and an option's
    code, which would otherwise follow its mended wording.
    """
    if not isinstance(entries := as_tables(questions), list):
        return entries
    known = {question.name: question for question in stored.own_questions}
    return [
        _with_stored(entry, question)
        if isinstance(entry, dict) and (question := known.get(lower(str(entry.get("name")))))
        else entry
        for entry in entries
    ]


def _with_stored(entry: dict[str, Any], stored: OwnQuestion) -> dict[str, Any]:
    if "kind" not in entry and stored.name in READY:
        words = stored.model_dump(include={"kind", "text", "options"}, exclude_none=True)
        entry = words | entry
    options = entry.get("options")
    if not isinstance(options, list) or len(options) != len(stored.values):
        return entry
    if _has_moved(options, stored):  # its codes then differ, and the change is refused for that
        return entry
    coded = [
        {"code": code, **(option if isinstance(option, dict) else {"text": str(option)})}
        for code, option in zip(stored.values, options, strict=True)
    ]
    return entry | {"options": coded}


def _has_moved(options: list[Any], stored: OwnQuestion) -> bool:
    """Whether one of a file's options is worded like a stored option in another place."""
    for place, option in enumerate(options):
        texts = option.values() if isinstance(option, dict) else [option]
        spellings = {str(text).strip().casefold() for text in texts}
        for stored_place, other in enumerate(stored.options or ()):
            if stored_place != place and spellings & other.spellings:
                return True
    return False
