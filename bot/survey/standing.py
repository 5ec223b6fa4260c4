"""Who may take part, and who counts. Each is decided here, and nowhere else.

Every event of a participation passes `gate`. Whatever tells of people who do not count takes its
words from `REASONS`.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from bot.survey.state import TURNED_BACK, Outcome, Participation, Stage
from strategies import straight_lined


class Door(NamedTuple):
    """How a poll stands to one person. The functions ask the database, so only when needed."""

    is_open: bool
    is_final: bool
    is_blocked: Callable[[], bool]
    needs_ticket: Callable[[], bool]
    has_place: Callable[[], bool]  # the person still holds a place, or one is free


class Refusal(Enum):
    """Why an event is not taken at all. Unlike an ending, it leaves the participation as it was."""

    CLOSED = auto()
    CUT_OFF = auto()  # by a final close, after they had begun
    NO_TICKET = auto()


def gate(state: Participation, door: Door) -> Outcome | Refusal | None:
    """What keeps a person from going on: an ending, a refusal, or None if nothing does.

    A closed poll and its tickets stop only those who have not begun. A full one also stops whoever
    left and has lost their place. A block and a final close stop everyone.
    """
    is_unfinished = state.outcome is Outcome.IN_PROGRESS or state.outcome in TURNED_BACK
    if state.preview or state.stage is Stage.ERASED or not is_unfinished:
        return None
    if state.started_at:
        if door.is_final:
            return Refusal.CUT_OFF
    elif not door.is_open:
        return Refusal.CLOSED
    elif not state.has_ticket and door.needs_ticket():
        return Refusal.NO_TICKET
    if door.is_blocked():
        return Outcome.BLOCKED
    if state.awaits_admission and not door.has_place():
        return Outcome.QUOTA_FULL
    return None


class Reason(NamedTuple):
    """How one reason for not counting is told."""

    label: str  # in /status and a report
    in_methods: str  # after "left out for"
    in_vote: str  # in a group's decision, which has no words of research
    publishable: bool = True  # whether a public archive may hold what these people answered


STRAIGHT_LINED, EXCLUDED = "straight_lined", "excluded"
REASONS: dict[str, Reason] = {
    Outcome.FAILED_ALERTNESS: Reason(
        "Failed alertness checks", "failing the alertness checks", "Failed the checks"
    ),
    Outcome.SCREENED_OUT: Reason(
        "Screened out", "not meeting the poll's conditions", "Were not eligible"
    ),
    STRAIGHT_LINED: Reason(
        "Same letter throughout",
        "choosing the same letter in every test question",
        "Chose one letter throughout",
    ),
    Outcome.IN_PROGRESS: Reason("Not finished", "not finishing", "Did not finish"),
    Outcome.DECLINED: Reason(
        "Declined", "declining or withdrawing", "Chose not to vote", publishable=False
    ),
    # These two may have withdrawn first, and were turned back before they could consent again.
    Outcome.QUOTA_FULL: Reason(
        "Quota was full", "a full quota", "Came when the vote was full", publishable=False
    ),
    Outcome.BLOCKED: Reason("Blocked", "having been blocked", "Were blocked", publishable=False),
    EXCLUDED: Reason(
        "Excluded by a researcher", "a researcher's decision", "Had their vote set aside"
    ),
}


def why_left_out(state: Participation) -> str | None:
    """None if this participation counts, or else its key in REASONS.

    A researcher's word comes first, so that whoever it names is in no other reason's rate.
    """
    if state.excluded is not None:
        return EXCLUDED
    if state.outcome is not Outcome.COMPLETED:
        return state.outcome
    return STRAIGHT_LINED if straight_lined(state.questions, state.orders) else None


def is_publishable(state: Participation) -> bool:
    """Whether a public archive may hold this person's answers, and not only their outcome."""
    if state.stage is Stage.CONSENT and state.started_at:  # they left, and have not agreed again
        return False
    return state.outcome is Outcome.COMPLETED or REASONS[state.outcome].publishable
