"""Choosing among the people who count: "among star1 consistency>=0.9".

The bot's own process imports this, so it must load nothing heavy.
"""

import math
import operator
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from sqlite3 import Connection
from typing import Any, cast

from bot.envelopes import ScoreFilter
from bot.errors import Problem, shorten, suggest
from bot.reports.data.records import plain_scores
from bot.storage.connection import reading
from bot.storage.records import participations, polls
from bot.storage.records.polls import StoredPoll
from bot.survey.standing import why_left_out
from strategies.results import Results, Sides

_FILTER = re.compile(r"among (\w+)(?:,? ([^\s<>=!]+) ?(>=|<=|>|<|=) ?([^\s<>=]{1,40}?))?[.,]?")
_SPELLINGS = {"≥": ">=", "=>": ">=", "≤": "<=", "=<": "<=", "==": "=", " %": "%"}
_COMPARE = {
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}


def read_filter(words: Sequence[str]) -> ScoreFilter:
    """The filter that the words after "among" describe, or a Problem that shows the form."""
    text = " ".join(words).lower()
    for spelling, usual in _SPELLINGS.items():
        text = text.replace(spelling, usual)
    match = _FILTER.fullmatch(text)
    if match is None:
        raise Problem(
            "Choose people like this: among star1 consistency>=0.9 (the score is optional)"
        )
    return ScoreFilter(match[1], match[2], cast(Any, match[3] or "="), match[4] or "")


def describe_filter(chosen: ScoreFilter) -> str:
    """The filter in words, such as "completed p1 with consistency >= 0.9"."""
    score = f" with {chosen.score} {chosen.operator} {chosen.value}" if chosen.score else ""
    return f"completed {chosen.poll}{score}"


def check_filter(db: Connection, chosen: ScoreFilter) -> StoredPoll:
    """The filter's poll, or a Problem if the poll, the score or the number is wrong."""
    stored = polls.require(db, chosen.poll)
    try:
        names = stored.poll.strategy.score_names(stored.poll.size)
    except ValueError:
        raise Problem(f"{chosen.poll} cannot be scored. Install its strategy's package.") from None
    if chosen.score and not names:
        raise Problem(f"{chosen.poll} has no scores. To choose all who completed it, name none.")
    if chosen.score and chosen.score not in names:
        raise Problem(
            f'{chosen.poll} has no score "{shorten(chosen.score)}". {suggest(chosen.score, names)}'
        )
    if chosen.operator != "=" and _number(chosen.value) is None:
        raise Problem(
            f'"{chosen.value}" is not a number. Shares run from 0 to 1: write 0.9 or 90%.'
        )
    return stored


def read_matching(database: Path, chosen: ScoreFilter) -> set[int]:
    """Opens the database and returns the people who pass the filter."""
    with reading(database) as db:
        return matching(db, chosen)


def matching(db: Connection, chosen: ScoreFilter) -> set[int]:
    """The ids of the people whose participation counts and passes the filter."""
    stored = check_filter(db, chosen)
    counted = (x for x in participations.completed(db, stored.id) if why_left_out(x) is None)
    if chosen.score is None:
        return {state.person_id for state in counted}
    strategy = stored.poll.strategy
    scores = {
        x.person_id: plain_scores(strategy, x.grid_ideal, x.questions, x.orders)[chosen.score]
        for x in counted
    }
    declared = _declared_values(strategy.results(stored.poll.size), chosen.score)
    _check_value(chosen, [value for value in (*declared, *scores.values()) if value is not None])
    return {person for person, score in scores.items() if _passes(score, chosen)}


def _declared_values(results: Results | None, score: str) -> Iterator[object]:
    """Values that the score can take, as far as the strategy's tables tell."""
    if results is None:
        return
    yield from results.chance.get(score, ())
    sides = (side for table in results.tables if isinstance(table, Sides) for side in table.sides)
    for share in (*results.headlines, *sides):
        if share.score == score and share.at_least is None:
            if share.equals is None:
                yield from (0.0, 1.0)
            elif isinstance(share.equals, str | bool):
                yield share.equals


def _check_value(chosen: ScoreFilter, known: Sequence[Any]) -> None:
    """Refuse a comparison that cannot mean what was meant, going by the score's known values."""
    score, value, wanted = chosen.score, chosen.value, _number(chosen.value)
    if any(isinstance(x, list | dict) for x in known):
        raise Problem(f"{score} holds several values for each person. Choose another score.")
    if words := sorted({str(x).lower() for x in known if isinstance(x, str | bool)}):
        if isinstance(known[0], bool):
            words = ["false", "true"]
        if not (
            any(_passes(x, chosen) for x in known) or (chosen.operator == "=" and value in words)
        ):
            asked = f"{score}{chosen.operator}{value}"
            raise Problem(f"{asked} fits no known value of {score}. {suggest(value, words)}")
    elif known and wanted is None:
        raise Problem(f'{score} is a number, and "{value}" is not. Write as in {score}>=0.9.')
    elif wanted is not None and not 0 <= wanted <= 1 and _are_shares(known):
        asked, percent = f"{score}{chosen.operator}", wanted if 1 < wanted <= 100 else 90
        fix = f"Write {asked}{percent / 100:g} or {asked}{percent:g}%."
        raise Problem(f"{score} runs from 0 to 1. {fix}")


def _are_shares(values: Sequence[float]) -> bool:
    return all(0 <= x <= 1 for x in values) and any(isinstance(x, float) for x in values)


def _passes(score: object, chosen: ScoreFilter) -> bool:
    wanted = _number(chosen.value)
    if wanted is not None and isinstance(score, int | float):
        return bool(_COMPARE[chosen.operator](round(score, 9), round(wanted, 9)))
    return chosen.operator == "=" and str(score).lower() == chosen.value


def _number(text: str) -> float | None:
    try:
        number = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        return None
    return number / (100 if text.endswith("%") else 1) if math.isfinite(number) else None
