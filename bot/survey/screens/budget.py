"""The screens that take the ideal budget."""

from bot.markup import Block, Bold, Button, Line, in_rows
from bot.survey.budget_input import CONFIRMATION, KEYS, offered_share
from bot.survey.screens.view import Page, View
from bot.survey.state import Action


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
    heading: list[Line] = [Bold(view.title), Bold(translator.gettext("Your ideal budget"))]
    return Page(
        [heading, view.own_text(view.poll.instructions), [ask, *issues]],
        [[view.button("🔢 " + translator.gettext("Use buttons instead"), Action.KEYPAD)]],
    )


def keypad(view: View) -> Page:
    """Asks for the first issue that has no share yet. Every issue gets the same rows of keys."""
    translator, known, scale = view.translator, view.state.known, view.scale
    asked, left = known.index(None), scale.left_over(known)
    issues = _with_earlier_shares(view)
    lines: list[Line] = [
        f"▫ {issue}" if share is None else f"{view.amount(share)} {issue}"
        for share, issue in zip(known, issues, strict=True)
    ]
    pointer = "👈" if translator.right_to_left else "👉"
    lines[asked] = Bold(f"{pointer} {issues[asked]}")
    so_far = view.sum_text(scale.total(known))
    lines.append(
        translator.gettext("Total so far: {total} of {whole}", total=so_far, whole=view.whole)
    )
    ask: list[Line] = [
        Bold(translator.gettext("How much for “{issue}”?", issue=view.issues[asked])),
        translator.gettext("Type an amount, or tap a percent of the whole.")
        if view.poll.money
        else translator.gettext("Tap a percent, or type a number."),
    ]
    if not left:
        ask.append(
            translator.gettext(
                "You may go over {whole}. All is then scaled down.", whole=view.whole
            )
        )
    keys = [view.button(translator.percent(key), Action.SHARE, key) for key in KEYS]
    last_row = [view.back_button()]
    if (offered := offered_share(known, view.state.drafts, scale)) is not None:
        share = view.amount(offered).strip()
        label = translator.gettext("Keep {share}", share=share)
        if known.count(None) == 1 and left:
            label = translator.gettext("The rest: {share}", share=share)
        last_row.append(view.button(label, Action.REST))
    # The rows are nearly equal, since a short row's keys would be larger, and invite a tap.
    return Page([[Bold(view.title), *lines], ask], [keys[:6], *in_rows(keys[6:], 5), last_row])


def _with_earlier_shares(view: View) -> list[str]:
    """The issues' names. While a budget is being changed, each that waits has its share so far."""
    if not view.state.drafts:
        return view.issues
    earlier = map(view.scale.of_percent, view.state.drafts[0].shares)
    return [
        f"{issue} ({view.amount(share).strip()})" if given is None else issue
        for issue, share, given in zip(view.issues, earlier, view.state.known, strict=True)
    ]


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
    change = view.button("✎ " + translator.gettext("Change"), Action.KEYPAD)
    keep = view.button(translator.gettext("Keep it"), Action.READING)
    return Page([f"⚠ {unread}", ask], [[change, keep]])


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
            translator.gettext("Once you confirm it, it is final."),
        ],
        [[view.confirm_button(), other]],
    )
