"""What the budget is for, and among which issues it is split."""

from functools import cache
from typing import Annotated, Self

from pydantic import Field, ValidationError, model_validator

from bot.polls.parts.keys import Key, Live
from bot.polls.parts.texts import (
    Description,
    FileTable,
    IssueName,
    Text,
    Title,
    in_language,
    languages_of,
)
from locales import DEFAULT_LANGUAGE, get_translator, in_order, marked
from strategies import MAX_ISSUES, MIN_ISSUES

BUILT_IN = {
    "government": (
        marked("The government's budget"),
        marked("Imagine that you decide how the government divides its money among these issues."),
        marked("Defense"),
        marked("Education"),
        marked("Health"),
        marked("Welfare"),
        marked("Transport"),
    ),
    "municipal": (
        marked("Your city's budget"),
        marked("Imagine that you decide how your city divides its money among these issues."),
        marked("Education"),
        marked("Sanitation"),
        marked("Culture"),
        marked("Welfare"),
        marked("Transport"),
    ),
}

# What else people call these issues when they type a budget.
_SYNONYMS = {
    # Translators: everyday words for the issue Defense, with commas between. Any number will do.
    "Defense": marked("security, army, military"),
    # Translators: everyday words for the issue Education, with commas between.
    "Education": marked("schools"),
    # Translators: everyday words for the issue Health, with commas between.
    "Health": marked("healthcare, medicine, hospitals"),
    # Translators: everyday words for the issue Sanitation, with commas between.
    "Sanitation": marked("cleaning, garbage"),
}


def synonyms(issue: Text) -> list[str]:
    """The other names of a built-in issue, in each language that it is given in."""
    words = _SYNONYMS.get(in_language(issue, DEFAULT_LANGUAGE))
    lists = [get_translator(language).gettext(words) for language in languages_of([issue]) if words]
    return sorted({word.strip() for listed in lists for word in listed.split(",")})


class Story(FileTable):
    """A title, a description and the issues, each in one language or several."""

    title: Annotated[Title, Key("Title", Live.WORDING)]
    description: Annotated[Description | None, Key("Description", Live.WORDING)] = None
    issues: Annotated[
        list[IssueName],
        Field(min_length=MIN_ISSUES, max_length=MAX_ISSUES),
        Key("{noun} {number}", Live.WORDING, group="the {noun}s"),
    ]

    @model_validator(mode="after")
    def _issues_differ(self) -> Self:
        for language in in_order([DEFAULT_LANGUAGE, *languages_of(self.issues)]):
            names = [
                issue if isinstance(issue, str) else issue.get(language) for issue in self.issues
            ]
            folded = [name.casefold() for name in names if name]
            if twice := [name for name in folded if folded.count(name) > 1]:
                raise ValueError(f'two issues are called "{twice[0]}". Give each its own name.')
        return self

    @property
    def texts(self) -> list[Text | None]:
        return [self.title, self.description, *self.issues]


def story_in(name: str, language: str) -> Story:
    """A built-in story. Raises ValidationError if its translation breaks a limit."""
    title, description, *issues = map(get_translator(language).gettext, BUILT_IN[name])
    return Story(title=title, description=description, issues=list(issues))


@cache
def built_in(name: str, spoken: tuple[str, ...] = (DEFAULT_LANGUAGE,)) -> Story:
    """A built-in story in each of these languages. English stands in where a catalog fails."""
    texts = {}
    for language in spoken:
        try:
            texts[language] = story_in(name, language).texts
        except ValidationError:
            texts[language] = story_in(name, DEFAULT_LANGUAGE).texts
    title, description, *issues = (
        dict(zip(spoken, translations, strict=True))
        for translations in zip(*texts.values(), strict=True)
    )
    return Story.model_validate({"title": title, "description": description, "issues": issues})
