"""/report and /compare, which a worker builds."""

from bot.envelopes import SendReport
from bot.handlers.researcher.base.command import Pick
from bot.handlers.turn import Turn
from bot.reports.data.requests import read_request
from bot.storage.records import naming


def report(turn: Turn, *arguments: str) -> None:
    """Order the report of the polls named."""
    turn.outgoing.append(SendReport(turn.update.chat, read_request(turn.db, arguments)))


def compare(turn: Turn, *arguments: str) -> Pick | None:
    """Order a comparison of the polls named. Given just one, ask for the other."""
    if len(arguments) == 1 and len(first := naming.named(turn.db, arguments)) == 1:
        code = first[0].poll.code
        return Pick(f"Compare {code} with which?", f"/compare {code}", lambda _, x: x != first)
    request = read_request(turn.db, arguments, compare=True)
    turn.outgoing.append(SendReport(turn.update.chat, request))
    return None
