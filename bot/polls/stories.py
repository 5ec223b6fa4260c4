"""What the budget is for, and among which issues it is split."""

from functools import cache
from typing import Annotated, Self

from pydantic import Field, model_validator

from bot.polls.texts import Description, IssueName, Table, Text, Title
from locales import languages, marked, translator

MIN_ISSUES, MAX_ISSUES = 2, 8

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


class Story(Table):
    title: Title
    description: Description | None = None
    issues: Annotated[list[IssueName], Field(min_length=MIN_ISSUES, max_length=MAX_ISSUES)]

    @model_validator(mode="after")
    def _issues_differ(self) -> Self:
        for language in languages():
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


@cache
def built_in(name: str) -> Story:
    title, description, *issues = (
        {language: translator(language).gettext(text) for language in languages()}
        for text in BUILT_IN[name]
    )
    return Story(title=title, description=description, issues=list(issues))
