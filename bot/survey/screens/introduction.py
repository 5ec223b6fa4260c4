"""What the task is: said once before the questions, and again to whoever asks."""

from bot.markup import Bold
from bot.survey.screens.view import Page, View
from bot.survey.state import Action


def page(view: View) -> Page:
    """The screen between the confirmed ideal and the practice question."""
    translator = view.translator
    keyboard = translator.gettext("Close your keyboard to see more.")
    return Page(
        [
            [Bold(translator.gettext("Next, you compare budgets")), task(view)],
            # Only here: whoever asked about the task later must not learn more than the others.
            translator.gettext("A few questions check that you are paying attention."),
            keyboard if view.state.typed else None,
        ],
        [[view.button(translator.gettext("Begin"), Action.BEGIN)]],
    )


def task(view: View) -> str:
    """Say what to do with the options, in words that favour no model."""
    if len(view.state.questions[view.state.position].options) > 2:
        return view.translator.gettext("Tap the options from best to worst, even if you like none.")
    return view.translator.gettext("Tap the option that you prefer, even if you like neither.")
