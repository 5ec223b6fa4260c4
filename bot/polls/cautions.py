"""What is allowed in a poll but seldom meant, and what a change altered."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

from bot.errors import shorten
from bot.polls.own_questions import READY
from bot.polls.poll import Poll
from bot.polls.texts import languages_of
from locales import english_name, has_catalog

_MAX_CHANGES = 12
_SHOWN = 45  # characters of a changed value
_FOREIGN_PLACEHOLDER = re.compile(
    r"(%7B)+[\w%.-]*?(%7D)+|(\[|%5B)%?[\w.-]+?%?(\]|%5D)|(?-i:XXX+|%[A-Z_]{3,}%(?![0-9A-F]{2}))"
    r"|<\w+>|%3C\w+%3E|#+\w+#+|\$\{\w+\}|(?<==)\$\w+",
    re.IGNORECASE,
)
_FAULTS_OF_A_URL = {
    r"&amp;": "holds &amp;. Write & alone.",
    r"[.,;]$": "ends with punctuation, which becomes part of the address. Remove it.",
    r"[\"“”„‘’«»]": "holds a quote. Remove it.",
    r"\?[^:]*\?": "has a second question mark. Join parameters with &.",
    r"(?i)(id|code)=(&|$)": "leaves an id or a code empty. For the person's id, write {panel_id}.",
}
_QUOTES_BETWEEN_NAMES = re.compile(r"[“”][ ]*,[ ]*[“”]")


def cautions(poll: Poll) -> Iterator[str]:
    yield from _about_returns(poll)
    yield from _about_issues(poll)
    yield from _about_languages(poll)


def _about_returns(poll: Poll) -> Iterator[str]:
    if needed := poll.panel.needed_parameters:
        names = shorten(", ".join(needed), 200)
        yield f"Only the web entry fills these in the return URLs: {names}"
    urls = {outcome: way.url for outcome, way in poll.panel.returns.items() if way.url}
    for outcome, url in urls.items():
        if found := _FOREIGN_PLACEHOLDER.search(url):
            yield (
                f"{outcome}.url holds {shorten(found[0])}, which the bot does not fill in. "
                "For the person's id, write {panel_id}."
            )
    for pattern, fault in _FAULTS_OF_A_URL.items():
        if faulty := [outcome for outcome, url in urls.items() if re.search(pattern, url)]:
            yield f"The return URL of {', '.join(faulty)} {fault}"


def _about_issues(poll: Poll) -> Iterator[str]:
    if isinstance(poll.story, str):
        return
    if (listed := len(poll.story.issues)) > poll.size:
        yield (
            f"The story lists {listed} issues, but issues = {poll.size} uses only the first "
            f"{poll.size}. To use them all, remove that key."
        )
    names = (name for spellings in poll.issue_spellings for name in spellings)
    if merged := next(filter(_QUOTES_BETWEEN_NAMES.search, names), None):
        yield f"This is one issue: {merged}. If it is two, use straight quotes, not curly ones."


def _about_languages(poll: Poll) -> Iterator[str]:
    letters = [unicodedata.name(letter, "") for letter in poll.title() if letter.isalpha()]
    if poll.offered == ("en",) and letters and not any("LATIN" in name for name in letters):
        yield "The bot's own words will be in English. For another language, set language."
    if lacking := [code for code in poll.offered if not has_catalog(code)]:
        words = "own words and this story" if isinstance(poll.story, str) else "own words"
        yield (
            f"There is no catalog for {_names(lacking)}, so the bot's {words} will be in English. "
            f"To add one, on the bot's machine: budgetpoll language new {lacking[0]}"
        )
    texts = [poll.consent, poll.instructions]
    texts += [] if isinstance(poll.story, str) else poll.story.texts
    texts += [text for one in poll.own_questions if one.name not in READY for text in one.texts]
    partial = sorted(languages_of(texts).difference(poll.written_in))
    if partial and not poll.languages:
        yield f"Not offered, since some texts lack it: {_names(partial)}."


def _names(languages: list[str]) -> str:
    return shorten(", ".join(map(english_name, languages)), 200)


def changes(before: Poll, after: Poll) -> list[str]:
    """So that an old file cannot undo a later setting unnoticed."""
    old, new = dict(_flat(_comparable(before))), dict(_flat(_comparable(after)))
    lines = [
        f"{key}: {_difference(old.get(key, 'none'), new.get(key, 'none'))}"
        for key in old | new
        if old.get(key) != new.get(key)
    ]
    kept = {question.name: question for question in before.own_questions}
    lines += [
        f"questions.{one.name}: changed"
        for one in after.own_questions
        if kept.get(one.name, one) != one
    ]
    more = len(lines) - _MAX_CHANGES
    return lines[:_MAX_CHANGES] + ([f"and {more} more"] if more > 0 else [])


def _comparable(poll: Poll) -> dict[str, Any]:
    table = poll.as_table() | {"languages": ",".join(poll.offered)}
    table["questions"] = ",".join(question.name for question in poll.own_questions) or "none"
    if isinstance(story := table["story"], dict):
        story["issues"] = {str(n): issue for n, issue in enumerate(story["issues"], 1)}
    return table


def _difference(old: str, new: str) -> str:
    """Of two long texts, the part where they begin to differ."""
    same = next((n for n, (a, b) in enumerate(zip_longest(old, new)) if a != b), 0)
    start = same - _SHOWN // 3 if max(len(old), len(new)) > _SHOWN and same > _SHOWN // 2 else 0
    parts = (f"…{text[start:]}" if start else text for text in (old, new))
    return " → ".join(shorten(" ".join(part.split()), _SHOWN) for part in parts)


def _flat(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, str(value).lower() if isinstance(value, bool) else str(value)
