"""The first screen: the story, the length and what is stored."""

from collections.abc import Iterable
from math import ceil

from bot.screen import Bold, Button, in_rows
from bot.survey.events import Action
from bot.survey.screens.view import Page, View
from locales import translator

_SECONDS_TO_BEGIN = 60
_SECONDS_PER_ISSUE_AND_QUESTION = 5


def language_buttons(languages: Iterable[str], participation: int | None) -> list[Button]:
    return [
        Button(translator(language).name, f"language:{language}:{participation or ''}")
        for language in languages
    ]


def page(view: View) -> Page:
    words, poll = view.words, view.poll
    stored = words.gettext(
        "Taking part is your choice. The researchers get your answers under a random code, "
        "without your name or phone number. Details: /privacy"
    )
    other = words.gettext("You also have another poll unfinished. Your place there is kept.")
    others = [language for language in poll.offered if language != words.language]
    return Page(
        [
            Bold(poll.title(words.language)),
            view.own_text(poll.told.description),
            [f"• {issue}" for issue in view.issues],
            _length(view),
            view.own_text(poll.consent),
            stored,
            other if view.unfinished else None,
        ],
        [
            [
                view.button(words.gettext("Start"), Action.START),
                view.button(words.gettext("No thanks"), Action.DECLINE),
            ],
            *in_rows(language_buttons(others, view.state.id), 3),
            view.unfinished_row(),
        ],
    )


def _length(view: View) -> str:
    count = view.poll.question_count
    seconds = _SECONDS_TO_BEGIN + count * view.poll.size * _SECONDS_PER_ISSUE_AND_QUESTION
    questions = view.words.ngettext(
        "You give your ideal budget, then answer {count} question about other budgets.",
        "You give your ideal budget, then answer {count} questions about other budgets.",
        count,
    )
    minutes = view.words.ngettext(
        "It takes about {count} minute.", "It takes about {count} minutes.", ceil(seconds / 60)
    )
    return f"{questions} {minutes}"
