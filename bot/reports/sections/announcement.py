"""A vote's result as its members get it: one message and one picture, in the poll's language."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from babel.dates import format_date
from matplotlib.axes import Axes

from bot.markup import Bold
from bot.reports.data.study import Study
from bot.reports.document import Chart
from bot.reports.sections.plots import BLUE, FAINT, SOFT
from bot.survey.standing import EXCLUDED
from bot.survey.state import Outcome
from locales import Translator, get_translator, marked

_RULES = {
    "mean": marked("By the average rule, each item gets the average of what the voters gave it."),
    "median_phantom": marked(
        "By the median rule, the result is as close as possible to all the votes together, so a "
        "majority gets its way."
    ),
    "independent_markets": marked(
        "By the independent markets rule, each group of voters has a say in proportion to its size."
    ),
    "ladder": marked(
        "By the ladder rule, each item stays near the average of the votes, and exaggerating "
        "seldom helps."
    ),
    "nash": marked(
        "By the Nash rule, each voter's equal part of the budget goes to the items that fall "
        "furthest short of their vote."
    ),
}
_ROW, _LINE = 0.52, 0.28  # inches, for an item and for a line of text
_TITLE_WIDTH, _TEXT_WIDTH = 40, 58  # characters
_STAMP = 0.65  # inches left empty at the bottom, where Telegram puts its time stamp
_ROOM = 6.6  # inches across
_TALLEST = 7.45  # which makes a square picture; Android crops a taller one


@dataclass(frozen=True)
class Announcement:
    """A vote's result by its `rule`."""

    study: Study
    rule: str

    @property
    def translator(self) -> Translator:
        return get_translator(self.study.poll.default_language)

    @property
    def budget(self) -> tuple[float, ...]:
        return self.study.group_budgets[self.rule]

    @property
    def status(self) -> str:
        """Whether the result is final, with the day of the final close or else today."""
        final = self.study.final
        closed_at = final.closed_at if final else None
        day = datetime.fromtimestamp(closed_at, UTC) if closed_at else datetime.now(UTC)
        date = format_date(day, "long", self.translator.locale)
        if final:
            return self.translator.gettext("Final result, {date}", date=date)
        return self.translator.gettext("Not final: the result so far, {date}", date=date)

    @property
    def parts(self) -> list[tuple[str, str]]:
        """Each item's name, with its amount or else its percentage."""
        poll, budget = self.study.poll, self.budget
        if poll.money:
            texts = poll.money.texts(budget, self.translator.locale, whole_units=True)
        else:
            texts = [self.translator.percent(round(share, 1)) for share in budget]
        return list(zip(poll.issue_names(), texts, strict=True))

    def facts(self) -> Iterator[str]:
        """The total, the votes and the rule, a line each."""
        study, words = self.study, self.translator
        if money := study.poll.money:
            yield words.gettext("Total: {total}", total=money.text(money.total, words.locale))
        votes = study.votes
        if study.members:
            yield words.ngettext(
                "Votes: {votes} out of {count} member",
                "Votes: {votes} out of {count} members",
                study.members,
                votes=votes,
            )
        else:
            yield words.gettext("Votes: {votes}", votes=votes)
        cast = (x for x in study.records if x.state.outcome is Outcome.COMPLETED)
        if set_aside := sum(record.left_out == EXCLUDED for record in cast):
            yield words.gettext("Votes set aside by the organisers: {votes}", votes=set_aside)
        if gone := study.ballots_gone:
            yield words.gettext("Votes erased since, which still count: {votes}", votes=gone)
        yield words.gettext(_RULES[self.rule])

    def blocks(self) -> list[list[str]]:
        """The message. Amounts come first, so that they line up whatever the names' lengths."""
        heading: list[str] = [Bold(self.study.poll.title()), self.status]
        amounts = [f"{amount} · {name}" for name, amount in self.parts]
        return [heading, amounts, list(self.facts())]

    def chart(self) -> Chart:
        """The picture, which says all that the message does."""
        lines = sum(map(len, self._wrapped()))
        height = min(_ROW * len(self.parts) + _LINE * (lines + 4) + _STAMP, _TALLEST)
        return Chart(self.study.poll.title(), "", self._draw, height, is_headed=False)

    def _wrapped(self) -> tuple[list[str], list[str]]:
        title = textwrap.wrap(self.study.poll.title(), _TITLE_WIDTH)
        return title, [line for fact in self.facts() for line in textwrap.wrap(fact, _TEXT_WIDTH)]

    def _draw(self, axes: Axes) -> None:
        """From the top down, in inches. x runs from 0 to 1 in the direction of reading."""
        is_mirrored = self.translator.right_to_left
        start, end = ("right", "left") if is_mirrored else ("left", "right")

        def write(text: str, y: float, x: int = 0, room: float = _ROOM, **look: Any) -> float:
            """Write a line, in smaller letters if need be, and return its width."""
            text = self.translator.direction_mark(text) + text
            line = axes.text(x, y, text, ha=end if x else start, va="baseline", **look)
            width = line.get_window_extent().width / axes.figure.dpi
            if width > room:
                line.set_fontsize(look["size"] * room / width)
            return min(width, room)

        (title, facts), y = self._wrapped(), 0.0
        for line in title:
            write(line, y := y + _LINE, size=17, weight="bold")
        write(self.status, y := y + 1.2 * _LINE, size=14)
        for (name, amount), share in zip(self.parts, self.budget, strict=True):
            taken = write(amount, y := y + _ROW, x=1, size=15, weight="bold")
            write(name, y, room=_ROOM - taken - _LINE, size=15)
            axes.barh(y + 0.14, (1, share / 100), 0.11, color=(FAINT, BLUE))
        y += 0.8 * _LINE
        for line in facts:
            write(line, y := y + _LINE, size=13.5, color=SOFT)
        axes.set(xlim=(1, 0) if is_mirrored else (0, 1), ylim=(y + _STAMP, 0))
        axes.set_axis_off()
