"""The group's budget, and the polls that ask for nothing else."""

from bidi import get_display

from bot.envelopes import ReportRequest
from bot.polls.reading.validation import make_poll
from bot.reports.build import write_report
from bot.reports.kinds.comparison import Comparison
from bot.reports.kinds.poll import poll_document, poll_summary
from tests.support.answers import (
    GENDER,
    always_a,
    analyse,
    asking,
    csv_rows,
    fill,
    person,
    table,
)

IDEALS = [(0, 20, 80), (100, 0, 0), (0, 100, 0), (55, 45, 0)]
LINE = "club government ideal_only exact=false"  # as an earlier release stored it


def members(ideals, **facts):
    return [person(always_a, ideal=ideal, **facts) for ideal in ideals]


def test_a_poll_of_ideals_leads_with_the_budget_and_has_nothing_on_questions(database):
    fill(database, LINE, members(IDEALS) + members([(0, 0, 100)], excluded="a guest"))
    [analysis] = analyse(database, "club")
    report = poll_document(analysis)
    assert "Defense 38.8%, Education 41.3%, Health 20.0%." in report.findings[0]
    assert report.findings[1].endswith("by up to 20.0 points in an issue.")
    assert [[str(cell) for cell in row] for row in report.tables[0].rows[1:]] == [
        ["Median", "55.0%", "45.0%", "0.0%"],
        ["Independent markets", "40.0%", "40.0%", "20.0%"],
        ["Ladder", "41.7%", "41.7%", "16.7%"],
        ["Nash product", "41.3%", "33.8%", "25.0%"],
    ]
    assert next(report.charts).title == "The group's budget"
    titles = [section.title for section in report.sections if section.items]
    assert titles == [
        "The group's budget",
        "Who took part",
        "Ideals, times and side bias",
        "The poll",
    ]
    assert table(report, "Who took")["Excluded by a researcher. a guest"]["People"] == "20.0% (1)"
    assert table(report, "The rules")["Average"]["Can lying pay?"] == "Exaggerating can pay."
    assert "• Median: 55.0% · 45.0% · 0.0%" in poll_summary(analysis)[4]


def test_ideals_are_split_compared_and_exported(database, tmp_path):
    women = members([(20, 50, 30), (30, 40, 30)] * 4, own_answers={"gender": "woman"})
    men = members([(50, 20, 30), (40, 30, 30)] * 4, own_answers={"gender": "man"})
    fill(database, asking("club", GENDER, strategy="ideal_only"), women + men)
    fill(database, "other government ideal_only", members([(35, 5, 60)] * 10))
    fill(database, "empty government ideal_only")
    club, other = analyse(database, "club", "other", by="gender")
    finding = poll_document(club).findings[-2]
    assert "Defense, by gender: the groups differ (Woman against Man: −20.0 points" in finding
    assert Comparison([club, other]).document().findings[0].startswith("The polls differ in 2 of 3")
    write_report(database, ReportRequest("all", by="gender"), tmp_path / "out")
    assert len(csv_rows(tmp_path / "out" / "participants.csv")) == 26
    assert csv_rows(tmp_path / "out" / "answers.csv") == []


def test_names_in_hebrew_keep_their_order_in_the_finding(database):
    story = {"title": "ועד", "issues": ["גינה", "מעלית"]}
    poll = make_poll({"code": "house", "story": story, "strategy": {"name": "ideal_only"}})
    fill(database, poll, members([(70, 30)]))
    shown = get_display(poll_document(*analyse(database, "house")).findings[0])
    assert "הניג 70.0%; תילעמ 30.0%" in shown.replace("\u200e", "")
