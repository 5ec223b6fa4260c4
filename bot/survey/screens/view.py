"""What every screen is drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bot.markup import Block, Button, Card, Line
from bot.polls.parts.texts import Text, in_language
from bot.polls.poll import Poll
from bot.survey.issue_order import IssueOrder
from bot.survey.scale import Scale
from bot.survey.state import Action, Participation, Shares, Tapped
from locales import Translator, get_translator

_DIGIT_SPACE = "\u2007"


class CardPage(NamedTuple):
    """A page as a picture, and its caption: the numbers, folded, then `about`, then `ask`."""

    card: Card
    numbers: Sequence[Block]
    about: list[Line]
    ask: list[Line]


class Page(NamedTuple):
    """A screen's blocks, buttons and card, before a notice is added and they are composed."""

    blocks: Sequence[Block]
    buttons: Sequence[Sequence[Button]] = ()
    card: CardPage | None = None


@dataclass(frozen=True)
class View:
    """A participation with its poll, and what else about the person shows on its screens."""

    poll: Poll
    state: Participation
    participant: str
    may_invite: bool = False
    unfinished: int | None = None  # another participation of this person
    prefers_text: bool = False
    places_may_free_up: bool = False  # the quota is full only while places are held

    @property
    def shows_cards(self) -> bool:
        return self.poll.display == "card" and not self.prefers_text

    @property
    def title(self) -> str:
        return self.poll.title(self.state.language)

    @cached_property
    def translator(self) -> Translator:
        return get_translator(self.state.language)

    @cached_property
    def order(self) -> IssueOrder:
        return IssueOrder.of(self.poll, self.state.seed)

    @cached_property
    def issues(self) -> list[str]:
        return list(self.order.shown(self.poll.issue_names(self.state.language)))

    def own_text(self, text: Text | None) -> str | None:
        """A researcher's text. A consent may lack the language in which someone has begun."""
        if not text:
            return None
        is_there = isinstance(text, str) or self.state.language in text
        return in_language(text, self.state.language if is_there else self.poll.default_language)

    def button(self, label: str, action: Action, index: int = 0) -> Button:
        """A button that works only while the participation is at this screen."""
        return Button(label, Tapped(self.state.id, self.state.revision, action, index).data)

    def back_button(self) -> Button:
        """The Back button."""
        return self.button("↩ " + self.translator.gettext("Back"), Action.BACK)

    def confirm_button(self) -> Button:
        """The Confirm button."""
        return self.button("✓ " + self.translator.gettext("Confirm"), Action.CONFIRM)

    def unfinished_row(self) -> list[Button]:
        """A row with the button to the person's other unfinished poll; empty if there is none."""
        label = self.translator.gettext("Go to your unfinished poll")
        return [Button(label, f"resume:{self.unfinished}")] if self.unfinished else []

    def budget_lines(self, budget: Shares, bars: bool = False) -> list[Line]:
        """One labelled share a line: a bare list of numbers is reversed in right-to-left text."""
        money = self.poll.money
        texts = money.texts(budget, self.translator.locale) if money else map(self.aligned, budget)
        return [
            f"{text} {self._bar(share)} {issue}" if bars else f"{text} {issue}"
            for text, share, issue in zip(texts, budget, self.issues, strict=True)
        ]

    def amount(self, number: float) -> str:
        """A number that the person gave: money if the poll has a total, or else a percent."""
        money = self.poll.money
        return money.text(number, self.translator.locale) if money else self.aligned(number)

    def sum_text(self, number: float) -> str:
        """A total: money if the poll has any, or else a bare number."""
        return self.amount(number) if self.poll.money else self.translator.number(number)

    @property
    def whole(self) -> str:
        """What a budget's numbers should add up to."""
        return self.sum_text(self.scale.whole)

    @property
    def scale(self) -> Scale:
        return Scale.of(self.poll, self.state.seed)

    def aligned(self, share: float) -> str:
        """A share as text. A single digit is padded on its left, so that numbers line up."""
        text, space = self.translator.percent(share), _DIGIT_SPACE if share < 10 else ""
        return text + space if self.translator.right_to_left else space + text

    def _bar(self, share: float) -> str:
        """A block for 10 points and a half block for 5: the longest line still fits a phone."""
        half, sliver = "▐▕" if self.translator.right_to_left else "▌▏"
        blocks, halves = divmod(round(share / 5), 2)
        return "█" * blocks + half * halves or sliver
