"""What an edit does to a poll in which people have answered.

Whatever gives a stored answer its meaning is frozen: the design, and the number, order, codes and
ranges of issues, own questions and options. Their wording may be mended and translated.
"""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.parts.ready import is_ready_text
from bot.polls.parts.stories import Story
from bot.polls.parts.texts import Text, in_language, without_marks
from bot.polls.poll import Poll
from locales import english_name

_ALIKE = 0.6  # of two texts' letters, from which one passes for a spelling of the other


class Rewording(NamedTuple):
    """One text's change in one language."""

    place: str  # in a reader's words: "Issue 2"
    language: str | None  # None for a text that all languages share
    old: str | None  # None for a new translation
    new: str
    original: str  # the text until now, in the poll's default language
    doubt: str | None  # why it may be more than a mended spelling

    @property
    def label(self) -> str:
        """The place and the language."""
        return f"{self.place} in {english_name(self.language)}" if self.language else self.place


class _Wording(NamedTuple):
    text: Text
    key: str  # the poll's key that holds it
    group: str | None = None  # the texts that an answer tells apart only by their order


def frozen_changes(before: Poll, after: Poll) -> list[str]:
    """What differs among the things that must not change once people have answered."""
    old, new = _structure(before), _structure(after)
    if before.resolved_story == after.resolved_story:  # such as a built-in one, written out
        new["story"] = old["story"]
    if keys := [key for key in old if old[key] != new[key]]:
        return keys
    return list(dict.fromkeys(_harms_to_texts(before, after)))


def lost_languages(before: Poll, after: Poll) -> list[str]:
    """The languages that the poll would no longer be offered in."""
    return [language for language in before.offered if language not in after.offered]


def rewordings(before: Poll, after: Poll) -> list[Rewording]:
    """Every mended or newly translated text, of polls that have the same structure."""
    old, new = _wordings(before), _wordings(after)
    found = []
    for place in filter(new.__contains__, old):
        text = old[place].text
        original = in_language(text, before.default_language)
        for language, was, now in _versions(text, new[place].text, before):
            if now is None or was == now or (was is None and is_ready_text(now, language)):
                continue
            doubt = _doubt(was, now, _rivals(old, place))
            found.append(Rewording(place, language, was, now, original, doubt))
    return found


def _structure(poll: Poll) -> dict[str, Any]:
    story = poll.story
    return {
        "story": story if isinstance(story, str) else story.description is None,
        "issues": poll.size,
        "instructions": poll.instructions is None,
        "display": poll.display,
        "introduction": poll.introduction,
        "probes": poll.probes,
        "repeats": poll.repeats,
        "strategy": poll.strategy_table,
        "purpose": poll.purpose,
        "total": poll.total,
        "currency": poll.currency,
        "rule": poll.chosen_rule,
        "alertness": poll.alertness,
        "questions": list(map(_question_structure, poll.own_questions)),
    }


def _question_structure(question: OwnQuestion) -> dict[str, Any]:
    """Every key but the wording, so that a key which is added later is frozen too."""
    table = question.model_dump()
    table |= {key: table[key] is None for key in ("text", "low", "high")}
    if question.options:
        table["options"] = question.values
        # `accept` may name an option by its wording.
        table["accept"] = question.accept and list(map(question.accepts, question.values))
    return table


def _wordings(poll: Poll) -> dict[str, _Wording]:
    """The researcher's texts by place. The consent has versions of its own."""
    found: dict[str, tuple[Text | None, str, str | None]] = {}
    if isinstance(story := poll.story, Story):
        found["The title"] = story.title, "story", None
        found["The description"] = story.description, "story", None
        for number, issue in enumerate(story.issues[: poll.size], 1):
            noun = "item" if poll.is_decision else "issue"
            found[f"{noun.title()} {number}"] = issue, "story", f"the {noun}s"
    found["The instructions"] = poll.instructions, "instructions", None
    for question in poll.own_questions:
        name = question.name
        found[f"Question {name}"] = question.text, "questions", "the questions"
        for end, text in (("Low", question.low), ("High", question.high)):
            found[f"{end} end of {name}"] = text, "questions", f"the ends of {name}"
        for number, option in enumerate(question.options or (), 1):
            found[f"Option {number} of {name}"] = option.text, "questions", f"the options of {name}"
    return {
        place: _Wording(text, key, group) for place, (text, key, group) in found.items() if text
    }


def _versions(
    old: Text, new: Text, before: Poll
) -> Iterator[tuple[str | None, str | None, str | None]]:
    """Each language, with the text that it had and the text that it gets."""
    if isinstance(old, str) and isinstance(new, str):
        yield None, old, new
        return
    had = dict.fromkeys(before.offered, old) if isinstance(old, str) else old
    gets = dict.fromkeys(had, new) if isinstance(new, str) else new
    for language in had | gets:
        yield language, had.get(language), gets.get(language)


def _harms_to_texts(before: Poll, after: Poll) -> Iterator[str]:
    """Translations that would go, and names that would move to another's place."""
    old, new = _wordings(before), _wordings(after)
    for place in filter(new.__contains__, old):
        text, key, group = old[place]
        rivals = set(map(_plain, _rivals(old, place))) - set(map(_plain, _spellings(text)))
        for language, _, now in _versions(text, new[place].text, before):
            if now is None:
                yield f"{key} (it would lose its {english_name(str(language))})"
            elif _plain(now) in rivals:
                yield f"{key} (the order of {group})"


def _rivals(wordings: dict[str, _Wording], place: str) -> dict[str, str]:
    """Every spelling of the other texts in this one's group, with its place."""
    group = wordings[place].group
    return {
        spelling: other
        for other, wording in wordings.items()
        if group and wording.group == group and other != place
        for spelling in _spellings(wording.text)
    }


def _doubt(old: str | None, new: str, rivals: dict[str, str]) -> str | None:
    if old is None:
        return None
    own = _likeness(old, new)
    for rival, place in rivals.items():
        if (likeness := _likeness(rival, new)) > own and likeness >= _ALIKE:
            return f"looks like {place.lower()}: a swap would mislabel every answer so far"
    if own < _ALIKE:
        return "is other words, and not a mended spelling"
    if list(filter(str.isdecimal, old)) != list(filter(str.isdecimal, new)):
        return "has other numbers"
    return None


def _spellings(text: Text) -> list[str]:
    return [text] if isinstance(text, str) else list(text.values())


def _plain(text: str) -> str:
    return " ".join(without_marks(text).casefold().split()).rstrip(".")


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, _plain(one), _plain(other), autojunk=False).ratio()
