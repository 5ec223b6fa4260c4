"""A second link into a poll that the person has opened before."""

from dataclasses import replace

from bot.storage import blocks, participations
from bot.storage.entries import Entry
from bot.survey.events import Notice
from bot.survey.state import Outcome, Participation, Stage
from bot.turn import Turn


def take_entry(
    turn: Turn, state: Participation, entry: Entry, holder: int | None, in_split: bool
) -> tuple[Participation, Notice | None]:
    """Store the link's panel id and parameters, or say why its id is not used."""
    if state.stage is Stage.ERASED:
        return state, None
    if entry.panel_id not in (None, state.panel_id):
        if refusal := _refusal(turn, state, entry, holder, in_split):
            return state, refusal
        blocks.extend(turn.db, state.person_id, entry.panel_id)
    known = replace(
        state, panel_id=entry.panel_id or state.panel_id, parameters=_merged(state, entry)
    )
    participations.save(turn.db, state, known)
    return known, None


def _refusal(
    turn: Turn, state: Participation, entry: Entry, holder: int | None, in_split: bool
) -> Notice | None:
    if holder is not None:
        return Notice.LINK_TAKEN
    # In a split, an id set free could be assigned again, to another arm.
    if state.panel_id and (state.started_at or in_split):
        return Notice.OTHER_LINK
    if state.started_at and blocks.holds(turn.db, None, entry.panel_id):
        return Notice.LINK_UNUSABLE
    return None


def _merged(state: Participation, entry: Entry) -> dict[str, str]:
    """The panel waits for its latest visit, until an ending has sent the person back."""
    if state.panel_id and entry.panel_id not in (None, state.panel_id):
        return entry.parameters
    if state.panel_id and entry.panel_id is None:
        return state.parameters
    settled = state.outcome is not Outcome.IN_PROGRESS and not state.at_door
    if settled and state.panel_id and state.parameters:
        return state.parameters
    return entry.parameters or state.parameters
