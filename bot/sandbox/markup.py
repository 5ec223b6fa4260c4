"""Telegram's HTML. Python's own parser forgives the very mistakes that must fail here."""

import re
from typing import NamedTuple

from bot.sandbox.errors import ApiError, bad_request
from bot.sandbox.text import Entity, Formatted, formatted, is_link, utf16_length, without_controls

_ENTITY_TYPES = {
    **dict.fromkeys(["b", "strong"], "bold"),
    **dict.fromkeys(["i", "em"], "italic"),
    **dict.fromkeys(["u", "ins"], "underline"),
    **dict.fromkeys(["s", "strike", "del"], "strikethrough"),
    "a": "text_link",
    "code": "code",
    "pre": "pre",
    "blockquote": "blockquote",
}
_NAMED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"'}
_REFERENCE = re.compile(r"&(?:(lt|gt|amp|quot)(?![A-Za-z])|#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6}));?")
_NAME = re.compile(r"</?([^\s>]*)")
_ATTRIBUTE = re.compile(r"""\s+([\w-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([A-Za-z0-9.-]+)))?""")
_TAG_END = re.compile(r"\s*>")


class _OpenTag(NamedTuple):
    name: str
    offset: int
    href: str


def parse_html(source: str) -> Formatted:
    return _Parser(source).parse()


class _Parser:
    def __init__(self, source: str) -> None:
        self._source = source
        self._position = 0
        self._pieces: list[str] = []
        self._length = 0
        self._open: list[_OpenTag] = []
        self._entities: list[Entity] = []

    def parse(self) -> Formatted:
        while tag := _NAME.search(self._source, self._position):
            self._add_text(tag.start())
            read = self._end_tag if tag[0].startswith("</") else self._start_tag
            self._position = read(tag[1].lower(), tag.end())
        self._add_text(len(self._source))
        if self._open:
            name = self._open[-1].name
            raise _unparsable(f'Can\'t find end tag corresponding to start tag "{name}"')
        return formatted("".join(self._pieces), self._entities)

    def _add_text(self, end: int) -> None:
        piece = without_controls(_unescape(self._source[self._position : end]))
        self._pieces.append(piece)
        self._length += utf16_length(piece)
        self._position = end

    def _start_tag(self, name: str, position: int) -> int:
        if name not in _ENTITY_TYPES:
            raise self._error(f'Unsupported start tag "{name}"')
        href = ""
        while attribute := _ATTRIBUTE.match(self._source, position):
            position = attribute.end()
            if attribute[1] == "href":
                href = _unescape(attribute[2] or attribute[3] or attribute[4] or "")
        self._open.append(_OpenTag(name, self._length, href))
        return self._after_tag(position, "start")

    def _end_tag(self, name: str, position: int) -> int:
        if not self._open:
            raise self._error("Unexpected end tag")
        tag = self._open.pop()
        if name not in ("", tag.name):
            raise self._error("Unmatched end tag", f', expected "</{tag.name}>", found "</{name}>"')
        # A link to nowhere is no error: it just stays text.
        if tag.name != "a" or is_link(tag.href):
            kind, length = _ENTITY_TYPES[tag.name], self._length - tag.offset
            self._entities.append(Entity(kind, tag.offset, length, tag.href or None))
        return self._after_tag(position, "end")

    def _after_tag(self, position: int, which: str) -> int:
        if end := _TAG_END.match(self._source, position):
            return end.end()
        raise self._error(f"Unclosed {which} tag")

    def _error(self, what: str, detail: str = "") -> ApiError:
        offset = len(self._source[: self._position].encode())
        return _unparsable(f"{what} at byte offset {offset}{detail}")


def _unparsable(cause: str) -> ApiError:
    return bad_request(f"can't parse entities: {cause}")


def _unescape(text: str) -> str:
    return _REFERENCE.sub(_character, text)


def _character(reference: re.Match[str]) -> str:
    name, decimal, hexadecimal = reference.groups()
    if name:
        return _NAMED[name]
    code = int(decimal) if decimal else int(hexadecimal, 16)
    if 0xD800 <= code <= 0xDFFF:
        raise _unparsable("Text contains invalid Unicode characters after decoding HTML entities")
    return chr(code) if 0 < code < 0x10FFFF else reference[0]
