"""/backup, and what /status says of the daily backups."""

from bot.envelopes import SendBackup
from bot.handlers.researcher.base.command import Plan
from bot.handlers.turn import Turn
from bot.markup import Bold, compose
from bot.runtime.floods import duration
from bot.storage.records import upkeep


def run(turn: Turn) -> Plan:
    """Say what a copy of the database holds, before one is sent."""

    def send() -> None:
        turn.reply(compose("The copy of the database follows."))
        turn.outgoing.append(SendBackup(turn.update.chat))

    preview = [
        Bold("Send a copy of the whole database to this chat?"),
        "It holds every poll with its answers and comments, the panel ids, and, unlike a "
        "report, each person's Telegram id.",
        "It is not encrypted. It stays on Telegram's servers until you delete the message, "
        "and /forget does not reach it.",
        status_line(turn),
    ]
    return Plan(preview, "Send the copy", send)


def status_line(turn: Turn) -> str:
    """When the last daily backup was made, and why a later one failed."""
    made_at, failure = upkeep.backup_state(turn.db)
    last = f"{duration(max(0, turn.update.at - made_at))} ago" if made_at else "none yet"
    warning = f"\n⚠ The latest try failed. {failure}" if failure else ""
    return f"Last daily backup: {last}{warning}"
