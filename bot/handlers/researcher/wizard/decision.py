"""The guided set-up of a group's decision, in words that a club's secretary would use."""

import re
from collections.abc import Iterator
from typing import Any

from babel.numbers import get_currency_precision

from bot.errors import Problem
from bot.handlers.researcher.recruiting.tickets import read_count
from bot.handlers.researcher.wizard.asks import (
    NONE,
    SPLIT,
    Answers,
    Ask,
    and_question,
    language_choices,
    listed,
)
from bot.polls.poll import DEFAULT_RULE
from strategies import AGGREGATION_RULES, MAX_ISSUES, MIN_ISSUES

DECISION = "decision"
_RULE_LINES = {
    "ladder": "stays near the average, and exaggerating seldom helps.",
    "mean": "the easiest to explain, but members can gain by exaggerating.",
    "median_phantom": "the majority gets its way; an item that few want may get nothing.",
    "independent_markets": "each group has a say by its size; it leans toward equal amounts.",
    "nash": "whatever any member wants gets something.",
}
_CURRENCIES = ("EUR", "USD", "GBP", "ILS")
# Such as 12000, 12,000 or 12.000,50. Three digits after a mark are thousands, and fewer are cents.
_AMOUNT = re.compile(r"(?P<whole>\d{1,3}(?:[., '’]\d{3})+|\d+)(?:[.,](?P<cents>\d{1,2}))?")
_IN_THOUSANDTHS = re.compile(r"(?P<whole>[\d, '’]+)\.(?P<cents>\d{3})")  # 750.125 dinars
_KEY = re.compile(r"^[\w.]+: ", re.MULTILINE)  # as in "story.issues.2: "


def is_decision(answers: Answers) -> bool:
    """Whether the set-up is for a group's decision, and not for research."""
    return answers.get("purpose") == DECISION


def questions(answers: Answers) -> Iterator[Ask]:
    """Every step up to the code."""
    prompt = "In which language will you write it? Tap one, or type another's name."
    yield Ask("language", prompt, language_choices(), "word")
    yield Ask("title", "Type the vote's title, such as: Our budget for next year", typed="text")
    prompt = "Type a few sentences for the members to read before they vote."
    yield Ask("description", prompt, {"No text": NONE}, "text")
    prompt = f"What can the money go to? Type {MIN_ISSUES} to {MAX_ISSUES} items, one on each line."
    yield Ask("names", prompt, typed="text")
    yield from and_question("and", answers["names"], "items")
    prompt = "How much money is there to divide? Type just the number."
    yield Ask("total", prompt, {"No amount: use percents": NONE}, "text")
    if answers["total"] != NONE:
        prompt = "In which currency? Tap one, or type another's three letters."
        yield Ask("currency", prompt, {code: code for code in _CURRENCIES}, "word")
    yield _rule()
    prompt = "Type what members read after voting, such as when and where the result will appear."
    yield Ask("thanks", prompt, {"No text": NONE}, "text")
    prompt = (
        "Who may vote? For members only, type how many there are. You get a ticket for each: "
        "a link that works once."
    )
    yield Ask("tickets", prompt, {"Anyone who has the link": NONE}, "word")


def _rule() -> Ask:
    names = sorted(AGGREGATION_RULES, key=lambda name: name != DEFAULT_RULE)
    rules = {name: AGGREGATION_RULES[name] for name in names}
    prompt = [
        "Each member gives a whole budget. Which rule makes one budget of them all? "
        "It cannot change once voting has begun.",
        *(f"{rule.title}: {_RULE_LINES.get(name, rule.favours)}" for name, rule in rules.items()),
        f"If unsure, take {rules[DEFAULT_RULE].title}.",
    ]
    return Ask("rule", "\n\n".join(prompt), {rule.title: name for name, rule in rules.items()})


def table_so_far(answers: Answers) -> dict[str, Any]:
    """The poll's keys, with stand-ins for what is not asked yet. Raises Problem."""
    given = {key: value for key, value in answers.items() if value != NONE}
    names = listed(answers.get("names", "A\nB"), answers.get("and", SPLIT))
    story = {"title": answers.get("title", "Title"), "description": given.get("description")}
    table: dict[str, Any] = {
        "code": answers.get("code", "draft"),
        "purpose": DECISION,
        "story": story | {"issues": names},
        "strategy": {"name": "ideal_only"},
        "language": answers.get("language"),
        "rule": given.get("rule"),
        "thanks": given.get("thanks"),
        "recontact": False,
    }
    if "total" in given:
        currency = answers.get("currency", "KWD")  # a stand-in with as many decimals as any
        table |= {"total": _amount(given["total"], currency), "currency": currency}
    ticket_count(answers)  # so that a mistake in it shows at its step
    return table


def ticket_count(answers: Answers) -> int:
    """How many tickets the vote opens with."""
    typed = answers.get("tickets", NONE)
    return 0 if typed == NONE else read_count(typed)


def in_plain_words(mistake: str) -> str:
    """A mistake without the poll file's keys, which this set-up never shows."""
    plain = _KEY.sub("", mistake).replace("issue", "item")
    return plain[:1].upper() + plain[1:]


def _amount(text: str, currency: str) -> float:
    number = " ".join(text.split()).strip("€$£₪. ")
    match = _AMOUNT.fullmatch(number)
    if get_currency_precision(currency.upper()) == 3:
        match = _IN_THOUSANDTHS.fullmatch(number) or match
    if match is None:
        raise Problem("Type just the number, like 12000. The currency comes next.")
    whole = re.sub(r"\D", "", match["whole"])
    return float(f"{whole}.{match['cents'] or 0}")
