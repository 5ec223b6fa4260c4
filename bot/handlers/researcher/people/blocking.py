"""/block, /unblock and /blocked: who is kept out of every poll."""

from bot.errors import Problem, shorten
from bot.handlers.researcher.base import paging
from bot.handlers.researcher.base.command import Plan, Prompt
from bot.handlers.researcher.people import exclusions
from bot.handlers.turn import Turn
from bot.markup import Bold, Code, Line, compose
from bot.polls.parts.links import MAX_VALUE_BYTES
from bot.storage.records import blocks, naming


def block(turn: Turn, *names: str) -> Prompt | None:
    """Keep these participant codes or panel ids out of every poll."""
    if not names:
        return Prompt(["Type the panel ids to keep out. Or find someone under a poll's People."])
    lines: list[Line] = []
    for name in names:
        if len(name.encode()) > MAX_VALUE_BYTES:
            raise Problem(f'"{shorten(name)}" is too long for a participant\'s code or a panel id.')
        known = blocks.add_named(turn.db, name)
        lines.append((Code(shorten(name)), " is blocked" + ("" if known else " as a new panel id")))
    turn.reply_in_parts(lines[:50], lines[50:])
    return None


def unblock(turn: Turn, *names: str) -> Prompt | None:
    """Let these participant codes or panel ids take part again."""
    if not names:
        return Prompt(["Type the codes or panel ids to let in again. /blocked lists them."])
    lines: list[Line] = []
    for name in names:
        result = "may take part again" if blocks.remove_named(turn.db, name) else "was not blocked"
        lines.append((Code(shorten(name)), f" {result}"))
    turn.reply_in_parts(lines[:50], lines[50:])
    return None


def keep_out(turn: Turn, code: str, who: str) -> Plan:
    """Ask before one person of a poll is blocked, or unblocked if they are blocked."""
    state = exclusions.require(turn, naming.named(turn.db, [code]), who)[0]
    if blocks.holds(turn.db, state.person_id, state.panel_id):
        name = who if blocks.holds(turn.db, state.person_id, None) else state.panel_id or who
        return Plan([f"Let {who} take part again?"], "Unblock", lambda: unblock(turn, name))
    question = f"Keep {who} out of every poll, by account and by panel id?"
    note = "That does not take the answers that they have finished out of the results."
    return Plan([Bold(question), note], "Block", lambda: block(turn, who))


def show_blocked(turn: Turn, text: str = "") -> None:
    """List a page of the blocks, or of those that match a text."""
    part, first = paging.search_text(text), paging.first_entry(turn)
    found, total = blocks.matching(turn.db, part, first, paging.PAGE)
    if not total:
        return turn.reply(compose("No block matches that." if part else "Nobody is blocked."))
    has_more = first + paging.PAGE < total
    turning = paging.page_buttons(turn, f"/blocked {part}", has_more, "‹ Newer", "Older ›")
    return turn.reply(
        compose(
            Bold(f"Blocks, newest first: {total}"),
            list(map(_block_line, found)),
            "To search: /blocked TEXT" if turning else None,
            buttons=[turning],
        )
    )


def _block_line(block: blocks.BlockEntry) -> Line:
    names = [Code(name) for name in (block.participant, block.panel_id) if name]
    cause = f"failed alertness in {block.failed_in}" if block.failed_in else "by /block"
    return *(part for name in names for part in (name, " ")), f"\n   {cause}"
