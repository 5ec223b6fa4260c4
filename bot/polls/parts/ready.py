"""Keeping a poll's ready questions, such as gender, in the languages of its other texts."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from bot.polls.parts.own_questions import READY, OwnQuestion, written_out
from bot.polls.parts.texts import Text, in_language
from locales import language_code


def is_ready_text(text: str, language: str | None) -> bool:
    """Whether these are the bot's own words for a ready question or option."""
    return language is not None and any(
        in_language(own, language) == text
        for name in READY
        for own in _ready(name, language).texts
        if own
    )


def in_languages(question: dict[str, Any], languages: Sequence[str]) -> dict[str, Any]:
    """Add these languages to a written-out ready question. The texts that it has stay."""
    name, options = question.get("name"), question.get("options")
    if not isinstance(name, str) or name not in READY or not isinstance(options, list):
        return question
    return question | {
        "text": _translated(question.get("text"), name, None, languages),
        "options": [
            option | {"text": _translated(option["text"], name, str(option["code"]), languages)}
            for option in options
        ],
    }


def _translated(text: Any, name: str, code: str | None, languages: Sequence[str]) -> Any:
    """A text that is the bot's own in none of its languages is the researcher's to translate."""
    if not isinstance(text, dict) or any(language_code(key) != key for key in text):
        return text
    if not any(_ready_text(name, code, language) == words for language, words in text.items()):
        return text
    return text | {new: _ready_text(name, code, new) for new in languages if new not in text}


def _ready_text(name: str, code: str | None, language: str) -> str | None:
    """The text of a ready question, or of its option with this code."""
    question = _ready(name, language)
    texts: dict[str | None, Text | None] = {one.code: one.text for one in question.options or ()}
    text = question.text if code is None else texts.get(code)
    return in_language(text, language) if text else None


@cache
def _ready(name: str, language: str) -> OwnQuestion:
    [table] = written_out([name], [language], language)
    return OwnQuestion.model_validate(table)
