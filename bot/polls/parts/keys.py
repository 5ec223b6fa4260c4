"""How a key of a poll file is marked for editing. A key without a mark is frozen."""

from dataclasses import dataclass
from enum import Enum, auto


class Live(Enum):
    """What may happen to a key once someone has begun the poll."""

    FROZEN = auto()  # nothing: it gives the stored answers their meaning
    WORDING = auto()  # the text may be mended and translated, but not added, removed or moved
    FREE = auto()  # anything


@dataclass(frozen=True)
class Key:
    """A key's name in the chat, and what may happen to it. It goes in the key's `Annotated`.

    The words may hold {name}, {number} and {noun}: the question or ending that the key belongs to,
    its place in a list, and "issue" or a vote's "item".
    """

    label: str
    live: Live = Live.FROZEN
    group: str = ""  # the texts that an answer tells apart only by their order
