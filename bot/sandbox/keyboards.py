"""Inline keyboards and their limits."""

from typing import Any, NamedTuple

from bot.sandbox.errors import bad_request
from bot.sandbox.text import clean, is_link

MAX_BUTTONS = 100
MAX_BUTTONS_IN_ROW = 8
MAX_DATA_BYTES = 64


class Button(NamedTuple):
    label: str
    data: str | None = None
    url: str | None = None

    def wire(self) -> dict[str, Any]:
        action = {"url": self.url} if self.url else {"callback_data": self.data}
        return {"text": self.label, **action}


Keyboard = tuple[tuple[Button, ...], ...]


def parse_keyboard(markup: dict[str, Any]) -> Keyboard:
    rows = markup.get("inline_keyboard", [])
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise bad_request('field "inline_keyboard" must be an Array of Arrays')
    if sum(map(len, rows)) > MAX_BUTTONS or any(len(row) > MAX_BUTTONS_IN_ROW for row in rows):
        raise bad_request("reply markup is too long")
    return tuple(tuple(map(_button, row)) for row in rows if row)


def _button(fields: object) -> Button:
    if not isinstance(fields, dict) or not fields.get("text"):
        raise bad_request("can't parse inline keyboard button: Can't find field \"text\"")
    label = clean(str(fields["text"]))
    if url := fields.get("url"):
        return Button(label, url=_checked_url(str(url)))
    return Button(label, data=_checked_data(str(fields.get("callback_data") or "")))


def _checked_url(url: str) -> str:
    if not is_link(url):
        raise bad_request(f"inline keyboard button URL '{url}' is invalid: Wrong HTTP URL")
    return url


def _checked_data(data: str) -> str:
    if not data:
        raise bad_request("text buttons are unallowed in the inline keyboard")
    if len(data.encode()) > MAX_DATA_BYTES:
        raise bad_request("BUTTON_DATA_INVALID")
    return data
