import pandas as pd
import pytest

from bot.envelopes import ReportRequest, ScoreFilter
from bot.markup import compose, without_tags
from bot.polls.reading.validation import make_poll
from bot.reports.build import read_snapshot, write_report
from bot.reports.data.selection import read_filter, read_matching
from bot.reports.kinds.all_polls import all_polls_document, all_polls_summary
from bot.reports.kinds.comparison import Comparison
from bot.reports.kinds.poll import poll_document
from bot.reports.sections.across.poll_words import told_apart
from bot.survey.state import Outcome
from tests.support.answers import (
    AGE,
    analyse,
    asking,
    fill,
    following,
    person,
    poll_of,
    table,
    wins,
)


def compare(database):
    return Comparison(analyse(database, "p1", "p2")).document()


def test_the_papers_story_effect_on_identical_issues(database):
    for line, counts in (
        ("p1 municipal", (1, 2, 2, 0, 6, 20)),
        ("p2 government", (2, 4, 5, 4, 3, 13)),
    ):
        people = [wins("favours_2", n) for n, count in enumerate(counts, 5) for _ in range(count)]
        fill(database, f"{line} identical_issues", people)
    report = compare(database)
    assert report.findings[0] == "No difference is shown."
    assert "64.5% in p1, 41.9% in p2 (+22.6 points" in report.findings[1]
    assert float(table(report, "Headline")["Mean consistency"]["p"]) < 0.05
    top = table(report, "Consistency in favouring")["100%"]
    assert (top["People in p1"], top["People in p2"]) == ("64.5% (20)", "41.9% (13)")


def test_people_in_both_polls_are_paired(database):
    for code, gain in (("p1", 1), ("p2", 0)):
        people = [person(wins("near", n + gain), account=n + 1) for n in range(10)]
        fill(database, f"{code} government single_peaked", people)
    findings = compare(database).findings
    assert findings[0] == "The polls differ." and "(+10.0 points" in findings[1]
    assert findings[1].endswith("the interval, more cautious than the test, includes 0.")
    assert findings[2] == "In both polls, and paired in the tests: 10 people."


def test_a_poll_of_a_few_people_gets_no_verdict(database):
    fill(database, "p1 government single_peaked", [wins("near", 9), wins("near", 10)] * 15)
    fill(database, "p2 municipal single_peaked", [wins("near", 2)])
    answer = compare(database).findings[0]
    assert answer == "Too early to tell: the figure rests on fewer than 10 people in p2."


def test_people_without_the_figure_are_in_no_count_of_it(database):
    for line in ("p1 government", "p2 municipal"):
        fill(database, f"{line} single_peaked", [wins("near", 9)] * 12)
    analyses = analyse(database, "p1", "p2")
    for record in analyses[1].study.counted[:5]:
        record.scores["consistency"] = None
    report = Comparison(analyses).document()
    assert report.findings[0].startswith("Too early to tell")
    assert "In p2, only 7 of the 12 who count have this figure." in report.findings
    assert [row["People"] for row in table(report, "Each poll's main").values()] == ["12", "7"]


def test_neither_the_models_order_nor_the_winner_turns_the_measure_round(database):
    for code, models, winner in (
        ("p1", "l1,kl", "kl"),
        ("p2", "kl,l1", "l1"),
        ("p3", "kl,l1", "kl"),
    ):
        poll = poll_of(f"{code} government model_comparison models={models}")
        poll = make_poll(poll.as_table() | {"questions": [AGE]})
        fill(database, poll, [person(wins(winner, 9), own_answers={"age": 30})] * 10)
    report = Comparison(analyse(database, "p1", "p2", "p3", by="age")).document()
    splits = [item for item in report.items if isinstance(item, str) and "by age" in item]
    main, tests = table(report, "Each poll's main"), [row[1] for row in report.tables[0].rows]
    assert [row["Share"] for row in main.values()] == ["10.0%", "90.0%", "10.0%"]
    assert sum("L1 over KL" in label for label in (*splits, *main, *tests)) == 9


def test_three_issues_against_five_notes_that_chance_differs(database):
    fill(database, "p1 government issue_symmetry", [wins("first", 9)] * 3)
    five = person(wins("first", 9), ideal=(20,) * 5)
    failed = five | {"outcome": Outcome.FAILED_ALERTNESS}
    fill(database, "p2 government issue_symmetry issues=5", [five, failed])
    report = compare(database)
    assert "Random tapping would differ too: 25.0% against 6.3%." in report.findings
    assert table(report, "Alertness")["Failed the checks"]["p2"] == "50.0%"


@pytest.mark.parametrize(
    ("other", "people", "says"),
    [
        ("models=l1,kl", 10, ": 30.0% in p1, 30.0% in p2"),
        ("models=l1,l2", 1, "These polls measure different things"),
        ("models=kl,l1", 0, "No test yet: nobody counts in p2."),
    ],
)
def test_only_like_is_tested_against_like(database, other, people, says):
    fill(database, "p1 government model_comparison models=kl,l1", [wins("l1", 7)] * 10)
    fill(database, f"p2 government model_comparison {other}", [wins("l1", 7)] * people)
    assert says in " ".join(compare(database).findings)


def test_three_polls_are_tested_two_at_a_time_with_holms_adjustment(database):
    for code, counts in (("p1", (9, 10)), ("p2", (10, 9)), ("p3", (5, 6))):
        fill(database, f"{code} government single_peaked", [wins("near", n) for n in counts * 5])
    fill(database, "star government star_shaped", [wins("mix", 9)])
    report = Comparison(analyse(database, "p1", "p2", "p3", "star")).document()
    assert report.findings[0].startswith("The polls differ in 2 of 3 permutation tests")
    assert report.findings[1].startswith("Nearer budget chosen: 95.0% in p1, 55.0% in p3 (+40.0")
    assert report.findings[3].endswith("alike): star.")
    p, adjusted = (cell.numbers[""] for cell in min(report.tables[0].rows, key=p_of)[-2:])
    assert adjusted == pytest.approx(3 * p)


def test_adaptive_polls_are_compared_on_every_kind_of_person_and_split(database):
    for code, model in (("p1", "kl"), ("p2", "leontief")):
        people = [person(following(model), own_answers={"age": 30})] * 10
        fill(database, asking(code, AGE, strategy="adaptive"), people)
    among = ScoreFilter("p1", "preferred", "=", "kl")
    assert len(read_matching(database, among)) == 10
    analyses = read_snapshot(database, ReportRequest("all", by="age")).analyses()
    for analysis in analyses:
        analysis.tapping.runs = 10  # each is a whole adaptive interview
    findings = Comparison(analyses).document().findings
    assert findings[0].startswith("The polls differ in 2 of")
    assert ": 0.0% in p1, 100.0% in p2" in " ".join(findings)
    assert "KL, by age" in poll_document(analyses[0]).findings[-2]


def p_of(row):
    return row[-2].numbers[""]


def two_polls_with_people_in_common(database):
    stars = [person(wins("mix", count), account=n) for n, count in ((1, 10), (2, 9), (3, 5))]
    fill(database, "star government star_shaped", stars)
    peaks = [person(wins("near", count), account=n) for n, count in ((2, 8), (3, 2), (4, 2))]
    fill(database, "peak government single_peaked", peaks)


def test_a_report_among_people_with_a_score_in_another_poll(database):
    two_polls_with_people_in_common(database)
    among = read_filter(["among", "star", "consistency>=90%"])
    report = poll_document(*analyse(database, "peak", among=among))
    assert report.findings[1].startswith("80% of the choices")
    assert "consistency >= 90%; this leaves out 2 people." in " ".join(report.findings)
    chosen, everyone, *_ = table(report, "The main figures").values()
    assert (chosen["Share"], everyone["Share"], everyone["People counted"]) == (
        "80.0%",
        "40.0%",
        "3",
    )


def test_all_polls_with_a_row_of_scores_per_person(database, tmp_path, rough):
    two_polls_with_people_in_common(database)
    write_report(database, ReportRequest("all"), tmp_path / "out")
    scores = pd.read_csv(tmp_path / "out" / "scores.csv")
    pairs = scores[["star.consistency", "peak.consistency"]].fillna(-1).to_numpy().tolist()
    assert pairs == [[1, -1], [0.9, 0.8], [0.5, 0.2], [-1, 0.2]]
    answers = pd.read_csv(tmp_path / "out" / "answers.csv")
    assert answers["poll"].value_counts().to_dict() == {"star": 36, "peak": 36}
    assert len(pd.read_csv(tmp_path / "out" / "polls" / "peak" / "participants.csv")) == 3


def test_the_summary_of_many_polls_fits_a_message(database):
    people = [person(wins("favours_2", 10))] * 10
    fill(database, f"{'x' * 16} government identical_issues", people, simulated=True)
    text = without_tags(compose(*all_polls_summary(analyse(database, "x" * 16) * 100)).html)
    assert len(text) < 4096 and "and more polls" in text


def test_the_overview_has_a_line_of_findings_for_each_poll(database):
    turned_away = person(wins("mix", 9), outcome=Outcome.QUOTA_FULL, answered=0)
    fill(
        database,
        "star government star_shaped",
        [*[wins("mix", 7), wins("mix", 9)] * 6, turned_away],
    )
    fill(database, "same government identical_issues", [wins("favours_2", 10)] * 12)
    fill(
        database, "two government model_comparison models=kl,l1", [wins("kl", 1), wins("kl", 9)] * 6
    )
    analyses = analyse(database, "star", "same", "two")
    chat = without_tags(compose(*all_polls_summary(analyses)).html)
    for text in (chat, "\n".join(all_polls_document(analyses).findings)):
        assert "36 people took part in 3 polls, and 36 count in the results." in text
        assert "star: Mostly yes: preferences are star-shaped." in text and "80%" in text
        assert "two: People split into two camps." in text and "KL: a cut hurts more" in text
        assert "In same, an imprecise ideal gives the same" in text
    assert "12 took part, and 12 count in the results. A full quota turned away 1 more." in (
        poll_document(analyses[0]).findings
    )


def test_a_chart_tells_like_polls_apart_in_words(database):
    lines = (
        "government star_shaped",
        "government star_shaped rounded=true",
        "municipal star_shaped",
    )
    for n, line in enumerate((*lines, "government biennial issues=4")):
        fill(database, f"p{n} {line}")
    analyses = analyse(database, "p0", "p1", "p2", "p3")
    government, _, municipal, _ = (analysis.study.poll.title() for analysis in analyses)
    assert told_apart(analyses, ["Mix", "Mix", "Mix", "Ideal"]) == [
        f"Mix, {government}, not rounded (p0)",
        f"Mix, {government}, rounded (p1)",
        f"Mix, {municipal} (p2)",
        "Ideal (p3)",
    ]
