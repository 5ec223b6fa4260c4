"""/close and /open."""

from collections.abc import Sequence
from functools import partial

from bot.errors import Problem
from bot.handlers.researcher.base.command import Plan
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Button, Code, compose
from bot.storage.records import finals, polls
from bot.storage.records.naming import listing, named
from bot.storage.records.polls import StoredPoll
from bot.survey.state import Outcome


def close(turn: Turn, *words: str) -> Plan | None:
    """Let nobody new start these polls. With `final` after them, let nobody finish either."""
    ending = _final_words(turn)
    if len(words) > len(ending) and [x.lower() for x in words[-len(ending) :]] == ending:
        return plan_final(turn, *words[: -len(ending)])
    chosen = named(turn.db, words)
    if all(stored.is_final for stored in chosen):
        _close_for_good(turn, chosen)
        return None
    for stored in chosen:
        polls.set_open(turn.db, stored.id, False)
    news = f"Closed: {listing(chosen)}. Nobody new can start; whoever has begun may finish."
    if not (under_way := _under_way(turn, chosen)):
        turn.reply(compose(news))
        return None
    if len(words) > 1:  # too long for a button
        command = Code(" ".join(["/close", *words, *ending]))
        hint = f"In the middle of it: {under_way}. To stop them too: ", command
        turn.reply(compose(news, hint))
        return None
    stop = Button("Stop them too", f"/close_final {words[0]}")
    turn.reply(compose(news, f"In the middle of it: {under_way}.", buttons=[[stop]]))
    return None


def plan_final(turn: Turn, *words: str) -> Plan:
    """Say what closing these polls for good would do."""
    chosen = named(turn.db, words)
    under_way = _under_way(turn, chosen)
    is_vote = all(stored.poll.is_decision for stored in chosen)
    button = "End the vote" if is_vote else "Close for good"
    preview: list[Block] = [
        Bold(f"{button}: {listing(chosen, most=20)}?"),
        "Nobody can then start or finish, and it cannot be opened again.",
        f"In the middle of it now, and cut off: {under_way}" if under_way else None,
    ]
    apply = partial(_close_for_good, turn, chosen)
    return Plan(preview, button, apply, under_way > 0, chosen, typed_acts_at_once=True)


def _close_for_good(turn: Turn, chosen: Sequence[StoredPoll]) -> None:
    under_way = _under_way(turn, chosen)
    for stored in chosen:
        finals.close(turn.db, stored, turn.update.at)
    turn.reply(
        compose(
            f"Closed, and final: {listing(chosen)}. Nobody can start or finish.",
            f"Cut off in the middle: {under_way}. They are told when they next act."
            if under_way
            else None,
        )
    )


def _under_way(turn: Turn, chosen: Sequence[StoredPoll]) -> int:
    not_final = (stored for stored in chosen if not stored.is_final)
    return polls.begun(turn.db, *not_final)[Outcome.IN_PROGRESS]


def _final_words(turn: Turn) -> list[str]:
    """What makes a close final. Where "final" names a poll, it has to be said twice."""
    is_taken = polls.resolve_link(turn.db, "final") or polls.beginning_with(turn.db, "final_")
    return ["final", "final"] if is_taken else ["final"]


def reopen(turn: Turn, *codes: str) -> None:
    """Let people start these polls again, unless they are final or hold simulated answers."""
    chosen = named(turn.db, codes)
    if final := [stored for stored in chosen if stored.is_final]:
        raise Problem(
            f"{listing(final)} was closed as final, and stays closed. "
            "To ask again, make a new poll from it: /copy CODE NEWCODE"
        )
    real = [stored for stored in chosen if not stored.simulated]
    simulated = [stored for stored in chosen if stored.simulated]
    for stored in real:
        polls.set_open(turn.db, stored.id, True)
    turn.reply(
        compose(
            f"Open: {listing(real)}." if real else None,
            f"⚠ {listing(simulated)} holds simulated answers, and stays closed. "
            "For real people, make a new poll from it: /copy CODE NEWCODE"
            if simulated
            else None,
        )
    )
