"""Words, numbers and direction in one language."""

import re
from functools import cache, cached_property, lru_cache

from babel import Locale
from babel.numbers import format_decimal, format_percent

from locales.catalogs import DEFAULT_LANGUAGE, choose_language, has_catalog, languages, load

RLM = "\u200f"
LRM = "\u200e"
_COMMAND = re.compile(r"(?<!\S)(?=/[a-z])")
_RIGHT_TO_LEFT_LETTER = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")


def marked(message: str) -> str:
    """Put a text in the catalogs now, to be translated where it is used."""
    return message


class Translator:
    """Gives texts and numbers in one language."""

    def __init__(self, language: str) -> None:
        self.language = language
        # Without a catalog the words are English, and so are their numbers and direction.
        self.locale = Locale.parse(language if has_catalog(language) else DEFAULT_LANGUAGE)
        self.right_to_left = self.locale.text_direction == "rtl"
        self._catalog = load(language)
        self.number = lru_cache(512)(self._number)
        self.percent = lru_cache(512)(self._percent)

    @cached_property
    def name(self) -> str:
        """The language's name for itself."""
        name = Locale.parse(self.language).get_display_name() or self.language
        return name[0].upper() + name[1:]

    def gettext(self, message: str, /, **values: str | float) -> str:
        """Translate a message, and fill in its placeholders."""
        return self._fill(self._catalog.gettext(message), values)

    def ngettext(self, singular: str, plural: str, count: int, /, **values: str | float) -> str:
        """Translate a message in the form for `count`, and fill in its placeholders."""
        message = self._catalog.ngettext(singular, plural, count)
        return self._fill(message, {"count": count, **values})

    def direction_mark(self, line: str) -> str:
        """What must open a line so that its first letter cannot turn it around."""
        if self.right_to_left:
            return RLM
        return LRM if _RIGHT_TO_LEFT_LETTER.search(line) else ""

    def keep_commands(self, text: str) -> str:
        """Mark each command, which right-to-left text would show as "start/"."""
        return _COMMAND.sub(LRM, text) if self.right_to_left else text

    def _percent(self, share: float) -> str:
        return format_percent(round(share / 100, 4), locale=self.locale, decimal_quantization=False)

    def _number(self, value: float) -> str:
        return format_decimal(value, locale=self.locale)

    def _fill(self, message: str, values: dict[str, str | float]) -> str:
        return self.keep_commands(message).format_map(
            {name: v if isinstance(v, str) else self.number(v) for name, v in values.items()}
        )


@cache
def get_translator(language: str) -> Translator:
    """The one translator of this language."""
    return Translator(language)


def translator_for(*preferred: str | None) -> Translator:
    """The translator of the first preferred language that has a catalog, else English."""
    return get_translator(choose_language(preferred, languages(), DEFAULT_LANGUAGE))
