"""Survey panels: who a panel says a person is, and the way back to it."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

from bot.polls.parts.keys import Key, Live
from bot.polls.parts.links import PARAMETER_NAME, for_url, is_placeholder
from bot.polls.parts.texts import FileTable

OWN_PLACEHOLDERS = ("panel_id", "participant", "outcome")
# Panel4All, Prolific, Cint and SONA, in lower case.
ID_PARAMETERS = ("panel_id", "userid", "prolific_pid", "rid", "survey_code")
MAX_PLACEHOLDERS = 10
_QUOTES = "\"'“”„‘’«»"
_PLACEHOLDER = re.compile(rf"\{{({PARAMETER_NAME.pattern})\}}")
_HOST = re.compile(r"([^\W_]([\w-]*[^\W_])?\.)+[^\W_]([\w-]*[^\W_])?(:[1-9]\d{0,3}|:[1-5]\d{4})?")


def _unquoted(code: Any) -> Any:
    """Quotes come along when a code is copied, and a panel would refuse it with them."""
    return code.strip(f"{_QUOTES} ") or code if isinstance(code, str) else code


def _check_url(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not _HOST.fullmatch(parts.netloc):
        raise ValueError(
            "Telegram takes only a full address with a dot in its host, and no placeholder there. "
            "Write it like https://panel.example/done?id={panel_id}"
        )
    if re.search(r"[\s\x00-\x1f{}]", _PLACEHOLDER.sub("", url)):
        raise ValueError("remove the spaces and stray braces. A placeholder is like {panel_id}.")
    names = _PLACEHOLDER.findall(url)
    if len(names) > MAX_PLACEHOLDERS:
        raise ValueError(f"use at most {MAX_PLACEHOLDERS} placeholders.")
    if {"panelid", "panel-id", "panel.id"} & {name.lower() for name in names}:
        raise ValueError("the panel id's placeholder is {panel_id}.")
    return url


_Url = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=500), AfterValidator(_check_url)
]
_CompletionCode = Annotated[
    str, Field(min_length=1, max_length=64, coerce_numbers_to_str=True), BeforeValidator(_unquoted)
]


class Visitor(NamedTuple):
    """What a return URL may tell a panel about a person. `code` is their participant code."""

    code: str
    panel_id: str | None
    parameters: Mapping[str, str]


class Return(FileTable):
    """The way back to a panel after one outcome: a URL, a completion code, or both."""

    url: Annotated[_Url | None, Key("{name} URL", Live.FREE)] = None
    code: Annotated[_CompletionCode | None, Key("{name} code", Live.FREE)] = None

    @property
    def placeholders(self) -> list[str]:
        return _PLACEHOLDER.findall(self.url or "")


class Panel(FileTable):
    """A poll's panel keys: how people are identified, and each outcome's way back."""

    require_id: Annotated[bool, Key("Panel id required", Live.FREE)] = False
    id_parameter: Annotated[str | None, Key("Parameter with the id", Live.FREE)] = Field(
        None, pattern=f"^{PARAMETER_NAME.pattern}$"
    )
    completed: Return | None = None
    failed_alertness: Return | None = None
    screened_out: Return | None = None
    declined: Return | None = None
    quota_full: Return | None = None
    blocked: Return | None = None

    @property
    def returns(self) -> dict[str, Return]:
        return {outcome: way for outcome, way in self if isinstance(way, Return)}

    @property
    def needed_parameters(self) -> list[str]:
        """The placeholders that only the web entry can fill."""
        names = {name for way in self.returns.values() for name in way.placeholders}
        known = (*OWN_PLACEHOLDERS, *self.id_names)
        return sorted(name for name in names if name.lower() not in known)

    @property
    def id_names(self) -> tuple[str, ...]:
        """The parameters that may hold the panel id, in lower case."""
        return (self.id_parameter.lower(),) if self.id_parameter else ID_PARAMETERS

    def id_among(self, parameters: Mapping[str, str]) -> str | None:
        """The panel id among a visit's parameters. A placeholder left unfilled is no id."""
        given = {name.lower(): value.strip() for name, value in parameters.items()}
        values = ((name, given.get(name, "")) for name in self.id_names)
        return next(
            (id for name, id in values if id.lower() not in ("", name) and not is_placeholder(id)),
            None,
        )

    def way_back(self, outcome: str, visitor: Visitor) -> tuple[str | None, str | None]:
        """An outcome's URL and code. A URL that needs a panel id is not for those without one."""
        way = self.returns.get(outcome, Return())
        ids = dict.fromkeys(("panel_id", *self.id_names), visitor.panel_id or "")
        if not way.url or (not visitor.panel_id and ids.keys() & map(str.lower, way.placeholders)):
            return None, way.code
        values = ids | {
            name.lower(): value
            for name, value in visitor.parameters.items()
            if not (name.lower() in ids and is_placeholder(value))
        }
        values |= {"panel_id": ids["panel_id"], "participant": visitor.code, "outcome": outcome}
        url = _PLACEHOLDER.sub(lambda name: for_url(values.get(name[1].lower(), "")), way.url)
        return url, way.code
