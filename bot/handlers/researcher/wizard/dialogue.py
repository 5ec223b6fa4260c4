"""The messages and buttons of the guided set-up. Its answers are stored, to survive a restart."""

import secrets
from dataclasses import replace
from itertools import count
from zlib import crc32

from pydantic import BaseModel, Field

from bot.errors import Problem
from bot.handlers.researcher.opening import pairs, summary
from bot.handlers.researcher.recruiting import tickets
from bot.handlers.researcher.wizard import decision
from bot.handlers.researcher.wizard.asks import Ask
from bot.handlers.researcher.wizard.extras import EXTRAS, PUBLISHED, next_extra
from bot.handlers.researcher.wizard.steps import (
    is_replication,
    issue_names,
    next_question,
    poll_so_far,
    replication_polls,
)
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Button, compose, in_fitting_rows, in_rows
from bot.polls.paper import departures
from bot.polls.reading.pairs import read_pairs
from bot.storage.records import people, polls


class Setup(BaseModel):
    """A set-up that is under way: its answers so far, by their questions' keys."""

    answers: dict[str, str] = {}
    stamp: str = Field(default_factory=lambda: secrets.token_hex(4))  # tells old buttons apart

    def stamp_at(self, ask: Ask | None) -> str:
        """The stamp that this question's buttons carry.

        A button sends its place, so it is old too once an upgrade has changed the choices.
        """
        return f"{self.stamp}{crc32(repr(ask and list(ask.choices.values())).encode()):x}"


def begin(turn: Turn) -> None:
    """Start a set-up, or show the step at which the researcher left theirs."""
    _show(turn, _load(turn) or Setup())


def cancel(turn: Turn) -> None:
    """Drop the researcher's set-up."""
    had_one = _load(turn) is not None
    people.drop_setup(turn.db, turn.update.user)
    turn.reply(compose("The set-up is dropped." if had_one else "No poll is being set up."))


def listening(turn: Turn) -> bool:
    """Whether typed text is for a set-up: not if the researcher has turned to a poll since."""
    return turn.person.current is None and _load(turn) is not None


def wants_sheet(turn: Turn) -> bool:
    """Whether a file is for a set-up's current step."""
    setup = _load(turn) if listening(turn) else None
    ask = _question(turn, setup) if setup else None
    return ask is not None and ask.typed == "sheet"


def typed(turn: Turn) -> None:
    """Take a typed message, or a sheet, as the answer to the current step."""
    setup = _load(turn) or Setup()
    ask = _question(turn, setup)
    if turn.update.kind == "edit":
        _show(turn, setup, "An edit changes nothing here. Use Back to redo a step.")
    elif ask and ask.typed == "sheet":
        try:
            sent = read_pairs(pairs.sent_text(turn), issue_names(setup.answers))
            _answer(turn, setup, ask.key, sent)
        except Problem as problem:
            _show(turn, setup, str(problem))
    elif ask and (value := ask.read(turn.update.text)) is not None:
        _answer(turn, setup, ask.key, value)
    else:
        _show(turn, setup, "Please use the buttons.")


def tapped(turn: Turn, stamp: str, choice: str) -> None:
    """Take a button's choice. An old button only brings the current step back."""
    setup = _load(turn)
    if setup is None:
        turn.toast = "That set-up is over. /newpoll begins another."
        return None
    ask = _question(turn, setup)
    values = {str(index): value for index, value in enumerate(ask.choices.values() if ask else ())}
    if stamp != setup.stamp_at(ask):
        return _show(turn, setup)
    if choice == "cancel" and setup.answers:
        keep, drop = (f"/setup_step {stamp} {choice}" for choice in ("stay", "drop"))
        buttons = [[Button("Drop it", drop), Button("Go on with it", keep)]]
        return turn.reply(
            compose("Drop this set-up, with all that you have entered?", buttons=buttons)
        )
    if choice in ("cancel", "drop"):
        return cancel(turn)
    if choice == "back":
        return _show(turn, Setup(answers=dict(list(setup.answers.items())[:-1])))
    if ask and choice == pairs.TEMPLATE:
        return pairs.send_template(turn, issue_names(setup.answers))
    if ask is None and choice == "open":
        return _open(turn, setup)
    if ask is None and choice in EXTRAS:
        return _answer(turn, setup, next_extra(setup.answers), choice)
    return (
        _answer(turn, setup, ask.key, values[choice])
        if ask and choice in values
        else _show(turn, setup)
    )


def _load(turn: Turn) -> Setup | None:
    state = people.get_setup(turn.db, turn.update.user)
    return Setup.model_validate_json(state) if state else None


def _question(turn: Turn, setup: Setup) -> Ask | None:
    codes = (f"poll{number}" for number in count(1))
    return next_question(
        setup.answers, next(c for c in codes if not polls.resolve_link(turn.db, c))
    )


def _answer(turn: Turn, setup: Setup, key: str, value: str) -> None:
    answers = setup.answers | {key: value}
    try:
        poll = turn.slow(poll_so_far, answers)
        if key == "code":
            polls.check_free(turn.db, poll.code)
    except Problem as problem:
        plain = decision.in_plain_words if decision.is_decision(answers) else str
        _show(turn, setup, plain(str(problem)))
    else:
        _show(turn, Setup(answers=answers))


def _open(turn: Turn, setup: Setup) -> None:
    if is_replication(setup.answers):
        people.drop_setup(turn.db, turn.update.user)
        return summary.open_paper(turn, turn.slow(replication_polls, setup.answers))
    poll = turn.slow(poll_so_far, setup.answers)
    if polls.resolve_link(turn.db, poll.code):
        return _show(turn, setup, f"The code {poll.code} has been taken meanwhile. Go back.")
    people.drop_setup(turn.db, turn.update.user)
    stored = polls.add(turn.db, poll, turn.update.at)
    count = decision.ticket_count(setup.answers)
    files = [tickets.new_file(turn, [stored], count)] if count else []
    summary.announce(turn, stored)
    return turn.outgoing.extend(files)


def _show(turn: Turn, setup: Setup, warning: str | None = None) -> None:
    ask = _question(turn, setup)

    def button(label: str, choice: int | str) -> Button:
        return Button(label, f"/setup_step {setup.stamp_at(ask)} {choice}")

    if ask:
        body: list[Block] = [ask.prompt]
        rows = in_fitting_rows([button(label, index) for index, label in enumerate(ask.choices)])
        if ask.typed == "sheet":
            rows.append([button("Send me a template", pairs.TEMPLATE)])
    elif decision.is_decision(setup.answers):
        body, rows = _review(turn, setup), [[button("✓ Open the vote", "open")]]
    else:
        body = _review(turn, setup)
        departs = departures(turn.slow(poll_so_far, setup.answers))
        extras = [
            button(x.label, name) for name, x in EXTRAS.items() if departs or name != PUBLISHED
        ]
        label = "✓ Open the polls" if is_replication(setup.answers) else "✓ Open the poll"
        rows = [[button(label, "open")], *in_rows(extras, 2)]
    back = [button("↩ Back", "back")] if setup.answers else []
    rows.append([*back, button("Cancel", "cancel")])
    people.save_setup(turn.db, turn.update.user, setup.model_dump_json())
    turn.remember(replace(turn.person, current=None))
    turn.reply(compose(warning and f"⚠ {warning}", Bold("New poll"), *body, buttons=rows))


def _review(turn: Turn, setup: Setup) -> list[Block]:
    if is_replication(setup.answers):
        made = turn.slow(replication_polls, setup.answers)
        return [
            [f"The paper's {len(made)} polls", *summary.describe_paper(made)],
            summary.warnings(turn, made),
            "Open them, or add to all of them first.",
        ]
    poll = turn.slow(poll_so_far, setup.answers)
    lines, what_next = [f"Code: {poll.code}", *summary.describe(poll)], "add to it first"
    if poll.is_decision:
        count = decision.ticket_count(setup.answers)
        voters = f"{count} members, each with a ticket" if count else "anyone who has the link"
        lines.append(f"Who may vote: {voters}")
        what_next = "go back to change something"
    return [lines, summary.warnings(turn, [poll]), f"Open it, or {what_next}."]
