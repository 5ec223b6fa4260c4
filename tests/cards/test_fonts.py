"""Cards and charts in scripts that Rubik lacks, from the shipped fonts and from one's own."""

import os
import re
import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTCollection, TTFont

from bot.cards import Undrawable, card_cautions, draw_card
from bot.cards.breaks import clusters
from bot.cards.caution import _fault_of
from bot.cards.drawing import _typeface
from bot.cards.fonts import fonts_for, load, missing_letter
from bot.cards.text import Typeface, shape
from bot.errors import Problem
from bot.fonts import RUBIK, fallback_files
from bot.polls.poll import Poll
from bot.reports.document import Chart
from bot.reports.export.images import write_charts
from bot.reports.sections import plots
from bot.settings import export_folders
from strategies import pair
from tests.cards.reader import Picture
from tests.cards.samples import sample
from tests.cards.scripts import STORIES

SHIPPED = [language for language, story in STORIES.items() if story.font]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty folder, which .env names."""
    monkeypatch.chdir(tmp_path)
    Path(".env").write_text("BUDGETPOLL_FONTS=mine")
    Path("mine").mkdir()
    with patch.dict(os.environ):
        yield tmp_path / "mine"
    restart()


def restart():
    """Forget which letters the fonts have, since a process keeps one set of fonts for life."""
    for remembered in fonts_for, missing_letter, _typeface, _fault_of:
        remembered.cache_clear()


def write_font(path, weight=400):
    """A font in which every letter of the Chinese story is a block."""
    pen = T2CharStringPen(1000, None)
    pen.moveTo((100, 0))
    for corner in (900, 0), (900, 700), (100, 700):
        pen.lineTo(corner)
    pen.closePath()
    font, glyphs = FontBuilder(1000, isTTF=False), [".notdef", "block"]
    font.setupGlyphOrder(glyphs)
    font.setupCharacterMap({ord(c): "block" for c in str(STORIES["zh"]) if not c.isascii()})
    font.setupCFF("Blocks", {}, dict.fromkeys(glyphs, pen.getCharString()), {})
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 100)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Blocks", "styleName": "Regular", "psName": "Blocks"})
    font.setupOS2(usWeightClass=weight)
    font.setupPost()
    font.save(path)
    if path.suffix.lower() == ".ttc":
        collection = TTCollection()
        collection.fonts = [TTFont(path)]
        collection.save(path)


def card_in(language, **shape):
    story, card = STORIES[language], sample(issues=5, **shape)
    ideal = replace(card.ideal, label=story.ideal)
    return replace(card, language=language, issues=story.issues, title=story.title, ideal=ideal)


def fonts_of(text, card):
    """The files that draw a text on a card with these other texts."""
    fonts = fonts_for(frozenset(clusters(text + card)))
    used = {glyph.font for glyph in shape(text, Typeface(fonts, "en", False)).glyphs}
    return {
        font.name.removesuffix("-Regular.ttf") for font in fonts if load(font, "Regular") in used
    }


def chart_of(issues, folder):
    draw = partial(plots.budgets, rows={"Mean": [100 / len(issues)] * len(issues)}, issues=issues)
    document = SimpleNamespace(charts=[Chart("Budget", "", draw, 3)], warning="", source="")
    (picture,) = write_charts(document, folder)
    return picture.svg.read_text("utf-8")


@pytest.mark.parametrize("language", SHIPPED)
def test_each_shipped_script_gets_cards_with_all_its_letters_in_one_font(language):
    for kind in {}, {"years": 2}, {"options": 8}:
        card = card_in(language, **kind)
        assert draw_card(card) != draw_card(replace(card, title=""))
    story = STORIES[language]
    letters = "".join(story.issues).translate(dict.fromkeys(map(ord, " ()")))
    assert fonts_of(letters, "AB 50%") == {story.font}


@pytest.mark.parametrize(
    ("text", "others", "expected"),
    [
        ("Health 50%", "חינוך", {"Rubik"}),
        ("Health 50%", "Y tế", {"NotoSans"}),  # which has the whole card
        ("صحت", "الدفاع", {"Rubik"}),
        ("صحت", "Health بہبود", {"NotoSansArabic"}),  # no font has it all; this has the script
        ("VAT ภาษี", "", {"Rubik", "NotoSansThai"}),
    ],
)
def test_a_card_keeps_to_one_font_or_else_each_script_does(text, others, expected):
    assert fonts_of(text, others) == expected


@pytest.mark.parametrize("name", ["blocks.otf", "family/BLOCKS.TTC"])
def test_a_font_of_ones_own_reaches_cards_and_charts(folder, name):
    with pytest.raises(Undrawable):
        draw_card(card_in("zh"))
    (folder / "family").mkdir()
    write_font(folder / name)
    (folder / "._blocks.otf").write_text("what macOS leaves")
    export_folders()
    restart()
    picture = Picture(draw_card(card_in("zh")))
    assert not picture.is_blank_under_the_stamp(width=240)  # it has the title
    assert "Blocks-" in chart_of(STORIES["zh"].issues, folder.parent / "charts")


def test_of_a_family_the_regular_font_is_tried_first(folder):
    for name, weight in ("Black", 900), ("Regular", 400), ("Light", 300):
        write_font(folder / f"{name}.otf", weight)
    export_folders()
    assert [font.stem for font in fallback_files()[-3:]] == ["Regular", "Light", "Black"]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (shutil.rmtree, "mine is no folder"),
        (lambda folder: (folder / "fonts.zip").touch(), "holds no font.*unpacked"),
        (lambda folder: (folder / "a.ttf").touch(), "a.ttf is damaged"),
        (lambda folder: (folder / "a.ttf").write_text("<html>"), "a.ttf is damaged"),
        (lambda folder: (folder / "a.ttf").write_bytes(RUBIK.read_bytes()[:90_000]), "damaged"),
        (lambda folder: (folder / "a.ttf").symlink_to("gone"), "cannot read .*a.ttf"),
    ],
)
def test_a_bad_folder_or_file_is_named_at_the_start(folder, spoil, cause):
    spoil(folder)
    with pytest.raises(Problem, match=f"^BUDGETPOLL_FONTS: .*{cause}"):
        export_folders()


def test_a_chart_has_every_shipped_script(tmp_path):
    stories = [STORIES[language] for language in ("hi", "bn", "ur", "am", "th", "my")]
    svg = chart_of([story.issues[-1] for story in stories], tmp_path)
    assert all(f"{story.font}-Regular-" in svg for story in stories)
    assert "LastResort" not in svg  # Matplotlib's boxes


@pytest.mark.parametrize(
    ("title", "issue", "caution"),
    [
        ("Budget", "教育", 'come as lists. No font has "教" .U.6559.* set BUDGETPOLL_FONTS'),
        ("Budget", "Health 🏥", 'come as lists. No font has "🏥".* Leave it out'),
        ("Budget 💰", "Health", 'will not name the story. No font has "💰"'),
    ],
)
def test_the_caution_names_the_missing_letter_and_the_fix(title, issue, caution):
    story = {"title": title, "issues": [issue, "Roads"]}
    poll = Poll.model_validate(
        {"code": "a1", "story": story, "strategy": {"name": "single_peaked"}}
    )
    (found,) = card_cautions(poll, [pair({"near": (60, 40), "far": (90, 10)})])
    assert re.match(f"In English.*{caution}", found)
