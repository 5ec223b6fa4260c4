"""Reads a card from its pixels, knowing nothing of the code that drew it.

The parts are found by colour and shape. A text is recognised by comparing it with what Matplotlib
draws for each candidate, which has its own shaping, direction and rasteriser.
"""

import io
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.ft2font import FT2Font, LoadFlags
from PIL import Image
from scipy import ndimage

from bot.fonts import RUBIK, RUBIK_MEDIUM

SHARES = tuple(map(str, range(101)))
LETTERS = tuple("ABCDEFGH")
LEAST_LIKENESS = 0.75


class Cell(NamedTuple):
    share: int
    bar: np.ndarray  # for each pixel from the left, whether it is filled


class SeenOption(NamedTuple):
    letter: str
    left: float  # as a part of the picture's width
    right: float
    year_labels: list[str]  # from the left
    columns: list[list[Cell]]  # from the left, then from the top


class Picture:
    """A card's pixels. `words` are the texts that may be on it."""

    def __init__(self, png, words=()):
        image = Image.open(io.BytesIO(png)).convert("RGB")
        self.width, self.height = image.size
        self.words = tuple(words)
        self.light = np.asarray(image.convert("L"))
        rgb = np.asarray(image, np.int16)
        self.blueness = rgb[..., 2] - rgb[..., 0]
        self.point = self.width / 316
        self.foot = slice(self.height - round(28 * self.point), None)

    def options(self):
        """The blue columns, from the left."""
        solid = list(self._solid(self.blueness > 35))
        top = min(rows.start for rows, _ in solid)
        headings = sorted((box for box in solid if box[0].start == top), key=lambda box: box[1])
        bars = [box for box in solid if box[0].start > top]
        return [self._option(heading, bars) for heading in headings]

    def rows(self):
        """Each issue's name and its share in the ideal, from the top."""
        found = []
        for tile in self._solid(self.blueness < -10, least_height=10):
            is_ink, is_brown = self.light[tile] < 150, self.blueness[tile] < -35
            ideal = is_ink & is_brown
            is_strip = ideal.shape[1] > 0.9 * self.width
            parts = _split_at_widest_gap(ideal) if is_strip else [ideal]
            share = max(map(_match_share, parts))
            found.append((self._words(is_ink & ~is_brown), int(_sure(share))))
        return found

    def progress(self):
        """The light text on the foot's dark badge."""
        rows, columns = self._badge()
        is_dark = self.light[self.foot][rows, columns] < 128
        return self._words(ndimage.binary_fill_holes(is_dark) & ~is_dark, RUBIK_MEDIUM)

    def title(self):
        """The text after the badge, or None."""
        ink = self.light[self.foot, self._badge()[1].stop + 1 :] < 170
        return self._words(ink) if ink.any() else None

    def is_blank_under_the_stamp(self, width=70, height=24):
        corner = self.light[-round(height * self.point) :, -round(width * self.point) :]
        return (corner == 255).all()

    def _badge(self):
        return min(_boxes(self.light[self.foot] < 128), key=lambda box: box[1].start)

    def _solid(self, mask, least_height=2):
        """The boxes of shapes that are wide and filled, as no letter is."""
        for rows, columns in _boxes(mask):
            is_large = _size(columns) > 20 * self.point and _size(rows) > least_height * self.point
            if is_large and mask[rows, columns].mean() > 0.7:
                yield rows, columns

    def _option(self, heading, bars):
        rows, span = heading
        is_dark = self.light[heading] < 170
        letter = _match(ndimage.binary_fill_holes(is_dark) & ~is_dark, LETTERS, RUBIK_MEDIUM)
        own = [bar for bar in bars if span.start <= bar[1].start < span.stop]
        lefts = sorted({columns.start for _, columns in own})
        columns = [[self._cell(*bar) for bar in own if bar[1].start == left] for left in lefts]
        under = slice(rows.stop, own[0][0].start)
        labels = (self.light[under, span] < 160) & (self.blueness[under, span] > 45)
        years = list(map(self._words, _split_at_widest_gap(labels))) if len(columns) > 1 else []
        edges = span.start / self.width, span.stop / self.width
        return SeenOption(_sure(letter), *edges, years, columns)

    def _cell(self, rows, columns):
        """A bar, and the nearest line of ink above it."""
        beyond = _size(columns) // 8
        above = self.light[: rows.start, columns.start - beyond : columns.stop + beyond] < 140
        number, _ = _boxes(above.any(axis=1, keepdims=True))[-1]
        middle = (rows.start + rows.stop) // 2
        return Cell(int(_sure(_match_share(above[number]))), self.light[middle, columns] < 160)

    def _words(self, ink, font=RUBIK):
        """The text that this ink shows, on one line or on two."""
        ink = _cropped(ink)
        matches = [_match(ink, self.words, font)]
        third = len(ink) // 3
        filled = ink[third : 2 * third + 1].sum(axis=1)
        emptiest = third + np.flatnonzero(filled == filled.min())
        # Dots hang under the first line, and accents stand over the second.
        for text, cut in product(self.words, emptiest[[0, -1]]):
            mark = "\u200f" if "\u0590" < text[0] < "\u0700" else ""  # keeps a line's direction
            for space in (at for at, character in enumerate(text) if character == " "):
                first = _match(ink[:cut], (text[:space],), font)
                second = _match(ink[cut:], (mark + text[space + 1 :],), font)
                matches.append((min(first[0], second[0]), text))
        return _sure(max(matches))


def _match_share(ink):
    """Read the digits, and leave out the smaller percent sign that follows them."""
    ink = _cropped(ink)
    ends = [columns.stop for rows, columns in _boxes(ink) if _size(rows) > 0.88 * len(ink)]
    return _match(ink[:, : max(ends, default=0)], SHARES, RUBIK_MEDIUM)


def _match(ink, texts, font):
    """How like the ink the likest of the texts is, up to 1, and that text."""
    if not ink.any():
        return 0, ""
    outline, ratio = _outline(ink)
    outlines, ratios = _drawn(texts, font)
    likeness = outlines @ outline - abs(np.log(ratios / ratio)) / 2
    return likeness.max(), texts[likeness.argmax()]


def _sure(match):
    likeness, text = match
    assert likeness > LEAST_LIKENESS, f"unreadable; most like {text!r} ({likeness:.2f})"
    return text


@cache
def _drawn(texts, path):
    font, drawn = FT2Font(str(path)), []
    font.set_size(60, 72)
    for text in texts:
        font.set_text(text, flags=LoadFlags.NO_HINTING)
        font.draw_glyphs_to_bitmap()
        drawn.append(_outline(font.get_image() > 127))
    return tuple(map(np.array, zip(*drawn, strict=True)))


def _outline(ink):
    """The ink at one small size, as a vector of length 1, and its width over its height."""
    ink = _cropped(ink)
    small = Image.fromarray(ink.astype(np.float32)).resize((48, 12), Image.Resampling.BILINEAR)
    centred = np.ravel(small) - np.mean(small)
    return centred / (np.linalg.norm(centred) or 1), ink.shape[1] / ink.shape[0]


def _split_at_widest_gap(ink):
    inked = np.flatnonzero(ink.any(axis=0))
    cut = inked[np.diff(inked).argmax()] + 1
    return ink[:, :cut], ink[:, cut:]


def _cropped(ink):
    return ink[ndimage.find_objects(ink.astype(np.uint8))[0]]


def _boxes(mask):
    return ndimage.find_objects(ndimage.label(mask, np.ones((3, 3)))[0])


def _size(span):
    return span.stop - span.start
