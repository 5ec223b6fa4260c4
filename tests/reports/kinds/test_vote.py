"""The report of a poll whose rule was chosen beforehand."""

import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from bot.envelopes import ReportRequest
from bot.markup import without_tags
from bot.polls.reading.validation import make_poll
from bot.reports.build import write_report
from bot.reports.export.csv import write_csv
from bot.reports.export.group_budget import group_budget_datasets
from bot.reports.jobs import as_message
from bot.reports.kinds.all_polls import all_polls_document
from bot.reports.kinds.poll import poll_document, poll_summary
from bot.reports.stats.headlines import Analysis
from bot.storage import connection
from bot.storage.records import finals, polls, tickets
from bot.survey.state import Outcome
from strategies import AGGREGATION_RULES
from tests.support.answers import (
    GENDER,
    START,
    always_a,
    analyse,
    csv_rows,
    fill,
    person,
    table,
    wins,
)

IDEALS = [(0, 20, 80), (100, 0, 0), (0, 100, 0), (55, 45, 0)]  # the ladder: 41.67, 41.67, 16.67
MONEY = {"total": 12_000, "currency": "EUR"}


def club(database, ideals=IDEALS, others=(), **keys):
    story = {"title": "Our 2027", "issues": ["Garden", "<Roof>", "Party"]}
    poll = make_poll({"code": "club", "story": story, "strategy": {"name": "ideal_only"}, **keys})
    fill(database, poll, [*(person(always_a, ideal=ideal) for ideal in ideals), *others])
    return analyse(database, "club")[0]


def close(database):
    with connection.writing(database) as db:
        finals.close(db, polls.require(db, "club"), START)
    return analyse(database, "club")[0]


def test_the_members_message_has_amounts_votes_rule_date_and_no_rival(database):
    club(database, [], [person(always_a, ideal=x, has_ticket=True) for x in IDEALS], **MONEY)
    with connection.writing(database) as db:
        tickets.issue(db, "club", 6)
    summary = poll_summary(close(database))
    assert as_message(summary).html == (
        "<b>Our 2027</b>\nFinal result, January 15, 2027\n\n"
        "€5,000 · Garden\n€5,000 · &lt;Roof&gt;\n€2,000 · Party\n\n"
        "Total: €12,000\nVotes: 4 out of 6 members\nBy the ladder rule, each item stays near the "
        "average of the votes, and exaggerating seldom helps."
    )
    assert "Keep this archive" in summary.caption and "/close" not in summary.caption


def test_only_a_vote_that_was_cast_is_announced_as_set_aside(database):
    cast = person(always_a, excluded="twice")
    never_cast = person(always_a, excluded="no member", outcome=Outcome.IN_PROGRESS)
    message = as_message(poll_summary(club(database, others=[cast, never_cast])))
    assert "Votes set aside by the organisers: 1" in message.html


def test_the_message_is_in_the_polls_language(database):
    lines = without_tags(as_message(poll_summary(club(database, language="he", **MONEY))).html)
    assert all(line.startswith("\u200f") for line in lines.splitlines() if line)
    assert set(re.findall("[A-Za-z]+", lines)) == {"Our", "Garden", "Roof", "Party"}


def test_the_time_stamp_covers_nothing(database):
    axes = Figure().add_subplot()
    next(poll_document(club(database)).charts).draw(axes)
    assert axes.get_ylim()[0] - max(text.get_position()[1] for text in axes.texts) >= 0.5


@pytest.mark.parametrize("rule", AGGREGATION_RULES)
def test_the_page_has_the_ballots_in_money_and_the_working_gives_the_result(database, rule):
    analysis = club(database, rule=rule, **MONEY)
    rows = {
        label: [float(row[name].replace(",", "")) for name in ("Garden", "<Roof>", "Party")]
        for label, row in table(poll_document(analysis), "The ballots, in EUR").items()
    }
    result, slices = rows.pop("Result"), [rows[x] for x in rows if x.startswith("Slice")]
    combine = {"mean": np.mean, "nash": np.sum}.get(rule, np.median)
    assert rows["Ballot 2"] == [6600, 5400, 0]
    assert combine(slices or list(rows.values()), axis=0) == pytest.approx(result, abs=0.02)
    assert np.divide(result, 120) == pytest.approx(analysis.study.group_budgets[rule], abs=0.001)


def test_the_ballots_keep_a_currencys_third_decimal(database):
    analysis = club(database, [(100, 0, 0)], purpose="decision", total=750.125, currency="KWD")
    assert table(poll_document(analysis), "The ballots")["Ballot 1"]["Garden"] == "750.125"


def test_the_page_leads_with_that_budget_alone(database):
    report = poll_document(club(database, rule="median_phantom"))
    assert report.findings[0] == "The group's budget: Garden 55.0%; <Roof> 45.0%; Party 0.0%."
    assert next(report.charts).title == "Our 2027"
    assert table(report, "The budget by each")["Median (chosen)"]["Garden"] == "55.0%"


def test_it_says_whether_the_result_is_final_and_if_a_ballot_is_gone(database):
    summary = poll_summary(club(database))
    assert "Not final" in as_message(summary).html and "/close club final" in summary.caption
    study = close(database).study
    analysis = Analysis(replace(study, records=study.records[1:], erased=1))
    text, report = as_message(poll_summary(analysis)).html, poll_document(analysis)
    assert "41.7% · Garden" in text and "Votes: 4\nVotes erased since, which still count: 1" in text
    assert report.findings[0].startswith("The group's final budget: Garden 41.7%")
    assert list(table(report, "The ballots")) == ["Ballot 1", "Ballot 2", "Ballot 3"]


@pytest.mark.parametrize("ideals", [IDEALS, []])
def test_a_groups_decision_meets_no_research_words(database, tmp_path, rough, ideals):
    guest = person(always_a, excluded="a guest", comment="Hello")
    keys = {"purpose": "decision", "questions": [GENDER], "shuffle_issues": True, **MONEY}
    analysis = club(database, ideals, [guest], **keys)
    write_report(database, ReportRequest("poll", ("club",)), tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8").partition("<body>")[2]
    text = without_tags(page) + as_message(poll_summary(analysis)).html
    assert not re.search(
        "(?i)research|story|panel|participa|demograph|sample|interval|ideal|leontief|issue", text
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
