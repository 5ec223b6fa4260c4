"""What differs between two versions of a poll, entry by entry and language by language."""

from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from bot.errors import shorten
from bot.polls.editing.entries import Entry, entries
from bot.polls.parts.keys import Live
from bot.polls.parts.ready import is_ready_text
from bot.polls.parts.texts import Text, in_language, spellings, without_marks
from bot.polls.poll import Poll
from locales import english_name

_ALIKE = 0.6  # of two texts' letters, from which one passes for a spelling of the other
_IN_A_LINE = 45  # characters of each value


class Change(NamedTuple):
    """One setting's change, or one text's change in one language."""

    key: str
    label: str  # in a reader's words: "Issue 2 in Hebrew"
    old: str | None  # None for a text that is new in this language
    new: str  # empty for a text that goes
    is_text: bool = False
    is_rewording: bool = False  # of a text that gives the answers their meaning
    original: str | None = None  # the text until now, in the poll's default language
    doubt: str | None = None  # why a rewording may be more than a mended spelling

    def excerpts(self, length: int) -> tuple[str, str]:
        """The old and the new value. Long ones begin shortly before they differ."""
        old, new = self.old or "none", self.new or "none"
        same = next((n for n, (a, b) in enumerate(zip_longest(old, new)) if a != b), 0)
        start = same - length // 3
        if start > 0 and max(len(old), len(new)) > length:
            old, new = f"…{old[start:]}", f"…{new[start:]}"
        return shorten(old, length), shorten(new, length)

    @property
    def line(self) -> str:
        return " ".join(f"{self.label}: {' → '.join(self.excerpts(_IN_A_LINE))}".split())


def changes(before: Poll, after: Poll) -> Iterator[Change]:
    """Everything that differs. A new story, type or list of questions stands for its keys."""
    old, new = entries(before), entries(after)
    for key, entry in (old | new).items():
        was, now, table = value_of(old, key), value_of(new, key), key.partition(".")[0]
        has_new_table = value_of(old, table) != value_of(new, table)
        if was == now or ("." in key and has_new_table and (key in old) != (key in new)):
            continue
        if entry.is_text:
            yield from _of_text(entry, was, now, rivals(old, entry), before)
        else:
            yield Change(key, entry.label, entry.in_words(was), entry.in_words(now))


def value_of(found: Mapping[str, Entry], key: str) -> Text | None:
    """A key's value among a poll's entries. None also if the poll has no such key."""
    return found[key].value if key in found else None


def versions(
    old: Text | None, new: Text | None, before: Poll
) -> Iterator[tuple[str | None, str | None, str | None]]:
    """Each language, with the text that it had and the text that it gets.

    The language is None for a text that all languages share.
    """
    if not isinstance(old, dict) and not isinstance(new, dict):
        yield None, old, new
        return
    had = dict.fromkeys(before.offered, old) if isinstance(old, str) else old or {}
    gets = dict.fromkeys(had, new) if isinstance(new, str) else new or {}
    for language in had | gets:
        yield language, had.get(language), gets.get(language)


def rivals(found: Mapping[str, Entry], entry: Entry) -> dict[str, str]:
    """Every spelling of the other texts in this one's group, with its label."""
    return {
        spelling: other.label
        for other in found.values()
        if entry.group and other.group == entry.group and other.key != entry.key
        for spelling in spellings(other.value)
    }


def plain(text: str) -> str:
    """A text without the differences that a reader would not count."""
    return " ".join(without_marks(text).casefold().split()).rstrip(".")


def _of_text(
    entry: Entry, old: Text | None, new: Text | None, others: dict[str, str], before: Poll
) -> Iterator[Change]:
    original = in_language(old, before.default_language) if old else None
    for language, was, now in versions(old, new, before):
        if was == now or (was is None and now and is_ready_text(now, language)):
            continue
        label = f"{entry.label} in {english_name(language)}" if language else entry.label
        is_rewording = entry.live is Live.WORDING and old is not None and now is not None
        is_translation = was in spellings(new)  # its old words are another language's
        doubt = _doubt(was, now, others, is_translation) if is_rewording and was and now else None
        yield Change(entry.key, label, was, now or "", True, is_rewording, original, doubt)


def _doubt(old: str, new: str, others: dict[str, str], is_translation: bool) -> str | None:
    own = _likeness(old, new)
    for rival, label in others.items():
        if (likeness := _likeness(rival, new)) > own and likeness >= _ALIKE:
            return f"looks like {label.lower()}: a swap would mislabel every answer so far"
    if own < _ALIKE and not is_translation:
        return "is other words, and not a mended spelling"
    if list(filter(str.isdecimal, old)) != list(filter(str.isdecimal, new)):
        return "has other numbers"
    return None


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, plain(one), plain(other), autojunk=False).ratio()
