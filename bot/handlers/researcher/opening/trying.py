"""/preview and /printout: seeing a poll as its participants will."""

from bot.envelopes import SendFile
from bot.handlers.participant import admission
from bot.handlers.turn import Turn
from bot.markup import compose
from bot.pages.printout import printout
from bot.runtime.worker import in_worker
from bot.storage.records import naming, polls, tickets


def preview(turn: Turn, code: str) -> None:
    """Let the researcher take a poll without being counted."""
    turn.keep_tapped()
    admission.preview(turn, naming.one(turn.db, code))


def send_printout(turn: Turn, word: str, language: str = "") -> None:
    """Send the page with every screen of a poll."""
    poll = naming.one(turn.db, word).poll
    by_ticket = tickets.required(turn.db, polls.resolve_link(turn.db, poll.code))
    page = turn.awaited(in_worker, printout, poll, by_ticket, language)
    caption = compose(
        f"Every screen of {poll.code}. Open it in a browser to read it, print it or save it as a "
        f"PDF. For one language alone, name it: /printout {poll.code} {poll.default_language}"
    )
    turn.outgoing.append(SendFile(turn.update.chat, f"{poll.code}-printout.html", page, caption))
