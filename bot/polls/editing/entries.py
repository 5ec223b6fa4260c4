"""A poll as a flat list of entries, each with its words for the chat and its mark."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo

from bot.polls.parts.formulas import HOW_TO_WRITE, NEW
from bot.polls.parts.keys import Key, Live
from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.parts.panels import Return
from bot.polls.parts.stories import BUILT_IN
from bot.polls.parts.texts import FileTable, Text, lower, without_marks
from bot.polls.poll import Poll
from locales import english_name, languages
from strategies import AGGREGATION_RULES, strategy_class, strategy_names
from strategies.registry import as_typed


class Entry(NamedTuple):
    """One text or setting of a poll."""

    key: str  # as /set takes it: story.issues.2
    label: str  # in a reader's words: Issue 2
    value: Any  # None if it is not set
    field: FieldInfo
    live: Live = Live.FROZEN
    group: str = ""

    @property
    def is_text(self) -> bool:
        """Whether it is a text for participants, which may come in several languages."""
        return Text in _types_in(self.field.annotation)

    @property
    def is_choice(self) -> bool:
        """Whether its `choices` are all the values that it can have."""
        is_listed = get_origin(self.field.annotation) is Literal or self.field.annotation is bool
        return is_listed or self.key in ("story", "strategy", "rule")

    @property
    def choices(self) -> dict[str, str | None]:
        """The values to offer on buttons, by their words. None removes the key."""
        field = self.field
        types = _types_in(field.annotation)
        named = {
            "story": BUILT_IN,
            "strategy": strategy_names(),
            "rule": AGGREGATION_RULES,
            "language": languages(),
            "languages": languages(),
        }
        values = [] if field.is_required() or field.default is None else [field.default]
        values += [True, False] if bool in types else []
        values += [x for one in types if get_origin(one) is Literal for x in get_args(one)]
        values += [*named.get(self.key, ()), *(field.examples or ())]
        found: dict[str, str | None] = {self.in_words(one): as_typed(one) for one in values}
        is_needed = self.key in ("issues", "rule", "total", "currency") or self.value is None
        if field.default is None and not is_needed:
            found["Remove the text" if self.is_text else "none"] = None
        return found

    def read(self, typed: str) -> str | None:
        """The value that someone means by typing this. A text is taken as it stands."""
        if self.is_text:
            return typed
        choices = {label.lower(): value for label, value in self.choices.items()}
        return choices.get(lower(typed), without_marks(typed))

    def in_words(self, value: Any) -> str:
        """One of its values, as the chat shows it."""
        if value is None or value == []:
            return "none"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list | tuple):
            return ("; " if isinstance(value[0], list) else ", ").join(map(self.in_words, value))
        if self.key in ("language", "languages"):
            return english_name(value)
        if self.key == "rule":
            return AGGREGATION_RULES[value].title
        if self.key == "strategy":
            return strategy_title(value)
        return f"{value:.15g}" if isinstance(value, float) else as_typed(value)


def strategy_title(name: str) -> str:
    """A type of poll as its button names it: "Star shaped" for star_shaped."""
    return name.replace("_", " ").capitalize()


def parameter_entry(name: str, value: Any, field: FieldInfo) -> Entry:
    """The entry of a strategy's parameter, which its description names."""
    label = (field.description or name).partition(";")[0].rstrip(".")
    return Entry(f"strategy.{name}", label, value, field)


def entries(poll: Poll) -> dict[str, Entry]:
    """Every text and setting of a poll by its key, also those that are not set."""
    in_effect = {"issues": poll.size, "rule": poll.chosen_rule, "questions": poll.own_questions}
    in_effect["language"] = poll.default_language
    names = {"noun": "item" if poll.is_decision else "issue", "number": ""}
    found: dict[str, Entry] = {}
    for entry in _of_table(poll, "", names, in_effect):
        if entry.key == "strategy":
            found |= {one.key: one for one in _of_strategy(entry)}
        elif entry.key == "models":
            found |= {one.key: one for one in _of_formulas(poll)}
        else:
            found[entry.key] = entry
    for number in range(poll.size + 1, len(poll.resolved_story.issues) + 1):
        if unused := found.get(f"story.issues.{number}"):  # nobody sees it
            found[unused.key] = unused._replace(live=Live.FREE, group="")
    return found


def _of_table(
    table: FileTable, prefix: str, names: Mapping[str, Any], in_effect: Mapping[str, Any]
) -> Iterator[Entry]:
    for name, field in type(table).model_fields.items():
        marks = (mark for mark in field.metadata if isinstance(mark, Key))
        mark = next(marks, Key(name.replace("_", " ") + (" of {name}" if "name" in names else "")))
        value = in_effect.get(name, getattr(table, name))
        if Return in _types_in(field.annotation):
            ending = {"name": name.replace("_", " ")}
            yield from _of_table(value or Return(), f"{prefix}{name}.", ending, {})
        else:
            yield from _of_value(value, prefix + (field.alias or name), field, mark, names)


def _of_value(
    value: Any, key: str, field: FieldInfo, mark: Key, names: Mapping[str, Any]
) -> Iterator[Entry]:
    label, group = mark.label.format(**names), mark.group.format(**names)
    entry = Entry(key, label[:1].upper() + label[1:], value, field, mark.live, group)
    if isinstance(value, OwnQuestion):
        # `accept` may name an option by its wording, which may be mended.
        codes = [option.code for option in value.options or () if value.accepts(option.code)]
        in_effect = {"accept": value.accept and (codes or value.accept)}
        yield from _of_table(value, f"{key}.", {**names, "name": value.name}, in_effect)
    elif isinstance(value, FileTable):
        if key == "story":
            yield entry._replace(value="your own")
        yield from _of_table(value, f"{key}.", names, {})
    elif key == "questions":
        yield entry._replace(value=[question.name for question in value])
        for question in value:
            yield from _of_value(question, f"{key}.{question.name}", field, mark, names)
    elif isinstance(value, list) and (entry.is_text or isinstance(value[0], FileTable)):
        for number, item in enumerate(value, 1):
            yield from _of_value(item, f"{key}.{number}", field, mark, {**names, "number": number})
    else:
        yield entry


def _of_strategy(table: Entry) -> Iterator[Entry]:
    parameters, fields = dict(table.value), {}
    yield table._replace(value=parameters.pop("name"))
    with suppress(ValueError):  # its plug-in has been removed
        fields = strategy_class(table.value["name"]).model_fields
    for name, value in parameters.items():
        yield parameter_entry(name, value, fields.get(name, FieldInfo()))


def _of_formulas(poll: Poll) -> Iterator[Entry]:
    for name, text in (poll.models or {}).items():
        yield Entry(f"models.{name}", f"Formula {name}", text, FieldInfo(default=None))
    yield Entry(f"models.{NEW}", "A new formula", [], FieldInfo(description=HOW_TO_WRITE))


def _types_in(annotation: Any) -> list[Any]:
    return [annotation, *(inner for part in get_args(annotation) for inner in _types_in(part))]
