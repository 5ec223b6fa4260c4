from importlib.metadata import version

import pytest

from bot.envelopes import ScoreFilter
from bot.polls.reading.validation import make_poll
from bot.reports.export.methods import write_methods
from bot.storage import connection
from bot.storage.records import polls
from bot.survey.state import Outcome
from strategies import strategy_names
from tests.support.answers import AGE, START, always_a, analyse, asking, fill, person, wins
from tests.support.strategies import example

NEAR = wins("near", 9)
NOT_IN_THE_PAPER = {"ideal_only", "adaptive", "general_asymmetry", "model_tournament"}


def methods(database, *codes, among=None):
    write_methods(
        analyse(database, *codes, among=among), target := database.with_name("methods.md")
    )
    return target.read_text(encoding="utf-8")


def test_own_pairs_are_not_said_to_be_built_from_the_ideal(database):
    strategy = {"name": "own_pairs", "pairs": [["50 30 20", "20 30 50"], ["60 20 20", "20 20 60"]]}
    fill(database, make_poll({"code": "p1", "story": "government", "strategy": strategy}))
    assert "answered 2 questions. The researchers gave the pairs" in methods(database, "p1")


def test_it_tells_the_poll_as_it_ran(database):
    people = [
        *[NEAR] * 5,
        always_a,
        person(NEAR, outcome=Outcome.FAILED_ALERTNESS, finished_at=START + 3 * 86_400),
        person(NEAR, outcome=Outcome.QUOTA_FULL, started_at=None, answered=0),
    ]
    fill(database, "p1 government single_peaked num_pairs=9 probes=2 distractor=near", people)
    text = methods(database, "p1")
    for fact in (
        "from 2027-01-15 to 2027-01-18 (UTC)",
        "with 3 issues (Defense, Education and Health)",
        "answered 9 questions built from their ideal. Each pair set",
        "against nearby budgets.",
        "failed either alertness check",
        "2 further pairs set it against",
        "Of 8 people who opened the link, 3 were left out, for failing the alertness checks (1), "
        "choosing the same letter in every test question (1) or a full quota (1). This left 5 "
        "people in the analysis.",
        f"budgetpoll {version('budgetpoll')}",
        "Wilson",
    ):
        assert fact in text
    assert "SIMULATED" not in text and "=" not in text and "assigned" not in text


def test_languages_and_the_form_of_questions_come_from_the_records(database):
    fill(database, "p1 government single_peaked", [NEAR, NEAR, person(NEAR, language="he")])
    with connection.writing(database) as db:
        db.execute("UPDATE answers SET display = 'list'")
    text = methods(database, "p1")
    assert "in English (2 people) or Hebrew (1 person). Questions were shown as text." in text


def test_a_split_is_randomised_and_what_its_polls_share_is_said_once(database):
    for line in ("p1 government", "p2 municipal"):
        fill(database, f"{line} single_peaked", [NEAR])
    with connection.writing(database) as db:
        polls.join_in_split(db, "both", [1, 2])
    assert "randomly assigned among 2 polls (p1 and p2)" in methods(database, "p1")
    text = methods(database, "p1", "p2")
    assert text.count("randomly assigned") == text.count("answered 10 questions") == 1
    assert '**Poll p2.** The scenario was "Your city' in text


def test_among_still_counts_everyone_who_opened(database):
    fill(database, "p1 government single_peaked", [person(NEAR, account=1), NEAR, NEAR, always_a])
    fill(database, "p2 government single_peaked", [person(NEAR, account=1)])
    text = methods(database, "p1", among=ScoreFilter("p2", "consistency", ">=", "0.9"))
    assert "in the poll p2 with a score (consistency) of at least 0.9." in text
    assert "Of 4 people who opened the link, 1 was left out" in text
    assert "The restriction removed 2 more. This left 1 person" in text


def test_it_holds_nothing_personal(database):
    marked = {"panel_id": "MARK", "comment": "MARK", "typed": "MARK", "parameters": {"a": "MARK"}}
    people = [person(NEAR, own_answers={"age": 4321}, **marked), person(NEAR, excluded="MARK")]
    fill(database, asking("p1", AGE), people)
    text = methods(database, "p1")
    assert "a researcher's decision (1)" in text
    codes = [record.participant for record in analyse(database, "p1")[0].study.records]
    assert not any(secret in text for secret in ("MARK", "4321", "08:0", "minutes", *codes))


def test_a_researchers_text_stays_text_and_each_poll_has_its_part(database):
    story = {"title": "<b>Ours</b>", "issues": ["[a](b)", "*c*"]}
    fill(database, make_poll({"code": "p1", "story": story, "strategy": {"name": "ideal_only"}}))
    fill(database, "p2 government single_peaked", [NEAR], simulated=True)
    text = methods(database, "p1", "p2")
    assert r'"\<b\>Ours\</b\>"' in text and r"(\[a\](b) and \*c\*)" in text
    assert "SIMULATED answers in p2" in text and text.count("**Poll p2.**") == 2


@pytest.mark.parametrize("name", sorted({*strategy_names()} - NOT_IN_THE_PAPER))
def test_each_of_the_papers_strategies_describes_its_questions(name):
    assert example(name).results(3).procedure.endswith(".")
