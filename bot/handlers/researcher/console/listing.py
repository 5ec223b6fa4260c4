"""Polls as buttons, a page at a time: the console's list, and the choice of one for a command."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from bot.handlers.researcher.base import paging
from bot.handlers.researcher.base.command import Pick
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Button, compose
from bot.storage.records import naming, polls, tickets
from bot.storage.records.funnel import last_answer_at
from bot.storage.records.polls import StoredPoll
from bot.survey.state import Outcome

_Entry = tuple[str, Sequence[StoredPoll]]  # a code, and the polls that it stands for
_UNITS = {"days": 86_400, "h": 3600, "min": 60}


def show_polls(turn: Turn, text: str = "") -> None:
    """List the polls, or those whose code holds a text."""
    part = paging.search_text(text).lower()
    rows = _rows(turn, _links(turn, part), "/poll", f"/polls {part}")
    # Buttons are as wide as their message, so its text fills a line.
    heading: Block = [Bold("Your polls"), "The open ones come first. Tap one to see or change it."]
    if not rows:
        heading = "No poll's code holds that." if part else "There are no polls yet."
    hint = "To search: /polls TEXT" if len(rows) > paging.PAGE else None
    turn.reply(compose(heading, hint, buttons=[*rows, [Button("New poll", "/newpoll")]]))


def offer(turn: Turn, pick: Pick, asked_by: str) -> None:
    """Ask which poll is meant. `asked_by` is the command that asks, for turning the page."""
    singles = [(stored.poll.code, [stored]) for stored in pick.among]
    suitable = (entry for entry in singles or _links(turn) if pick.applies(turn, entry[1]))
    rows = _rows(turn, suitable, pick.line, asked_by)
    note = "Only those that it applies to now are listed." if rows else "It applies to no poll now."
    turn.reply(compose([Bold(pick.question), note], buttons=rows))


def time_since_last_answer(turn: Turn, chosen: Sequence[StoredPoll]) -> str | None:
    """How long ago someone last answered, as in "4 min ago". None if nobody has."""
    if (at := last_answer_at(turn.db, [stored.id for stored in chosen])) is None:
        return None
    for unit, seconds in _UNITS.items():
        if (number := int(turn.update.at - at) // seconds) >= (2 if unit == "days" else 1):
            return f"{number} {unit} ago"
    return "just now"


def wanted(turn: Turn, chosen: Sequence[StoredPoll]) -> int:
    """How many people these polls are for, by their quotas or their tickets. 0 if unknown."""
    quotas = [stored.poll.quota or 0 for stored in chosen]
    if all(quotas) or len({stored.link_code for stored in chosen}) > 1:
        return sum(quotas) if all(quotas) else 0
    return len(tickets.of_link(turn.db, chosen))


def _links(turn: Turn, part: str = "") -> Iterator[_Entry]:
    """A poll is read only when its turn comes, so a long list costs no more than a short one."""
    return ((code, polls.resolve_link(turn.db, code)) for code in naming.link_codes(turn.db, part))


def _rows(turn: Turn, entries: Iterable[_Entry], line: str, asked_by: str) -> list[list[Button]]:
    first = paging.first_entry(turn)
    found = list(islice(entries, first, first + paging.PAGE + 1))
    rows = [
        [Button(_label(turn, code, chosen), f"{line} {code}")]
        for code, chosen in found[: paging.PAGE]
    ]
    turning = paging.page_buttons(turn, asked_by, len(found) > paging.PAGE, "‹ Previous", "Next ›")
    return [*rows, turning] if turning else rows


def _label(turn: Turn, code: str, chosen: Sequence[StoredPoll]) -> str:
    """Phones cut a long label, so what matters most comes first."""
    completed = polls.tally(turn.db, *chosen)[Outcome.COMPLETED]
    goal = wanted(turn, chosen)
    progress = f"{completed} of {goal}" if goal else f"{completed}"
    if all(stored.poll.is_decision for stored in chosen):
        progress += " voted"
    elif not goal:
        progress += " done"
    closed = "simulated" if chosen[0].simulated else "closed"
    parts = [
        code,
        None if any(stored.is_open for stored in chosen) else closed,
        progress,
        time_since_last_answer(turn, chosen),
        f"{len(chosen)} polls" if len(chosen) > 1 else None,
    ]
    return " · ".join(filter(None, parts))
