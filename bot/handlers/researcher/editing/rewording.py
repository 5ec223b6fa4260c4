"""Showing a researcher each text that an edit would change."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from bot.errors import shorten
from bot.markup import Block, Bold, Line
from bot.polls.editing.changes import Change

_MAX_DOUBTS = 4  # over the buttons; the list has them all
_LONGEST = 1000  # only a consent can be longer
_WORDS_AND_SPACES = re.compile(r"\s+|\S+")


def doubt_lines(reworded: Sequence[Change]) -> list[Block]:
    """Say, for the place right over the buttons, what confirming does to the answers so far."""
    if not reworded:
        return []
    doubtful = [one for one in reworded if one.doubt]
    blocks: list[Block] = [
        [
            Bold(f"⚠ {one.label} {one.doubt}"),
            f"was: {shorten(one.old or '')}",
            f"now: {shorten(one.new)}",
        ]
        for one in doubtful[:_MAX_DOUBTS]
    ]
    if more := doubtful[_MAX_DOUBTS:]:
        blocks.append(Bold(f"⚠ And {len(more)} more such, marked above."))
    return [
        "The answers so far will be reported under the new wording, so confirm only if each "
        "text still means the same. The report will say what changed, and when.",
        *blocks,
    ]


def text_block(one: Change) -> list[Line]:
    """A text before and after. No rewording is cut: a swap could hide in what is left out."""
    old, new = one.excerpts(_LONGEST)
    if one.old is None and one.original:
        return [Bold(one.label), f"for: {shorten(one.original, _LONGEST)}", f"new: {new}"]
    heading = f"⚠ {one.label} {one.doubt}" if one.doubt else one.label
    if max(lengths := (len(one.old or ""), len(one.new))) > _LONGEST:
        heading += " ({:,} characters, and then {:,})".format(*lengths)
    return [Bold(heading), ("was: ", *_marked(old, new)), ("now: ", *_marked(new, old))]


def _marked(text: str, other: str) -> list[str]:
    """The text, with the words that the other lacks in bold."""
    words, others = _WORDS_AND_SPACES.findall(text), _WORDS_AND_SPACES.findall(other)
    parts = []
    for verb, start, end, _, _ in SequenceMatcher(None, words, others).get_opcodes():
        if part := "".join(words[start:end]):
            parts.append(part if verb == "equal" else Bold(part))
    return parts
