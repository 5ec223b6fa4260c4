"""A reply that may be too long for one message."""

from bot.handlers.turn import Turn
from bot.markup import MAX_TEXT, Block, Rows, compose, telegram_length, without_tags


def reply_in_parts(turn: Turn, *blocks: Block, buttons: Rows = ()) -> None:
    """Reply in as few messages as hold the blocks, each whole. The last one has the buttons."""
    part: list[Block] = []
    for block in blocks:
        if part and telegram_length(without_tags(compose(*part, block).html)) > MAX_TEXT:
            turn.reply(compose(*part))
            part = []
        part.append(block)
    turn.reply(compose(*part, buttons=buttons))
