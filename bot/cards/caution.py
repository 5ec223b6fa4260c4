"""Whether a poll's questions can come as cards, found by drawing one."""

from collections.abc import Sequence

from bot.cards.drawing import draw_card
from bot.cards.text import Undrawable
from bot.errors import shorten
from bot.polls.poll import Poll
from bot.survey.screens import View, render
from bot.survey.state import Participation, Stage
from locales import english_name
from strategies import Question


def card_cautions(poll: Poll, sample: Sequence[Question]) -> list[str]:
    """`sample` is what someone would be asked."""
    if poll.display != "card" or not sample:
        return []
    widest = max(sample, key=lambda question: sum(len(x.years) for x in question.options))
    failing = [language for language in poll.offered if not _has_card(poll, widest, language)]
    if not failing:
        return []
    return [
        f"In {shorten(', '.join(map(english_name, failing)), 100)}, questions will come as lists: "
        "a card has no room for these names and options, or lacks a letter. "
        "Shorten the names, and leave out emoji. "
        "A card has Latin, Cyrillic, Hebrew and Arabic letters."
    ]


def _has_card(poll: Poll, question: Question, language: str) -> bool:
    ideal = question.options[0].years[0]  # any budget takes about the same room
    state = Participation(
        0, 0, 0, 0, language, stage=Stage.QUESTION, ideal=ideal, questions=(question,)
    )
    if (card := render(View(poll, state, participant="")).card) is None:  # its caption is too long
        return False
    try:
        draw_card(card)
    except Undrawable:
        return False
    return True
