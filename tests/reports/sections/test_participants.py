import pytest

from bot.reports.export.datasets import datasets
from bot.reports.kinds.poll import poll_summary
from bot.storage import connection
from bot.storage.lasting import erasure
from bot.survey.state import Outcome
from tests.support.answers import always_a, analyse, fill, person, section, table, wins

LINE = "p1 government single_peaked"
TITLE = "Ideals, times and side bias"
NEAR = wins("near", 10)


def test_everyone_left_out_is_counted_with_the_reason(tmp_path):
    others = [Outcome.FAILED_ALERTNESS, Outcome.FAILED_ALERTNESS, Outcome.IN_PROGRESS]
    screened = person(NEAR, outcome=Outcome.SCREENED_OUT, reason="unfunded_issue", answered=0)
    people = [NEAR, NEAR, NEAR, always_a, screened, *(person(NEAR, outcome=x) for x in others)]
    fill(tmp_path / "bot.db", LINE, people)
    with connection.writing(tmp_path / "bot.db") as db:
        erasure.erase(db, 1)
    [analysis] = analyse(tmp_path / "bot.db", "p1")
    assert poll_summary(analysis)[-2][:2] == [
        "7 took part, and 2 count in the results. "
        "2 people failed the alertness checks; with them the figure is 100%.",
        "Erased by /forget, and in no figure or file: 1 person.",
    ]
    [who] = section("Who took part", analysis).items
    assert {label: str(people) for label, people in who.rows} == {
        "Counted": "28.6% (2)",
        "Failed alertness checks": "28.6% (2)",
        "Screened out. The ideal gives nothing to some issue": "14.3% (1)",
        "Same letter throughout": "14.3% (1)",
        "Not finished": "14.3% (1)",
    }
    assert who.note.startswith("Of the 5 who completed or failed, 40% (")


def test_ideals_times_and_side_bias(database):
    def all_but_one(asked):
        return [(1, 0), *always_a(asked[1:])]

    fill(database, LINE, [all_but_one, all_but_one, person(all_but_one, ideal=(70, 15, 15))])
    shown = section(TITLE, *analyse(database, "p1"))
    ideals, times, bias = shown.items
    assert table(shown, "The ideals")["Defense"]["Mean"] == "50.0"
    assert ideals.note == "The commonest ideals: 40, 30, 30 (2 people)."
    assert "5.0 s for a question, and 1 min 30 s for the whole poll" in times
    assert bias.startswith("Option A came first in 90% (") and bias.endswith("would be 50%.")


@pytest.mark.parametrize("unknown", ["participation_id = 1", "position = 1", "true"])
def test_unknown_times_are_empty_and_in_no_statistic(database, unknown):
    fill(database, LINE, [NEAR, NEAR])
    with connection.writing(database) as db:
        count = db.execute(f"UPDATE answers SET seconds = NULL WHERE {unknown}").rowcount
        db.execute("UPDATE answers SET display = 'card'")
    [analysis] = analyse(database, "p1")
    rows = list(datasets([analysis.study])[1].rows())
    assert [row["response_seconds"] for row in rows].count(None) == count
    assert {row["display"] for row in rows} == {"card"}
    lines = " ".join(section(TITLE, analysis).items[1:])
    assert ("5.0 s for a question" in lines) == (unknown != "true")
