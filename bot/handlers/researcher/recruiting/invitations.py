"""/invite: offering a poll to people who took another."""

from collections.abc import Sequence

from bot.envelopes import ScoreFilter, Show
from bot.errors import Problem
from bot.handlers.researcher.base.command import Pick, Plan
from bot.handlers.turn import Turn
from bot.markup import Screen, compose
from bot.reports.data.selection import check_filter, describe_filter, read_filter, read_matching
from bot.runtime.worker import in_worker
from bot.storage.records import broadcasts, naming, polls, queues, tickets
from bot.storage.records.broadcasts import Broadcast
from bot.storage.records.people import Person
from bot.storage.records.polls import StoredPoll
from bot.survey.screens import general
from bot.survey.state import Outcome


def invite(turn: Turn, code: str, *arguments: str) -> Pick | Plan | None:
    """Count the past participants who can be invited, and offer to send."""
    arms = naming.one_link(turn.db, code)
    if obstacle := _obstacle(turn, arms):
        raise Problem(f"{code} {obstacle}")
    link_code = arms[0].link_code
    if not arguments:
        question = f"Invite to {link_code} those who completed which poll?"
        others = [stored for stored in polls.every(turn.db)[::-1] if stored not in arms]
        return Pick(question, f"/invite {link_code} among", _has_completed, others)
    source = read_filter(arguments)
    invited = _invitable(turn, arms, source)
    who = f"people who {describe_filter(source)}, agreed to be asked again, and are new to {code}"
    if not invited:
        turn.reply(compose(f"There are no {who}."))
        return None

    def send() -> None:
        chat, message = turn.update.chat, turn.update.message
        id = broadcasts.begin(turn.db, link_code, source, chat, message, invited)
        messages = [_invitation(person, arms[0]) for person in invited]
        queues.add_messages(turn.db, messages, paced=True, broadcast=id)
        if broadcast := broadcasts.get(turn.db, id):
            turn.reply(progress(broadcast))

    preview = f"{who.capitalize()}: {len(invited)}."
    return Plan([preview], f"Send the invitations ({len(invited)})", send, polls=arms)


def _has_completed(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return polls.tally(turn.db, *chosen)[Outcome.COMPLETED] > 0


def progress(broadcast: Broadcast) -> Screen:
    """Say how many of a broadcast's invitations have gone out."""
    sent = f"Invitations to {broadcast.code}: {broadcast.sent} of {broadcast.total} sent"
    if broadcast.waiting:
        return compose(f"{sent}…")
    missed = broadcast.total - broadcast.sent
    return compose(f"✓ {sent}.", f"Stopped or out of reach: {missed}." if missed else None)


def can_invite(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    """Whether an invitation would get anyone into these polls."""
    return naming.is_one_link(chosen) and not _obstacle(turn, chosen)


def _obstacle(turn: Turn, arms: Sequence[StoredPoll]) -> str | None:
    if not any(polls.has_room(turn.db, arm, turn.update.at) for arm in arms):
        return "is closed or full. /open it, or raise its quota with /set."
    if tickets.required(turn.db, arms):
        return "needs a ticket, which an invitation lacks. Send people tickets."
    if polls.needs_id(arms):
        return "needs a panel id, which an invitation lacks. Recruit by the panel."
    return None


def _invitable(turn: Turn, arms: list[StoredPoll], source: ScoreFilter) -> list[Person]:
    completed = check_filter(turn.db, source)
    matching = turn.awaited(in_worker, read_matching, turn.site.database, source)
    ids = [arm.id for arm in arms]
    agreed = broadcasts.invitable(turn.db, completed.id, arms[0].link_code, ids)
    return [person for person in agreed if person.id in matching]


def _invitation(person: Person, target: StoredPoll) -> Show:
    translator = target.poll.translator_for(person.preferred_languages)
    return Show(person.telegram_id, general.invitation(translator, target.link_code))
