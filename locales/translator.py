"""Words, numbers and direction in one language."""

from functools import cache

from babel import Locale
from babel.numbers import format_decimal

from locales.catalogs import load

RLM = "\u200f"
LRM = "\u200e"


def marked(message: str) -> str:
    """Put a text in the catalogs now, to be translated where it is used."""
    return message


class Translator:
    def __init__(self, language: str) -> None:
        self.language = language
        self.locale = Locale.parse(language)
        self.right_to_left = self.locale.text_direction == "rtl"
        self._catalog = load(language)
        self.number = cache(self._number)

    @property
    def name(self) -> str:
        """The language's name for itself."""
        return (self.locale.get_display_name() or self.language).capitalize()

    def gettext(self, message: str, /, **values: str | int) -> str:
        return self._fill(self._catalog.gettext(message), values)

    def ngettext(self, singular: str, plural: str, count: int, /, **values: str | int) -> str:
        message = self._catalog.ngettext(singular, plural, count)
        return self._fill(message, {"count": count, **values})

    def _number(self, value: int) -> str:
        return format_decimal(value, locale=self.locale)

    def _fill(self, message: str, values: dict[str, str | int]) -> str:
        return message.format_map(
            {name: self.number(v) if isinstance(v, int) else v for name, v in values.items()}
        )


@cache
def translator(language: str) -> Translator:
    return Translator(language)
