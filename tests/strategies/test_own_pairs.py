"""Own pairs: the strategy, its sheet and its finding."""

import pytest

from bot.errors import Problem
from bot.polls.editing.cautions import filter_caution
from bot.polls.reading.one_line import poll_from_arguments
from bot.polls.reading.pairs import example_pairs, read_pairs, write_pairs
from bot.reports.sections.findings import finding
from bot.simulation import Crowd, simulate
from bot.storage import connection
from strategies import Unsuitable, create, draw, straight_lined
from tests.support.answers import analyse
from tests.support.strategies import by_role, preferring

PAIRS = "50 30 20,20 30 50; +10 -5 -5,-10 +5 +5"
ISSUES = ["Defense", "Education", "Health"]


def poll_of(pairs):
    return poll_from_arguments("p1", "government", "own_pairs", [f"pairs={pairs}"])


def test_an_option_is_a_budget_or_a_shift_and_may_be_the_ideal():
    strategy = create("own_pairs", pairs=[["50 30 20", [20, 30, 50]], ["10 -5 -5", "0 0 0"]])
    tests = [x for x in draw(strategy, (50, 30, 20), 0) if x.kind == "test"]
    assert {x.tags["own_pair"]: by_role(x) for x in tests} == {
        1: {"first": (50, 30, 20), "second": (20, 30, 50)},
        2: {"first": (60, 25, 15), "second": (50, 30, 20)},
    }
    answers = [preferring(x, "first" if x.tags["own_pair"] == 2 else "second") for x in tests]
    assert strategy.score((50, 30, 20), tests, answers) == {"own_pair_1": 0, "own_pair_2": 1}


@pytest.mark.parametrize(
    ("ideal", "reason"), [((50, 50, 0), "impossible_shift"), ((40, 30, 30), "options_coincide")]
)
def test_an_ideal_that_breaks_a_pair_is_screened_out(ideal, reason):
    with pytest.raises(Unsuitable, match=reason):
        draw(create("own_pairs", pairs="+10 -5 -5, 50 25 25"), ideal, 0)


def test_the_reply_says_which_pair_turns_away_how_many():
    caution = filter_caution(poll_of(f"{PAIRS}; 0 0 0, 40 30 30"))
    assert "Pair 1" not in caution
    assert "Together they turn away 79." in caution
    assert "Pair 2 turns away 78 of the 231 possible ideals, and none of the people" in caution
    assert caution.startswith("Pair 3 turns away 1 of the 231 possible ideals, and 30% of")


def test_one_letter_in_two_pairs_is_luck_unless_the_checks_have_it_too():
    shown = draw(create("own_pairs", pairs=PAIRS), (40, 30, 30), 0)
    attentive = [preferring(x, "ideal") if x.kind == "alertness" else (0, 1) for x in shown]
    assert not straight_lined(shown, attentive)
    assert straight_lined(shown, [(0, 1)] * len(shown))


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        (f"{PAIRS}; 50 30 25, 20 30 50", "pair 3, 50 30 25 sums to 105"),
        ("+10 -5 0, 20 30 50", "a shift sums to 0"),
        ("50 30 20, 50 50", "each option needs 3 shares"),
        ("50 30 20, 50 30 20", "the same"),
        (f"{PAIRS}; 20 30 50, 50 30 20", "use repeats"),
        ("50 50, 60 40", "2 shares, but the poll has 3 issues"),
        ("+60 -60 0, -60 +60 0", "Make them smaller"),
        ("; ".join(f"{n} {100 - n} 0, 0 0 0" for n in range(51)), "1 to 50 pairs"),
    ],
)
def test_a_mistake_names_its_pair(pairs, message):
    with pytest.raises(Problem, match=message):
        poll_of(pairs)


@pytest.mark.parametrize(
    "sheet",
    [
        "50\t30\t20\t20\t30\t50\n10\t-5\t-5\t-10\t5\t5",
        "50 30 20 20 30 50\n\n+10 −5 −5 −10 +5 +5",
        "50 30 20, 20 30 50\n+10 -5 -5, -10 +5 +5",
        "My pairs\nPair;A;B\n1;50/30/20;20/30/50\n2;+10 -5 -5;-10 +5 +5",
        "pair A 1 A 2 A 3 B 1 B 2 B 3\n1 50 % 30% 20.0 20 30 50\n2 10 -5 -5 -10 5 5",
        'A,B\n"50,30,20","20,30,50"\n"10, -5, -5","-10,5,5"',
    ],
)
def test_cells_are_read_however_they_come(sheet):
    assert read_pairs(sheet, ISSUES) == PAIRS


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("5O 30 20 20 30 50\n10 -5 -5 -10 5 5", 'Row 1: "5O" is not a number'),
        ("A,B\n5O/3O/2O,2O/30/50\n10 -5 -5,-10 5 5", 'Row 2: "5O" is not a number'),
        ("A,B\n\n50 30 20,20 30", "Row 3: it has 5 numbers"),
        ("0,5;0,3;0,2;0,2;0,3;0,5", "Row 1: .* is not whole percents"),
        ("Health,Defense,Education,Health,Defense,Education\n50,30,20,20,30,50", "this order"),
        ("Hello", "rows of numbers"),
    ],
)
def test_a_bad_row_is_named(sheet, message):
    with pytest.raises(Problem, match=message):
        read_pairs(sheet, ISSUES)


@pytest.mark.parametrize("size", range(2, 9))
def test_the_template_can_be_sent_back_as_it_is(size):
    issues, pairs = [f"{n}" for n in range(2020, 2020 + size)], example_pairs(size)
    strategy = create("own_pairs", pairs=read_pairs(write_pairs(pairs, issues).decode(), issues))
    strategy.check_size(size)
    assert list(strategy.pairs) == pairs


def test_pairs_with_opposite_favourites_are_both_found(tmp_path):
    poll = poll_of("+5 -5 0, +15 -15 0; +15 0 -15, +5 0 -5; +5 -5 0, -5 +5 0")
    with connection.writing(tmp_path / "bot.db") as db:
        simulate(db, poll, Crowd(12, {"l1": 1}, 0), 1_800_000_000)
    [analysis] = analyse(tmp_path / "bot.db", "p1")
    found = finding(analysis)
    assert len(analysis.study.counted) == 12
    assert found.answer == "There is a clear favourite in 2 of the 3 pairs."
    assert "In pair 2, 100% chose +5/0/-5 over +15/0/-15" in found.figure
