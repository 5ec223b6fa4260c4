"""A poll: the keys of a poll file, and what follows from them."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

import strategies
from bot.errors import shorten, suggest
from bot.polls.parts.formulas import checked_formulas
from bot.polls.parts.keys import Key, Live
from bot.polls.parts.money import MAX_TOTAL, Money, known_currency
from bot.polls.parts.own_questions import MAX_QUESTIONS, OwnQuestion, why_key
from bot.polls.parts.panels import Panel
from bot.polls.parts.stories import BUILT_IN, Story, built_in, synonyms
from bot.polls.parts.texts import (
    Consent,
    FileTable,
    Instructions,
    Language,
    Number,
    Text,
    WholeNumber,
    in_language,
    languages_of,
    lower,
)
from locales import DEFAULT_LANGUAGE, Translator, choose_language, get_translator, in_order
from locales.catalogs import SHIPPED, own_catalogs
from strategies.formulas import Formula
from strategies.registry import create_with

BUILT_IN_ISSUES = 3
DEFAULT_RULE = "ladder"
_CODE = re.compile(r"[a-z0-9_]{2,16}")
CODE_RULE = "2 to 16 of a-z, 0-9 and underscore"


def check_code(code: str) -> str:
    """Return a code that a poll may have. Raises ValueError for any other."""
    if not _CODE.fullmatch(code):
        raise ValueError(f'"{shorten(code)}" will not do. Use {CODE_RULE}.')
    if code == "all":
        raise ValueError('"all" stands for every poll in /report all. Choose another code.')
    return code


def _without_thousands(total: Any) -> Any:
    # 12.000 would be 12. Whether the currency allows 750.125 is checked later.
    if isinstance(total, str) and re.search(r"\d[, ]\d{3}\b|\.\d\d0\b", total):
        raise ValueError("write the amount with no mark between its thousands, like 12000.")
    return total


def _check_rule(rule: str) -> str:
    name = re.sub(r"[\s-]+", "_", rule)
    if name not in strategies.AGGREGATION_RULES:
        known = suggest(name, strategies.AGGREGATION_RULES)
        raise ValueError(f'there is no rule "{shorten(rule)}". {known}')
    return name


_Total = Annotated[Number, BeforeValidator(_without_thousands)]
_PollCode = Annotated[
    str, Field(coerce_numbers_to_str=True), BeforeValidator(lower), AfterValidator(check_code)
]


class Alertness(FileTable):
    """A poll's rules on inattention: what counts as such, and what follows from it."""

    max_failures: Annotated[WholeNumber, Key("Failed checks allowed")] = Field(
        0, ge=0, le=strategies.ALERTNESS_CHECKS
    )
    on_fail: Annotated[
        Literal["continue", "end"], BeforeValidator(lower), Key("After failing the checks")
    ] = "continue"
    block: Annotated[bool, Key("Block whoever fails")] = True
    min_seconds: Annotated[Number, Key("Least seconds for an answer")] = Field(0.7, ge=0, le=60)
    distractor: Annotated[
        Literal["far", "near"], BeforeValidator(lower), Key("A check's other option")
    ] = "far"


class Poll(FileTable):
    """A story and a strategy under one code, with every other key of a poll file.

    A key is frozen once someone has begun, unless its `Key` says otherwise.
    """

    code: _PollCode
    story: str | Story
    issues: Annotated[WholeNumber | None, Key("Number of {noun}s")] = Field(
        None, ge=strategies.MIN_ISSUES, le=strategies.MAX_ISSUES
    )
    language: Annotated[Language | None, Key("Default language", Live.FREE)] = None
    languages: Annotated[list[Language] | None, Key("Language limit", Live.FREE)] = Field(
        None, min_length=1
    )
    # Stored with the poll, so that a release with more languages does not change a running study.
    story_languages: Annotated[list[Language], Key("Built-in languages", Live.FREE)] = Field(
        list(SHIPPED)
    )
    consent: Annotated[Consent | None, Key("Consent text", Live.FREE)] = None
    instructions: Annotated[Instructions | None, Key("Instructions", Live.WORDING)] = None
    thanks: Annotated[Instructions | None, Key("Closing text", Live.FREE)] = None
    purpose: Annotated[Literal["research", "decision"], BeforeValidator(lower)] = "research"
    total: Annotated[_Total | None, Key("Amount to divide")] = Field(None, gt=0, le=MAX_TOTAL)
    currency: Annotated[str, AfterValidator(known_currency)] | None = None
    rule: Annotated[str, BeforeValidator(lower), AfterValidator(_check_rule)] | None = None
    display: Annotated[Literal["card", "list"], BeforeValidator(lower), Key("Shown as")] = "card"
    introduction: bool = True
    shuffle_issues: Annotated[bool, Key("Random order of {noun}s")] = False
    # A new poll gets its strategy's numbers of probes and repeats, in make_poll.
    probes: Annotated[WholeNumber, Key("Pairs that test the ideal")] = Field(0, ge=0)
    repeats: Annotated[WholeNumber, Key("Pairs asked again")] = Field(0, ge=0)
    quota: Annotated[WholeNumber | None, Key("Quota", Live.FREE)] = Field(None, ge=1, le=10_000_000)
    reserve_minutes: Annotated[Number, Key("Minutes a place is held", Live.FREE)] = Field(
        30.0, ge=0, le=1440
    )
    listed: Annotated[bool, Key("Offered without a link", Live.FREE)] = False
    recontact: Annotated[bool, Key("Offer future invitations", Live.FREE)] = True
    remind_after_hours: Annotated[Number | None, Key("Hours until a reminder", Live.FREE)] = Field(
        None, gt=0, le=720
    )
    strategy_table: Annotated[dict[str, Any], Key("Type of poll")] = Field(alias="strategy")
    models: Annotated[dict[str, str] | None, BeforeValidator(checked_formulas)] = None
    alertness: Alertness = Alertness()
    panel: Panel = Panel()
    questions: Annotated[list[OwnQuestion] | None, Key("Own questions")] = Field(
        None, max_length=MAX_QUESTIONS
    )

    @field_validator("story", mode="before")
    @classmethod
    def _known_story(cls, story: Any) -> Any:
        if isinstance(story, dict | Story):
            return Story.model_validate(story)
        name = lower(str(story))
        if name not in BUILT_IN:
            raise ValueError(f'there is no story "{shorten(name)}". {suggest(name, BUILT_IN)}')
        return name

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if self.size > len(self.resolved_story.issues):
            raise ValueError(
                f"issues: the story has only {len(self.resolved_story.issues)}. Ask for fewer."
            )
        columns = [question.name for question in self.own_questions]
        columns += [why_key(one.name) for one in self.own_questions if one.recalls_choice]
        if twice := [name for name in columns if columns.count(name) > 1]:
            raise ValueError(f"questions: two would be exported as q_{twice[0]}. Rename one.")
        written = self.written_in
        if not written:
            raise ValueError(
                "story: no language has all the texts. Give each in one same language."
            )
        for language in self.languages or ():
            if language not in written:
                raise ValueError(f"languages: not every text is given in {language}. Add them.")
        if self.default_language not in self.offered:
            raise ValueError(f"language: choose one that the poll has: {', '.join(self.offered)}.")
        return self

    @model_validator(mode="after")
    def _vote_keys_agree(self) -> Self:
        given = {"total": self.total, "rule": self.rule, "purpose": self.is_decision}
        if (keys := [key for key, value in given.items() if value]) and not self.is_exact:
            raise ValueError(
                f"{keys[0]}: this is for a group's vote, with the strategy ideal_only and "
                "exact = true. Choose that, or remove the key."
            )
        if self.total is not None and self.currency is None:
            raise ValueError('total: name its currency too, like currency = "EUR".')
        if self.currency is not None and self.total is None:
            raise ValueError("currency: give the amount to divide too, like total = 12000.")
        if self.money and float(sum(self.money.split([1]))) != self.total:
            raise ValueError(
                f"total: {self.currency} has no such small coin. "
                "Write the amount with no mark between its thousands, like 12000."
            )
        return self

    @property
    def is_exact(self) -> bool:
        """Whether ideals are kept as typed, off the grid of 5 that questions are built on."""
        is_ideal_only = lower(self.strategy_table.get("name")) == "ideal_only"
        return is_ideal_only and self.strategy.parameters["exact"] is True

    @property
    def is_decision(self) -> bool:
        """Whether it is a group's vote, whose members are not spoken to about research."""
        return self.purpose == "decision"

    @property
    def chosen_rule(self) -> str | None:
        """The rule that makes the group's budget, in a poll that has chosen one beforehand."""
        return (self.rule or DEFAULT_RULE) if self.is_exact else None

    @property
    def money(self) -> Money | None:
        """What is divided, if people give amounts rather than percents."""
        return Money(self.total, self.currency) if self.total and self.currency else None

    @cached_property
    def resolved_story(self) -> Story:
        """The story with its texts, also where the poll only names a built-in one.

        A built-in one has each language that the poll names, even if its catalog is gone.
        """
        if not isinstance(self.story, str):
            return self.story
        spoken = [DEFAULT_LANGUAGE, *self.story_languages, *own_catalogs(), *self.named_languages]
        return built_in(self.story, in_order(spoken))

    @property
    def named_languages(self) -> tuple[str, ...]:
        """The languages named in the poll's keys, or in any of the researcher's texts."""
        keys = filter(None, [self.language, *(self.languages or ())])
        return in_order([*keys, *languages_of(self._own_texts)])

    @property
    def _own_texts(self) -> list[Text | None]:
        story = self.story.texts if isinstance(self.story, Story) else []
        asked = [text for question in self.own_questions for text in question.texts]
        return [*story, self.consent, self.instructions, self.thanks, *asked]

    @cached_property
    def size(self) -> int:
        """The number of issues."""
        usual = BUILT_IN_ISSUES if isinstance(self.story, str) else len(self.story.issues)
        return self.issues or usual

    @cached_property
    def strategy(self) -> strategies.Strategy:
        """The strategy, made on demand so that a poll loads after its plug-in is removed."""
        parameters = dict(self.strategy_table)
        return create_with(self.formulas, parameters.pop("name"), parameters)

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        """The poll's own utility models, by name."""
        return {name: Formula(name, text) for name, text in (self.models or {}).items()}

    @property
    def question_count(self) -> int:
        """How many questions about budgets a participant gets, without the practice."""
        return self.strategy.total_questions(self.size) + self.probes + self.repeats

    @property
    def drawing_keys(self) -> dict[str, Any]:
        """The keywords with which `strategies.draw` and `next_question` serve this poll."""
        distractor = self.alertness.distractor
        return {"distractor": distractor, "probes": self.probes, "repeats": self.repeats}

    @cached_property
    def own_questions(self) -> list[OwnQuestion]:
        """The researcher's own questions, in the order asked."""
        return sorted(self.questions or (), key=lambda question: question.when == "after")

    @property
    def written_in(self) -> tuple[str, ...]:
        """The languages in which all of the poll's texts exist."""
        texts = [*self.resolved_story.texts, *self._own_texts]
        tables = [text for text in texts if isinstance(text, dict)]
        if not tables:
            return tuple(self.languages or [self.language or DEFAULT_LANGUAGE])
        return in_order(code for code in tables[0] if all(code in table for table in tables))

    @cached_property
    def offered(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.languages or self.written_in))

    @property
    def default_language(self) -> str:
        return self.language or self.offered[0]

    def translator_for(self, preferred: Iterable[str | None]) -> Translator:
        """The first of a person's languages that is offered, else the poll's default."""
        return get_translator(choose_language(preferred, self.offered, self.default_language))

    def title(self, language: str | None = None) -> str:
        """The story's title in this language, or else in the poll's default."""
        return in_language(self.resolved_story.title, self._spoken(language))

    def issue_names(self, language: str | None = None) -> list[str]:
        """The issues' names in this language, or else in the poll's default."""
        spoken = self._spoken(language)
        return [in_language(issue, spoken) for issue in self.resolved_story.issues[: self.size]]

    @cached_property
    def issue_spellings(self) -> list[list[str]]:
        """Each issue's names in every language of the story."""
        issues = self.resolved_story.issues[: self.size]
        return [
            ([issue] if isinstance(issue, str) else list(issue.values()))
            + (synonyms(issue) if isinstance(self.story, str) else [])
            for issue in issues
        ]

    def can_go_on_in(self, language: str) -> bool:
        """Whether every text after the consent exists in this language, offered or not."""
        asked = [text for question in self.own_questions for text in question.texts]
        texts = [*self.resolved_story.texts, self.instructions, *asked]
        return all(language in text for text in texts if isinstance(text, dict))

    def _spoken(self, language: str | None) -> str:
        is_known = language in self.offered or (language and self.can_go_on_in(language))
        return language if language and is_known else self.default_language

    def as_table(self) -> dict[str, Any]:
        """Every key with its value, so that a later change of a default cannot alter the poll."""
        return self.model_dump(mode="json", exclude_none=True, by_alias=True)

    def as_editable(self) -> dict[str, Any]:
        """The poll's keys, for a researcher to change.

        Without `issues` where it means all of them, so that one added to the story is used, and
        without `story_languages` where it means all of them.
        """
        table = self.as_table()
        if isinstance(self.story, Story) and self.size == len(self.story.issues):
            table.pop("issues", None)
        if tuple(self.story_languages) == SHIPPED:
            del table["story_languages"]
        return table
