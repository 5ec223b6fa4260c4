"""What Telegram does to any text: cleaning, trimming, and finding links and commands."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import urlsplit

MAX_TEXT = 4096
MAX_ENTITIES = 100

_DELETED = re.compile("[\r\u2028-\u202e\u030a\u0333\u033f]")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_MARK_BEFORE_MARK = re.compile("[\u200e\u200f](?=[\u200e\u200f])")
_VISIBLE = re.compile("[^\\s\u200b-\u200f\ufeff]")
_LINK_OR_COMMAND = re.compile(
    r"(?P<url>https?://[\w-]+\.[^\s<>\u200b-\u200f]*[\w/=-])"
    r"|(?P<bot_command>(?<![\w/<>])/[A-Za-z0-9_]{1,64}(?:@[A-Za-z0-9_]{3,32})?(?![\w/<>]))"
)
_VERBATIM = {"code", "pre", "text_link"}


class Entity(NamedTuple):
    """A formatted stretch of text, measured in UTF-16 units."""

    type: str
    offset: int
    length: int
    url: str | None = None

    def wire(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None}


class Formatted(NamedTuple):
    text: str = ""
    entities: tuple[Entity, ...] = ()


def utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def is_blank(text: str) -> bool:
    return not _VISIBLE.search(text)


def is_link(url: str) -> bool:
    try:
        parts = urlsplit(url if "://" in url else f"http://{url}")
    except ValueError:
        return False
    host = parts.hostname or ""
    on_the_web = parts.scheme in ("http", "https") and "." in host and " " not in host
    return on_the_web or parts.scheme == "tg"


def without_controls(text: str) -> str:
    return _CONTROL.sub(" ", _DELETED.sub("", text))


def clean(text: str) -> str:
    return _keep_last_mark(without_controls(text))


def plain(text: str) -> Formatted:
    return formatted(without_controls(text), [])


def formatted(text: str, entities: list[Entity]) -> Formatted:
    """Trim a text that is already free of controls, and mark its links and commands."""
    text = _keep_last_mark(text).rstrip(" \n")
    indent = min([len(text) - len(text.lstrip(" \n")), *(entity.offset for entity in entities)])
    text = text[indent:]
    kept = list(_fitted(entities, indent, utf16_length(text)))[:MAX_ENTITIES]
    if "/" in text:
        kept += [found for found in _detected(text) if not _is_verbatim(found, kept)]
    return Formatted(text, tuple(sorted(kept, key=lambda entity: (entity.offset, -entity.length))))


def _keep_last_mark(text: str) -> str:
    # Telegram swaps the others for a non-joiner, which leaves the offsets as they were.
    return _MARK_BEFORE_MARK.sub("\u200c", text)


def _fitted(entities: Iterable[Entity], indent: int, size: int) -> Iterator[Entity]:
    for kind, offset, length, url in entities:
        start = offset - indent
        if (kept := min(length, size - start)) > 0:
            yield Entity(kind, start, kept, url)


def _detected(text: str) -> Iterator[Entity]:
    for match in _LINK_OR_COMMAND.finditer(text):
        kind = "url" if match["url"] else "bot_command"
        yield Entity(kind, utf16_length(text[: match.start()]), utf16_length(match[0]))


def _is_verbatim(found: Entity, entities: Iterable[Entity]) -> bool:
    return any(
        entity.type in _VERBATIM and 0 <= found.offset - entity.offset < entity.length
        for entity in entities
    )
