"""The kinds of value in a poll file: texts, in one language or several, and numbers."""

import re
import unicodedata
from collections.abc import Iterable
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from bot.errors import shorten
from bot.markup import telegram_length
from locales import get_translator, language_code, languages

Text = str | dict[str, str]
MAX_LINES = 30
_MARKS = re.compile("[\u200b\u200e\u200f\u061c\u202a-\u202e\u2060\u2066-\u2069\ufeff]")


class FileTable(BaseModel):
    """A table of a poll file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def file_keys(cls) -> list[str]:
        """The table's keys, as a poll file spells them."""
        return [field.alias or name for name, field in cls.model_fields.items()]


def without_marks(text: str) -> str:
    """Remove the unseen direction marks that come with pasted or right-to-left text."""
    return _MARKS.sub("", text)


def lower(value: Any) -> Any:
    """Put a typed word in lower case, without marks or outer spaces. Other values stay."""
    return without_marks(value).strip().lower() if isinstance(value, str) else value


def known_language(text: str) -> str:
    """A language's code, from its code or name. It need not have a catalog."""
    text = without_marks(text).strip().lower()
    if text in languages():
        return text
    own_names = (code for code in languages() if get_translator(code).name.lower() == text)
    if code := language_code(text) or next(own_names, None):
        return code
    raise ValueError(
        f'there is no language "{shorten(text)}". Write its English name or its code, '
        f"such as {', '.join(languages())}."
    )


def in_language(text: Text, language: str) -> str:
    """A text's words in one language. A plain text is the same in all."""
    return text if isinstance(text, str) else text[language]


def spellings(text: Text | None) -> list[str]:
    """A text's words in each of its languages."""
    return [text] if isinstance(text, str) else list((text or {}).values())


def languages_of(texts: Iterable[Text | None]) -> set[str]:
    """The languages that any of the texts is given in."""
    return {language for text in texts if isinstance(text, dict) for language in text}


def _clean(text: object, limit: int, lines: int) -> str:
    if not isinstance(text, str):
        raise ValueError('write a text in quotes, or one for each language: {en = "…", he = "…"}.')
    rows = [row.strip() for row in text.replace("\t", " ").strip().splitlines()]
    text = "\n".join(rows)
    length = telegram_length(text)
    if not any(unicodedata.category(character)[0] in "LNPS" for character in text):
        raise ValueError("the text is empty. Write something.")
    if any(unicodedata.category(character) == "Cc" for character in "".join(rows)):
        raise ValueError("the text holds a control character. Type it again.")
    if length > limit:
        raise ValueError(f"the text has {length} characters. Shorten it to {limit}.")
    if len(rows) > lines:
        raise ValueError(f"the text has {len(rows)} lines. Shorten it to {lines}.")
    return text


def _check(value: Any, limit: int, lines: int) -> Text:
    if isinstance(value, dict) and value:
        texts = {known_language(key): _clean(text, limit, lines) for key, text in value.items()}
        if len(texts) < len(value):
            raise ValueError("one language is there twice. Keep one.")
        return texts
    return _clean(value, limit, lines)


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("write a number, or leave the key out.")
    return value


def _at_most(limit: int, lines: int = 1) -> BeforeValidator:
    return BeforeValidator(partial(_check, limit=limit, lines=lines))


# Together these keep the longest possible screen within Telegram's 4,096 characters.
Title = Annotated[Text, _at_most(100)]
IssueName = Annotated[Text, _at_most(32)]
Description = Annotated[Text, _at_most(1000, MAX_LINES)]
Consent = Annotated[Text, _at_most(10_000, 300)]  # a long one takes several messages
QuestionText = Annotated[Text, _at_most(500, 10)]
Label = Annotated[Text, _at_most(40)]  # phones cut a longer button
Instructions = Annotated[Text, _at_most(1000, MAX_LINES)]
Language = Annotated[str, AfterValidator(known_language)]
WholeNumber = Annotated[int, BeforeValidator(_no_truth_value)]
Number = Annotated[float, BeforeValidator(_no_truth_value)]
