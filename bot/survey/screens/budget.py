"""The screens that take the ideal budget."""

from itertools import pairwise
from math import ceil

from bot.markup import Block, Bold, Button, Line
from bot.survey.budget_input import CONFIRMATION, KEYS
from bot.survey.screens.view import Page, View
from bot.survey.state import Action

_KEYS_IN_A_ROW = 6


def prompt(view: View) -> Page:
    """Asks for the whole budget. It gives no example, as any numbers would suggest an answer."""
    translator = view.translator
    ask = translator.ngettext(
        "How would you divide 100 percent? Send {count} number, in this order:",
        "How would you divide 100 percent? Send {count} numbers, in this order:",
        len(view.issues),
    )
    if view.poll.money:
        ask = translator.gettext(
            "How would you divide {whole}? Send an amount for each of these, in this order:",
            whole=view.whole,
        )
    issues: list[Line] = [
        f"{translator.number(n)}. {issue}" for n, issue in enumerate(view.issues, 1)
    ]
    how = translator.gettext(
        "Put them in one message, with spaces between them or each on its own line."
    )
    return Page(
        [_heading(view), view.own_text(view.poll.instructions), [ask, *issues], how],
        [[view.button("🔢 " + translator.gettext("Use buttons instead"), Action.KEYPAD)]],
    )


def keypad(view: View) -> Page:
    """Asks for the first issue that has no share yet."""
    translator, known = view.translator, view.state.known
    asked, left = known.index(None), view.scale.left_over(known)
    pointer = "👈" if translator.right_to_left else "👉"
    lines: list[Line] = [
        f"▫ {issue}" if share is None else f"{view.amount(share)} {issue}"
        for share, issue in zip(known, view.issues, strict=True)
    ]
    lines[asked] = Bold(f"{pointer} {view.issues[asked]}")
    so_far, whole = view.sum_text(view.scale.total(known)), view.whole
    lines.append(translator.gettext("Total so far: {total} of {whole}", total=so_far, whole=whole))
    ask: list[Line] = [
        Bold(translator.gettext("How much for “{issue}”?", issue=view.issues[asked])),
        translator.gettext("Type an amount, or tap a percent of the whole.")
        if view.poll.money
        else translator.gettext("Tap a percent, or type a number."),
    ]
    if not left:
        ask.append(
            translator.gettext("You may go over {whole}. All is then scaled down.", whole=whole)
        )
    shares = [view.button(translator.percent(key), Action.SHARE, key) for key in KEYS]
    rest = translator.gettext("All that is left: {share}", share=view.amount(left).strip())
    last = [view.button(rest, Action.REST)] if known.count(None) == 1 and left else []
    return Page([_heading(view), lines, ask], [*_even_rows(shares), last, [view.back_button()]])


def _even_rows(buttons: list[Button]) -> list[list[Button]]:
    """Of nearly equal length: a short row's keys would be larger, and invite a tap."""
    count = ceil(len(buttons) / _KEYS_IN_A_ROW)
    cuts = [ceil(row * len(buttons) / count) for row in range(count + 1)]
    return [buttons[start:stop] for start, stop in pairwise(cuts)]


def readings(view: View) -> Page:
    """Ask which of several readings of the typed budget was meant."""
    translator = view.translator
    blocks: list[Block] = [
        translator.gettext("That can be read in different ways. Which did you mean?")
    ]
    buttons: list[Button] = []
    for index, draft in enumerate(view.state.drafts):
        name = translator.gettext("Budget {number}", number=index + 1)
        blocks.append([Bold(name), *view.budget_lines(draft.shares)])
        buttons.append(view.button(name, Action.READING, index))
    blocks.append(translator.gettext("If none is right, type your budget again."))
    return Page(blocks, [buttons])


def shares_or_ranks(view: View) -> Page:
    """Ask whether numbers such as 1, 2, 3 are shares or places."""
    translator = view.translator
    return Page(
        [
            Bold(translator.gettext("Are your numbers shares of the budget, or a ranking?")),
            [
                translator.gettext("As shares, a larger number gets more money:"),
                *view.budget_lines(view.state.drafts[0].shares),
            ],
        ],
        [
            [
                view.button(translator.gettext("Shares"), Action.READING),
                view.button(translator.gettext("A ranking"), Action.KEYPAD),
            ]
        ],
    )


def keep_or_change(view: View) -> Page:
    """Asks, in place of Confirm, after a text that may have meant a change."""
    translator = view.translator
    unread = translator.gettext("I could not read that as a change, so nothing was changed.")
    ask: list[Line] = [
        Bold(translator.gettext("Do you want to change this budget?")),
        *view.budget_lines(view.state.drafts[0].shares),
    ]
    how = translator.gettext("To change it, you can also type all its numbers again.")
    change = view.button("✎ " + translator.gettext("Change"), Action.KEYPAD)
    keep = view.button(translator.gettext("Keep it"), Action.READING)
    return Page([f"⚠ {unread}", ask, how], [[change, keep]])


def confirm(view: View) -> Page:
    """Ask the person to confirm their ideal, and say so if it was rescaled."""
    translator, draft = view.translator, view.state.drafts[0]
    remark: Block = None
    other = view.button("✎ " + translator.gettext("Change"), Action.KEYPAD)
    if draft.total is not None:  # often a slip of the finger
        wrong = translator.gettext(
            "Your numbers add up to {total}, not {whole}.",
            total=view.sum_text(draft.total),
            whole=view.whole,
        )
        remark = [Bold(f"⚠ {wrong}"), translator.gettext("They were rescaled to the budget below.")]
        other = view.button("✎ " + translator.gettext("Type again"), Action.RETYPE)
    elif draft.rescaled:
        remark = translator.gettext("Your numbers were rescaled to add up to 100, in steps of 5.")
    return Page(
        [
            remark,
            [
                Bold(translator.gettext(CONFIRMATION)),
                *view.budget_lines(draft.shares),
            ],
            translator.gettext("Confirm it, or type another. It cannot be changed afterwards."),
        ],
        [[view.confirm_button(), other]],
    )


def _heading(view: View) -> list[Line]:
    """Names the story, since whose budget it is may change the answer."""
    return [Bold(view.title), Bold(view.translator.gettext("Your ideal budget"))]
