"""The printout: every screen of a poll in each of its languages, as for an ethics board."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bot.errors import Problem
from bot.markup import Screen
from bot.pages.html import Bubble, bubble, check_strategy, fill, named_shares
from bot.pages.walk import every_state
from bot.polls.editing.cautions import language_names
from bot.polls.parts.panels import Visitor
from bot.polls.poll import Poll
from bot.survey.screens import View, general, render, render_before
from bot.survey.state import Outcome, Participation, Stage
from locales import english_name, get_translator, language_code
from strategies.questions import ALERTNESS, PROBE, REPEAT, SCREENING

KINDS = {  # of questions, other than the strategy's own
    ALERTNESS: "alertness check",
    SCREENING: "screening question",
    PROBE: "probe of the ideal",
    REPEAT: "repeat",
}
_TITLES = {
    Stage.CONSENT: "The first screen",
    Stage.BUDGET: "Asking for the ideal budget",
    Stage.KEYPAD: "If they use the buttons",
    Stage.READINGS: "If their numbers have two readings",
    Stage.SHARES_OR_RANKS: "If their numbers may be a ranking",
    Stage.CONFIRM: "Confirming the ideal budget",
    Stage.KEEP_OR_CHANGE: "If they then type what cannot be read as a change",
    Stage.INTRODUCTION: "The introduction",
    Stage.PRACTICE: "The practice question",
    Stage.COMMENT: "If they add a comment",
    Stage.ERASED: "If they come back after erasing their answers",
}
_ENDINGS = {
    Outcome.COMPLETED: "On completing",
    Outcome.FAILED_ALERTNESS: "On failing the alertness checks",
    Outcome.SCREENED_OUT: "On being screened out",
    Outcome.DECLINED: "On declining, or leaving with /stop",
    Outcome.QUOTA_FULL: "If the quota is full",
    Outcome.BLOCKED: "If they are kept out of polls",
}
_LAST_STAGES = (Stage.ENDED, Stage.COMMENT, Stage.ERASED)
_HIDDEN_CODE = "••••••"


class Figure(NamedTuple):
    """A screen under its title. A long consent text is several messages."""

    title: str
    bubbles: list[Bubble]
    stage: Stage | None = None


def printout(poll: Poll, by_ticket: bool = False, only: str = "") -> bytes:
    """Make the page. It holds no participant's data, no ticket and no completion code."""
    check_strategy(poll)
    wanted = [language for language in poll.offered if not only or language == language_code(only)]
    if not wanted:
        raise Problem(f"Name a language that {poll.code} offers: {language_names(poll.offered)}.")
    poll = _without_codes(poll)
    states = every_state(poll)
    if poll.quota is None:
        states = [state for state in states if state.outcome is not Outcome.QUOTA_FULL]
    parts = []
    for language in wanted:
        groups = _groups(poll, [replace(state, language=language) for state in states], by_ticket)
        code = language.replace("_", "-")
        parts.append({"code": code, "name": english_name(language), "groups": groups})
    ideal = next(state.ideal for state in states if state.outcome is Outcome.COMPLETED)
    return fill(
        "printout.html",
        poll=poll,
        people="members" if poll.is_decision else "participants",
        parts=parts,
        example=named_shares(poll, ideal or ()),
        hidden=_HIDDEN_CODE,
    )


def _without_codes(poll: Poll) -> Poll:
    """Whoever read a completion code here could claim the pay without taking part."""
    table = poll.as_table()
    for outcome, way in poll.panel.returns.items():
        if way.code:
            table["panel"][outcome]["code"] = _HIDDEN_CODE
    return Poll.model_validate(table)


def _groups(
    poll: Poll, states: Sequence[Participation], by_ticket: bool
) -> dict[str, list[Figure]]:
    steps = [state for state in states if state.stage not in _LAST_STAGES]
    last = [state for state in states if state.stage in _LAST_STAGES]
    last.sort(key=lambda x: (_LAST_STAGES.index(x.stage), list(Outcome).index(x.outcome)))
    others = [*_other_screens(poll, states), *_refusals(poll, states, by_ticket)]
    return {
        "The poll": [_figure(poll, state) for state in steps],
        "Endings": [_figure(poll, state) for state in last],
        "Other messages": [Figure(title, [bubble(screen)]) for title, screen in others],
    }


def _figure(poll: Poll, state: Participation) -> Figure:
    view = View(poll, state, participant="example")
    bubbles = list(map(bubble, [*render_before(view), render(view)]))
    return Figure(_title(poll, state), bubbles, state.stage)


def _title(poll: Poll, state: Participation) -> str:
    if state.picks:
        return f"A ranking, after tap {len(state.picks)}"
    match state.stage:
        case Stage.QUESTION:
            kind = KINDS.get(state.question.kind)
            return f"Question {state.position + 1}" + (f": {kind}" if kind else "")
        case Stage.OWN_QUESTION if state.own_draft is not None:
            return "If they give the number among words"
        case Stage.OWN_QUESTION:
            question = state.own_question(poll)
            screens = ", which screens people out" if question.accept else ""
            return f"An added question, “{question.name}”{screens}"
        case Stage.CONFIRM if state.drafts[0].total is not None:
            return "If their numbers do not add up"
        case Stage.ENDED:
            return _ENDINGS[state.outcome]
    return _TITLES[state.stage]


def _other_screens(poll: Poll, states: Sequence[Participation]) -> Iterator[tuple[str, Screen]]:
    """What a participant can get that is no step of the poll."""
    translator = get_translator(states[0].language)
    question = next((state for state in states if state.stage is Stage.QUESTION), None)
    if question and poll.display == "card":
        as_text = View(poll, question, participant="example", prefers_text=True)
        yield "A question, if they ask for text", render(as_text)
    yield "/privacy", general.privacy(translator, with_panel=not poll.is_decision)
    yield "/help", general.help_page(translator)
    yield "/forget", general.ask_forget(translator, "", with_panel=not poll.is_decision)
    yield "After erasing", general.plain(general.FORGOTTEN, translator)
    yield "/stop, outside a poll", general.plain(general.STOPPED, translator)
    if hours := poll.remind_after_hours:
        yield f"The one reminder, after {hours:g} hours", general.reminder(translator, poll, 1)
    if poll.recontact and not poll.is_decision:
        yield "An invitation, if they asked for them", general.invitation(translator, poll.code)


def _refusals(
    poll: Poll, states: Sequence[Participation], by_ticket: bool
) -> Iterator[tuple[str, Screen]]:
    """What someone gets who cannot start, or go on."""
    translator, visitor = get_translator(states[0].language), Visitor("example", "example", {})
    yield "If the poll is closed", general.closed(translator, poll, visitor)
    yield "If a final close cuts them off", general.closed(translator, poll, visitor, cut_off=True)
    for state in states:
        if state.outcome is Outcome.QUOTA_FULL and poll.reserve_minutes:
            view = View(poll, state, participant="example", places_may_free_up=True)
            yield "If the last places are only held", render(view)
    if by_ticket:
        yield "If they have no ticket", general.plain(general.NEEDS_TICKET, translator)
        yield "If their ticket was used", general.plain(general.TICKET_USED, translator)
        yield "If their ticket was withdrawn", general.plain(general.TICKET_REVOKED, translator)
        second = general.HAS_VOTED if poll.is_decision else general.HAS_JOINED
        yield "If they open a second ticket", general.plain(second, translator)
    elif poll.panel.require_id:
        yield "If the link has no panel id", general.plain(general.NEEDS_PANEL_ID, translator)
