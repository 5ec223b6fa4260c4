"""What a participant sees: from a question, through its screen and its PNG, and back."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from bot.cards import Undrawable, draw_card
from bot.cards.labels import PT, SMALLEST_TEXT
from bot.cards.layout import Form, lay_out
from bot.cards.text import Typeface
from bot.fonts import RUBIK
from bot.markup import CardColumn
from bot.polls.poll import Poll
from bot.survey.state import Participation, Stage, StoredAnswer
from strategies import Option, Question
from tests.cards.reader import Picture
from tests.cards.samples import HEADINGS, RIGHT_TO_LEFT, names, sample
from tests.support.machine import screen_of

LANGUAGES = list(HEADINGS)
# Issues, options, years, and the names' length. Among them they get every arrangement.
SHAPES = [(3, 2, 1, None), (5, 2, 2, None), (4, 3, 1, None), (5, 8, 1, None), (3, 2, 1, 28),
          (8, 2, 2, 32)]  # fmt: skip


def asked(language, issues=3, options=2, years=1, length=None):
    """A poll, and somebody at its first question. No two budgets are alike."""
    rng = random.Random(f"{language}{issues}{options}")

    def budget():
        cuts = sorted(rng.sample(range(1, 100), issues - 1))
        return tuple(b - a for a, b in itertools.pairwise([0, *cuts, 100]))

    story = {"title": HEADINGS[language].title, "issues": names(language, issues, length)}
    strategy = {"name": "single_peaked"}
    poll = Poll.model_validate({"code": "read", "story": story, "strategy": strategy})
    plans = (tuple(budget() for _ in range(years)) for _ in range(options))
    question = Question("test", tuple(Option("any", plan) for plan in plans))
    progress = {"stage": Stage.QUESTION, "ideal": budget(), "questions": (question,) * 3}
    return poll, Participation(1, 1, 1, 7, language, **progress)


def in_reading_order(language, from_the_left):
    return from_the_left[:: -1 if language in RIGHT_TO_LEFT else 1]


def assert_bar(language, cell):
    """It starts where reading does, and is as long as its share to the pixel."""
    bar = in_reading_order(language, cell.bar)
    assert bar.sum() == pytest.approx(len(bar) * cell.share / 100, abs=1)
    assert bar[: bar.sum()].all()


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_the_picture_says_what_was_asked_with_each_option_over_its_button(language, shape):
    poll, state = asked(language, *shape)
    issues = [name.strip() for name in names(language, shape[0], shape[3])]
    years = HEADINGS[language].years
    screen = screen_of(poll, state)
    picture = Picture(draw_card(screen.card), [*issues, *years])
    assert picture.rows() == list(zip(issues, state.ideal, strict=True))
    seen, buttons = picture.options(), screen.buttons[0]
    assert [option.letter for option in seen] == list("ABCDEFGH"[: shape[1]])
    for number, (option, meant) in enumerate(zip(seen, state.question.options, strict=True)):
        assert option.letter in buttons[number].label
        assert number / len(buttons) <= option.left < option.right <= (number + 1) / len(buttons)
        columns = in_reading_order(language, option.columns)
        assert tuple(tuple(cell.share for cell in column) for column in columns) == meant.years
        assert in_reading_order(language, option.year_labels) == list(years if shape[2] > 1 else ())
    cells = [cell for option in seen for column in option.columns for cell in column]
    assert len({len(cell.bar) for cell in cells}) == 1
    for cell in cells:
        assert_bar(language, cell)


def test_every_share_from_0_to_100_is_read_back():
    card = sample(issues=8, options=8)
    for shares in np.arange(128).reshape(2, 8, 8) % 101:
        options = map(CardColumn, "ABCDEFGH", [(tuple(budget),) for budget in shares.tolist()])
        seen = Picture(draw_card(replace(card, options=tuple(options)))).options()
        cells = [cell for option in seen for cell in option.columns[0]]
        assert [cell.share for cell in cells] == shares.ravel().tolist()
        for cell in cells:
            assert_bar("en", cell)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_foot_names_the_question_and_the_story(language):
    poll, first = asked(language)
    _, _, title, progress = HEADINGS[language]
    numbered = [progress.format(n).replace("12", str(poll.question_count)) for n in (1, 2, 3)]
    answer = StoredAnswer((0, 1), seconds=3, at=0, redone=False)
    for position, expected in enumerate(numbered):
        state = replace(first, position=position, answers=(answer,) * position)
        picture = Picture(draw_card(screen_of(poll, state).card), [*numbered, title])
        assert (picture.progress(), picture.title()) == (expected, title)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_long_title_and_progress_keep_clear_of_the_time_stamp(language):
    card = sample(language)
    card = replace(card, title=f"{card.title} " * 5, progress=f"{card.progress} " * 9)
    # On a screen of 360 the picture is 286 wide, and the stamp is no smaller.
    assert Picture(draw_card(card)).is_blank_under_the_stamp(70 * 316 / 286, 24 * 316 / 286)


def test_a_long_title_ends_with_an_ellipsis():
    title = "The budget of the city for the years that are to come"
    cuts = [title[:end].rstrip() + "…" for end in range(10, len(title))]
    seen = Picture(draw_card(replace(sample(), title=title)), [title, *cuts]).title()
    assert seen in cuts and len(seen) > 25


def test_a_title_that_no_font_has_is_left_out_and_the_card_stays():
    card = sample()
    assert draw_card(replace(card, title="Budget 🏥")) == draw_card(replace(card, title=""))


def test_a_card_stored_without_title_and_progress_has_an_empty_foot():
    picture = Picture(draw_card(replace(sample(), title="", progress="")))
    assert picture.is_blank_under_the_stamp(width=316)


@pytest.mark.parametrize("language", ["en", "he"])
def test_a_rankings_ideal_and_its_issue_are_one_heading_in_the_middle(language):
    typeface = Typeface((RUBIK,), language, language in RIGHT_TO_LEFT)
    form = Form(typeface, names(language, 5), HEADINGS[language][0], tuple("ABCDE"), ())
    for tile in lay_out(form).tiles:
        [name], [label] = tile.name, tile.ideal_label
        left, right = sorted([name, label], key=lambda placed: placed.x)
        assert 0 < right.x - left.x - left.text.width < 6 * PT
        assert left.x < tile.box.center < right.x + right.text.width


def test_a_ranking_keeps_one_picture_through_its_steps():
    poll, state = asked("en", options=4)
    steps = [replace(state, picks=(2, 0, 3)[:count]) for count in range(4)]
    assert len({draw_card(screen_of(poll, step).card) for step in steps}) == 1


@pytest.mark.parametrize("shape", [{}, {"years": 2}, {"options": 5}])
def test_options_with_the_same_shares_look_the_same(shape):
    card = sample(issues=4, **shape)
    card = replace(card, options=(card.options[0],) * len(card.options))
    picture = Picture(draw_card(card), card.year_labels)
    spans = [
        (round(x.left * picture.width), round(x.right * picture.width)) for x in picture.options()
    ]
    has_strip = (picture.blueness[:, spans[0][0] : spans[0][1]] < -10).any(axis=1)
    rows = np.flatnonzero(~has_strip[: picture.foot.start])
    assert len({picture.light[rows, left:right].tobytes() for left, right in spans}) == 1


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_allowed_shape_is_legible_and_none_is_taller_than_wide(language):
    typeface = Typeface((RUBIK,), language, language in RIGHT_TO_LEFT)
    ideal, year_labels, _, _ = HEADINGS[language]
    kinds = [("AB", year_labels), *(("ABCDEFGH"[:count], ()) for count in range(2, 9))]
    for issues, length, (letters, years) in itertools.product(range(2, 9), [None, 15, 32], kinds):
        layout = lay_out(Form(typeface, names(language, issues, length), ideal, letters, years))
        assert layout.height <= (265 if issues <= 5 else 316) * PT
        assert layout.cell.number_size >= SMALLEST_TEXT
        for tile in layout.tiles:
            for label in tile.name:
                assert label.text.size >= SMALLEST_TEXT
                assert tile.box.x < label.x < label.x + label.text.width < tile.box.right
        for option in layout.options:
            for one, other in itertools.combinations(option.year_labels, 2):
                is_apart = one.x + one.text.width < other.x or other.x + other.text.width < one.x
                assert is_apart or abs(one.baseline - other.baseline) >= SMALLEST_TEXT


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_fullest_card_is_under_the_size_at_which_telegram_spaces_uploads(language):
    assert len(draw_card(sample(language, issues=8, options=8, length=32))) < 100_000


def test_what_would_not_be_legible_is_refused_with_its_cause():
    with pytest.raises(Undrawable, match="fewer options"):
        draw_card(sample(options=8, years=2))
    with pytest.raises(Undrawable, match=r'"ШШШ+" is too long'):
        draw_card(replace(sample(issues=2), issues=("Health", "Ш" * 32)))
    with pytest.raises(Undrawable, match="no room"):
        draw_card(replace(sample(), ideal=CardColumn("x" * 80, ((50, 30, 20),))))
    with pytest.raises(Undrawable, match="years' labels"):
        draw_card(replace(sample(years=2), year_labels=("x" * 30, "y")))


def test_texts_of_no_width_do_not_cost_the_card():
    card = replace(sample(issues=2, years=2), issues=("\u200d", "\xad"), year_labels=("\xad",) * 2)
    assert draw_card(replace(card, ideal=CardColumn("\xad", ((50, 50),)))).startswith(b"\x89PNG")


def test_a_pile_of_accents_stays_inside_the_picture():
    card = replace(sample(issues=2), issues=("a" + "\u0301" * 31, "b"))
    assert len(Picture(draw_card(card)).options()) == 2
