"""Own pairs in the chat, as the guided set-up and Edit both ask for them."""

from collections.abc import Sequence

from bot.envelopes import SendFile
from bot.errors import Problem
from bot.handlers.turn import Turn
from bot.markup import compose
from bot.polls.reading.pairs import MAX_SHEET_BYTES, example_pairs, write_pairs
from bot.polls.reading.sheets import sheet_text
from strategies.builtin.own_pairs import Pair
from strategies.strategy import MAX_PAIRS

KEY = "strategy.pairs"
TEMPLATE = "template"  # the choice of its button


def request(issues: Sequence[str]) -> str:
    """What to send, with an example."""
    examples = "\n".join(", ".join(two) for two in example_pairs(len(issues)))
    return (
        "Send your pairs as a CSV file, or paste their cells from a spreadsheet. "
        f"Each of up to {MAX_PAIRS} rows has two options, like this:\n\n{examples}\n\n"
        f"An option has a percent for each of: {', '.join(issues)}. "
        "With signs, it is a shift from the person's ideal."
    )


def sent_text(turn: Turn) -> str:
    """The sheet in the turn's file, or its pasted cells. Raises Problem."""
    update = turn.update
    if update.kind != "file":
        return update.text
    if update.size > MAX_SHEET_BYTES:
        raise Problem(f"The file is too large. Send a CSV of up to {MAX_SHEET_BYTES // 1000} kB.")
    return sheet_text(turn.awaited(turn.site.download, update.text))


def send_template(turn: Turn, issues: Sequence[str], pairs: Sequence[Pair] = ()) -> None:
    """Send a sheet with these pairs, or else with examples."""
    content = write_pairs(pairs or example_pairs(len(issues)), issues)
    caption = compose("Put your pairs in place of these, save it as CSV, and send it back.")
    turn.outgoing.append(SendFile(turn.update.chat, "pairs.csv", content, caption))
