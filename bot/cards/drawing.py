"""Paints a card. Every option gets the same colours, and every bar the scale of 0 to 100%."""

import math
from functools import lru_cache
from string import digits

import numpy as np

from bot.cards.breaks import clusters
from bot.cards.canvas import Box, Canvas, Ink, Palette, rounded_coverage
from bot.cards.fonts import fonts_for, missing_letter
from bot.cards.labels import PT, SMALLEST_TEXT, PlacedText, aligned, centered_line, share_labels
from bot.cards.layout import FOOT_HEIGHT, MARGIN, WIDTH, CardLayout, CellStyle, Form, lay_out
from bot.cards.text import Typeface, clipped, shape
from bot.markup import Card
from locales import get_translator

_RADIUS, _STRIP_RADIUS = 7 * PT, 5 * PT
_STAMP_WIDTH = 80 * PT  # 70 points on the narrowest phones, which shrink the picture
_BADGE_HEIGHT, _BADGE_PADDING = 21 * PT, 9 * PT
_PROGRESS_SIZE, _TITLE_SIZE = 13 * PT, 12 * PT
_LONGEST_PROGRESS = 11  # in ems

# Blue is an option's, and sand is the person's own. They differ in lightness too, since
# Telegram's JPEG blurs colour, and not everybody sees it.
_WHITE, _DARK, _BLUE, _PALE_BLUE, _SAND = "#ffffff", "#14212e", "#1f62a8", "#e9f2fc", "#f7eedc"
_BROWN = "#7a5313"
_PALETTE = Palette()
_PANEL = _PALETTE.ink(_PALE_BLUE, on=_WHITE)
_HEADING = _PALETTE.ink(_BLUE, on=_WHITE)
_LETTER = _PALETTE.ink(_WHITE, on=_BLUE)
_YEAR = _PALETTE.ink("#1b4c80", on=_PALE_BLUE)
_NUMBER = _PALETTE.ink(_DARK, on=_PALE_BLUE)
_TRACK = _PALETTE.ink("#c5d9f0", on=_PALE_BLUE)
_BAR = _PALETTE.ink("#2470c2", on=_PALE_BLUE)
_TILE = _PALETTE.ink(_SAND, on=_WHITE)
_NAME = _PALETTE.ink(_DARK, on=_SAND)
_IDEAL = _PALETTE.ink(_BROWN, on=_SAND)
_IDEAL_TITLE = _PALETTE.ink(_BROWN, on=_WHITE)
_BADGE = _PALETTE.ink(_DARK, on=_WHITE)
_PROGRESS = _PALETTE.ink(_WHITE, on=_DARK)
_TITLE = _PALETTE.ink("#44515e", on=_WHITE)


def draw_card(card: Card) -> bytes:
    """Draw a card as a PNG. Raises Undrawable if a letter is missing or it would not be legible.

    A title with a letter that no font has is only left out.
    """
    title, progress = ("" if missing_letter(text) else text for text in (card.title, card.progress))
    letters = tuple(option.label for option in card.options)
    texts = (*card.issues, card.ideal.label, *letters, *card.year_labels, title, progress)
    typeface = _typeface(card.language, *texts)
    form = Form(typeface, card.issues, card.ideal.label, letters, card.year_labels)
    layout, blank = _blank_card(form)
    canvas = blank.copy()
    for option, placed in zip(card.options, layout.options, strict=True):
        for budget, boxes in zip(option.years, placed.cells, strict=True):
            for share, box in zip(budget, boxes, strict=True):
                cell = _cell(share, layout.cell)
                x, y = box.center - cell.width // 2, box.y + (box.height - cell.height) // 2
                canvas.paste(cell, x, y)
    for share, tile in zip(card.ideal.years[0], layout.tiles, strict=True):
        labels = share_labels(share, typeface, layout.ideal_size, tile.ideal_x, tile.ideal_baseline)
        _write(canvas, labels, _IDEAL)
    canvas.paste(_foot(title, progress, typeface), 0, layout.height - FOOT_HEIGHT)
    return canvas.png(_PALETTE)


@lru_cache(maxsize=256)
def _typeface(language: str, *texts: str) -> Typeface:
    translator = get_translator(language)
    signs = digits + translator.percent(0) + "—:"  # the last two join a strip's heading
    letters = frozenset(cluster for text in (*texts, signs) for cluster in clusters(text))
    return Typeface(fonts_for(letters), language, translator.right_to_left)


@lru_cache(maxsize=16)  # of 1 MB at most
def _blank_card(form: Form) -> tuple[CardLayout, Canvas]:
    layout = lay_out(form)
    canvas = Canvas.filled(WIDTH, layout.height, _PANEL.background)
    for option in layout.options:
        below_heading = option.panel.height - option.heading.height
        body = option.panel._replace(y=option.heading.bottom, height=below_heading)
        canvas.rounded(body, _RADIUS, _PANEL, top=False)
        canvas.rounded(option.heading, _RADIUS, _HEADING, bottom=False)
        _write(canvas, [option.letter], _LETTER)
        _write(canvas, option.year_labels, _YEAR)
    for rule in layout.rules:
        canvas.fill(rule, _PANEL.background)
    for tile in layout.tiles:
        is_strip = not layout.ideal_title
        canvas.rounded(tile.box, _STRIP_RADIUS if is_strip else _RADIUS, _TILE, bottom=not is_strip)
        _write(canvas, tile.name, _NAME)
        _write(canvas, tile.ideal_label, _IDEAL)
    _write(canvas, layout.ideal_title, _IDEAL_TITLE)
    return layout, canvas


@lru_cache(maxsize=1024)  # of 25 kB at most, and mostly half that
def _cell(share: int, style: CellStyle) -> Canvas:
    """A number over its bar, which grows from the side where reading starts."""
    size, length = style.number_size, style.bar_length
    baseline = math.ceil(size * shape(digits, style.typeface, "Medium").above)
    bar_top = baseline + round(size * 0.24)
    labels = share_labels(share, style.typeface, size, 0, baseline)
    width = max(length, sum(label.text.width for label in labels))
    canvas = Canvas.filled(width, bar_top + style.bar_height, _NUMBER.background)
    _write(canvas, [label._replace(x=label.x + width // 2) for label in labels], _NUMBER)
    is_filled = np.arange(length) < round(length * share / 100)
    if style.typeface.right_to_left:
        is_filled = is_filled[::-1]
    track = rounded_coverage(length, style.bar_height, style.bar_height // 3)
    bar = np.where(is_filled, _BAR.shades(track), _TRACK.shades(track))
    left = (width - length) // 2
    canvas.pixels[bar_top:, left : left + length] = bar
    return canvas


@lru_cache(maxsize=128)  # of 82 kB
def _foot(title: str, progress: str, typeface: Typeface) -> Canvas:
    """The question's number on a badge, then the story's title, then room for the time stamp."""
    canvas = Canvas.filled(WIDTH, FOOT_HEIGHT, _TITLE.background)
    badge = Box(MARGIN, (FOOT_HEIGHT - _BADGE_HEIGHT) // 2, 0, _BADGE_HEIGHT)
    if progress:
        line = clipped(progress, typeface, _LONGEST_PROGRESS, "Medium")
        badge = badge._replace(width=round(line.ems * _PROGRESS_SIZE) + 2 * _BADGE_PADDING)
        canvas.rounded(badge, _BADGE_HEIGHT // 2, _BADGE)
        _write(canvas, [centered_line(line, _PROGRESS_SIZE, badge)], _PROGRESS)
    if title:
        left = badge.right + 6 * PT
        room = badge._replace(x=left, width=WIDTH - _STAMP_WIDTH - left)
        line = clipped(title, typeface, room.width / SMALLEST_TEXT)
        size = _TITLE_SIZE if line.ems * _TITLE_SIZE <= room.width else room.width / line.ems
        _write(canvas, [aligned(centered_line(line, size, room), room, to_right=False)], _TITLE)
    return canvas


def _write(canvas: Canvas, labels: list[PlacedText], ink: Ink) -> None:
    for label in labels:
        canvas.write(*label, ink)
