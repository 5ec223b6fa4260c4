"""A command's arguments, as people type them on a phone."""

import re

from bot.errors import Problem, shorten

_OPENING = "\"“”„«'‘"
# A quote closes only at a word's end, so that "צה"ל" and 'the board's' stay whole.
_QUOTED = (
    r"""(?:["“”„«](?P<double>.*?)["“”»]|['‘](?P<single>.*?)['’])"""
    r"(?=[.,;،]?(?:\s|$))[.,;،]?"
)
# No code is a single digit, so a comma beside one is a decimal mark.
_DECIMAL_COMMA = r"(?<=\b[0-9]),(?=[0-9])|(?<=[0-9]),(?=[0-9]\b)"
_WORD = rf"{_QUOTED}|(?P<plain>(?:[^\s,;،]|{_DECIMAL_COMMA})+)"
_KEY = r"[\w.-]+\s*="
# A list goes on after a comma and a space, unless the next key begins there.
_VALUE = rf"\S+(?:(?:(?<=[,،])\s+|\s+(?=[,،]))(?!{_KEY})\S+)*"
_SETTING = rf"(?P<key>[\w.-]+)\s*=(?:\s+(?!{_KEY}))?(?:{_QUOTED}|(?P<plain>{_VALUE}))?"
_KEEPS_ITS_FULL_STOP = re.compile(
    r"(.*\.)?url|(consent|instructions|thanks|.*\.(description|text))(\..*)?"
)
_GAP = re.compile(r"[\s,;،]*")
_COMMA = re.compile(r"\s*[,،]\s*")


def words(text: str) -> list[str]:
    """Split at spaces and commas, without quotes and without a full stop at a word's end."""
    return list(filter(None, map(_word, re.finditer(_WORD, text, re.DOTALL))))


def first_word(text: str) -> tuple[str, str, bool]:
    """Split off the first word. Returns it, the rest as typed, and whether a comma parts them."""
    match = re.search(_WORD, text, re.DOTALL)
    if match is None:
        return "", "", False
    rest = text[match.end() :].lstrip(",;، \t\n")
    between = text[match.end() - 1 : len(text) - len(rest)]  # a quoted word takes its comma along
    return _word(match), rest.strip(), any(mark in between for mark in ",;،\n")


def with_free_text(text: str) -> list[str]:
    """Read one word, and leave the rest as it was typed."""
    word, rest, _ = first_word(text)
    return list(filter(None, [word, rest]))


def is_quoted(text: str) -> bool:
    """Whether all of a text stands in quotes."""
    return re.fullmatch(_QUOTED, text, re.DOTALL) is not None


def unquoted(text: str) -> str:
    """A text without the quotes around it, if it has them."""
    match = re.fullmatch(_QUOTED, text, re.DOTALL)
    return _inside_quotes(match) if match else text


def with_settings(text: str) -> list[str]:
    """Words, and key=value for each setting however it was spaced or quoted."""
    setting, word = re.compile(_SETTING, re.DOTALL), re.compile(_WORD, re.DOTALL)
    found, place = [], 0
    while gap := _GAP.match(text, place):
        match = setting.match(text, gap.end()) or word.match(text, gap.end())
        if match is None:
            break
        found.append(_setting(match) if match.re is setting else _word(match))
        place = match.end()
    return list(filter(None, found))


def _inside_quotes(match: re.Match[str]) -> str:
    return match["double"] or match["single"] or ""


def _word(match: re.Match[str]) -> str:
    return match["plain"].rstrip(".") if match["plain"] else _inside_quotes(match)


def _setting(match: re.Match[str]) -> str:
    key, value = match["key"].lower().replace("-", "_"), match["plain"]
    if value is None:
        return f"{key}={_inside_quotes(match)}"
    if value[0] in _OPENING:
        raise Problem(f"{shorten(key)}: its quote is never closed. End the value with one too.")
    value = value.rstrip(",;، ")
    if _KEEPS_ITS_FULL_STOP.fullmatch(key):
        return f"{key}={value}"
    return f"{key}={re.sub(_COMMA, ',', value.rstrip('.'))}"
