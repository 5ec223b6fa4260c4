"""The ready questions, such as gender, and how a poll file's questions are written out in full."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from pydantic import ValidationError

from bot.errors import shorten, suggest
from bot.polls.parts.own_questions import OwnQuestion, with_codes
from bot.polls.parts.texts import Text, lower
from locales import DEFAULT_LANGUAGE, get_translator, language_code, marked

ALL_READY = "demographics"
DECLINED = "prefer_not_to_say"  # the code of the ready questions' last option
_DECLINE = {DECLINED: marked("Prefer not to say")}
READY = {
    "age_group": (
        marked("How old are you?"),
        {
            "under_18": marked("Under 18"),
            "18_24": marked("18 to 24"),
            "25_34": marked("25 to 34"),
            "35_44": marked("35 to 44"),
            "45_54": marked("45 to 54"),
            "55_64": marked("55 to 64"),
            "65_plus": marked("65 or older"),
        },
    ),
    "gender": (
        marked("What is your gender?"),
        {"woman": marked("Woman"), "man": marked("Man"), "other": marked("Another gender")},
    ),
    "education": (
        marked("What is the highest level of education that you have completed?"),
        {
            "below_secondary": marked("Less than high school"),
            "secondary": marked("High school"),
            "vocational": marked("Vocational training"),
            "bachelor": marked("Bachelor's degree"),
            "graduate": marked("Master's degree or higher"),
        },
    ),
    "political_leaning": (
        marked("Where do you place yourself politically?"),
        {
            "left": marked("Left"),
            "center_left": marked("Center-left"),
            "center": marked("Center"),
            "center_right": marked("Center-right"),
            "right": marked("Right"),
        },
    ),
}


def ready_in(name: str, language: str) -> OwnQuestion:
    """A ready question in one language. Raises ValidationError if that breaks a limit."""
    (text, labels), gettext = READY[name], get_translator(language).gettext
    options = [
        {"code": code, "text": gettext(label)} for code, label in (labels | _DECLINE).items()
    ]
    table = {"name": name, "kind": "choice", "text": gettext(text), "options": options}
    return OwnQuestion.model_validate(table)


def is_ready_text(text: str, language: str | None) -> bool:
    """Whether these are the bot's own words for a ready question or option."""
    return language is not None and any(text in _words(name, language).values() for name in READY)


def as_tables(questions: Any) -> Any:
    """A poll file's questions, with a table for each ready one that is only named.

    Here and in `written_out`, what is malformed is passed on for validation to name.
    """
    if isinstance(questions, str):
        questions = questions.split(",")
    if not isinstance(questions, list):
        return questions
    tables = []
    for entry in questions:
        if isinstance(entry, str):
            tables += [{"name": name} for name in (READY if lower(entry) == ALL_READY else [entry])]
        else:
            tables.append(entry)
    return tables


def written_out(question: Any, languages: Sequence[str], default_language: str) -> Any:
    """A question's table with every option's code and, if it is a ready one, its translations.

    A poll is stored so, and a later change of the ready set or of its language cannot alter it.
    """
    if not isinstance(question, dict):
        return question
    question = with_codes(_with_ready(question, languages), default_language)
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


def _with_ready(table: dict[str, Any], languages: Sequence[str]) -> dict[str, Any]:
    name = lower(str(table.get("name", "")))
    if "kind" in table or (name not in READY and "text" in table):
        return table
    if name not in READY:
        known = suggest(name, [*READY, ALL_READY])
        raise ValueError(f'there is no ready question "{shorten(name)}". {known} Or give a kind.')
    texts = {
        code: {language: _words(name, language)[code] for language in languages}
        for code in _words(name, DEFAULT_LANGUAGE)
    }
    options = [{"code": code, "text": text} for code, text in texts.items() if code]
    return {"kind": "choice", "text": texts[None], "options": options} | table


def _translated(text: Any, name: str, code: str | None, languages: Sequence[str]) -> Any:
    """Add the languages that a text lacks. One in the researcher's words is theirs to translate."""
    if not isinstance(text, dict) or any(language_code(key) != key for key in text):
        return text
    if not any(_words(name, language).get(code) == words for language, words in text.items()):
        return text
    return text | {new: _words(name, new).get(code) for new in languages if new not in text}


@cache
def _words(name: str, language: str) -> dict[str | None, Text | None]:
    """A ready question's options by code, and its text under None. English if a catalog fails."""
    try:
        question = ready_in(name, language)
    except ValidationError:
        question = ready_in(name, DEFAULT_LANGUAGE)
    return {None: question.text, **{option.code: option.text for option in question.options or ()}}
