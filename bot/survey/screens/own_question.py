"""One of the researcher's own questions."""

from bot.errors import shorten
from bot.markup import Block, Bold, Button, Italic, Line, in_rows
from bot.polls.parts.declining import declines
from bot.polls.parts.own_kinds import AnswerForm
from bot.polls.parts.own_questions import OwnQuestion
from bot.survey.screens.question import card, ideal_lines, numbers, short_number
from bot.survey.screens.view import CardPage, Page, View
from bot.survey.state import LETTERS, Action

_MOST_POINTS_IN_A_ROW = 7
_MOST_ROWS = 5  # more options go two to a row, if their labels are short
_SHORT_LABEL = 14


def page(view: View) -> Page:
    """Ask the current own question, or ask to confirm a doubtful number typed for it."""
    question, translator = view.state.own_question(view.poll), view.translator
    text = view.own_text(question.text) or translator.gettext("Why did you choose that?")
    if view.state.own_draft is not None:
        return _confirm_number(view, text, str(view.state.own_draft))
    ask: list[Line] = [*_lead_in(view, question), Bold(text), *_hint(view, question)]
    back = [view.back_button()] if view.state.has_earlier_own_question(view.poll) else []
    has_skip = question.may_skip and not any(map(declines, question.options or ()))
    skip = [skip_button(view)] if has_skip else []
    if (given := view.state.own_answers.get(question.name)) is not None:  # reopened by Back
        labels = {option.code: view.own_text(option.text) for option in question.options or ()}
        answer = shorten(labels.get(str(given)) or str(given), 100)
        ask.append(translator.gettext("Your answer so far: {answer}", answer=answer))
        skip = [view.button("✓ " + translator.gettext("Keep it"), Action.SKIP)]
    buttons = [*_choices(view, question), [*back, *skip]]
    return _why(view, ask, buttons) if question.recalls_choice else Page([ask], buttons)


def skip_button(view: View) -> Button:
    """Its word can be typed even where "Prefer not to say" or "Keep it" stands in its place."""
    return view.button(view.translator.gettext("Skip"), Action.SKIP)


def _lead_in(view: View, question: OwnQuestion) -> list[Line]:
    """Announce the opening or the closing questions at their first, and count them."""
    translator = view.translator
    names = [one.name for one in view.poll.own_questions if one.when == question.when]
    number, lines = names.index(question.name) + 1, []
    if number == 1 and question.when == "before":
        lines.append(translator.gettext("Before the budget, we would like to ask:"))
    elif number == 1:
        lines.append(translator.gettext("Almost done. We would also like to ask:"))
    count = translator.gettext("{number} of {total}", number=number, total=len(names))
    return [*lines, Italic(count)] if len(names) > 1 else [*lines]


def _confirm_number(view: View, text: str, number: str) -> Page:
    """Shows the number that was read from among words, which may have changed its meaning."""
    translator = view.translator
    ask = translator.gettext("I can save only a number. Is {number} your answer?", number=number)
    yes = view.button("✓ " + translator.gettext("Yes, {number}", number=number), Action.CONFIRM)
    again = view.button("✎ " + translator.gettext("Type again"), Action.RETYPE)
    return Page([Bold(text), ask], [[yes, again]])


def _hint(view: View, question: OwnQuestion) -> list[Line]:
    translator = view.translator
    match question.form:
        case AnswerForm.OPTION:
            return []
        case AnswerForm.POINT:
            ends = ((question.points[0], question.low), (question.points[-1], question.high))
            labels = [f"{translator.number(n)}: {view.own_text(text)}" for n, text in ends if text]
            return [translator.gettext("Tap the number that fits you best."), *labels]
        case AnswerForm.NUMBER:
            return [translator.gettext("Type a number.")]
        case AnswerForm.WORDS:
            return [
                translator.gettext(
                    "Type your answer in one message. Please leave out names and contact details."
                )
            ]


def _choices(view: View, question: OwnQuestion) -> list[list[Button]]:
    if question.form is AnswerForm.POINT:
        points = [
            view.button(view.translator.number(point), Action.PICK, index)
            for index, point in enumerate(question.points)
        ]
        return in_rows(points, len(points) if len(points) <= _MOST_POINTS_IN_A_ROW else 6)
    options = question.options or []
    buttons = [
        view.button(view.own_text(x.text) or "", Action.PICK, n) for n, x in enumerate(options)
    ]
    way_out = [buttons.pop()] if options and declines(options[-1]) else []
    is_tower = len(buttons) > _MOST_ROWS and all(len(x.label) <= _SHORT_LABEL for x in buttons)
    rows = in_rows(buttons, 2 if is_tower else 1)
    if view.translator.right_to_left:  # Telegram never mirrors a row
        rows = [list(reversed(row)) for row in rows]
    return [*rows, way_out]


def _why(view: View, ask: list[Line], buttons: list[list[Button]]) -> Page:
    """Shows an earlier answer again, or the ideal in a poll that has no other."""
    position = view.state.why_position(view.poll)
    if position is None:
        return Page([ideal_lines(view), ask], buttons)
    question, order = view.state.questions[position], view.state.answers[position].order
    placed = order if len(order) > 2 else ()
    reminder = view.translator.gettext(
        "Question {number}: you chose Option {letter}.",
        number=position + 1,
        letter=LETTERS[order[0]],
    )
    shown = placed or (0, 1)
    listed: list[Block] = [*numbers(view, question, shown, placed, bars=True), [reminder, *ask]]
    picture = card(view, question, short_number(view, position))
    pictured = CardPage(picture, numbers(view, question, shown, placed), [reminder], ask)
    return Page(listed, buttons, pictured)
