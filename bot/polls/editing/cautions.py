"""What is allowed in a poll but seldom meant, and what a change altered."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from typing import Any

from bot.errors import shorten
from bot.polls.editing.plan import lost_languages
from bot.polls.editing.stata import stata_cautions
from bot.polls.parts.own_questions import READY
from bot.polls.parts.texts import languages_of
from bot.polls.poll import Poll
from locales import english_name, has_catalog
from strategies import turned_away_share
from strategies.registry import as_typed

_MAX_CHANGES = 12
_MANY_IDEALS = 0.2  # the share that a filter may turn away without a warning
_GLANCE_SECONDS = 0.05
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
_SMALL_TOTAL = 100
_QUOTES_BETWEEN_NAMES = re.compile(r"[“”][ ]*,[ ]*[“”]")


def cautions(poll: Poll) -> Iterator[str]:
    """Warn of what a poll's keys allow but its researcher seldom means."""
    yield from _about_returns(poll)
    yield from _about_issues(poll)
    yield from _about_languages(poll)
    yield from stata_cautions(poll)
    if poll.total is not None and poll.total < _SMALL_TOTAL:  # a file's 12.000 is 12
        yield f"The total is only {poll.total:g}. For thousands, write no mark: 12000."


def filter_caution(poll: Poll) -> str | None:
    """Warn if the strategy's filter would turn many people away. This can take seconds."""
    share, exact = turned_away_share(poll.strategy, poll.size, seconds=_GLANCE_SECONDS)
    if not exact and share >= _MANY_IDEALS / 4:
        share, exact = turned_away_share(poll.strategy, poll.size)
    if share < _MANY_IDEALS:
        return None
    return (
        f"The filter would turn away {'' if exact else 'about '}{share:.1%} of all possible "
        "ideals. Whoever gives one is screened out, so recruit more; a pilot shows how many."
    )


def narrowing_caution(before: Poll, after: Poll) -> list[str]:
    """Warn if a change takes languages from the offer, and name the way around it."""
    if not (lost := lost_languages(before, after)):
        return []
    caution = (
        f"Newcomers would no longer be offered {language_names(lost)}. "
        "Whoever has begun keeps their language."
    )
    if lost[0] not in after.written_in:
        caution += (
            f" To go on offering it, give each text in it too, as in consent.{lost[0]}=…, "
            "or give one text for all languages, as in consent=…"
        )
    return [caution]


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
            f"There is no catalog for {language_names(lacking)}, so the bot's {words} will be in "
            f"English. To add one, on the bot's machine: budgetpoll language new {lacking[0]}"
        )
    texts = [poll.consent, poll.instructions, poll.thanks]
    texts += [] if isinstance(poll.story, str) else poll.story.texts
    texts += [text for one in poll.own_questions if one.name not in READY for text in one.texts]
    partial = sorted(languages_of(texts).difference(poll.written_in))
    if partial and not poll.languages:
        yield f"Not offered, since some texts lack it: {language_names(partial)}."


def language_names(languages: Iterable[str]) -> str:
    """The languages' English names, with commas between."""
    return shorten(", ".join(map(english_name, languages)), 200)


def changes(before: Poll, after: Poll, skipping: tuple[str, ...] = ()) -> list[str]:
    """List the keys that differ, so that an old file cannot undo a later setting unnoticed."""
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
    lines = [line for line in lines if not line.startswith(skipping)]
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
            yield prefix + key, as_typed(value)
