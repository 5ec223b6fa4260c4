"""A poll's keys and texts, as a public archive has them."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import tomli_w

from bot.polls.parts.panels import Return
from bot.polls.poll import Poll
from bot.reports.export.public.listed import POLL_KEYS, Keep

_REMOVED = "***"
_SHORTEST_CODE = 3  # a shorter one, such as 1, cannot be told from the text's own words
_LIKE_A_CODE = re.compile(r"(?=.*[0-9A-Z]).{5,}")  # in a URL: C1X9QZ, but not "complete" or 100


class Censor:
    """Takes these polls' completion codes and return URLs out of a researcher's prose."""

    def __init__(self, polls: Iterable[Poll]) -> None:
        ways = (way for poll in polls for way in poll.panel.returns.values())
        patterns = {pattern for way in ways for pattern in _patterns(way)}
        self._patterns = sorted(patterns, key=len, reverse=True)  # a URL before the code in it

    def text(self, text: Any) -> Any:
        """A text, or a text in each language, with stars in their place. None stays None."""
        if isinstance(text, dict):
            return {language: self.text(one) for language, one in text.items()}
        for pattern in self._patterns if text else ():
            text = re.sub(pattern, _REMOVED, text)
        return text

    def poll(self, poll: Poll) -> Poll:
        """The poll with only the listed keys. The others have their defaults."""
        return Poll.model_validate(self.listed(poll.as_table(), POLL_KEYS))

    def listed(self, value: Any, keep: Keep | dict[str, Any]) -> Any:
        """What `keep` lists of a poll file's value."""
        if isinstance(keep, Keep):
            return self.text(value) if keep is Keep.PROSE else value
        if isinstance(value, list):
            return [self.listed(item, keep) for item in value]
        if isinstance(value, dict):
            return {key: self.listed(x, keep[key]) for key, x in value.items() if key in keep}
        return value  # a built-in story's name


def write_public_poll(poll: Poll) -> str:
    """A poll file of the listed keys. The default of another would pass for the poll's setting."""
    table = Censor([poll]).listed(poll.as_editable(), POLL_KEYS)
    return tomli_w.dumps(table, multiline_strings=True)


def _patterns(way: Return) -> Iterator[str]:
    codes = [way.code] if way.code and len(way.code) >= _SHORTEST_CODE else []
    if way.url:
        before_placeholders = way.url.split("://")[1].split("{")[0]
        yield rf"(https?://)?{re.escape(before_placeholders)}\S*"
        codes += filter(_LIKE_A_CODE.match, dict(parse_qsl(urlsplit(way.url).query)).values())
    for code in codes:
        # Only Latin letters and digits bound a code: Hebrew and Arabic join prefixes to it.
        yield rf"(?<![A-Za-z0-9]){re.escape(code)}(?![A-Za-z0-9])"
