"""Whether a poll's questions can come as cards, found by drawing one."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from bot.cards.drawing import draw_card
from bot.cards.fonts import missing_letter
from bot.cards.text import Undrawable, no_font_has
from bot.errors import shorten
from bot.markup import Card
from bot.polls.poll import Poll
from bot.survey.screens import View
from bot.survey.screens.question import card as question_card
from bot.survey.state import Participation, Stage
from locales import english_name
from strategies import Question

_MOST_CAUTIONS = 3  # they share one message with the poll's summary


def card_cautions(poll: Poll, sample: Sequence[Question]) -> list[str]:
    """Say in which languages the cards fail, why, and what to do.

    `sample` is what someone would be asked.
    """
    if poll.display != "card" or not sample:
        return []
    widest = max(sample, key=lambda question: sum(len(x.years) for x in question.options))
    languages_by_fault = defaultdict(list)
    for language in poll.offered:
        if fault := _fault(poll, widest, language):
            languages_by_fault[fault].append(english_name(language))
    cautions = [
        f"In {shorten(', '.join(languages), 100)}, {fault}"
        for fault, languages in languages_by_fault.items()
    ]
    if others := list(languages_by_fault.values())[_MOST_CAUTIONS:]:
        names = ", ".join(language for languages in others for language in languages)
        cautions[_MOST_CAUTIONS:] = [f"The cards have such faults in {shorten(names, 100)} too."]
    return cautions


def _fault(poll: Poll, question: Question, language: str) -> str | None:
    ideal = question.options[0].years[0]  # any budget takes the same room
    state = Participation(
        0, 0, 0, 0, language, stage=Stage.QUESTION, ideal=ideal, questions=(question,)
    )
    return _fault_of(question_card(View(poll, state, participant=""), question, progress=""))


@lru_cache(maxsize=256)  # each edit of a poll asks again, in every language
def _fault_of(card: Card) -> str | None:
    try:
        draw_card(card)
    except Undrawable as error:
        return f"questions will come as lists. {error}"
    if letter := missing_letter(card.title):
        return f"the cards will not name the story. {no_font_has(letter, card.title)}"
    return None
