"""A researcher's own language, from `budgetpoll language new` to a participant's screen."""

import os
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.polls.parts import stories
from bot.polls.reading.one_line import poll_from_arguments
from bot.runtime.logs import _Discreet
from bot.runtime.worker import in_worker
from bot.storage.records import polls
from bot.survey.parsing import vocabulary, words
from locales import catalogs, get_translator, languages, translator_for
from locales.reading import read_catalog
from tests.support.taking import finish, labels

HEADER = 'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=(n > 1);\\n"\n\n'


def start_anew():
    """As a restart of the bot would."""
    for cached in (
        *(catalogs.own_catalogs, languages, get_translator, stories.built_in, polls._parse),
        *(vocabulary.vocabulary, vocabulary._phrases),
    ):
        cached.cache_clear()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("BUDGETPOLL_LOCALES", str(tmp_path / "mine"))
    (tmp_path / "mine").mkdir()
    yield tmp_path / "mine"
    start_anew()


def write(path, translations, encoding="utf-8"):
    entries = (f'msgid "{english}"\nmsgstr "{own}"\n\n' for english, own in translations.items())
    path.write_text(HEADER + "".join(entries), encoding=encoding)
    start_anew()


def language(*arguments):
    start_anew()
    result = CliRunner().invoke(app, ["language", *arguments], catch_exceptions=False)
    return result.exit_code, result.output


def test_a_new_catalog_is_checked_and_never_overwritten(folder):
    assert language("new", "Italian")[0] == 0
    path = folder / "it.po"
    text = path.read_text(encoding="utf-8")
    assert "Translators:" in text
    assert "it" not in languages()  # while it is empty
    text = text.replace('msgid "Back"\nmsgstr ""', 'msgid "Back"\nmsgstr "Indietro"')
    path.write_text(text.replace('msgid "Start"\nmsgstr ""\n', ""), encoding="utf-8")
    status, said = language("check")
    assert (status, '"Start" is missing' in said, '"Back"' in said) == (1, True, False)
    assert '"Confirm": not translated' in said
    assert "added to it: 1." in language("new", "it")[1]
    assert read_catalog(path)[1]["Back"].string == "Indietro"
    assert "Add it with" not in language("check", "it")[1]
    assert "no language" in language("new", "xx")[1]


def test_a_shipped_language_is_copied_whole_to_be_corrected(folder):
    language("new", "he")
    assert language("check") == (0, f"{folder / 'he.po'} (Hebrew): complete.\n")
    write(folder / "he.po", {"Back": "אחורה"})
    hebrew = get_translator("he")
    assert (hebrew.gettext("Back"), hebrew.gettext("Health")) == ("אחורה", "בריאות")
    write(folder / "ar_EG.po", {"Back": "ارجع"})
    assert get_translator("ar_EG").gettext("Health") == get_translator("ar").gettext("Health")
    assert language("check")[0] == 0


async def test_the_folder_is_found_in_dot_env_and_reaches_a_worker(folder):
    write(folder / "pt-br.po", {"Back": "Voltar"}, "utf-16")
    del os.environ["BUDGETPOLL_LOCALES"]
    assert "BUDGETPOLL_LOCALES=" in language("new", "it")[1]
    Path(".env").write_text("BUDGETPOLL_LOCALES=mine\n")
    assert "Portuguese (Brazil)" in language("check")[1]
    assert "pt_BR" in await in_worker(languages)


def test_each_faulty_message_is_named_and_comes_in_english(folder):
    faulty = {
        "Option {letter}": "Option {lettera}",
        "Question {number}: you chose Option {letter}.": "Question {number",
        "To erase your answers, send /forget": "Invii /dimentica",
        words.NUMBERS: "zero: 0; uno: 1",
        words.AFFIXES: "articles: le, -",
    }
    too_long = {"Health": "Sanità" * 7, "Woman": "Donna" * 9}
    write(folder / "it.po", faulty | too_long | {"Back": "Indietro", "Culture": "La cultura"})
    italian = get_translator("it")
    assert italian.gettext("Option {letter}", letter="A") == "Option A"
    assert italian.gettext("Back") == "Indietro"
    assert vocabulary.vocabulary("it").knows("forty")
    made = [
        poll_from_arguments("p1", story, "biennial", ["questions=gender"])
        for story in ("government", "municipal")
    ]
    assert [poll.issue_names("it")[2] for poll in made] == ["Health", "La cultura"]
    assert made[0].questions[0].options[0].text["it"] == "Woman"
    said = language("check")[1]
    assert (said.count(": must "), said.count("Shorten it")) == (5, 2)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (f'{HEADER}msgid "Back"\nmsgstr "Più su"'.encode("cp1252"), "UTF-8"),
        (f'{HEADER}msgid "Back"\nmsgstr "Indietro'.encode(), "Line 5 is broken"),
        (f'{HEADER}msgid "Back"\nmsgstr “Indietro”'.encode(), "straight quotes"),
        (f'{HEADER}msgid "Back"\nmsgid "Start"'.encode(), "Line 5 is out of place"),
        (f'{HEADER}msgid "Back"'.encode(), "middle of a message"),
        (b'"Indietro"', "Line 1 is out of place"),
        (HEADER.replace("n > 1", "1 / n").encode(), "header is broken"),
    ],
    ids=range(7),
)
def test_a_broken_catalog_is_named_and_left_aside(folder, caplog, content, said):
    (folder / "it.po").write_bytes(content)
    status, output = language("check")
    assert (status, said in output) == (1, True)
    assert "it" not in languages()
    logged = _Discreet().format(caplog.records[-1])
    assert said in logged and "it.po" in logged


RULE = '"Plural-Forms: nplurals=2; plural=(n > 1);\\n"'
BACK = 'msgid "Back"\nmsgstr "Più su"\n'
FORMS = 'msgid "a"\nmsgid_plural "{count} a"\nmsgstr[0] "un"\nmsgstr[1] "{count} x"\n'
THREE_FORMS = FORMS + 'msgstr[2] "{count} x"\n'


def saved(header=RULE, body=BACK, forms=FORMS, encoding="utf-8"):
    return f'msgid ""\nmsgstr ""\n{header}\n\n{forms}\n{body}'.encode(encoding)


@pytest.mark.parametrize(
    "content",
    [
        saved(body=f'#, fuzzy\n#~| msgid "Old"\n#~ msgid "Older"\n#~ msgstr "Vieux"\n\n{BACK}'),
        saved(body=f'#------\n#| msgid "Return"\n#: a.py:x \u2068\n{BACK}'),
        saved(forms=THREE_FORMS),
        saved(f'"PO-Revision-Date: 2026-03-01 12:00+02:00\\n"\n{RULE}'),
        saved(f'"POT-Creation-Date: yesterday\\n"\n"Language: Italian (Italy)\\n"\n{RULE}'),
        saved(f'"Content-Type: text/plain; charset=UTF-8"\n"Language-Team: Italiano"\n{RULE}'),
        saved('"Plural-Forms: nplurals=2; plural=n>1"\n"MIME-Version: 1.0\\n"'),
        saved('"Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;\\n"', forms=THREE_FORMS),
        saved(f'"Content-Type: text/plain; charset=ISO-8859-1\\n"\n{RULE}', encoding="latin-1"),
        saved(f'"Content-Type: text/plain; charset=ISO-8859-1\\n"\n{RULE}'),
        saved(body='msgid\t"Back" msgstr"Pi" "ù su"  # checked\n'),
        saved(body='msgid\n"Back"\nmsgstr\n"Pi\\303\\271 s\\x75"'),
        saved(forms=FORMS.replace("msgstr[1]", "msgstr [ 1 ]")).replace(b"\n", b"\r\n"),
    ],
    ids=range(13),
)
def test_a_catalog_is_read_however_a_tool_saves_it(folder, content):
    (folder / "ti.po").write_bytes(content)  # Tigrinya's usual plural rule is RULE
    for _ in ("as it was saved", "with the missing messages added"):
        start_anew()
        own = get_translator("ti")
        assert own.gettext("Back") == "Più su"
        assert [own.ngettext("a", "{count} a", n) for n in (0, 1, 2)] == ["un", "un", "2 x"]
        assert language("new", "ti")[0] == 0


def test_quotes_and_backslashes_in_a_translation_stay(folder):
    write(folder / "it.po", {"Back": 'Dica "indietro"', "Start": r"\"a\\n\"\n\d"})
    italian = get_translator("it")
    assert (italian.gettext("Back"), italian.gettext("Start")) == ('Dica "indietro"', '"a\\n"\n\\d')


@pytest.mark.parametrize(
    ("tag", "offered", "chosen"),
    [
        ("zh-hant", "zh zh_CN zh_HK zh_TW", "zh_TW"),
        ("zh-hans", "zh_TW zh_CN", "zh_CN"),
        ("zh-hk", "zh zh_Hant", "zh_Hant"),
        ("zh", "zh_Hant zh_Hans", "zh_Hans"),
        ("zh-hant", "zh_CN", "zh_CN"),
        ("sr-latn", "sr sr_Latn", "sr_Latn"),
        ("sr", "sr_Latn sr", "sr"),
        ("pt-pt", "pt_BR pt", "pt"),
        ("pt-br", "pt pt_BR", "pt_BR"),
        ("es-419", "es es_419", "es_419"),
        ("fr", "fr_CA fr_FR", "fr_FR"),
    ],
)
def test_a_person_gets_their_script_and_then_their_region(tag, offered, chosen):
    assert catalogs.choose_language([tag], ["en", *offered.split()], "en") == chosen


def test_gettexts_name_for_a_script_is_understood(folder):
    write(folder / "sr@latin.po", {"Back": "Nazad"})
    assert translator_for("sr-latn").gettext("Back") == "Nazad"
    assert "sr@latin.po was there already" in language("new", "sr_Latn")[1]
    assert language("new", "uz@cyrillic")[0] == 0 and (folder / "uz_Cyrl.po").exists()


async def test_a_poll_goes_on_in_english_once_its_catalog_is_gone(folder, lab):
    write(folder / "it_CH.po", {"Start": "Inizia", "Health": "Sanità"})
    await lab.open_poll("p1 government single_peaked num_pairs=1 consent.it_ch=Ciao")
    phone = lab.phone("it-ch")
    assert "Sanità" in (await phone.open("p1")).text
    await phone.tap("Inizia")
    (folder / "it_CH.po").unlink()
    start_anew()
    assert "✓ Confirm" in labels(await phone.send("40 30 30"))
    await phone.tap("Confirm")
    await finish(phone)
    assert lab.stored()[0].outcome == "completed"
    assert "no catalog" in (await lab.researcher.send("/set p1 quota=9")).text


def test_a_fuzzy_translation_is_named_and_not_shown(folder):
    entries = '#, fuzzy\nmsgid "Back"\nmsgstr "Schiena"\n\nmsgid "Health"\nmsgstr "Sanità"\n'
    (folder / "it.po").write_text(HEADER + entries, encoding="utf-8")
    assert '"Back": marked as fuzzy' in language("check", "it")[1]
    italian = get_translator("it")
    assert (italian.gettext("Back"), italian.gettext("Health")) == ("Back", "Sanità")


def test_a_catalog_that_is_missing_or_unusable_is_told_and_never_replaced(folder):
    assert "Begin one with: budgetpoll language new it" in language("check", "it")[1]
    (folder / "it.po").write_text("My notes", encoding="utf-8")
    assert "cannot be used. Line 1" in language("new", "it")[1]
    assert (folder / "it.po").read_text(encoding="utf-8") == "My notes"
    (folder / "it.po").rename(folder / "notes.po")
    assert "Its name is no language's code" in language("check")[1]
