"""The headline with each exclusion lifted."""

from bot.envelopes import ScoreFilter
from bot.reports.sections.findings import finding
from bot.survey.state import Outcome
from tests.support.answers import always_a, analyse, fill, person, section, table, wins

LINE = "p1 government single_peaked"
FAILED = {"outcome": Outcome.FAILED_ALERTNESS}


def test_each_exclusion_is_lifted_alone_and_a_researchers_never(database):
    failed = [person(wins("near", 0), **FAILED)] * 10
    others = [
        *(always_a, person(always_a, **FAILED), person(wins("near", 0), answered=3, **FAILED)),
        person(wins("near", 0), excluded="a colleague", **FAILED),
    ]
    fill(database, LINE, [*[wins("near", 10)] * 10, *failed, *others])
    [analysis] = analyse(database, "p1")
    rows = list(table(section("Results", analysis), "The main figures").values())
    assert [row["People counted"] for row in rows[:4]] == ["10", "20", "11", "22"]
    assert [row["Share"] for row in rows[:2]] == ["100.0%", "50.0%"]
    assert "failed the alertness checks, the figure would be 50%." in str(finding(analysis))


def test_an_exclusion_that_changes_little_is_not_in_the_finding(database):
    fill(database, LINE, [*[wins("near", 9)] * 12, person(wins("near", 7), **FAILED)])
    assert "figure would be" not in str(finding(*analyse(database, "p1")))


def test_the_table_stands_though_everyone_failed(database):
    fill(database, LINE, [person(wins("near", 8), **FAILED)])
    rows = table(section("Results", *analyse(database, "p1")), "The main figures")
    assert [row["Share"] for row in rows.values()][:2] == ["–", "80.0%"]


def test_people_chosen_by_their_own_score_are_not_tested_against_chance(database):
    fill(database, LINE, [wins("near", 10), wins("near", 5)])
    [analysis] = analyse(database, "p1", among=ScoreFilter("p1", "consistency", "=", "1"))
    assert "tests nothing" in str(finding(analysis)) and "andom tapping" not in str(
        finding(analysis)
    )
