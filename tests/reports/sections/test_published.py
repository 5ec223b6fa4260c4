"""Against the paper."""

from statistics import fmean

import pytest

from bot.polls.paper import paper_polls
from bot.reports.data.published import every_published, published_for
from bot.reports.kinds.all_polls import all_polls_document, all_polls_summary
from bot.reports.kinds.poll import poll_document, poll_summary
from bot.reports.sections.paper import paper_items, paper_lines, paper_summary
from tests.support.answers import analyse, fill, poll_of, table, wins

AS_PUBLISHED = "distractor=near"


def said(database, line, people):
    fill(database, f"p1 {line}", people)
    return " ".join(paper_lines(*analyse(database, "p1")))


@pytest.mark.parametrize(
    ("line", "size", "printed"),
    [
        ("government single_peaked", 34, 0.976),
        ("government single_peaked issues=4", 35, 0.960),
        ("government single_peaked issues=5", 36, 0.958),
        ("municipal single_peaked", 39, 0.969),
        ("government issue_weights", 37, 0.450),
        ("government biennial", 36, 0.854),
        ("government triangle", 56, 0.644),
        ("municipal triangle", 67, 0.504),
    ],
)
def test_the_shipped_scores_give_the_means_that_the_paper_prints(line, size, printed):
    entry = published_for(poll_of(f"p1 {line}"))
    scores = entry.scores[entry.score]
    assert (len(scores), round(fmean(scores), 3)) == (size, printed)


def test_every_entry_is_one_of_the_papers_polls_and_has_a_headline():
    polls = [poll for size in "345" for poll in paper_polls("government", size)]
    matched = [(poll, published_for(poll)) for poll in [*polls, *paper_polls("municipal", "3")]]
    assert all(any(entry is found for _, found in matched) for entry in every_published())
    for poll, entry in matched:
        if entry and not entry.withheld:
            assert entry.score in {x.score for x in poll.strategy.results(poll.size).headlines}


def test_both_figures_their_difference_and_the_citation(database):
    people = [wins("distributed", n) for n in (2, 3, 4) * 8]
    text = said(database, f"government triangle {AS_PUBLISHED}", people)
    assert text == "The paper found 36% among 56 people, and the difference is beyond chance."
    [analysis] = analyse(database, "p1")
    assert text in poll_summary(analysis)[-2]
    report = poll_document(analysis)
    row = table(report, "Against the paper")["Change made in one year"]
    assert (row["Here"], row["Paper"], row["p"]) == ("75.0%", "35.6%", "< 0.001")
    assert (row["Difference"], row["People here"]) == ("+39.4", "24")
    assert any("arXiv:2510.24872" in x.note for x in report.tables)


def test_the_papers_own_people_do_not_differ_whichever_model_is_named_first(database):
    counts = {3: 2, 4: 4, 6: 5, 7: 7, 8: 3, 9: 4, 10: 7}
    people = [wins("l1", hits) for hits, count in counts.items() for _ in range(count)]
    text = said(database, "government model_comparison models=leontief,l1", people)
    assert text == "The paper found 72% among 32 people, and the difference is within chance."
    assert "differ from the published ones in min_share" in paper_items(analyse(database, "p1"))[-1]


def test_a_bare_mean_gets_both_figures_and_no_verdict(database):
    text = said(database, f"government star_shaped {AS_PUBLISHED}", [wins("mix", 6)] * 12)
    assert text.endswith("chosen: 60% here. The paper found 89% among 84 people.")
    assert "no test" in paper_items(analyse(database, "p1"))[-1]


@pytest.mark.parametrize(
    ("line", "answers"),
    [("model_comparison models=kl,l1", wins("l1", 10)), ("star_shaped", wins("mix", 2))],
)
@pytest.mark.parametrize("count", [1, 9])
def test_a_few_people_get_the_figures_and_no_verdict(database, line, answers, count):
    text = said(database, f"government {line}", [answers] * count)
    assert "The paper found" in text and text.endswith(" people.")
    assert paper_summary(analyse(database, "p1")) == []


def test_a_difference_whose_interval_includes_zero_says_so(database):
    text = said(database, "government single_peaked", [wins("near", 9)] * 12)
    assert "other settings, and the difference is beyond chance. Take it with care" in text


def test_nothing_is_given_where_the_paper_contradicts_itself(database):
    text = said(database, "government sign_symmetry", [wins("first", 9)])
    [reason] = paper_items(analyse(database, "p1"))
    assert not text and "Nothing is compared" in reason and "%" not in reason


@pytest.mark.parametrize(
    "line",
    [
        "government triangle issues=4",
        "municipal model_comparison models=kl,l1",
        "government adaptive",
    ],
)
def test_another_size_story_or_strategy_matches_nothing(line):
    assert published_for(poll_of(f"p1 {line}")) is None


def test_the_overview_has_one_table_and_one_chart(database):
    fill(database, "p1 government single_peaked", [wins("near", 5), wins("near", 6)] * 6)
    fill(database, "p2 municipal single_peaked", [wins("near", 10), wins("near", 9)] * 6)
    fill(database, "p3 government star_shaped", [wins("mix", 9)] * 3)
    fill(database, "p4 government sign_symmetry", [wins("first", 9)])
    analyses = analyse(database, "p1", "p2", "p3", "p4")
    report = all_polls_document(analyses)
    assert [chart.title for chart in report.charts].count("Against the paper") == 1
    rows = table(report, "Against the paper").values()
    assert [row["Paper"] for row in rows] == ["97.6%", "96.9%", "88.8%"]
    verdict = "Against the paper: a difference shows in 1 of the 2 polls that can be tested."
    assert verdict in report.findings and verdict in all_polls_summary(analyses)[2]
