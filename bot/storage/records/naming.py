"""Which polls a researcher means by a word: a poll's code, a split's code, a prefix or all."""

from collections.abc import Iterable, Sequence
from itertools import chain, count
from sqlite3 import Connection

from bot.errors import Problem, shorten
from bot.storage.records import polls
from bot.storage.records.polls import StoredPoll

ALL = "all"
_MAX_LISTED = 80


def named(db: Connection, words: Iterable[str]) -> list[StoredPoll]:
    """The polls that the words name, each once. Raises Problem if a word names none.

    g3* is every code that begins so. g3_, and g3 if it is no code, are those that begin with g3_.
    """
    found = {stored.id: stored for word in words for stored in _named_by(db, word)}
    return list(found.values())


def one(db: Connection, word: str) -> StoredPoll:
    """The poll that a word names, for a command that takes just one."""
    chosen = _named_by(db, word)
    if len(chosen) > 1:
        raise Problem(f"{word} stands for several polls. Name one: {listing(chosen, most=20)}.")
    return chosen[0]


def one_link(db: Connection, word: str) -> list[StoredPoll]:
    """The polls behind the one link that a word names: a poll, or all of its split."""
    chosen = _named_by(db, word)
    if not is_one_link(chosen):
        raise Problem(f"{word} stands for several links. Name one poll, or a split.")
    return polls.resolve_link(db, chosen[0].link_code)


def is_one_link(chosen: Iterable[StoredPoll]) -> bool:
    """Whether one link leads to all these polls."""
    return len({stored.link_code for stored in chosen}) == 1


def _named_by(db: Connection, word: str) -> list[StoredPoll]:
    if stored := polls.find(db, word):
        return [stored]
    if word.lower() == ALL:
        return _every(db)
    # A slip in a code must not reach other polls, so a bare prefix has to end at an underscore.
    prefix = word.removesuffix("*") if word.endswith(("*", "_")) else f"{word}_"
    if found := polls.arms(db, word) or polls.beginning_with(db, prefix):
        return found
    if word.endswith("*"):
        raise Problem(f'No poll\'s code begins with "{shorten(prefix)}". /polls lists them.')
    if found := polls.beginning_with(db, word):
        raise Problem(
            f'There is no poll "{word}". To mean {listing(found, most=20)}, write {word}*'
        )
    return [polls.require(db, word)]


def _every(db: Connection) -> list[StoredPoll]:
    if polls.beginning_with(db, f"{ALL}_"):
        raise Problem("Some codes begin with all_. Write all_* for those, or * for every poll.")
    if found := polls.every(db):
        return found
    raise Problem("There are no polls yet. /newpoll opens one.")


def link_codes(db: Connection, part: str) -> list[str]:
    """The code of each split, and of each poll outside one, that holds `part`. Open, then new."""
    rows = db.execute(
        "SELECT coalesce(split, code) FROM polls WHERE instr(code, ?1) OR instr(split, ?1)"
        " GROUP BY 1 ORDER BY max(is_open) DESC, max(id) DESC",
        (part,),
    )
    return [code for (code,) in rows]


def free_code(db: Connection, like: str) -> str:
    """A code that nothing has yet: `like` itself, or else with a number at its end."""
    numbered = (f"{like[:12]}_{number}" for number in count(2))
    return next(code for code in chain([like], numbered) if not polls.resolve_link(db, code))


def listing(chosen: Sequence[StoredPoll], most: int = _MAX_LISTED) -> str:
    """The polls' codes with commas between, cut short to fit a message."""
    more = len(chosen) - most
    codes = ", ".join(stored.poll.code for stored in chosen[:most])
    return f"{codes} and {more} more" if more > 0 else codes
