"""What can be saved of a screen that Telegram refuses."""

import re
from html import escape, unescape

from bot.screen import Screen

_ROOM = 4096  # UTF-16 units


def plainly(screen: Screen) -> Screen:
    """No styles, links as text, and short enough. A person may need a link to be paid."""
    links = [
        f"{button.label}\n{button.url}" for row in screen.buttons for button in row if button.url
    ]
    text = "\n\n".join([unescape(re.sub("<[^<>]*>", "", screen.html)), *links])
    rows = (tuple(button for button in row if not button.url) for row in screen.buttons)
    return Screen(escape(_fitted(text), quote=False), tuple(filter(None, rows)))


def _fitted(text: str) -> str:
    """The end stays: that is where the options, the codes and the links are."""
    units = text.encode("utf-16-le", errors="replace")
    if len(units) <= 2 * _ROOM:
        return text
    return "…" + units[-2 * (_ROOM - 1) :].decode("utf-16-le", errors="ignore")
