"""Lists that come a page at a time. A button turns the page by adding page=N to its command."""

import re

from bot.handlers.turn import Turn
from bot.markup import Button

PAGE = 10
_PAGE_NUMBER = re.compile(r"(?:^|\s)page=([1-9][0-9]{0,5})$")
_MAX_SEARCH_BYTES = 40  # the search travels in a button's 64 bytes


def without_page(text: str) -> str:
    """A command's arguments, without the page's number."""
    return _PAGE_NUMBER.sub("", text)


def page(turn: Turn) -> int:
    """The number of the page that was asked for, from 1."""
    asked = _PAGE_NUMBER.search(turn.update.text)
    return int(asked[1]) if asked else 1


def first_entry(turn: Turn) -> int:
    """How many entries come before that page."""
    return PAGE * (page(turn) - 1)


def page_buttons(turn: Turn, line: str, has_more: bool, back: str, on: str) -> list[Button]:
    """The buttons to the pages before and after this one, of the list that `line` asks for."""
    number = page(turn)
    earlier = [Button(back, f"{line} page={number - 1}")] if number > 1 else []
    later = [Button(on, f"{line} page={number + 1}")] if has_more else []
    return earlier + later


def search_text(text: str) -> str:
    """As much of a search as a button can carry."""
    return text.encode()[:_MAX_SEARCH_BYTES].decode(errors="ignore")
