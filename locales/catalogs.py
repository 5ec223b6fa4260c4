"""Which languages have a catalog, and which one a person gets."""

import logging
import os
from collections.abc import Iterable, Sequence
from functools import cache, partial
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path

from locales.codes import base_language, closeness
from locales.po import UnusableCatalog
from locales.reading import compile_catalog, read_catalog, usable_part

log = logging.getLogger(__name__)
DEFAULT_LANGUAGE = "en"
FOLDER = Path(__file__).parent
FOLDER_SETTING = "BUDGETPOLL_LOCALES"
SHIPPED = (DEFAULT_LANGUAGE, *sorted(path.stem for path in FOLDER.glob("*.po")))
ONE_PER_ALPHABET = (DEFAULT_LANGUAGE, "ar", "he", "ru")


def own_folder() -> Path | None:
    """Where a researcher's catalogs are. Workers inherit the environment, and so find it too."""
    folder = os.environ.get(FOLDER_SETTING)
    return Path(folder) if folder else None


def own_files() -> list[Path]:
    """The researcher's catalogs, without the hidden files that editors and macOS leave."""
    folder = own_folder()
    return sorted(folder.glob("[!.]*.po")) if folder else []


@cache
def own_catalogs() -> dict[str, bytes]:
    """The researcher's catalogs by language, compiled without their faulty messages."""
    if (folder := own_folder()) and not folder.is_dir():
        log.warning("%s names %s, which is no folder.", FOLDER_SETTING, folder)
    compiled = {}
    for path in own_files():
        try:
            language, catalog = read_catalog(path)
        except UnusableCatalog as error:
            log.warning("The catalog %s is not used. %s", path, error)
            continue
        if usable := usable_part(catalog):
            compiled[language] = compile_catalog(usable)
    return compiled


@cache
def languages() -> tuple[str, ...]:
    """English, which the source is written in, and one language per catalog."""
    return in_order([*SHIPPED, *own_catalogs()])


def in_order(codes: Iterable[str]) -> tuple[str, ...]:
    """Sort language codes, each once: English, then by the alphabet."""
    return tuple(sorted(set(codes), key=lambda code: (code != DEFAULT_LANGUAGE, code)))


def has_catalog(language: str) -> bool:
    """Whether the bot has words in this language, or in the one that it is a variety of."""
    return language in languages() or base_language(language) in languages()


def load(language: str) -> NullTranslations:
    """A language's words, compiled in memory so that no build step can leave them stale.

    A message is looked up in the researcher's catalog, then in the shipped one; first for the
    region (pt_BR), then for the language (pt). What none of them has stays in English.
    """
    words = NullTranslations()
    for code in dict.fromkeys([language, base_language(language)]):
        if own := own_catalogs().get(code):
            words.add_fallback(GNUTranslations(BytesIO(own)))
        if (path := FOLDER / f"{code}.po").exists():
            words.add_fallback(GNUTranslations(BytesIO(compile_catalog(read_catalog(path)[1]))))
    return words


def choose_language(preferred: Iterable[str | None], offered: Sequence[str], default: str) -> str:
    """The first preferred language that is offered, in its closest variety.

    Any IETF tag is read, such as pt-br or zh-hant.
    """
    for tag in filter(None, preferred):
        base = base_language(tag)
        if related := [code for code in offered if base_language(code) == base]:
            return max(related, key=partial(closeness, tag))
    return default
