"""Own pairs have no one headline, so every figure must say which pair it is of."""

from bot.polls.reading.validation import make_poll
from bot.reports.kinds.all_polls import all_polls_document
from bot.reports.kinds.comparison import Comparison
from bot.reports.kinds.poll import poll_document
from bot.reports.sections.exclusions import WITH_FAILED
from bot.survey.state import Outcome
from strategies.questions import OWN_PAIR
from tests.support.answers import GENDER, analyse, fill, person, table
from tests.support.strategies import preferring

PAIRS = [["50 30 20", "20 30 50"], ["+10 -5 -5", "-10 +5 +5"]]


def choosing(*roles, **facts):
    """Someone who chooses these options, by the pairs' numbers."""
    return person(
        lambda asked: [preferring(x, roles[x.tags[OWN_PAIR] - 1]) for x in asked], **facts
    )


def add(database, code="p1", pairs=PAIRS):
    """Pair 1 is a draw, and all who count choose the second option of pair 2."""
    strategy = {"name": "own_pairs", "pairs": pairs}
    keys = {"code": code, "story": "government", "strategy": strategy, "questions": [GENDER]}
    people = [
        choosing(role, "second", own_answers={"gender": gender})
        for role, gender in [("first", "woman"), ("second", "man")] * 6
    ]
    failed = [choosing("first", "first", outcome=Outcome.FAILED_ALERTNESS)] * 4
    fill(database, make_poll(keys), people + failed)


def test_each_pair_has_its_figure_with_those_who_failed(database):
    add(database)
    report = poll_document(*analyse(database, "p1", by="gender"))
    [figures] = (x for x in report.items if getattr(x, "title", "") == "The main figures")
    assert [(row[0][:6], str(row[1])) for row in figures.rows] == [
        ("Pair 1", "50.0%"),
        ("With t", "62.5%"),
        ("Pair 2", "0.0%"),
        ("With t", "25.0%"),
    ]
    assert any("allowing for 2 tests" in line for line in report.findings)


def test_among_polls_no_pair_gets_the_figure_of_another(database):
    add(database)
    add(database, "p2")
    rows = table(all_polls_document(analyse(database, "p1", "p2")), "Each poll's main figure")
    assert next(iter(rows)).startswith("p1: Pair 2") and WITH_FAILED not in rows


def test_a_comparison_says_that_it_tests_only_the_pairs_in_common(database):
    add(database)
    add(database, "p2", [["60 20 20", "20 60 20"], PAIRS[1]])
    add(database, "p3")
    said = "Of the 2 figures, p1 and p2 share only 1. The rest are not tested."
    assert said in Comparison(analyse(database, "p1", "p2")).document().findings
    assert "not tested" not in str(Comparison(analyse(database, "p1", "p3")).document().findings)
