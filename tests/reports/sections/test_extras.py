"""Probes, repeats and haste, in the finding and in the files."""

from dataclasses import replace

import pytest

from bot.reports.export.csv import codebook
from bot.reports.export.datasets import datasets
from bot.reports.jobs import as_message
from bot.reports.kinds.poll import poll_document, poll_summary
from bot.reports.sections.cautions import IMPRECISE_IDEAL
from bot.reports.sections.findings import finding
from bot.storage import connection
from bot.survey.state import Outcome
from tests.support.answers import always_a, analyse, each, fill, person, table, wins

NEAR = wins("near", 8)
FIRST = each(lambda question: ["first"])


def analysed(database, line, people, code="p1"):
    fill(database, f"{code} government {line}", people)
    return analyse(database, code)[0]


def test_the_report_says_how_often_people_left_their_ideal_and_agreed_with_themselves(database):
    people = [person(NEAR, leaves=3, wavers=1), person(NEAR)]
    analysis = analysed(database, "single_peaked probes=6 repeats=4", people)
    said = str(finding(analysis))
    assert "left their own ideal for a budget 5 points away in 25% (95% CI" in said
    assert "agreed with themselves in 88% (95% CI" in said
    rows = table(poll_document(analysis), "The main figures").values()
    assert [row["Share"] for row in rows][-2:] == ["25.0%", "87.5%"]


def test_no_score_flag_or_column_changes_by_probes_and_repeats(database):
    def rows(code, keys):
        quitter = person(NEAR, answered=12, outcome=Outcome.IN_PROGRESS)
        people = [person(NEAR, leaves=6, wavers=1), person(always_a, leaves=2), quitter]
        study = analysed(database, f"single_peaked {keys}", people, code).study
        people, answers = datasets([study])
        assert answers.size == len(list(answers.rows()))
        return [row | {"participant": "", "poll": ""} for row in people.rows()], people, answers

    plain, columns, _ = rows("p1", "")
    extended, *data = rows("p2", "probes=6 repeats=4")
    assert [{name: row[name] for name in plain[0]} for row in extended] == plain
    added = [column.name for column in data[0].columns if column not in columns.columns]
    assert [extended[0][name] for name in added] == [6, 6, 4, 3]
    meanings = {row["column"]: row["meaning"] for row in codebook(data).rows()}
    assert "probe" in meanings["kind"] and "probe" in meanings["tag_from_issue"]
    assert "asks again" in meanings["tag_repeat_of"]


@pytest.mark.parametrize(
    "line",
    ["issue_symmetry", "sign_symmetry", "identical_issues", "issue_weights", "sign_weights"],
)
def test_without_probes_an_imprecise_ideal_is_the_first_caution(database, line):
    def mostly_a(asked):
        return [always_a(asked)[0][::-1], *always_a(asked[1:])]

    assert finding(analysed(database, line, [mostly_a] * 3)).cautions[0] == IMPRECISE_IDEAL


@pytest.mark.parametrize(("leaves", "is_warned"), [(0, False), (3, True)])
def test_probes_can_rule_an_imprecise_ideal_out(database, leaves, is_warned):
    people = [person(wins("favours_2", 10), leaves=leaves)] * 15
    said = str(finding(analysed(database, "identical_issues probes=6", people)))
    assert said.count("of the probes") == 1
    assert ("imprecise ideal" in said) == ("unless the stated ideals are" in said) == is_warned


def one_rotation_apart(asked):
    """Steady, but the last question of each group goes the other way."""
    last = {question.tags["group"]: question for question in asked}.values()
    return each(lambda question: ["second" if question in last else "first"])(asked)


@pytest.mark.parametrize(
    ("line", "people", "answer"),
    [
        ("repeats=4", [one_rotation_apart] * 12, "No: issue symmetry fails, unless the stated"),
        ("repeats=0", [one_rotation_apart] * 12, "No: issue"),  # below random tapping
        ("repeats=4", [FIRST] * 12, "Mostly yes: issue symmetry holds"),
        ("repeats=4", [person(wins("first", 7), wavers=2)] * 12, "This poll cannot tell whether"),
        ("repeats=0", [wins("first", 7)] * 12, "This poll cannot tell noise from asymmetry"),
        ("repeats=4", [one_rotation_apart] * 6, "This poll cannot tell whether"),
    ],
)
def test_symmetry_is_judged_by_the_repeats(database, line, people, answer):
    found = finding(analysed(database, f"issue_symmetry {line}", people))
    assert found.answer.startswith(answer)
    assert ("remember their first answer" in str(found)) == (line == "repeats=4")


def test_a_gap_that_memory_could_explain_has_that_caution_in_view(database):
    found = finding(analysed(database, "issue_symmetry repeats=4", [one_rotation_apart] * 12))
    assert found.figure.startswith("People agreed with themselves in 100%")
    assert "remember" in found.in_view[1]


@pytest.mark.parametrize(("hasty", "is_warned"), [(2, False), (4, True)])
def test_many_hasty_people_are_warned_of_and_still_count(database, hasty, is_warned):
    fill(database, "p1 government single_peaked", [NEAR] * 12)
    with connection.writing(database) as db:
        db.execute("UPDATE answers SET seconds = 0.9 WHERE participation_id <= ?", (hasty,))
    [analysis] = analyse(database, "p1")
    in_view = as_message(poll_summary(analysis)).html.partition("<blockquote")[0]
    assert ("4 of the 12 people who count were too fast" in in_view) == is_warned
    assert "12 took part, and 12 count" in in_view


def test_a_summary_that_is_too_long_loses_folded_lines(database):
    analysis = analysed(database, "single_peaked", [NEAR])
    analysis.results = replace(analysis.results, notes=("<short>", "long " * 900))
    html = as_message(poll_summary(analysis)).html
    assert html.endswith("&lt;short&gt;</blockquote>") and "<blockquote expandable>" in html


def test_caring_most_for_one_issue_shows_beside_the_rankings_as_given(database):
    def by_priority(question):
        return ["issue_2", "issue_1", "issue_3"][:: question.tags["sign"]]

    found = finding(analysed(database, "issue_weights", [each(by_priority)] * 20))
    assert found.figure.startswith("0%") and "losses are reversed: 100%" in " ".join(found.beside)
