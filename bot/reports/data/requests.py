"""Reading what a researcher asks for: "a b public by age among star1 consistency>=0.9".

The bot's own process imports this, so it must load nothing heavy.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from sqlite3 import Connection

from bot.envelopes import ReportRequest
from bot.errors import Problem, shorten, suggest
from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.poll import Poll
from bot.reports.data.selection import check_filter, read_filter
from bot.storage.records import naming, polls
from bot.storage.records.polls import StoredPoll

_JOINING = ("and", "vs", "against")
_PUBLIC, _WITHOUT = "public", "without"
LANGUAGE = "language"  # the one column that `without` takes besides own questions


def read_request(
    db: Connection, words: Sequence[str], compare: bool = False, public: bool | None = None
) -> ReportRequest:
    """Read codes, prefixes or `all`, and then `by`, `among` and `without` in any order.

    The word `public` may end any of those parts. The command line has a flag for it, and passes
    `public`. There, as in a comparison, the word still means a poll of that code, if there is one.
    """
    keywords = ["by", "among"] if polls.resolve_link(db, _WITHOUT) else ["by", "among", _WITHOUT]
    parts = _parts(" ".join(words).lower().rstrip(".").split(), keywords)
    is_a_code = bool(polls.resolve_link(db, _PUBLIC))
    has_the_word = _take_public(parts, is_a_code, code_wins=compare or public is not None)
    public = bool(public) or has_the_word
    among = read_filter(["among", *parts["among"]]) if "among" in parts else None
    if among:
        check_filter(db, among)
    names = " ".join(parts[""]).replace(",", " ").split()
    if "all" in names and len(names) > 1:
        raise Problem("all stands for every poll. Write it alone, or name the polls.")
    chosen = polls.every(db) if names == ["all"] else _named(db, names)
    codes = tuple(dict.fromkeys(stored.poll.code for stored in chosen))
    by = _read_by(parts["by"], [stored.poll for stored in chosen]) if "by" in parts else None
    if compare and len(codes) < 2:
        raise Problem("Name two different polls or more, or a split: /compare CODE CODE")
    request = ReportRequest("all", () if names == ["all"] else codes, among, by, public)
    if _WITHOUT in parts:
        request = replace(request, without=_read_without(parts[_WITHOUT], chosen, request))
    if compare:
        return replace(request, subject="compare", codes=codes)
    return replace(request, subject="poll") if len(request.codes) == 1 else request


def splitting_question(poll: Poll, name: str | None) -> OwnQuestion | None:
    """The poll's own question of this name, if its answers can form groups."""
    return next((x for x in poll.own_questions if x.name == name and can_split(x)), None)


def can_split(question: OwnQuestion) -> bool:
    """Whether people can be put in groups by their answers to it."""
    return not question.takes_words


def _parts(words: Sequence[str], keywords: Sequence[str]) -> dict[str, list[str]]:
    """The words after each keyword, and under "" those before any."""
    parts: dict[str, list[str]] = {"": []}
    current = parts[""]
    for word in words:
        # A keyword's first word, like the very first, is a name: a poll may be called "by".
        if word in keywords and current:
            if word in parts:
                raise Problem(f'"{word}" stands twice. Ask for one at a time.')
            current = parts[word] = []
        else:
            current.append(word)
    return parts


def _take_public(parts: dict[str, list[str]], is_a_code: bool, code_wins: bool) -> bool:
    """Take the word that asks for a public archive out of the parts. False if there is none."""
    names = parts[""]
    for keyword, words in parts.items():
        # A part's first word is a name, as in "by public"; so is a value, as in "sector = public".
        if len(words) < 2 or words[-1].strip(",") != _PUBLIC or words[-2].endswith("="):
            continue
        is_joined = words[-2] in _JOINING or words[-2].endswith(",")  # as in "p1 and public"
        is_named = _PUBLIC in (name.strip(",") for name in names[:-1])
        if keyword or not is_a_code or is_named or not (code_wins or is_joined):
            words.pop()
            return True
    if _PUBLIC in names and not is_a_code:  # as in "public p1"
        names.remove(_PUBLIC)
        return True
    return False


def _named(db: Connection, names: Sequence[str]) -> list[StoredPoll]:
    if not names:
        raise Problem("Name a poll first. /polls lists them.")
    chosen: list[StoredPoll] = []
    for name in names:
        if re.search("[<>=≥≤]", name) and chosen:
            raise Problem(
                f"To choose people by a score, write: among {chosen[-1].poll.code} {shorten(name)}"
            )
        if not (chosen and name in _JOINING) or polls.resolve_link(db, name):
            chosen += naming.named(db, [name])
    return chosen


def _read_without(
    words: Sequence[str], chosen: Sequence[StoredPoll], request: ReportRequest
) -> tuple[str, ...]:
    if not request.public:
        raise Problem("Only a public archive can leave out a question. Add public, or --public.")
    known = [*dict.fromkeys(x.name for one in chosen for x in one.poll.own_questions), LANGUAGE]
    given = (x for x in " ".join(words).replace(",", " ").split() if x in known or x != "and")
    names = [word if word in known else word.removeprefix("q_") for word in given]
    for name in names or [""]:
        if name not in known:
            cause = f'There is no own question "{shorten(name)}".' if name else "Without what?"
            raise Problem(f"{cause} {suggest(name, known)}")
    if request.by in names:
        raise Problem(f"A report cannot be split by {request.by} and leave it out. Drop the by.")
    return tuple(dict.fromkeys(names))


def _read_by(words: Sequence[str], chosen: Sequence[Poll]) -> str:
    asked = [question for poll in chosen for question in poll.own_questions]
    names = list(dict.fromkeys(question.name for question in asked if can_split(question)))
    name = "_".join(words).strip(",")
    if name not in names:
        name = name.removeprefix("q_")  # as the export has it
    if name in names:
        return name
    if any(question.name == name for question in asked):
        others = f" Or choose from: {', '.join(names)}." if names else ""
        raise Problem(
            f"{name} is answered in free text, which forms no groups. "
            f"Read the answers in the report, or in participants.csv.{others}"
        )
    where = f"{chosen[0].code} has" if len(chosen) == 1 else "These polls have"
    if not names:
        raise Problem(f"{where} no own question with options or numbers to split by. Drop the by.")
    cause = f'{where} no own question "{shorten(name)}".' if name else "Name one question after by."
    raise Problem(f"{cause} {suggest(name, names)}")
