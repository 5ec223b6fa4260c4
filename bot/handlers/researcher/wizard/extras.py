"""What the review of a guided set-up offers to add. Each extra is a few more questions.

Their answers stand under extra1.…, extra2.… in the order given, so Back undoes them one by one.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from bot.errors import Problem
from bot.handlers.researcher.wizard.asks import (
    NONE,
    SPLIT,
    Answers,
    Ask,
    and_question,
    language_choices,
    listed,
)
from bot.polls.paper import published_settings
from bot.polls.parts.formulas import HOW_TO_WRITE, NEW
from bot.polls.parts.own_kinds import KINDS, AnswerForm
from bot.polls.parts.ready import ALL_READY, READY
from bot.polls.reading.validation import make_poll

PollKeys = dict[str, Any]


class Extra(NamedTuple):
    """Something to add to a poll: its button, its questions, and how their answers are applied."""

    label: str
    ask: Callable[[Answers], Iterator[Ask]]
    apply: Callable[[PollKeys, Answers], None]  # also to the answers so far, so that mistakes show


def _ask_ready(_: Answers) -> Iterator[Ask]:
    choices = {name.replace("_", " ").capitalize(): name for name in READY}
    prompt = (
        "These describe your sample. They come after the budgets, in each of the bot's languages, "
        'with "Prefer not to say". Which do you want?'
    )
    yield Ask("name", prompt, {"All four": ALL_READY, **choices})


def _add_ready(table: PollKeys, given: Answers) -> None:
    if name := given.get("name"):
        questions = table.setdefault("questions", [])
        names = READY if name == ALL_READY else [name]
        questions += [{"name": name} for name in names if {"name": name} not in questions]


def _ask_own(given: Answers) -> Iterator[Ask]:
    prompt = (
        "How do people answer your question? "
        '"Why they chose" shows one of their own choices again, and asks for the reason.'
    )
    yield Ask("kind", prompt, {kind.label: name for name, kind in KINDS.items()})
    kind = KINDS[given["kind"]]
    if not kind.recalls_choice:
        scale = " Say what 1 and 5 stand for." if kind.form is AnswerForm.POINT else ""
        yield Ask("text", f"Type the question.{scale}", typed="text")
        if "options" in kind.keys:
            yield Ask("options", "Type its options, one on each line.", typed="text")
            yield from and_question("and", given["options"], "options")
        when = {"After the budgets": "after", "Before the budgets": "before"}
        yield Ask("when", "When is it asked? One that comes before can screen people out.", when)
        if given["when"] == "before" and "accept" in kind.keys:
            yield _who_goes_on(given)
    yield Ask("name", "Type a short English name for its column, such as age.", typed="word")


def _who_goes_on(given: Answers) -> Ask:
    if "options" not in KINDS[given["kind"]].keys:
        prompt = "Who goes on? To screen people out, type the range that you accept: 18 to 120."
        return Ask("accept", prompt, {"Everyone": NONE}, "word")
    only = {f"Only: {option}": f"={option}" for option in _options(given)}
    return Ask("accept", "Who goes on? Anyone else is screened out.", {"Everyone": NONE, **only})


def _options(given: Answers) -> list[str]:
    return listed(given.get("options", "Yes\nNo"), given.get("and", SPLIT))


def _add_own(table: PollKeys, given: Answers) -> None:
    if "kind" not in given:
        return
    name = re.sub(r"[\s-]+", "_", given.get("name", "not_named_yet"))
    question: PollKeys = {"name": name, "kind": given["kind"], "when": given.get("when", "after")}
    kind = KINDS[given["kind"]]
    if not kind.recalls_choice:
        question["text"] = given.get("text", "Text")
    if "options" in kind.keys:
        question["options"] = _options(given)
    if (accept := given.get("accept", NONE)) != NONE:
        question["accept"] = [accept[1:]] if "options" in kind.keys else _range(accept)
    table.setdefault("questions", []).append(question)


def _range(text: str) -> list[int]:
    if ends := re.fullmatch(r"(\d{1,9})\s*(?:to|[-–—, ])\s*(\d{1,9})", text):
        return [int(ends[1]), int(ends[2])]
    raise Problem("Type the lowest and the highest number that you accept, like 18 to 120.")


def _ask_consent(_: Answers) -> Iterator[Ask]:
    prompt = (
        "Type the text that people agree to by tapping Start. For one that is longer than a "
        "message, or in several languages, edit the poll's /file later."
    )
    yield Ask("consent", prompt, {"No consent text": NONE}, "text")


def _ask_display(_: Answers) -> Iterator[Ask]:
    prompt = "How are the options shown? A card is a picture, with the options side by side."
    yield Ask("display", prompt, {"Cards": "card", "Lists of text": "list"})


def _ask_order(_: Answers) -> Iterator[Ask]:
    prompt = (
        "In which order do people see the issues? With one order for all, you cannot tell "
        "whether an issue got more for being first."
    )
    yield Ask("shuffle_issues", prompt, {"Random for each person": "true", "One order": "false"})


def _ask_formula(_: Answers) -> Iterator[Ask]:
    prompt = f"The report fits your own utility model to each person. {HOW_TO_WRITE}."
    yield Ask(NEW, prompt, typed="text")


def _add_formula(table: PollKeys, given: Answers) -> None:
    with_names = make_poll(table).models or {}
    table["models"] = with_names | dict(given)


def _ask_languages(_: Answers) -> Iterator[Ask]:
    prompt = (
        "A built-in story comes in each person's language, but what you type here is not "
        "translated. Keep the poll to one language?"
    )
    yield Ask("only", prompt, {"Do not limit it": NONE, **language_choices()})


def _set_keys(table: PollKeys, given: Answers) -> None:
    table |= {key: None if value == NONE else value for key, value in given.items()}


def _set_language(table: PollKeys, given: Answers) -> None:
    if language := given.get("only"):
        table["languages"] = None if language == NONE else [language]
        if table["languages"] and isinstance(table["story"], dict):
            table["language"] = language


def _ask_panel(_: Answers) -> Iterator[Ask]:
    prompt = "Must everyone come with an id from your panel? Then each id counts once."
    yield Ask("require_id", prompt, {"Yes": "true", "No": "false"})
    prompt = (
        "Type the address that people return to when they complete. "
        "Put {panel_id} where their id belongs. /set adds addresses for the other endings."
    )
    yield Ask("url", prompt, {"No address": NONE}, "text")
    yield Ask("code", "Type the completion code that they are shown.", {"No code": NONE}, "word")
    prompt = (
        "Start holds a place in the quota, so that you pay no more people than you need. "
        "After how many minutes of silence does it go to someone else? Tap or type."
    )
    yield Ask("reserve_minutes", prompt, {"30": "30", "60": "60", "Hold none": "0"}, "word")


def _set_panel(table: PollKeys, given: Answers) -> None:
    way = {key: given[key] for key in ("url", "code") if given.get(key, NONE) != NONE}
    table["panel"] = {"require_id": given.get("require_id", False), "completed": way or None}
    if "reserve_minutes" in given:
        table["reserve_minutes"] = given["reserve_minutes"]


def _ask_published(_: Answers) -> Iterator[Ask]:
    prompt = (
        "Take the paper's published settings, so that your results compare with its own? They "
        "replace the strategy's settings, make the alertness checks as hard as the paper's, and "
        "ask no probes or repeats."
    )
    yield Ask("published", prompt, {"Take them": "yes"})


def _set_published(table: PollKeys, given: Answers) -> None:
    if given:
        table |= published_settings(make_poll(table).strategy_table) or {}


PUBLISHED = "published"  # offered only where it would change something
EXTRAS = {
    "ready": Extra("Demographics", _ask_ready, _add_ready),
    "own": Extra("Own question", _ask_own, _add_own),
    "consent": Extra("Consent text", _ask_consent, _set_keys),
    "panel": Extra("Paid panel", _ask_panel, _set_panel),
    "display": Extra("Cards or lists", _ask_display, _set_keys),
    "order": Extra("Order of issues", _ask_order, _set_keys),
    "formula": Extra("Formula", _ask_formula, _add_formula),
    "languages": Extra("Languages", _ask_languages, _set_language),
    PUBLISHED: Extra("Paper's settings", _ask_published, _set_published),
}


def next_extra(answers: Answers) -> str:
    """The key under which the choice of another extra is stored."""
    return next(key for key in (f"extra{n}" for n in count(1)) if key not in answers)


def extra_questions(answers: Answers) -> Iterator[Ask]:
    """The questions of every extra that was chosen, in order."""
    for prefix, extra, given in _chosen(answers):
        yield from (replace(ask, key=prefix + ask.key) for ask in extra.ask(given))


def with_extras(table: PollKeys, answers: Answers) -> PollKeys:
    """Write the chosen extras into a poll's table."""
    for _, extra, given in _chosen(answers):
        extra.apply(table, given)
    return table


def _chosen(answers: Answers) -> Iterator[tuple[str, Extra, Answers]]:
    for key, name in answers.items():
        if re.fullmatch("extra[0-9]+", key):
            prefix = f"{key}."
            given = {k.removeprefix(prefix): v for k, v in answers.items() if k.startswith(prefix)}
            yield prefix, EXTRAS[name], given
