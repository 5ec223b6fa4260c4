"""Links into a poll: their /start payloads, and the parameters that a panel puts in them."""

import re
import secrets
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from urllib.parse import quote, unquote, unquote_to_bytes

from bot.errors import Problem

MAX_PAYLOAD = 64
_PANEL_ID = re.compile(r"[A-Za-z0-9_-]*")
_MAX_NAME = 40
PARAMETER_NAME = re.compile(rf"[A-Za-z0-9_.-]{{1,{_MAX_NAME}}}")
NAME_RULE = f"up to {_MAX_NAME} letters, digits and _ . -"
MAX_PARAMETERS, MAX_VALUE_BYTES = 20, 200
_CLICK_TRACKERS = ("fbclid", "gclid")  # added on the way by other sites

# A name in a template's brackets. It has few digits, unlike a GUID in braces.
_TEMPLATE = re.compile(
    r"[$#@]?[{\[<][^0-9]*([0-9][^0-9]*){0,2}|([%#@*]+|__)[a-z_.-]{2,}[0-9]?\2(25)?|\$[a-z_]+",
    re.IGNORECASE,
)
_STAND_IN = re.compile(
    r"undefined|null|none|nan|x{3,}|(your|insert)?"
    r"((panel|user|participant|respondent|prolificp?|p|r|u)?id|surveycode)(here)?"
)


@dataclass(frozen=True, slots=True)
class Payload:
    """CODE, CODE-PANELID, or -TOKEN from the web entry."""

    code: str
    rest: str | None


def read_payload(text: str) -> Payload | None:
    """Split a /start payload into its code and the rest. None if it is malformed."""
    code, _, rest = text.partition("-")
    if code and is_placeholder(rest):
        return Payload(code.lower(), None)
    if len(text) > MAX_PAYLOAD or not _PANEL_ID.fullmatch(rest):
        return None
    return Payload(code.lower(), rest or None)


def find_link(text: str, username: str, web_url: str | None) -> str | None:
    """The first link into this bot in a text, by Telegram or by the web entry."""
    name = re.escape(username)
    forms = [
        rf"(https?://)?(t|telegram)\.me/{name}/?\?start=[!-~]+",
        rf"tg://resolve\?domain={name}&start=[!-~]+",
    ]
    if web_url:
        # A browser shows an address decoded, so an id in it may have letters of any script.
        forms.append(rf"{re.escape(web_url)}/(p/|take-survey)\S+")
    found = re.search("|".join(forms), text, re.IGNORECASE)
    return found and found[0].rstrip(".,;:!?)]>\"'”»\u200e\u200f\u202c\u2069")


def new_token(code: str) -> str:
    """Make a random token. It names its poll, so that an expired one can be counted there."""
    return f"{code}-{secrets.token_hex(12)}"


def code_of_token(token: str) -> str:
    """The code of the link for which `new_token` made this token."""
    return token.rpartition("-")[0]


def start_link(username: str, payload: str) -> str:
    """The link that opens the bot and sends it /start with this payload."""
    return f"https://t.me/{username}?start={payload}"


def token_link(username: str, token: str) -> str:
    """The link into the bot that carries this token."""
    return start_link(username, f"-{token}")


def is_placeholder(value: str) -> bool:
    """Whether this stands where the panel should have put an id, as {{%PROLIFIC_PID%}} does."""
    forms = (value, unquote(value)) if not value.isalnum() else ()
    letters = re.sub(r"[\s_-]", "", value.lower())
    return any(map(_TEMPLATE.fullmatch, forms)) or bool(_STAND_IN.fullmatch(letters))


def read_visit(
    path_code: str, query: str, needed: Collection[str] = ()
) -> tuple[str, dict[str, str]]:
    """The poll's code and the parameters of a web entry's address, from its undecoded parts.

    Nothing is cut short: that could merge two people's ids. A value that is too long is dropped,
    unless its name in lower case is `needed`.
    """
    code = code_of_visit(path_code, query)
    if not code:
        raise Problem("The link must name the poll: add internalID=CODE.")
    parameters: dict[str, str] = {}
    names: dict[str, str] = {}  # as first written, by their lower case
    for name, value in _pairs(path_code, query):
        is_too_long = len(value.encode()) > MAX_VALUE_BYTES
        if is_too_long and name.lower() not in needed:
            continue
        if is_too_long or not value.isprintable():
            raise Problem(f"The parameter {name} must be text of at most {MAX_VALUE_BYTES} bytes.")
        name = names.setdefault(name.lower(), name)
        if _is_unfilled(parameters.get(name, "")):
            parameters[name] = value
        elif value != parameters[name] and not _is_unfilled(value):
            raise Problem(f"The parameter {name} is there twice, with different values.")
    if len(parameters) > MAX_PARAMETERS:
        raise Problem(f"The link may have at most {MAX_PARAMETERS} parameters.")
    return code, parameters


def code_of_visit(path_code: str, query: str) -> str:
    """The poll's code in a web entry's address, even a faulty one. Empty if it names no poll."""
    named = (value for name, value in _pairs(path_code, query) if name.lower() == "internalid")
    in_path = _decoded(path_code.partition("&")[0].strip("/"))
    return (in_path or next(named, "")).strip().lower()


def for_url(value: str) -> str:
    """A parameter's value as the panel sent it, byte for byte."""
    return value if _is_kept_encoded(value) else quote(value, safe="")


def _is_unfilled(value: str) -> bool:
    return not value or is_placeholder(value)


def _pairs(path_code: str, query: str) -> Iterator[tuple[str, str]]:
    """Panels append with & where ? is due, and the other way round, or write &amp; for &."""
    for field in [*path_code.split("&")[1:], *query.split("&")]:
        holds_a_url = "://" in field  # whose own question mark is part of it
        for piece in [field] if holds_a_url else re.split(r"\?(?=[\w.-]+=|$)", field):
            name, _, value = map(_decoded, piece.partition("="))
            name = re.sub(r"^(amp;|\?)+", "", name)
            if PARAMETER_NAME.fullmatch(name) and name.lower() not in _CLICK_TRACKERS:
                yield name, value


def _decoded(encoded: str) -> str:
    """What is not UTF-8 stays percent-encoded, and so does a text that could be taken for such."""
    content = unquote_to_bytes(encoded.replace("+", " ").encode(errors="surrogateescape"))
    return quote(content, safe="") if _must_stay_encoded(content) else content.decode()


def _must_stay_encoded(content: bytes) -> bool:
    try:
        return _is_kept_encoded(content.decode())
    except UnicodeDecodeError:
        return True


def _is_kept_encoded(value: str) -> bool:
    if "%" not in value or len(value) > MAX_VALUE_BYTES:
        return False
    content = unquote_to_bytes(value)
    return quote(content, safe="") == value and _must_stay_encoded(content)
