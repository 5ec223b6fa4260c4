"""What is allowed in a poll but seldom meant."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

import numpy as np

from bot.errors import shorten
from bot.polls.editing.entries import entries
from bot.polls.parts.formulas import formula_cautions
from bot.polls.parts.own_questions import STATA_NAME_LENGTH, why_key
from bot.polls.parts.ready import is_ready_text
from bot.polls.parts.texts import languages_of
from bot.polls.poll import Poll
from locales import english_name, has_catalog
from strategies import turned_away_share
from strategies.budgets import as_budgets
from strategies.builtin.own_pairs import OwnPairs, refusal_by
from strategies.grids import Grid
from strategies.respondents import COMMON_IDEALS

_MANY_IDEALS = 0.2  # the share that a filter may turn away without a warning
_GLANCE_SECONDS = 0.05
_IDEALS_FOR_PAIRS, _NAMED_PAIRS = 2000, 3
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
    yield from formula_cautions(poll.formulas.values(), poll.size)
    yield from _about_returns(poll)
    yield from _about_issues(poll)
    yield from _about_languages(poll)
    yield from _about_translations(poll)
    yield from stata_cautions(poll)
    if poll.total is not None and poll.total < _SMALL_TOTAL:  # a file's 12.000 is 12
        yield f"The total is only {poll.total:g}. For thousands, write no mark: 12000."


def filter_caution(poll: Poll) -> str | None:
    """Warn if the strategy's filter would turn many people away. This can take seconds."""
    if isinstance(poll.strategy, OwnPairs):
        return " ".join(_pairs_that_turn_away(poll.strategy, poll.size)) or None
    share, exact = turned_away_share(poll.strategy, poll.size, seconds=_GLANCE_SECONDS)
    if not exact and share >= _MANY_IDEALS / 4:
        share, exact = turned_away_share(poll.strategy, poll.size)
    if share < _MANY_IDEALS:
        return None
    return (
        f"The filter would turn away {'' if exact else 'about '}{share:.1%} of all possible "
        "ideals. Whoever gives one is screened out, so recruit more; a pilot shows how many."
    )


def _pairs_that_turn_away(strategy: OwnPairs, issues: int) -> Iterator[str]:
    """The pairs that refuse most ideals, and what that would cost among real people."""
    grid = Grid([0] * issues)
    ideals = as_budgets(grid.sample(np.random.default_rng(0), _IDEALS_FOR_PAIRS))
    kind = "possible" if len(ideals) == grid.size else "sampled"
    common = {ideal: people for ideal, people in COMMON_IDEALS.items() if len(ideal) == issues}
    refusing = []
    for number, two in enumerate(strategy.pairs, 1):
        refused = sum(bool(refusal_by(two, ideal)) for ideal in ideals)
        people = sum(people for ideal, people in common.items() if refusal_by(two, ideal))
        if refused or people:
            refusing.append((people, refused, number))
    refusing.sort(key=lambda each: each[:2], reverse=True)
    for people, count, number in refusing[:_NAMED_PAIRS]:
        cost = f"{people / sum(common.values()):.0%}" if people else "none"
        among = f", and {cost} of the people who give a common one" if common else ""
        yield f"Pair {number} turns away {count:,} of the {len(ideals):,} {kind} ideals{among}."
    if others := sorted(number for *_, number in refusing[_NAMED_PAIRS:]):
        yield f"These pairs turn some away too: {', '.join(map(str, others))}."
    if len(refusing) > 1:
        yield f"Together they turn away {sum(bool(strategy.refusal(x)) for x in ideals):,}."
    if refusing:
        yield "Someone is screened out if a shift is impossible for them, or two options coincide."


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


def _about_translations(poll: Poll) -> Iterator[str]:
    """Name what each begun translation lacks. The bot translates its ready questions itself."""
    default = poll.default_language
    own = [
        entry
        for entry in entries(poll).values()
        if entry.is_text
        and isinstance(entry.value, dict)
        and not is_ready_text(entry.value[default], default)
    ]
    for language in sorted(languages_of(entry.value for entry in own) - set(poll.written_in)):
        if lacking := [entry for entry in own if language not in entry.value]:
            labels = shorten(", ".join(entry.label for entry in lacking), 300)
            yield (
                f"{english_name(language)} is offered once it is whole. It still lacks: {labels}. "
                f"Add each in Edit, or as in {lacking[0].key}.{language}=…"
            )


def stata_cautions(poll: Poll) -> Iterator[str]:
    """Warn of each own question that would be exported under a name too long for Stata."""
    for question in poll.own_questions:
        column = f"q_{why_key(question.name) if question.recalls_choice else question.name}"
        if (excess := len(column) - STATA_NAME_LENGTH) > 0:
            yield (
                f"The column {column} is too long for Stata, which allows {STATA_NAME_LENGTH} "
                f"characters. If you use Stata, give that question a name of at most "
                f"{len(question.name) - excess} before anyone answers."
            )


def language_names(languages: Iterable[str]) -> str:
    """The languages' English names, with commas between."""
    return shorten(", ".join(map(english_name, languages)), 200)
