"""The endings, with the way back to the panel."""

from bot.markup import Block, Bold, Button, Code
from bot.polls.parts.panels import Visitor
from bot.survey.screens.question import ideal_lines
from bot.survey.screens.view import Page, View
from bot.survey.state import TURNED_BACK, Action, Outcome
from locales import Translator, marked

# None of these says what the rule is: people pass on what they learn.
_ENDINGS = {
    Outcome.COMPLETED: marked("You have finished the poll, and your answers are saved."),
    Outcome.FAILED_ALERTNESS: marked(
        "Your answers did not pass our attention checks, so the poll does not count as completed."
    ),
    Outcome.SCREENED_OUT: marked("This poll has no more questions for you."),
    Outcome.DECLINED: marked("You are not taking part in this poll."),
    Outcome.QUOTA_FULL: marked("This poll already has all the participants that it needs."),
    Outcome.BLOCKED: marked("This poll is not available to you."),
}


def page(view: View) -> Page:
    """Say how the person's participation ended, and show what they can do next."""
    state, translator = view.state, view.translator
    panel_id = "preview" if state.preview else state.panel_id
    visitor = Visitor(view.participant, panel_id, state.parameters)
    back = way_back(*view.poll.panel.way_back(state.outcome, visitor), translator)
    buttons = [[button] for button in _afterwards(view)]
    is_thanked = state.outcome in (Outcome.COMPLETED, Outcome.SCREENED_OUT)
    thanks = [Bold(translator.gettext("Thank you!"))] if is_thanked else []
    blocks: list[Block] = [[*thanks, _outcome(view)], *_parting(view), *back.blocks]
    return Page(blocks, [*back.buttons, *buttons, view.unfinished_row()])


def _outcome(view: View) -> str:
    translator, outcome = view.translator, view.state.outcome
    if outcome is Outcome.COMPLETED and view.poll.is_decision:
        return translator.gettext("Your vote is saved.")
    if outcome is Outcome.DECLINED and view.state.started_at:
        return translator.gettext(
            "You have left the poll. Your progress is kept: you can go on from where you stopped, "
            "as long as the poll has room."
        )
    if outcome is Outcome.QUOTA_FULL and view.places_may_free_up:
        return translator.gettext(
            "All places are taken at the moment, but one may come free. Please try again later."
        )
    return translator.gettext(_ENDINGS[outcome])


def _parting(view: View) -> list[Block]:
    """The person's own budget and the poll's closing text, for whoever has taken part."""
    state = view.state
    if state.outcome in TURNED_BACK:
        return []
    # Beside any other ending, the budget would point at the rule.
    shows_ideal = state.ideal is not None and state.outcome is Outcome.COMPLETED
    return [ideal_lines(view) if shows_ideal else None, view.own_text(view.poll.thanks)]


def way_back(url: str | None, code: str | None, translator: Translator) -> Page:
    """Show a panel's completion code and its return button, whichever there is."""
    blocks: list[Block] = []
    buttons: list[Button] = []
    if code:
        blocks.append([translator.gettext("Your code for the panel:"), Code(code)])
    if url:
        blocks.append(
            translator.gettext("Go back to your panel with the button, so that it knows.")
        )
        buttons.append(Button(translator.gettext("Return to the panel"), url=url))
    return Page(blocks, [buttons])


def _afterwards(view: View) -> list[Button]:
    state, translator = view.state, view.translator
    if state.outcome is Outcome.DECLINED:
        label = marked("Continue") if state.started_at else marked("Take part after all")
        return [view.button(translator.gettext(label), Action.RETURN)]
    if state.outcome is Outcome.QUOTA_FULL and view.places_may_free_up:
        return [view.button(translator.gettext("Try again"), Action.RETURN)]
    if state.outcome in TURNED_BACK:
        return []
    buttons = [view.button("💬 " + translator.gettext("Add a comment"), Action.COMMENT)]
    invites = view.poll.recontact and not view.poll.is_decision
    if state.outcome is Outcome.COMPLETED and invites and not state.preview:
        box, wish = ("☑", "no") if view.may_invite else ("☐", "yes")
        label = translator.gettext("Invite me to future polls")
        buttons.append(Button(f"{box} {label}", f"invitable:{wish}:{state.id}"))
    return buttons


def comment(view: View) -> Page:
    """Ask for a comment."""
    ask = view.translator.gettext(
        "Type your comment and send it. Please leave out names and contact details."
    )
    return Page([ask], [[view.back_button()]])


def erased(view: View) -> Page:
    """Say that the person's answers were erased, and that the poll cannot be taken again."""
    text = view.translator.gettext(
        "You took part in this poll, and your answers were erased at your request. "
        "It cannot be taken twice."
    )
    return Page([text], [view.unfinished_row()])
