"""/status: how one poll is going, or several together."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from sqlite3 import Connection
from statistics import median
from typing import NamedTuple

from bot.handlers.researcher.hosting import backup
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Code, Line, compose, progress_bar
from bot.reports.data.pace import in_minutes, is_too_fast, pace_warning
from bot.storage.connection import reading
from bot.storage.records import finals, naming, participations, polls, refusals, tickets
from bot.storage.records.funnel import Funnel, funnel
from bot.storage.records.polls import StoredPoll
from bot.storage.records.refusals import LinkRefusal
from bot.survey.standing import REASONS, why_left_out
from bot.survey.state import Outcome, Stage

_MAX_POLL_LINES = 40
_CAUSES = {
    LinkRefusal.CLOSED: "the poll was closed",
    LinkRefusal.NO_ID: "no panel id, or an unfilled placeholder",
    LinkRefusal.ID_TAKEN: "another account had used the id",
    LinkRefusal.NO_TICKET: "no ticket, or a mistyped one",
    LinkRefusal.TICKET_USED: "a ticket that was used already",
    LinkRefusal.TICKET_REVOKED: "a ticket that was withdrawn",
    LinkRefusal.EXPIRED_LINK: "an expired link",
    LinkRefusal.FAULTY_LINK: "a faulty link",
    LinkRefusal.UNKNOWN_POLL: "an unknown code",
}
_PLACES = {
    Stage.CONSENT: "the first screen",
    Stage.BUDGET: "typing the budget",
    Stage.OWN_QUESTION: "your own questions",
    Stage.KEYPAD: "the budget's keypad",
    Stage.SHARES_OR_RANKS: "saying what their numbers mean",
    Stage.READINGS: "choosing a reading",
    Stage.CONFIRM: "confirming the budget",
    Stage.KEEP_OR_CHANGE: "correcting the budget",
    Stage.INTRODUCTION: "the introduction",
    Stage.PRACTICE: "the practice question",
}


class Scan(NamedTuple):
    """What only a look at each of a poll's participations tells."""

    funnel: Funnel
    counted: int
    too_fast: int  # of those counted
    left_out: Counter[str]  # of those who completed, by reason


def status(turn: Turn, *words: str) -> None:
    """Reply with the totals of the polls named, and with a line for each if they are several."""
    chosen = naming.named(turn.db, words)
    scans = scan(turn, chosen)
    tally = polls.tally(turn.db, *chosen)
    name = words[0].lower() if len(words) == 1 else None
    if all(stored.poll.is_decision for stored in chosen):
        progress = _votes(scans, tally)
    else:
        progress = _progress(chosen, scans, tally)
    turn.reply(
        compose(
            [Bold(heading(chosen, name)), *_quota(turn, chosen)],
            *progress,
            _tickets(turn, chosen),
            _each_poll(turn, chosen, scans) if len(chosen) > 1 else None,
            *_turned_away(turn, chosen),
            backup.status_line(turn),
        )
    )
    if wait := turn.site.floods.describe():
        turn.reply(compose(f"⚠ {wait}"))


def _progress(chosen: Sequence[StoredPoll], scans: list[Scan], tally: Counter[str]) -> list[Block]:
    seconds = [each for scan in scans for each in scan.funnel.seconds]
    return [
        _arrivals(chosen, scans, tally),
        _outcomes(tally),
        _results(scans),
        pace_line(scans),
        _places(scans),
        f"Median time to complete: {in_minutes(median(seconds))}" if seconds else None,
    ]


def _votes(scans: list[Scan], tally: Counter[str]) -> list[Block]:
    """A group's decision, without the words of research."""
    counted = sum(scan.counted for scan in scans)
    others = {
        "Opened it, but did not vote": tally.total() - tally[Outcome.COMPLETED] - tally["erased"],
        "Votes that you excluded": sum(scan.left_out.total() for scan in scans),
        "Erased by /forget": tally["erased"],
    }
    return [[Bold(f"Votes: {counted}"), *(f"{what}: {n}" for what, n in others.items() if n)]]


def _tickets(turn: Turn, chosen: Sequence[StoredPoll]) -> str | None:
    issued = tickets.of_link(turn.db, chosen)
    used = sum(ticket.used for ticket in issued)
    return f"Tickets used: {used} of {len(issued)}" if issued else None


def scan(turn: Turn, chosen: Sequence[StoredPoll]) -> list[Scan]:
    """Look at each participation of these polls."""
    return turn.slow(_scan_all, turn.site.database, [stored.id for stored in chosen])


def _scan_all(database: Path, ids: list[int]) -> list[Scan]:
    """On a connection of its own: a large poll's scan must not hold up the writer."""
    with reading(database) as db:
        return [_scan(db, id) for id in ids]


def _scan(db: Connection, poll_id: int) -> Scan:
    counted, too_fast, left_out = 0, 0, Counter[str]()
    for state in participations.completed(db, poll_id):
        if reason := why_left_out(state):
            left_out[reason] += 1
        else:
            counted += 1
            too_fast += is_too_fast(state.questions, state.answers)
    final = finals.result(db, polls.get(db, poll_id))
    return Scan(funnel(db, poll_id), final.votes if final else counted, too_fast, left_out)


def _state(stored: StoredPoll) -> str:
    if stored.simulated:
        return "simulated answers"
    return "open" if stored.is_open else "closed and final" if stored.is_final else "closed"


def heading(chosen: Sequence[StoredPoll], name: str | None) -> str:
    """Name the polls, and say whether they are open."""
    if len(chosen) == 1:
        return f"{chosen[0].poll.code}: {_state(chosen[0])}"
    states = Counter(map(_state, chosen))
    parts = [state if len(states) == 1 else f"{n} {state}" for state, n in states.items()]
    return f"{name or 'Total'}: {len(chosen)} polls, {', '.join(parts)}"


def _completed(turn: Turn, stored: StoredPoll) -> int:
    return polls.tally(turn.db, stored)[Outcome.COMPLETED]


def _quota(turn: Turn, chosen: Sequence[StoredPoll]) -> list[Line]:
    """One poll's overshoot fills no place in another."""
    wanted = completed = filled = held = free = 0
    for stored in chosen:
        if (quota := stored.poll.quota) is None:
            return []
        done, holding = _completed(turn, stored), polls.places_held(turn.db, stored, turn.update.at)
        wanted += quota
        completed += done
        filled += min(done, quota)
        held += holding
        free += max(0, quota - done - holding)
    lines: list[Line] = [f"{progress_bar(filled, wanted)} {completed} of {wanted}"]
    if any(stored.poll.reserve_minutes for stored in chosen):
        lines.append(f"Places held: {held}. Free: {free}")
    return lines


def _arrivals(chosen: Sequence[StoredPoll], scans: list[Scan], tally: Counter[str]) -> list[Line]:
    started = sum(scan.funnel.started for scan in scans)
    without_id = sum(scan.funnel.without_id for scan in scans)
    lines: list[Line] = [f"Opened the link: {tally.total()}", f"Started: {started}"]
    if without_id and (without_id < started or any(x.poll.panel.returns for x in chosen)):
        lines.append(f"Started without a panel id: {without_id}")
    return lines


def _outcomes(tally: Counter[str]) -> list[Line]:
    lines: list[Line] = [f"Completed: {tally[Outcome.COMPLETED]}"]
    lines += [f"{why.label}: {tally[x]}" for x, why in REASONS.items() if isinstance(x, Outcome)]
    if tally["erased"]:
        lines.append(f"Erased by /forget: {tally['erased']}")
    return lines


def _results(scans: list[Scan]) -> list[Line]:
    left_out = sum((scan.left_out for scan in scans), Counter[str]())
    return [
        Bold(f"Count in the results: {sum(scan.counted for scan in scans)}"),
        *(f"Completed, but {REASONS[x].label.lower()}: {n}" for x, n in sorted(left_out.items())),
    ]


def pace_line(scans: list[Scan]) -> str | None:
    """A warning, if many of those who count were too fast to have read."""
    warning = pace_warning(sum(x.too_fast for x in scans), sum(x.counted for x in scans))
    return warning and f"⚠ {warning} /show lists them, fastest first."


def _each_poll(turn: Turn, chosen: Sequence[StoredPoll], scans: list[Scan]) -> list[Line]:
    lines: list[Line] = [Bold("Completed in each poll")]
    for stored, scan in zip(chosen[:_MAX_POLL_LINES], scans, strict=False):
        completed, quota = _completed(turn, stored), stored.poll.quota
        facts = [f"{completed} of {quota}" if quota else str(completed)]
        if scan.counted != completed:
            facts.append(f"{scan.counted} count")
        if pace_warning(scan.too_fast, scan.counted):
            facts.append(f"⚠ {scan.too_fast} too fast")
        if _state(stored) != "open":
            facts.append("simulated" if stored.simulated else "closed")
        lines.append((Code(stored.poll.code), f" {', '.join(facts)}"))
    more = len(chosen) - _MAX_POLL_LINES
    return [*lines, f"and {more} more"] if more > 0 else lines


def _places(scans: list[Scan]) -> list[Line]:
    """Across polls a question's number means nothing, so there the questions are one place."""
    rows = [row for scan in scans for row in scan.funnel.unfinished]
    people = Counter[str]()
    for stage, position, count in sorted(rows, key=lambda row: (list(Stage).index(row[0]), row[1])):
        question = f"question {position + 1}" if len(scans) == 1 else "the questions"
        people[question if stage is Stage.QUESTION else _PLACES.get(stage, stage)] += count
    lines: list[Line] = [f"{place}: {count}" for place, count in people.items()]
    return lines and [Bold("Where people are, or left"), *lines]


def _turned_away(turn: Turn, chosen: Sequence[StoredPoll]) -> list[Block]:
    """A poll of a split has its own counts from before it was split."""
    splits = sorted({stored.split for stored in chosen if stored.split})
    codes_by_heading = {
        "Turned away": [stored.poll.code for stored in chosen],
        f"Turned away from {', '.join(splits[:5])}{'…' if splits[5:] else ''}": splits,
        "Links that led to no poll, in the whole bot": [""],
    }
    blocks: list[Block] = []
    for title, codes in codes_by_heading.items():
        counts = refusals.counts(turn.db, codes)
        if lines := [f"{_CAUSES[cause]}: {count}" for cause, count in counts.items()]:
            blocks.append([Bold(title), *lines])
    return blocks
