"""The screen as a function of the stored state, so that it can always be shown again."""

from dataclasses import replace

from bot.markup import (
    MAX_CAPTION,
    Block,
    Line,
    Screen,
    compose,
    folded,
    telegram_length,
    without_tags,
)
from bot.survey.parsing import Refused
from bot.survey.screens import (
    budget,
    consent,
    ending,
    introduction,
    notices,
    own_question,
    question,
)
from bot.survey.screens.view import CardPage, View
from bot.survey.state import CHOOSING_STAGES, Notice, Stage

__all__ = ["View", "render", "render_before"]

_PAGES = {
    Stage.CONSENT: consent.page,
    Stage.BUDGET: budget.prompt,
    Stage.KEYPAD: budget.keypad,
    Stage.READINGS: budget.readings,
    Stage.SHARES_OR_RANKS: budget.shares_or_ranks,
    Stage.CONFIRM: budget.confirm,
    Stage.KEEP_OR_CHANGE: budget.keep_or_change,
    Stage.INTRODUCTION: introduction.page,
    Stage.PRACTICE: question.page,
    Stage.QUESTION: question.page,
    Stage.OWN_QUESTION: own_question.page,
    Stage.ENDED: ending.page,
    Stage.COMMENT: ending.comment,
    Stage.ERASED: ending.erased,
}


def render(view: View, notice: Notice | Refused | None = None) -> Screen:
    """Make the screen of a participation, with a remark on what the person has just done."""
    if view.poll.shuffle_issues:
        view = replace(view, state=view.order.as_seen(view.state))
    page, translator = _PAGES[view.state.stage](view), view.translator
    banner: list[Line] = []
    if view.state.preview:
        banner = ["🧪 " + translator.gettext("Preview: nothing here counts.")]
    remark = notices.in_message(notice, view)
    # The top of a question may be off the screen, so there the remark stands by the prompt.
    if view.state.stage in CHOOSING_STAGES:
        blocks: list[Block] = [banner, *page.blocks[:-1], remark, page.blocks[-1]]
    else:
        blocks = [banner, remark, *page.blocks]
    screen = compose(*blocks, buttons=page.buttons, translator=translator)
    if page.card is None or not view.shows_cards:
        return screen
    set_apart = ["", *remark] if remark else []
    lines = [*banner, *page.card.about, *set_apart, *page.card.ask]
    return replace(screen, card=page.card.card, caption=_caption(view, page.card, lines))


def _caption(view: View, page: CardPage, lines: list[Line]) -> str:
    """The numbers in a folded quote, then `lines`, whose last stands right above the picture."""
    translator = view.translator
    # Telegram shows a folded quote's first three lines: these two, and a blank one.
    opening: list[Line] = [
        translator.gettext("The same numbers as text."),
        translator.gettext("Tap here to open them."),
    ]
    quote = folded(compose(opening, *page.numbers, translator=translator).html)
    caption = f"{quote}\n{compose(lines, translator=translator).html}"
    if telegram_length(without_tags(caption)) <= MAX_CAPTION:
        return caption
    way_out = translator.gettext("For the same numbers as text, send /text")
    return compose([way_out, *lines], translator=translator).html


def render_before(view: View) -> list[Screen]:
    """Make the messages that go before the screen: those of a consent too long to share one."""
    pages = consent.leading_pages(view) if view.state.stage is Stage.CONSENT else []
    return [compose(*page.blocks, translator=view.translator) for page in pages]
