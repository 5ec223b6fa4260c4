"""/plan: how many people a poll needs, which a worker finds by simulating it."""

from bot.envelopes import PlanRequest, SendPlan
from bot.errors import Problem, shorten
from bot.handlers.turn import Turn
from bot.planning.crowds import supposed_crowds
from bot.storage.records import naming

_KEYS = ("models", "crowd")


def plan(turn: Turn, code: str, *settings: str) -> None:
    """Order the plan of a poll. A mistake is told at once, before any simulation."""
    poll = naming.one(turn.db, code).poll
    given = {}
    for setting in settings:
        key, _, given[key] = setting.partition("=")
        if key not in _KEYS or not given[key]:
            raise Problem(
                f'I cannot read "{shorten(setting)}". A plan takes models= and crowd=, as in '
                f"/plan {poll.code} models=kl=7,l1=3 crowd=imprecise"
            )
    request = PlanRequest(given.get("models"), given.get("crowd"))
    supposed_crowds(poll, request)
    turn.outgoing.append(SendPlan(turn.update.chat, poll.code, request))
