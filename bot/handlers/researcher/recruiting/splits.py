"""/split: one link for several polls."""

from functools import partial
from sqlite3 import Connection

from bot.errors import Problem
from bot.handlers.researcher.base.command import Pick, Plan, Prompt, Question
from bot.handlers.researcher.recruiting.links import way_in
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Button, compose
from bot.polls.poll import check_code
from bot.storage.records import naming, polls, tickets
from bot.storage.records.polls import StoredPoll


def split(turn: Turn, code: str = "", *codes: str) -> Question:
    """Join polls under one link, which assigns each newcomer to one of them."""
    if not code:
        return Prompt(["A split is one link that assigns people at random. Type a code for it."])
    try:
        code = check_code(code.lower())
    except ValueError as error:
        raise Problem(f"The split's own code comes first. {error}") from None
    if polls.resolve_link(turn.db, code):
        raise Problem(f"{code} is taken. Begin with a new code for the split: /split NEW ONE TWO")
    arms = naming.named(turn.db, codes)
    if len(arms) < 2 and len(codes) < 2:
        line = " ".join(["/split", code, *codes])
        question = f"Which poll goes with {codes[0]}?" if codes else f"The first poll of {code}?"
        return Pick(question, line, lambda _, some: not some[0].split and some[0] not in arms)
    _check_arms(turn.db, arms)
    preview: list[Block] = [
        [Bold(f"Join {len(arms)} polls under the link {code}?"), naming.listing(arms)],
        "Each newcomer is then assigned to one of them at random. This cannot be undone.",
    ]
    join = partial(_join, turn, code, arms)
    return Plan(preview, "Join them", join, polls=arms, typed_acts_at_once=True)


def _join(turn: Turn, code: str, arms: list[StoredPoll]) -> None:
    polls.join_in_split(turn.db, code, [arm.id for arm in arms])
    turn.reply(
        compose(
            [
                Bold(f"{code} assigns people at random among {len(arms)} polls"),
                naming.listing(arms),
            ],
            _quotas(arms),
            way_in(turn, polls.arms(turn.db, code)),
            "Those polls' own links now do the same, so nobody can choose.",
            buttons=[[Button(f"Go to {code}", f"/poll {code}")]],
        )
    )


def _quotas(arms: list[StoredPoll]) -> str:
    quotas = [arm.poll.quota for arm in arms if arm.poll.quota]
    if len(quotas) < len(arms):
        return f"Each poll gets one in {len(arms)} of the people, while it has room."
    each = f"{min(quotas)}" if len(set(quotas)) == 1 else f"{min(quotas)} to {max(quotas)}"
    return f"Each poll fills its own quota of {each}, which is {sum(quotas)} people in all."


def _check_arms(db: Connection, arms: list[StoredPoll]) -> None:
    if len(arms) < 2:
        raise Problem("Name two different polls or more: /split NEW ONE TWO")
    for arm in arms:
        if arm.split:
            raise Problem(
                f"{arm.poll.code} is in the split {arm.split}. "
                f"Split a copy instead: /copy {arm.poll.code} NEWCODE"
            )
        if tickets.required(db, [arm]):
            raise Problem(
                f"{arm.poll.code} has tickets of its own. Split a copy, and then give the split "
                f"its tickets: /copy {arm.poll.code} NEWCODE"
            )
        if polls.tally(db, arm).total():
            raise Problem(
                f"People have opened {arm.poll.code} without being assigned to it. "
                f"Split a copy instead: /copy {arm.poll.code} NEWCODE"
            )
