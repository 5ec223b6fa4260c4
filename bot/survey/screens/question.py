"""A question: a pair, a two-year pair, or a step of a ranking. Nothing tells a check apart.

Every such screen has the same two rows of buttons, the options and then one more, so that an
option stays in its place.
"""

from bot.markup import Block, Bold, Button, Card, CardColumn, Italic, Line
from bot.survey.screens.view import CardPage, Page, View
from bot.survey.state import LETTERS, Action, Stage
from locales import marked
from strategies import Answer, Question

# Translators: the heading of a narrow column. Keep it short.
_YEARS = (marked("This year"), marked("Next year"))
_KEYCAP = "\ufe0f\u20e3"  # after a digit, it makes the emoji of that digit
_MOST_NAMED_BUTTONS = 3  # in one row; phones cut more of them short, and with them the letter


def page(view: View) -> Page:
    """The current question, or the practice one, as a list and as a card."""
    state, question = view.state, view.state.question
    is_whole = len(state.unpicked) == 1  # a ranking that waits for its confirmation
    placed = state.picks + state.unpicked if is_whole else state.picks
    about = [_heading(view), *_status(view), *_about_years(view)]
    ask: list[Line] = [_ask(view), _order(view, placed)] if is_whole else [_ask(view)]
    listed: list[Block] = [
        Italic(view.title),
        *numbers(view, question, placed if is_whole else state.unpicked, placed, bars=True),
        [*about, *ask],  # at the foot, since the top of a list may be off the screen
    ]
    buttons = [_option_row(view, placed), _last_row(view)]
    if not view.shows_cards:
        return Page(listed, buttons)
    folded = numbers(view, question, state.picks + state.unpicked, placed)
    return Page(listed, buttons, CardPage(card(view, question, _number(view)), folded, about, ask))


def card(view: View, question: Question, progress: str) -> Card:
    """The question's picture. It is the same through all the steps of a ranking."""
    translator = view.translator
    options = tuple(
        CardColumn(letter, option.years)
        for letter, option in zip(LETTERS, question.options, strict=False)
    )
    # Translators: the heading of a narrow column. Keep it short.
    ideal = CardColumn(translator.gettext("Your ideal"), (view.state.grid_ideal,))
    years = tuple(map(translator.gettext, _YEARS)) if _has_two_years(question) else ()
    issues = tuple(view.issues)
    return Card(translator.language, issues, ideal, options, years, view.title, progress)


def numbers(
    view: View, question: Question, shown: Answer, placed: Answer, bars: bool = False
) -> list[Block]:
    """The ideal, then each option that is shown, as labelled lines."""
    blocks: list[Block] = [ideal_lines(view, bars)]
    for index in shown:
        name = option_name(view, index)
        if index in placed:
            name = f"{view.translator.number(placed.index(index) + 1)}. {name}"
        lines: list[Line] = [Bold(name)]
        for year, budget in zip(_YEARS, question.options[index].years, strict=False):
            if _has_two_years(question):
                lines.append(Italic(view.translator.gettext(year)))
            lines += view.budget_lines(budget, bars)
        blocks.append(lines)
    return blocks


def ideal_lines(view: View, bars: bool = False) -> list[Line]:
    """The person's ideal under its heading."""
    heading = "🎯 " + view.translator.gettext("Your ideal budget")
    return [heading, *view.budget_lines(view.state.ideal or (), bars)]


def option_name(view: View, index: int) -> str:
    """An option's name, such as "Option A"."""
    return view.translator.gettext("Option {letter}", letter=LETTERS[index])


def short_number(view: View, position: int) -> str:
    """Which question this is, in the card's few words: "3 of 12"."""
    total = view.poll.question_count
    return view.translator.gettext("{number} of {total}", number=position + 1, total=total)


def _about_years(view: View) -> list[Line]:
    """Say what two-year options are, until the first such question is answered."""
    state = view.state
    is_known = any(map(_has_two_years, state.questions[: state.position]))
    if is_known or not _has_two_years(state.question):
        return []
    return [view.translator.gettext("Each option is two budgets: this year's and next year's.")]


def _has_two_years(question: Question) -> bool:
    return len(question.options[0].years) > 1


def _option_row(view: View, placed: Answer) -> list[Button]:
    """In the order of the card's columns. Telegram never mirrors a row."""
    state, count = view.state, len(view.state.question.options)
    earlier = state.orders[state.position : state.position + 1]  # of a question reopened by Back
    row = []
    for index, letter in enumerate(LETTERS[:count]):
        if index in placed:
            label = _with_place(letter, placed.index(index))
        else:
            label = letter if count > _MOST_NAMED_BUTTONS else option_name(view, index)
        if earlier == [(index, 1 - index)]:
            label = f"✓ {label}"
        row.append(view.button(label, Action.PICK, index))
    return row


def _last_row(view: View) -> list[Button]:
    state = view.state
    if len(state.unpicked) == 1:
        return [view.confirm_button(), view.back_button()]
    if state.position or state.picks:
        return [view.back_button()]
    return [view.button("❓ " + view.translator.gettext("What do I do?"), Action.EXPLAIN)]


def _with_place(letter: str, earlier: int) -> str:
    return f"{earlier + 1}{_KEYCAP} {letter}"


def _order(view: View, placed: Answer) -> str:
    """The ranking on one line, since the card's columns stay in the order of their letters."""
    # Without a mark after each, the Latin letters would turn a right-to-left line around.
    mark = view.translator.direction_mark("")
    return "   ".join(_with_place(LETTERS[index], n) + mark for n, index in enumerate(placed))


def _number(view: View) -> str:
    if view.state.stage is Stage.PRACTICE:
        return view.translator.gettext("Practice")
    return short_number(view, view.state.position)


def _heading(view: View) -> Bold:
    if view.state.stage is Stage.PRACTICE:
        return Bold(view.translator.gettext("Practice"))
    number, total = view.state.position + 1, view.poll.question_count
    return Bold(view.translator.gettext("Question {number} of {total}", number=number, total=total))


def _ask(view: View) -> Line:
    state, translator = view.state, view.translator
    if len(state.unpicked) == 1:
        return Bold(translator.gettext("Is this your order, from best to worst?"))
    if state.picks:
        return Bold(translator.gettext("Which of the rest is the next best?"))
    if len(state.question.options) > 2:
        return Bold(translator.gettext("Put these in order. First: which is the best?"))
    if _has_two_years(state.question):
        return Bold(translator.gettext("Which two-year plan do you prefer?"))
    return Bold(translator.gettext("Which do you prefer?"))


def _status(view: View) -> list[Line]:
    """What sets this question apart from one that simply comes next."""
    state, translator = view.state, view.translator
    if state.picks:
        return []
    if state.stage is Stage.PRACTICE:
        lines: list[Line] = [translator.gettext("This answer does not count.")]
        if view.shows_cards:
            lines.append(translator.gettext("If the picture is blurred, send /text"))
        return lines
    if state.position < len(state.answers):
        order = state.orders[state.position]
        answer = _order(view, order) if len(order) > 2 else option_name(view, order[0])
        return ["↩ " + translator.gettext("Your answer so far: {answer}", answer=answer)]
    if view.poll.introduction and not state.answers:
        return ["✓ " + translator.gettext("The practice is over. Your answers count from here.")]
    return []
