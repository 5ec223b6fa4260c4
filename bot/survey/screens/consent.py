"""The first screen: the story, the length and what is stored."""

import re
from collections.abc import Iterable
from math import ceil

from bot.markup import Block, Bold, Button, telegram_length
from bot.polls.parts.texts import MAX_LINES
from bot.survey.screens.view import Page, View
from bot.survey.state import Action
from locales import get_translator, marked

_SECONDS_TO_BEGIN = 60
_SECONDS_PER_ISSUE_AND_QUESTION = 5
_SECONDS_PER_OWN_QUESTION = 15
_MOST_LANGUAGES = 3  # as many buttons as fit a row
_INLINE_LENGTH = 1500  # what fits one message beside the longest story
_PART_LENGTH = 3500  # leaves room for a direction mark on each line
_STORED = marked(
    "Taking part is your choice. The researchers get your answers under a random code, "
    "without your name or phone number. Details: /privacy"
)
_STORED_OF_A_MEMBER = marked(
    "You can vote once. The organisers get your budget under a random code, "
    "without your name or phone number. Details: /privacy"
)
_WORD = re.compile(r"\S{1,1000}|\s")


def language_buttons(languages: Iterable[str], participation: int | None) -> list[Button]:
    """A button for each language, labelled in that language."""
    return [
        Button(get_translator(language).name, f"language:{language}:{participation or ''}")
        for language in languages
    ]


def page(view: View) -> Page:
    """Ask for consent: say what is stored, and offer Start, No thanks and other languages."""
    translator, poll = view.translator, view.poll
    stored = translator.gettext(_STORED_OF_A_MEMBER if poll.is_decision else _STORED)
    other = translator.gettext(
        "You also have another poll unfinished. Your progress there is kept."
    )
    others = [language for language in poll.offered if language != translator.language]
    to_languages = language_buttons(others, view.state.id)
    if len(others) > _MOST_LANGUAGES:
        label = "🌐 " + translator.gettext("Change the language")
        to_languages = [Button(label, f"languages:{view.state.id}")]
    return Page(
        [
            *([] if _is_long(view) else [*_story(view), view.own_text(poll.consent)]),
            stored,
            other if view.unfinished else None,
        ],
        [
            [
                view.button(translator.gettext("Start"), Action.START),
                view.button(translator.gettext("No thanks"), Action.DECLINE),
            ],
            to_languages,
            view.unfinished_row(),
        ],
    )


def leading_pages(view: View) -> list[Page]:
    """The messages that go before the buttons if the consent text is long; otherwise none."""
    if not _is_long(view):
        return []
    parts = [""]
    for word in _WORD.findall(view.own_text(view.poll.consent) or ""):
        if telegram_length(parts[-1] + word) > _PART_LENGTH:  # cut at a line's end if one is near
            head, _, tail = parts[-1].rpartition("\n")
            parts[-1:] = [head, tail] if len(tail) < _PART_LENGTH // 8 else [parts[-1], ""]
        parts[-1] += word
    return [Page(_story(view)), *(Page([part.strip()]) for part in parts if part.strip())]


def _is_long(view: View) -> bool:
    text = view.own_text(view.poll.consent) or ""
    return telegram_length(text) > _INLINE_LENGTH or text.count("\n") >= MAX_LINES


def _story(view: View) -> list[Block]:
    return [
        Bold(view.title),
        view.own_text(view.poll.resolved_story.description),
        [f"• {issue}" for issue in view.issues],
        _length(view),
    ]


def _length(view: View) -> str:
    translator, poll = view.translator, view.poll
    count, own = poll.question_count, len(poll.own_questions)
    seconds = _SECONDS_TO_BEGIN + count * poll.size * _SECONDS_PER_ISSUE_AND_QUESTION
    seconds += own * _SECONDS_PER_OWN_QUESTION
    task = translator.ngettext(
        "You give your ideal budget and answer {count} question.",
        "You give your ideal budget and answer {count} questions.",
        count + own,
    )
    minutes = translator.ngettext(
        "It takes about {count} minute.", "It takes about {count} minutes.", ceil(seconds / 60)
    )
    return f"{task} {minutes}" if count + own else minutes
