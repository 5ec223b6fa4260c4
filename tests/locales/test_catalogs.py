import re
from functools import cache
from gettext import c2py
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import read_po

import bot
from locales import catalogs, choose_language, get_translator, languages
from locales.reading import fault_of

TRANSLATED = languages()[1:]


@cache
def source_messages():
    found = extract_from_dir(
        Path(bot.__file__).parent, keywords=DEFAULT_KEYWORDS | {"marked": None}
    )
    return {message for _, _, message, _, _ in found}


def catalog(language):
    with (catalogs.FOLDER / f"{language}.po").open("rb") as file:
        return read_po(file)


def slots(text):
    """Placeholders and commands: what a translation must keep."""
    names = {name for _, name, _, _ in Formatter().parse(text) if name is not None}
    return names | set(re.findall(r"(?<!\S)/[a-z]+", text))


@pytest.mark.parametrize("language", TRANSLATED)
def test_a_catalog_has_every_message_and_no_other(language):
    entries = catalog(language)
    assert {entry.id for entry in entries if entry.id} == source_messages(), "run: make catalogs"
    assert not entries.obsolete


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_translation_is_there_and_keeps_its_placeholders(language):
    entries = catalog(language)
    assert [
        entry.id for entry in entries if entry.id and fault_of(entry, entries.num_plurals)
    ] == []
    form_of = c2py(entries.plural_expr)
    forms_used = [form_of(count) for count in range(200)]
    for entry in filter(lambda entry: entry.id, entries):
        assert not entry.fuzzy, entry.id
        if not entry.pluralizable:
            assert entry.string, entry.id
            assert slots(entry.string) == slots(entry.id), entry.id
            continue
        assert len(entry.string) == entries.num_plurals, entry.id
        for form, text in enumerate(entry.string):
            spelt_out = {"count"} if forms_used.count(form) == 1 else set()
            assert text, entry.id
            assert slots(text) | spelt_out == slots(entry.id[1]), entry.id


@pytest.mark.parametrize(
    ("wishes", "chosen"),
    [
        ([None, "iw"], "he"),
        ([None, "en-US"], "en"),
        (["he", "en"], "he"),
        (["ar", "en"], "en"),
        ([None, "pt-br"], "ru"),
        ([None, None], "ru"),
    ],
)
def test_the_first_wish_on_offer_wins(wishes, chosen):
    assert choose_language(wishes, ["en", "he", "ru"], "ru") == chosen


def test_a_region_gets_its_own_catalog_or_the_nearest():
    def chosen(tag, *offered):
        return choose_language([tag], ["en", *offered], "en")

    assert [chosen(tag, "pt_BR", "pt") for tag in ("pt-br", "pt", "pt-PT")] == ["pt_BR", "pt", "pt"]
    assert chosen("pt", "pt_BR") == "pt_BR"
    assert chosen("zh-hant-TW", "zh_Hans", "zh_Hant") == "zh_Hant"


def test_plurals_and_numbers_follow_the_language():
    minutes = ("It takes about {count} minute.", "It takes about {count} minutes.")
    endings = [get_translator("ru").ngettext(*minutes, n).split()[-1] for n in (1, 3, 11, 21)]
    assert endings == ["минуту.", "минуты.", "минут.", "минуту."]
    assert "دقيقتين" in get_translator("ar").ngettext(*minutes, 2)
    assert [get_translator(code).percent(40) for code in ("en", "ru")] == ["40%", "40\xa0%"]


def test_every_share_is_written_exactly():
    assert [get_translator("en").percent(n) for n in range(101)] == [f"{n}%" for n in range(101)]
