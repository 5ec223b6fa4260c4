"""Catalogs, language choice, number formats and text direction."""

from locales.catalogs import DEFAULT_LANGUAGE, choose_language, languages
from locales.translator import Translator, marked, translator, translator_for

__all__ = [
    "DEFAULT_LANGUAGE",
    "Translator",
    "choose_language",
    "languages",
    "marked",
    "translator",
    "translator_for",
]
