"""What a person sees: a message and its buttons. All text is escaped here, and only here."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape, unescape
from typing import ClassVar

from locales import DEFAULT_LANGUAGE, Translator, get_translator

MAX_TEXT, MAX_CAPTION = 4096, 1024  # Telegram's limits
_ROW_CHARACTERS = 35  # of a row's buttons; phones cut longer labels


@dataclass(frozen=True, slots=True)
class Button:
    """A button under a message. It sends `data` to the bot, or opens `url`."""

    label: str
    data: str | None = None
    url: str | None = None


@dataclass(frozen=True, slots=True)
class CardColumn:
    """The ideal or one option on a card, under its label."""

    label: str
    years: tuple[tuple[int, ...], ...]  # one budget, or two


@dataclass(frozen=True, slots=True)
class Card:
    """A question as a picture: a row per issue, and a column for the ideal and for each option."""

    language: str
    issues: tuple[str, ...]
    ideal: CardColumn
    options: tuple[CardColumn, ...]  # in the order of their buttons
    year_labels: tuple[str, ...] = ()
    title: str = ""  # of the story
    progress: str = ""  # which question this is: "3 of 12", or "Practice"


@dataclass(frozen=True, slots=True)
class Screen:
    """A message with its buttons, ready to send.

    With a card, `caption` goes above the picture, and `html` is sent only if that fails.
    """

    html: str
    buttons: tuple[tuple[Button, ...], ...] = ()
    card: Card | None = None
    caption: str = ""


class _Styled(str):
    tag: ClassVar[str]


class Bold(_Styled):
    """Text that `compose` sets in bold."""

    tag = "b"


class Italic(_Styled):
    """Text that `compose` sets in italics."""

    tag = "i"


class Code(_Styled):
    """Text that `compose` sets in fixed width. Telegram copies it on a tap."""

    tag = "code"


Line = str | tuple[str, ...]
Block = Line | list[Line] | None
Rows = Iterable[Sequence[Button]]


def compose(*blocks: Block, buttons: Rows = (), translator: Translator | None = None) -> Screen:
    """Join blocks with blank lines. A list is a block of lines; a tuple is a line of parts."""
    translator = translator or get_translator(DEFAULT_LANGUAGE)
    html = "\n\n".join(
        "\n".join(
            _line(line, translator) for line in (block if isinstance(block, list) else [block])
        )
        for block in blocks
        if block
    )
    return Screen(html, tuple(tuple(row) for row in buttons if row))


def folded(html: str) -> str:
    """A quote that Telegram shows only the start of, until it is tapped."""
    return f"<blockquote expandable>{html}</blockquote>"


def without_tags(html: str) -> str:
    """The plain text of a screen's HTML."""
    return unescape(re.sub("<[^<>]*>", "", html))


def telegram_length(text: str) -> int:
    """A text's length as Telegram counts it: in UTF-16 units, so an emoji is two."""
    return len(text.encode("utf-16-le", errors="replace")) // 2


def progress_bar(done: int, total: int) -> str:
    """Ten blocks, each filled once another tenth is done."""
    filled = min(10, 10 * done // total)
    return "█" * filled + "░" * (10 - filled)


def in_rows(buttons: Iterable[Button], width: int) -> list[list[Button]]:
    """Lay buttons out in rows of at most `width`."""
    flat = list(buttons)
    return [flat[start : start + width] for start in range(0, len(flat), width)]


def in_fitting_rows(buttons: Sequence[Button]) -> list[list[Button]]:
    """Lay buttons out in their order, with as many in each row as its longest label allows."""
    rows: list[list[Button]] = []
    for button in buttons:
        row = [*rows[-1], button] if rows else []
        if row and len(row) * max(max(len(one.label), 5) + 2 for one in row) <= _ROW_CHARACTERS:
            rows[-1] = row
        else:
            rows.append([button])
    return rows


def _line(line: Line, translator: Translator) -> str:
    html = "".join(map(_part, line)) if isinstance(line, tuple) else _part(line)
    return "\n".join(text and translator.direction_mark(text) + text for text in html.split("\n"))


def _part(text: str) -> str:
    html = escape(text, quote=False)
    return f"<{text.tag}>{html}</{text.tag}>" if isinstance(text, _Styled) else html
