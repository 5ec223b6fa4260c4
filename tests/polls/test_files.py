import codecs

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from bot.errors import Problem
from bot.polls.reading.files import parse, read_poll, write_poll
from bot.polls.reading.validation import make_poll

FILE = """\
code = "city26"
listed = true
consent = {en = '''One.
Two.''', he = "אחת"}

[story]
title = {en = "Café", he = "קפה"}
issues = ["A", {en = "Beans", he = "פולים"}, "C"]

[strategy]
name = "model_comparison"
models = ["kl", "l1"]

[alertness]
on_fail = "end"

[panel.completed]
url = "https://panel.example/status?userID={panel_id}&status=finish"
code = "C1A2B3"
"""
SHOUTED = {"code": "CODE", "city26": "City26", "true": "TRUE", "[story]": "[Story]", "he =": "HE ="}


def shouted(text):
    for word, loud in (SHOUTED | {'"end"': '"End"', '"kl"': '"KL"', "model_c": "Model_C"}).items():
        text = text.replace(word, loud)
    return text


@pytest.mark.parametrize(
    "content",
    [
        FILE.encode("utf-8-sig"),
        FILE.encode("utf-16"),
        codecs.BOM_UTF16_BE + FILE.encode("utf-16-be"),
        FILE.encode("utf-16-le"),
        FILE.encode("utf-32"),
        FILE.replace("\n", "\r\n").encode(),
        FILE.replace("\n", "\r").encode(),
        shouted(FILE).encode(),
        f"Here's the poll:\n\n```toml\n{FILE}```\nGood luck!".encode(),
        f"```toml\n{FILE}".encode(),
        FILE.replace("\n[", "\n\u200f[").replace(', he = "', ',\xa0he = \u200e"').encode(),
        FILE.replace('"city26"', '"\u200ecity26"').replace('"kl"', '"kl\u200f"').encode(),
        FILE.replace('"C1A2B3"', '"“C1A2B3”"').replace("model_c", "model-c").encode(),
        FILE.replace("he =", "Hebrew =").encode(),
    ],
    ids=range(14),
)
def test_a_file_reads_the_same_however_it_was_saved(content):
    poll = read_poll(content)
    assert poll == read_poll(FILE.encode())
    assert (poll.code, poll.listed, poll.offered) == ("city26", True, ("en", "he"))
    assert (poll.consent["en"], poll.issue_names("he")) == ("One.\nTwo.", ["A", "פולים", "C"])
    assert poll.panel.completed.code == "C1A2B3"


def test_a_written_poll_reads_back_with_its_defaults_spelt_out():
    poll = read_poll(FILE.encode())
    assert "num_pairs = 10" in write_poll(poll)
    assert read_poll(write_poll(poll).encode()) == poll


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("listed", "listd", "listd: there is no such key. Did you mean listed?"),
        ("on_fail", "onfail", "alertness.onfail: there is no such key. Did you mean on_fail?"),
        ("title", "titel", "story.titel: there is no such key"),
        ("panel.completed", "panel.complete", "Did you mean completed?"),
        ("url =", "link =", "panel.completed.link: there is no such key"),
        ('on_fail = "end"', "quota = 3", "alertness.quota: this key belongs at the top"),
        ("listed = true", "min_seconds = 0", "min_seconds: this key belongs under [alertness]"),
        ('"l1"]', '"l1"]\nquota = 3', "strategy.quota: this key belongs at the top"),
        ('"end"', '"stop"', "alertness.on_fail: the value should be 'continue' or 'end'"),
        ("listed = true", "quota = true", "quota: write a number"),
        ("listed = true", "quota = 0", "quota: the value should be greater than or equal to 1"),
        ("listed = true", "issues = 4", "issues: the story has only 3"),
        ("listed = true", 'language = "ru"', "language: choose one that the poll has: en, he"),
        ("listed = true", "listed = true\nListed = false", "listed: this key is there twice"),
        ("listed = true", "listed = true\nlisted = false", "Give each key and each [heading] once"),
        ("[alertness]", "[story]", "Give each key and each [heading] once"),
        ("listed = true", "```\n```\n```\n```", "several Markdown code blocks"),
        ("listed = true", "x = " + "[" * 8 + "]" * 8, "x.1.1.1.1.1.1: no key lies this deep"),
        ("listed = true", "x = " + "[" * 5000, "too deeply nested"),
        ("listed = true", "quota = " + "9" * 5000, "A value is too long"),
        ("true", "yes", "line 2"),
        ('"city26"', "“city26”", "straight quotes"),
        (FILE, "", "The file is empty"),
        ('code = "city26"', "", "code: this key is missing"),
        ('name = "model_comparison"', "", "strategy.name: name a strategy"),
        ('"C"]', '"a"]', 'two issues are called "a"'),
        ('"C"]', f'"{"😀" * 17}"]', "story.issues.3: the text has 34 characters. Shorten it to 32"),
        ('"C"]', '"\\u200f "]', "story.issues.3: the text is empty"),
        ('"C"]', '"a\\u0000"]', "control character"),
        ('he = "קפה"', 'il = "קפה"', 'story.title: there is no language "il"'),
        ('he = "קפה"', 'he = "קפה", iw = "קפה"', "one language is there twice"),
        ('"city26"', '"city26”', "straight quotes"),
        ('"city26"', '“city26"', "straight quotes"),
        ('"C"]', '"C”]', "straight quotes"),
        ('"city26"', '"""city26”””', "from line 1 to the end"),
        ('"city26"', '"city26', "never closed"),
        ('"Café"', '"The "best" café"', "needs a backslash"),
        ('code = "C1A2B3"', 'code = "a “b”" 3', "A poll file is TOML"),
        ("listed = true", "a." * 45_000 + "a = 1", "Line 2: a key has at most 6 parts"),
        ("[alertness]", "[" + "'a' .\u200f " * 8000 + "a]", "at most 6 parts"),
        ("listed = true", "x = {" + '"a".' * 20_000 + "a = 1}", "at most 6 parts"),
        ('code = "city26"', "{\\rtf1\\ansi", "rich text"),
        ('code = "city26"', "PK\x03\x04", ".docx"),
        ('{en = "Café", he = "קפה"}', '{ru = "Кафе"}', "no language has all the texts"),
        ("panel.example", "localhost", "panel.completed.url: Telegram takes only"),
        ("panel.example", "{host}.example", "no placeholder there"),
        ("{panel_id}", "{panelid}", "placeholder is {panel_id}"),
        ("{panel_id}", "{{%ID%}}", "stray braces"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_reported_with_its_place_and_fix(old, new, said):
    with pytest.raises(Problem) as refusal:
        read_poll(FILE.replace(old, new).encode())
    assert said in str(refusal.value)


def test_an_acronyms_quote_is_read_and_texts_stay_as_written():
    assert read_poll(FILE.replace("פולים", 'צה"ל').encode()).issue_names("he")[1] == 'צה"ל'
    text = "```\nTRUE a.b.c.d.e.f.g.h\xa0\u200f“x” # y\n```"
    assert read_poll(FILE.replace("One.\nTwo.", text).encode()).consent["en"] == text


TRICKY = ['"', "'", "\\", "\n", "#", "```", "א", ".a.a.a", "True", "\u200f", "\xa0", "\t", " "]


@given(st.lists(st.lists(st.sampled_from(TRICKY)).map("".join)), st.booleans())
def test_valid_toml_keeps_its_meaning(texts, multiline):
    table = {"list": texts} | {f"k{text}": text for text in texts}
    assert parse(tomli_w.dumps(table, multiline_strings=multiline)) == table


def test_a_legacy_code_page_is_refused_not_guessed():
    with pytest.raises(Problem, match=r"Line 4 .* UTF-8"):
        read_poll(FILE.replace("é", "e").encode("cp1255"))


VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.dates(),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["en", "name", "url", "title", "completed", "x"]), inner)
    ),
    max_leaves=5,
)
KEYS = st.sampled_from([*read_poll(FILE.encode()).as_table(), "quota", "languages", "instructions"])


@given(KEYS, VALUES)
def test_any_value_gives_a_poll_that_reads_back_or_a_problem(key, value):
    table = read_poll(FILE.encode()).as_table() | {"strategy": {"name": "biennial"}, key: value}
    try:
        poll = make_poll(table)
    except Problem as problem:
        assert str(problem)
    else:
        assert read_poll(write_poll(poll).encode()) == poll
