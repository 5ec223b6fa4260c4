"""A tile for each issue, with its name and its share in the ideal."""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from bot.cards.canvas import Box
from bot.cards.labels import PT, SMALLEST_TEXT, PlacedText, Reach, aligned, centered, share_ems
from bot.cards.text import CAPITAL, ShapedLine, SizedLine, Typeface, shape, widest, wrap

_NAME_SIZE, _STRIP_NAME_SIZE = 14 * PT, 13 * PT
_IDEAL_SIZE, _IDEAL_LABEL_SIZE = 17 * PT, 11 * PT
_SIDE = 4 * PT  # kept free at each side of a tile
_SPACE = 0.3  # in ems, between a name and the ideal


class Arrangement(Enum):
    """How a tile is filled. The better ones come first."""

    STACKED = "the name over the ideal"
    WRAPPED = "the name on two lines over the ideal"
    BESIDE = "the name on two lines beside the ideal"
    STRIP = "the name, then on the same line the ideal with its label"


class Words(NamedTuple):
    """The texts that the tiles show."""

    typeface: Typeface
    issues: tuple[str, ...]
    ideal_label: str


class Tile(NamedTuple):
    """Where one issue's name and ideal share go."""

    box: Box
    name: list[PlacedText]
    ideal_label: list[PlacedText]  # on a strip only
    ideal_x: int  # of the share's middle
    ideal_baseline: int


class SizedNames:
    """The issues' names, all at the largest size that tiles of these measures allow."""

    def __init__(self, words: Words, arrangement: Arrangement, width: int, height: int) -> None:
        self._typeface, self._arrangement = words.typeface, arrangement
        self._is_stacked = arrangement in (Arrangement.STACKED, Arrangement.WRAPPED)
        self._ideal_ems = 0 if self._is_stacked else share_ems(words.typeface) + _SPACE
        self._label = shape(f"— {words.ideal_label}:", words.typeface)
        room = width - 2 * _SIDE
        may_wrap = arrangement in (Arrangement.WRAPPED, Arrangement.BESIDE)
        longest = room / _NAME_SIZE - self._ideal_ems if may_wrap else math.inf
        self._names = [wrap(issue, words.typeface, longest) for issue in words.issues]
        lines = [line for name in self._names for line in name]
        self._reach = Reach.of(lines)
        across = widest(lines) + self._ideal_ems  # in ems, like the next
        down = self._height_ems(max(map(len, self._names)))
        if arrangement is Arrangement.STRIP:
            with_label = max((room - _SIDE) / (across + self._label.ems), SMALLEST_TEXT)
            by_height = (height - PT) / max(down, 1.2)
            self.size = min(_STRIP_NAME_SIZE, room / across, with_label, by_height)
        else:
            self.size = min(_NAME_SIZE, room / across, (height - 5 * PT) / down)
        if may_wrap:  # at this size, fewer names may need a second line
            longest = max(room / self.size - self._ideal_ems, widest(lines))
            self._names = [wrap(issue, words.typeface, longest) for issue in words.issues]
        spare = height - down * self.size if self._is_stacked else 0
        self.ideal_size = min(self.size + max(spare - 10 * PT, 0) / 2, _IDEAL_SIZE)

    def tiles(self, boxes: Sequence[Box]) -> list[Tile]:
        """Set each name in its box."""
        pairs = list(zip(self._names, boxes, strict=True))
        if self._is_stacked:
            return [self._stacked(name, box) for name, box in pairs]
        tiles = [self._beside(name, box) for name, box in pairs]
        return (
            list(map(self._as_phrase, tiles)) if self._arrangement is Arrangement.STRIP else tiles
        )

    def _height_ems(self, lines: int) -> float:
        return self._reach.height(lines) + (_SPACE / 2 + CAPITAL if self._is_stacked else 0)

    def _stacked(self, name: Sequence[ShapedLine], box: Box) -> Tile:
        height = self._reach.height(len(name)) * self.size
        spare = box.height - height - CAPITAL * self.ideal_size
        edge = (spare - min(spare * 0.27, 5 * PT)) / 2  # the rest lies between name and share
        above = box._replace(y=round(box.y + edge), height=round(height))
        labels = centered(name, self.size, above, self._reach)
        return Tile(box, labels, [], box.center, round(box.bottom - edge))

    def _beside(self, name: Sequence[ShapedLine], box: Box) -> Tile:
        inner, from_right = box.narrowed(_SIDE), self._typeface.right_to_left
        labels = centered(name, self.size, inner, self._reach)
        half = round(share_ems(self._typeface) * self.size / 2)
        x = inner.x + half if from_right else inner.right - half
        middle = round(box.y + (box.height + CAPITAL * self.size) / 2)
        baseline = labels[0].baseline if len(labels) == 1 else middle
        return Tile(box, [aligned(label, inner, from_right) for label in labels], [], x, baseline)

    def _as_phrase(self, tile: Tile) -> Tile:
        """Centre "Health — Your ideal: 30%" on a strip, as one heading across all the columns.

        An ideal that stood apart would seem to belong to the option under it. A name that leaves
        no room for the label is next to the ideal already.
        """
        [name], text = tile.name, SizedLine(self._label, min(self.size, _IDEAL_LABEL_SIZE))
        taken = name.text.width + _SIDE + text.width + round(self._ideal_ems * self.size)
        margin = (tile.box.narrowed(_SIDE).width - taken) // 2
        if margin < 0:
            return tile
        x = name.x + name.text.width + _SIDE
        if self._typeface.right_to_left:
            x, margin = name.x - _SIDE - text.width, -margin
        label = PlacedText(text, x + margin, tile.ideal_baseline)
        moved = [name._replace(x=name.x + margin)]
        return tile._replace(name=moved, ideal_label=[label], ideal_x=tile.ideal_x - margin)
