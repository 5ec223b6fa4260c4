"""Short remarks on what a person has just done."""

from bot.markup import Line
from bot.survey.parsing import Cause, Refused
from bot.survey.screens.general import AS_PICTURES, AS_TEXT, LINK_TAKEN
from bot.survey.screens.introduction import task
from bot.survey.screens.view import View
from bot.survey.state import Notice
from locales import Translator, marked

_IN_MESSAGE = {
    Notice.USE_BUTTONS: ("👇", marked("Please use the buttons below.")),
    Notice.TEXT_ONLY: ("⚠", marked("I can only read typed text.")),
    Notice.EDIT_TOO_LATE: ("⚠", marked("An edit cannot change what is already saved.")),
    Notice.NOT_A_COMMENT: ("⚠", marked("That was not saved. To comment, tap the button first.")),
    Notice.LINK_TAKEN: ("⚠", LINK_TAKEN),
    Notice.OTHER_LINK: (
        "⚠",
        marked(
            "This Telegram account joined the poll by another personal link, which is the one "
            "that counts. Each person needs an account of their own."
        ),
    ),
    Notice.LINK_UNUSABLE: ("⚠", marked("That personal link cannot be used.")),
    Notice.SHARES_NEEDED: ("ℹ️", marked("This poll needs each issue's share of the budget.")),
    Notice.TAP_TO_CONFIRM: ("👇", marked("Nothing is confirmed until you tap the button.")),
    Notice.WHAT_IS_AN_IDEAL: (
        "ℹ️",
        marked(
            "There is no right answer: we ask how you yourself would divide the money. "
            "Give each issue the part that you would like it to get. A rough idea is enough."
        ),
    ),
    Notice.WHICH_ISSUE: (
        "⚠",
        marked(
            "Was that a correction? Nothing was changed. "
            "To correct a number, tap Back, or type it with its issue's name."
        ),
    ),
    Notice.SHARE_TOO_LARGE: ("⚠", marked("Give a number from 0 to {whole}.")),
    Notice.NUMBER_UNREAD: ("⚠", marked("I could not read that number. Type it in plain digits.")),
    Notice.LAST_SHARE_REPLACED: ("✓", marked("That replaced your last number.")),
    Notice.BEFORE_ITS_QUESTION: (
        "⚠",
        marked("Your message came too soon to answer this question, and was not saved."),
    ),
    Notice.EDIT_NOT_SAVED: ("⚠", marked("I could not use that edit, so nothing was changed.")),
    Notice.ANSWER_CHANGED: ("✓", marked("Your edit changed that answer.")),
    Notice.ADDED_TO_ANSWER: ("✓", marked("That was added to your previous answer.")),
    Notice.NOT_A_NUMBER: ("⚠", marked("Please send just one number.")),
    Notice.ANSWER_TOO_LONG: ("⚠", marked("That is too long to save. Please shorten it.")),
    Notice.CONSENT_CHANGED: ("⚠", marked("The text has just been changed. Please read it again.")),
    Notice.OTHER_POLL: ("ℹ️", marked("That poll takes no more people. This one has room for you.")),
    Notice.AS_TEXT: ("✓", AS_TEXT),
    Notice.AS_PICTURES: ("✓", AS_PICTURES),
    Notice.COMMENT_SAVED: ("✓", marked("Your comment is saved.")),
    Notice.COMMENT_TOO_LONG: ("⚠", marked("There is no room left for a comment that long.")),
}
# About a tap that was not taken. A toast would hide a card, so there they stand in the caption.
_ABOUT_TAPS = {
    Notice.OLD_BUTTON: marked("That button was from an earlier step. Here is where you are now."),
    Notice.TOO_SOON: marked("This is a new screen. Please read it, then tap."),
    Notice.STILL_FULL: marked("No place has come free yet."),
    Notice.HAS_A_PLACE: marked("That option already has its place. To change it, tap Back."),
}
_REFUSALS = {
    Cause.NO_NUMBERS: marked("I found no numbers in that."),
    Cause.NEGATIVE: marked("A share cannot be negative."),
    Cause.NOTHING_FUNDED: marked("Give at least one issue more than zero."),
    Cause.ISSUE_TWICE: marked("“{word}” is there twice. Give each issue one number."),
    Cause.UNKNOWN_ISSUE: marked(
        "I do not know “{word}”. Send just the numbers, or use the names below."
    ),
    Cause.FAR_FROM_TOTAL: marked(
        "Those numbers are far from {whole} in all. Type each amount in full."
    ),
    Cause.UNCLEAR: marked("I could not tell which number is for which issue."),
}


def toast(notice: Notice | Refused | None, translator: Translator) -> str | None:
    """The note that pops up over the chat, for a tap that was not taken."""
    text = _ABOUT_TAPS.get(notice) if isinstance(notice, Notice) else None
    return text and translator.gettext(text)


def in_message(notice: Notice | Refused | None, view: View) -> list[Line]:
    """The lines that say it within the screen."""
    if notice is None:
        return []
    if isinstance(notice, Refused):
        return ["⚠ " + _refusal(notice, view)]
    if notice is Notice.OUT_OF_RANGE:
        return ["⚠ " + _limits(view)]
    if notice is Notice.TASK:
        return ["👇 " + task(view)]
    if notice in _ABOUT_TAPS:
        return [f"⚠ {toast(notice, view.translator)}"]
    symbol, text = _IN_MESSAGE[notice]
    return [f"{symbol} {view.translator.gettext(text, whole=view.whole)}"]


def _limits(view: View) -> str:
    question, translator = view.state.own_question(view.poll), view.translator
    limits = []
    if question.min is not None:
        limits.append(
            translator.gettext("The lowest possible answer is {number}.", number=str(question.min))
        )
    if question.max is not None:
        limits.append(
            translator.gettext("The highest possible answer is {number}.", number=str(question.max))
        )
    return " ".join(limits)


def _refusal(refused: Refused, view: View) -> str:
    if refused.cause is Cause.WRONG_COUNT:
        return view.translator.ngettext(
            "I found {count} number, but I need {needed}: one for each issue.",
            "I found {count} numbers, but I need {needed}: one for each issue.",
            refused.count,
            needed=len(view.issues),
        )
    if refused.cause is Cause.MISSING_ISSUE:
        issue = view.issues[refused.count]
        return view.translator.gettext("The number for “{issue}” is missing.", issue=issue)
    return view.translator.gettext(_REFUSALS[refused.cause], word=refused.word, whole=view.whole)
