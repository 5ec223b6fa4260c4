"""A researcher's own questions, asked before or after the budgets."""

import re
from collections.abc import Sequence
from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    model_validator,
)

from bot.errors import shorten, suggest
from bot.polls.parts.keys import Key, Live
from bot.polls.parts.own_kinds import KINDS, AnswerForm
from bot.polls.parts.texts import FileTable, Label, QuestionText, Text, WholeNumber, lower
from locales import language_code

OwnAnswer = str | int | float | None  # an option's code, a text or a number; None if skipped
MAX_QUESTIONS, MAX_CHOICES, MAX_SCALE_POINTS = 30, 12, 11
STATA_NAME_LENGTH = 32  # the most that a column's name may have there
_ENDS = "the ends of {name}"


def why_key(name: str) -> str:
    """The key, beside a why question's answer, of the number of the question that it was about."""
    return f"{name}_question"


def _check_name(name: str) -> str:
    if not re.fullmatch("[a-z][a-z0-9_]{0,29}", name):
        raise ValueError(
            f'"{shorten(name)}" will not do. Use up to 30 of a-z, 0-9 and _, a letter first.'
        )
    return name


def _check_kind(kind: str) -> str:
    if kind not in KINDS:
        raise ValueError(f'there is no kind "{shorten(kind)}". {suggest(kind, KINDS)}')
    return kind


class OwnOption(FileTable):
    """One answer to choose: the `code` that is stored, and the `text` that is shown."""

    code: Annotated[str, Key("Export code {number} of {name}")] = Field(
        min_length=1, max_length=40, coerce_numbers_to_str=True
    )
    text: Annotated[Label, Key("Option {number} of {name}", Live.WORDING, "the options of {name}")]

    @property
    def spellings(self) -> set[str]:
        """Its code and its text in every language, without case."""
        texts = [self.text] if isinstance(self.text, str) else self.text.values()
        return {text.casefold() for text in (self.code, *texts)}


class OwnQuestion(FileTable):
    """A question that the researcher wrote, with the keys that a poll file gives it."""

    name: Annotated[str, BeforeValidator(lower), AfterValidator(_check_name)]
    kind: Annotated[str, BeforeValidator(lower), AfterValidator(_check_kind)]
    text: Annotated[QuestionText | None, Key("Question {name}", Live.WORDING, "the questions")] = (
        None
    )
    when: Annotated[
        Literal["before", "after"], BeforeValidator(lower), Key("When {name} is asked")
    ] = "after"
    required: Annotated[bool, Key("Answer to {name} required")] = False
    options: list[OwnOption] | None = Field(None, min_length=2, max_length=MAX_CHOICES)
    min: Annotated[WholeNumber | None, Key("Lowest answer to {name}")] = None
    max: Annotated[WholeNumber | None, Key("Highest answer to {name}")] = None
    low: Annotated[Label | None, Key("Low end of {name}", Live.WORDING, _ENDS)] = None
    high: Annotated[Label | None, Key("High end of {name}", Live.WORDING, _ENDS)] = None
    accept: Annotated[list[Any] | None, Key("Accepted answers to {name}")] = Field(
        None, min_length=1
    )

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        for key in ("options", "min", "max", "low", "high", "accept"):
            if getattr(self, key) is not None and key not in KINDS[self.kind].keys:
                raise ValueError(f"a {self.kind} question takes no {key}. Remove it.")
        if self.text is None and not self.recalls_choice:
            raise ValueError("the question has no text. Add it.")
        if self.recalls_choice and self.when == "before":
            raise ValueError(f'a {self.kind} question shows an answer, so it needs when = "after".')
        if self.form is AnswerForm.OPTION:
            self._check_options()
        else:
            self._check_numbers()
        return self

    def _check_options(self) -> None:
        if self.options is None:
            raise ValueError('a choice needs options, like options = ["Yes", "No"].')
        seen: set[str] = set()
        for option in self.options:
            if twice := seen & option.spellings:
                raise ValueError(f'two options are called "{min(twice)}". Tell them apart.')
            seen |= option.spellings
        for word in map(str, self.accept or ()):
            if word.casefold() not in seen:
                codes = [option.code for option in self.options]
                raise ValueError(
                    f'accept names no option: "{shorten(word)}". {suggest(word, codes)}'
                )

    def _check_numbers(self) -> None:
        points = len(self.points[: MAX_SCALE_POINTS + 1])
        if self.form is AnswerForm.POINT and not 2 <= points <= MAX_SCALE_POINTS:
            raise ValueError(f"a scale has 2 to {MAX_SCALE_POINTS} points. Change min or max.")
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError("min must be below max.")
        match self.accept:
            case None:
                return None
            case [low, high] if {type(low), type(high)} <= {int, float}:
                if -inf < low <= high < inf:
                    return self._check_reachable(low, high)
        raise ValueError("accept is a range: the lowest and the highest number, like [18, 120].")

    def _check_reachable(self, low: float, high: float) -> None:
        is_scale = self.form is AnswerForm.POINT
        least, most = (self.points[0], self.points[-1]) if is_scale else (self.min, self.max)
        if (least is not None and high < least) or (most is not None and low > most):
            raise ValueError("accept lies outside min and max, so nobody could pass. Change it.")

    @property
    def form(self) -> AnswerForm:
        """How it is answered, and what is stored."""
        return KINDS[self.kind].form

    @property
    def recalls_choice(self) -> bool:
        """Whether it asks about one of the person's earlier answers."""
        return KINDS[self.kind].recalls_choice

    @property
    def points(self) -> range:
        """The points of a scale."""
        return range(1 if self.min is None else self.min, (5 if self.max is None else self.max) + 1)

    @property
    def values(self) -> Sequence[str | int]:
        """What its buttons stand for, in order. Empty if the answer is typed."""
        if self.form is AnswerForm.POINT:
            return self.points
        return [option.code for option in self.options or ()]

    @property
    def takes_words(self) -> bool:
        """Whether the answer is free text."""
        return self.form is AnswerForm.WORDS

    @property
    def may_skip(self) -> bool:
        """Whether it offers Skip. One with `accept` never does: that would be a way around it."""
        return not self.required and self.accept is None

    @property
    def texts(self) -> list[Text | None]:
        return [self.text, self.low, self.high, *(option.text for option in self.options or ())]

    def is_in_range(self, number: float) -> bool:
        """Whether a number is within `min` and `max`, where they are set."""
        return (self.min is None or number >= self.min) and (self.max is None or number <= self.max)

    def accepts(self, answer: OwnAnswer) -> bool:
        """Whether an answer passes `accept`, so that the person is not screened out."""
        if self.accept is None:
            return True
        if self.options:
            [chosen] = (option for option in self.options if option.code == answer)
            return any(str(word).casefold() in chosen.spellings for word in self.accept)
        return bool(self.accept[0] <= answer <= self.accept[1])


def with_codes(question: dict[str, Any], language: str) -> dict[str, Any]:
    """Give every option of a question's table its code: by default, its words in this language."""
    options = question.get("options")
    if not isinstance(options, list):
        return question
    return question | {"options": [_with_code(option, language) for option in options]}


def _with_code(option: Any, language: str) -> dict[str, Any]:
    """An option is a text, a text by language, or either under `text`; a table may add `code`."""
    if not isinstance(option, dict):
        option = {"text": str(option) if type(option) in (int, float) else option}
    elif "text" not in option:
        texts = {key: text for key, text in option.items() if key != "code"}
        option = {key: option[key] for key in option.keys() - texts} | {"text": texts}
    text = option["text"]
    if isinstance(text, dict):
        in_default = (one for key, one in text.items() if language_code(key) == language)
        text = next(in_default, None) or next(iter(text.values()), "")
    return {"code": str(text).strip(), **option}
