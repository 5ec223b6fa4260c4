"""/tickets: single-use links, for a club's members or a class."""

import csv
from collections.abc import Sequence
from io import StringIO
from itertools import groupby

from bot.envelopes import SendFile
from bot.errors import Problem, shorten
from bot.handlers.researcher.base.command import Prompt
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Button, compose
from bot.polls.parts.links import start_link
from bot.storage.records import naming, polls, tickets
from bot.storage.records.polls import StoredPoll
from bot.storage.records.tickets import Ticket

MAX_TICKETS = 10_000  # at a time


def run(turn: Turn, word: str, *rest: str) -> Prompt | None:
    """Make so many tickets, or after `revoke` withdraw some. With neither, say which are unused."""
    arms = naming.one_link(turn.db, word)
    if rest and rest[0].lower() == "revoke":
        return _revoke(turn, arms, " ".join(rest[1:]))
    if rest:
        turn.outgoing.append(new_file(turn, arms, read_count(" ".join(rest))))
        return None
    if tickets.required(turn.db, arms):
        _show_unused(turn, arms)
        return None
    code = arms[0].link_code
    return Prompt([f"{code} has no tickets. To make some, and let nobody else in, type how many."])


def more(turn: Turn, word: str, *count: str) -> Prompt | None:
    """Ask how many tickets to add, and make them."""
    return run(turn, word, *count) if count else Prompt(["How many more tickets? Type a number."])


def read_count(text: str) -> int:
    """Read how many tickets are wanted. Raises Problem."""
    if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= MAX_TICKETS):
        raise Problem(f"Give the number of tickets, from 1 to {MAX_TICKETS}.")
    return int(text)


def _revoke(turn: Turn, arms: Sequence[StoredPoll], text: str) -> Prompt | None:
    code, numbers = arms[0].link_code, text.replace(",", " ").split()
    if not numbers:
        return Prompt(["Which unused tickets should stop working? Type their numbers, like 2 7"])
    if not all(number.isdecimal() and len(number) < 9 for number in numbers):
        raise Problem(f"Give the number of each ticket, like this: /tickets {code} revoke 2 7")
    tickets.revoke(turn.db, arms, list(map(int, numbers)))
    news = f"Withdrawn in {code}, and no longer working: {_withdrawn(turn, arms)}."
    turn.reply(compose(news, buttons=[[Button("More tickets", f"/more_tickets {code}")]]))
    return None


def _withdrawn(turn: Turn, arms: Sequence[StoredPoll]) -> str:
    return shorten(_ranges(tickets.of_link(turn.db, arms, revoked=True)), 1000)


def new_file(turn: Turn, arms: Sequence[StoredPoll], count: int) -> SendFile:
    """Make tickets, and the file with their links."""
    code, is_first = arms[0].link_code, not tickets.required(turn.db, arms)
    earlier = len(tickets.of_link(turn.db, arms))
    fresh = tickets.issue(turn.db, code, count)
    notes: list[Block] = [
        Bold(f"Tickets for {code}: {_ranges(fresh)}"),
        "Send each person one of these links. It works once, for whoever opens it first.",
    ]
    if earlier:
        notes.append(f"The {earlier} earlier tickets still hold.")
    if is_first:
        notes += ["From now on, nothing else gets anyone in.", *_first_cautions(turn, arms)]
    if not any(arm.is_open for arm in arms):
        notes.append(f"⚠ {code} is closed.")
    return _file(turn, code, f"{fresh[0].number}-{fresh[-1].number}", fresh, notes)


def _first_cautions(turn: Turn, arms: Sequence[StoredPoll]) -> list[Block]:
    cautions: list[Block] = []
    code = arms[0].link_code
    if begun := polls.begun(turn.db, *arms).total():
        cautions.append(
            f"⚠ People who had begun without a ticket: {begun}. They still count, and could use "
            f"a ticket from another account. /show {code} lists them, to exclude."
        )
    if any(arm.poll.panel.require_id or arm.poll.panel.returns for arm in arms):
        cautions.append("⚠ Your panel's links no longer work, and a ticket brings no panel id.")
    return cautions


def _show_unused(turn: Turn, arms: Sequence[StoredPoll]) -> None:
    code, issued = arms[0].link_code, tickets.of_link(turn.db, arms)
    unused, withdrawn = [ticket for ticket in issued if not ticket.used], _withdrawn(turn, arms)
    buttons = [Button("More tickets", f"/more_tickets {code}")]
    if unused:
        buttons.append(Button("Withdraw some", f"/tickets {code} revoke"))
    turn.reply(
        compose(
            Bold(f"Tickets used in {code}: {len(issued) - len(unused)} of {len(issued)}"),
            f"Unused: {shorten(_ranges(unused), 2000)}" if unused else None,
            f"Withdrawn: {withdrawn}" if withdrawn else None,
            "A ticket is used once it is opened, even if its holder has not finished.",
            buttons=[] if all(arm.is_final for arm in arms) else [buttons],
        )
    )
    if unused:
        turn.outgoing.append(_file(turn, code, "unused", unused, ["The unused tickets' links."]))


def _file(
    turn: Turn, code: str, which: str, listed: Sequence[Ticket], caption: list[Block]
) -> SendFile:
    table = StringIO()
    writer = csv.writer(table)
    writer.writerow(["ticket", "link"])
    for ticket in listed:
        writer.writerow([ticket.number, start_link(turn.site.username, f"{code}-{ticket.token}")])
    content = table.getvalue().encode()
    return SendFile(turn.update.chat, f"{code}-tickets-{which}.csv", content, compose(*caption))


def _ranges(listed: Sequence[Ticket]) -> str:
    """The tickets' numbers, as in "2, 5 to 9"."""
    parts = []
    # Within a run of consecutive numbers, a number less its place stays the same.
    for _, run_of in groupby(enumerate(listed), lambda pair: pair[1].number - pair[0]):
        first, *later = (ticket.number for _, ticket in run_of)
        parts.append(f"{first} to {later[-1]}" if later else str(first))
    return ", ".join(parts)
