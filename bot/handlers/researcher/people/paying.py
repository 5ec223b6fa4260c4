"""/pay: the panel ids by outcome, ready for a panel's bulk box."""

import re
from collections import Counter, defaultdict

from bot.envelopes import SendFile
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Code, compose
from bot.storage.records import naming
from bot.storage.records.funnel import panel_ids
from bot.survey.standing import REASONS
from bot.survey.state import Outcome

_MAX_CHARACTERS = 1000  # of a list in the chat: forty of Prolific's ids


def pay(turn: Turn, *words: str) -> None:
    """List the panel ids, one a line. Those who finished come first, and a long list as a file."""
    chosen = naming.named(turn.db, words)
    name = words[0].lower() if len(words) == 1 else naming.listing(chosen, most=3)
    lists = defaultdict[str, list[str]](list)
    without_id = 0
    for outcome, is_excluded, id in panel_ids(turn.db, [stored.id for stored in chosen]):
        if id:
            lists[_heading(outcome, is_excluded)].append(id)
        without_id += not id and outcome is Outcome.COMPLETED
    blocks: list[Block] = []
    files = []
    for heading, ids in sorted(lists.items(), key=lambda x: (not x[0].startswith("Comp"), x[0])):
        text, title = "\n".join(dict.fromkeys(ids)), f"{heading}: {len(set(ids))}"
        if len(text) <= _MAX_CHARACTERS:
            blocks.append([Bold(title), Code(text)])
        else:
            blocks.append([Bold(title), "The list follows as a file."])
            filename = re.sub(r"\W+", "-", f"{name} {heading}".lower()).strip("-") + ".txt"
            files.append(SendFile(turn.update.chat, filename, f"{text}\n".encode(), compose(title)))
    repeated = sum(n > 1 for n in Counter(id for ids in lists.values() for id in ids).values())
    turn.reply_in_parts(
        f"The panel ids in {name}. Tap a list to copy it."
        if lists
        else f"Nobody came to {name} with a panel id.",
        *blocks,
        f"⚠ Completed without a panel id, and so in no list: {without_id}" if without_id else None,
        f"⚠ Ids that are in several of these polls, and may be owed for each: {repeated}"
        if repeated
        else None,
    )
    turn.outgoing += files


def _heading(outcome: Outcome, is_excluded: bool) -> str:
    label = "Completed" if outcome is Outcome.COMPLETED else REASONS[outcome].label
    return f"{label}, but you excluded them" if is_excluded else label
