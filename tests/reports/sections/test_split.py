"""/report CODE by NAME, on people whose true difference is known."""

import numpy as np
import pytest

from bot.reports.kinds.all_polls import all_polls_document
from bot.reports.kinds.poll import poll_document, poll_summary
from tests.support.answers import (
    AGE,
    GENDER,
    TRUST,
    analyse,
    asking,
    fill,
    person,
    section,
    table,
    wins,
)
from tests.support.strategies import rng


def split(database, question, answers_and_wins):
    name = question["name"]
    people = [person(wins("near", n), own_answers={name: x}) for x, n in answers_and_wins]
    fill(database, asking("p1", question), people)
    [analysis] = analyse(database, "p1", by=name)
    return analysis, poll_document(analysis)


def said(report):
    return next(line for line in report.findings if ", by " in line)


def sizes(report, title):
    return {label: int(row["People"]) for label, row in table(report, title).items()}


@pytest.mark.parametrize(("men", "says"), [(0.6, "the groups differ"), (0.85, "no difference")])
def test_a_true_difference_is_found_and_none_is_invented(database, men, says):
    draws = rng(1)
    chances = {"woman": 0.85, "man": men}
    people = [(who, draws.binomial(10, p)) for who, p in chances.items() for _ in range(20)]
    others = [("other", 0)] * 4 + [("prefer_not_to_say", 0), (None, 0)] * 5
    analysis, report = split(database, GENDER, people + others)
    assert said(report).startswith(f"Nearer budget chosen, by gender: {says}")
    assert "(Woman against Man: " in said(report)
    assert said(report) in poll_summary(analysis)[5]
    assert sizes(report, "What is your gender") == {
        "Woman": 20,
        "Man": 20,
        "Another gender *": 4,
        "Prefer not to say *": 5,
        "No answer *": 5,
        "All": 54,
    }
    women = np.mean([n for who, n in people if who == "woman"]) / 10
    assert report.tables[0].rows[0][2].numbers[""] == pytest.approx(women)


def test_numbers_fall_into_ranges_that_split_no_tie(database):
    ages = [20] * 25 + list(range(30, 65))
    analysis, report = split(database, AGE, [(age, 10 if age < 45 else 4) for age in ages])
    assert sizes(report, "How old") == {"20": 25, "30 to 44": 15, "45 to 64": 20, "All": 60}
    assert said(report).endswith("the groups differ (permutation test, p < 0.001).")
    assert "Mean 35.8, standard deviation 15.5." in section("The sample", analysis).items[0].note


def test_a_scales_tiny_points_join_their_neighbours(database):
    points = [1] * 2 + [2] * 6 + [3] * 7 + [5] * 5
    _, report = split(database, TRUST, [(point, 8) for point in points])
    assert sizes(report, "Trust?") == {"1 to 2": 8, "3": 7, "5 (Fully)": 5, "All": 20}
    assert "no difference is shown (permutation test, p = 1.000)" in said(report)


@pytest.mark.parametrize("ages", [[None], [30, 40.5, 50]])
def test_too_few_people_get_no_test(database, ages):
    _, report = split(database, AGE, [(age, 8) for age in ages])
    assert "no test, since it takes two groups of 5" in said(report)


def test_among_several_polls_those_that_ask_are_split(database):
    split(database, AGE, [(20, 9), (60, 2)] * 5)
    fill(database, "p2 government single_peaked", [wins("near", 9)])
    asks, other = analyse(database, "p1", "p2", by="age")
    rows = table(all_polls_document([asks, other]), "How old")
    assert [row["Nearer budget chosen"] for row in rows.values()] == ["90.0%", "20.0%", "55.0%"]
    assert "Not split by age: this poll has no such question." in poll_document(other).findings
