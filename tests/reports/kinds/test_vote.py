"""The report of a poll whose rule was chosen beforehand."""

import re
from dataclasses import replace

import pytest

from bot.envelopes import ReportRequest
from bot.markup import without_tags
from bot.polls.reading.validation import make_poll
from bot.reports.build import write_report
from bot.reports.export.csv import write_csv
from bot.reports.export.group_budget import group_budget_datasets
from bot.reports.jobs import as_message
from bot.reports.kinds.all_polls import all_polls_document
from bot.reports.kinds.poll import poll_document, poll_summary
from bot.survey.state import Outcome
from tests.support.answers import GENDER, always_a, analyse, csv_rows, fill, person, table, wins

IDEALS = [(0, 20, 80), (100, 0, 0), (0, 100, 0), (55, 45, 0)]  # the ladder: 41.67, 41.67, 16.67
MONEY = {"total": 12_000, "currency": "EUR"}


def club(database, ideals=IDEALS, others=(), **keys):
    story = {"title": "Our 2027", "issues": ["Garden", "<Roof>", "Party"]}
    poll = make_poll({"code": "club", "story": story, "strategy": {"name": "ideal_only"}, **keys})
    fill(database, poll, [*(person(always_a, ideal=ideal) for ideal in ideals), *others])
    return analyse(database, "club")[0]


def test_the_summary_leads_with_the_chosen_rules_amounts_and_folds_the_others(database):
    in_view, _, folded = as_message(poll_summary(club(database, **MONEY))).html.partition("<block")
    lines = "• Garden: €5,000 (41.7%)\n• &lt;Roof&gt;: €5,000 (41.7%)\n• Party: €2,000 (16.7%)"
    assert f"<b>The group's budget of €12,000:</b>\n{lines}" in in_view
    assert "4 votes, by the rule that was chosen beforehand: Ladder." in in_view
    assert "Median" not in in_view and "• Median: €6,600 · €5,400 · €0" in folded


def test_the_page_leads_with_that_budget_alone(database):
    report = poll_document(club(database, rule="median_phantom"))
    assert report.findings[0] == "The group's budget: Garden 55.0%; <Roof> 45.0%; Party 0.0%."
    assert (next(report.charts).title, report.tables[0].header) == ("Our 2027", ["For", "Share"])
    assert table(report, "The budget by each")["Median (chosen)"]["Garden"] == "55.0%"


@pytest.mark.parametrize(
    ("facts", "caution"),
    [
        ({"is_open": True}, "Voting is still open"),
        ({"is_open": False}, "1 who began can still finish"),
        ({"is_open": False, "is_final": True}, None),
    ],
)
def test_it_says_whether_the_budget_can_still_change(database, facts, caution):
    analysis = club(database, others=[person(always_a, outcome=Outcome.IN_PROGRESS)])
    text = as_message(poll_summary(replace(analysis, study=replace(analysis.study, **facts)))).html
    assert caution in text if caution else "⚠" not in text


@pytest.mark.parametrize("ideals", [IDEALS, []])
def test_a_groups_decision_meets_no_research_words(database, tmp_path, rough, ideals):
    guest = person(always_a, excluded="a guest", comment="Hello")
    analysis = club(database, ideals, [guest], purpose="decision", questions=[GENDER], **MONEY)
    write_report(database, ReportRequest("poll", ("club",)), tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8").partition("<body>")[2]
    text = without_tags(page) + as_message(poll_summary(analysis)).html
    assert not re.search(
        "(?i)research|story|panel|participa|demograph|sample|interval|ideal ", text
    )
    assert not (tmp_path / "out/methods.md").exists()


def test_the_budget_is_exported_with_amounts_that_sum_to_the_total(database, tmp_path):
    write_csv(*group_budget_datasets([club(database, **MONEY).study]), tmp_path)
    rows = csv_rows(tmp_path / "group_budget.csv")
    chosen = [(row["rule"], row["name"], row["amount"]) for row in rows if row["chosen"] == "true"]
    assert chosen[0] == ("ladder", "Garden", "5000.0") and len(chosen) == 3
    assert sum(float(row["amount"]) for row in rows) == 5 * 12_000


def test_exact_ideals_keep_a_decimal(database):
    analysis = club(database, [(100 / 3, 125 / 3, 25.0)] * 2 + [(1.25, 48.75, 50.0)])
    report = poll_document(analysis)
    assert table(report, "The ideals")["Garden"]["Most"] == "33.3"
    assert "33.3, 41.7, 25" in table(all_polls_document([analysis]), "The commonest")


def test_those_who_read_another_story_first_are_counted(database):
    fill(
        database, "p1 government star_shaped", [person(wins("mix", 9), moved=True), wins("mix", 9)]
    )
    said = "1 of those who count had first read the story of another poll of the split."
    assert said in poll_document(*analyse(database, "p1")).findings
