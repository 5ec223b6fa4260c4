"""/delete."""

from bot.envelopes import Show
from bot.handlers.researcher.base.command import Plan
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Line, compose
from bot.storage.lasting import erasure
from bot.storage.records import polls, queues
from bot.storage.records.naming import listing, named
from bot.storage.records.polls import StoredPoll
from bot.survey.screens import general

_RECENT_SECONDS = 3600  # whoever has been silent for longer is not told of a deletion


def plan_delete(turn: Turn, *codes: str) -> Plan:
    """Say what deleting these polls would remove."""
    chosen = named(turn.db, codes)
    tally = polls.tally(turn.db, *chosen)
    facts: list[Line] = [f"{_noun(chosen)}: {tally.total()}", f"Completed: {tally['completed']}"]
    if busy := sum(len(_in_the_middle(turn, stored)) for stored in chosen):
        facts.append(f"In the middle of it now, and cut off: {busy}")
    ids = [stored.id for stored in chosen]
    splits = {stored.split for stored in chosen if stored.split}
    cut = [code for code in splits if any(arm.id not in ids for arm in polls.arms(turn.db, code))]
    what = chosen[0].poll.code if len(chosen) == 1 else f"{len(chosen)} polls"
    preview: list[Block] = [
        Bold(f"Delete {what}, with all the answers?"),
        listing(chosen) if len(chosen) > 1 else None,
        facts,
        [f"The split {code} goes on with its other polls." for code in sorted(cut)[:10]],
        "This cannot be undone. To keep the data, get a /report first. Blocks stay.",
    ]
    counts = [tally.total(), tally["completed"]]
    return Plan(preview, f"Delete {what}", lambda: _delete(turn, chosen), counts, chosen)


def _delete(turn: Turn, chosen: list[StoredPoll]) -> None:
    tally = polls.tally(turn.db, *chosen)
    farewells = [
        Show(person.telegram_id, general.closed(translator, stored.poll, visitor))
        for stored in chosen
        for person, visitor in _in_the_middle(turn, stored)
        for translator in [stored.poll.translator_for(person.preferred_languages)]
    ]
    awaiting_reports = erasure.delete_polls(turn.db, chosen)
    queues.add_messages(turn.db, farewells, paced=True)
    turn.reply(compose(f"Deleted: {listing(chosen)}. {_noun(chosen)} removed: {tally.total()}."))
    cancelled = compose("A report that you asked for is cancelled: a poll in it was deleted.")
    turn.outgoing.extend(Show(chat, cancelled) for chat in sorted(awaiting_reports))


def _noun(chosen: list[StoredPoll]) -> str:
    return "People" if all(stored.poll.is_decision for stored in chosen) else "Participations"


def _in_the_middle(turn: Turn, stored: StoredPoll) -> list[erasure.Interrupted]:
    return erasure.in_the_middle(turn.db, stored.id, turn.update.at - _RECENT_SECONDS)
