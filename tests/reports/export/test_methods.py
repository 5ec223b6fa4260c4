from importlib.metadata import version

import pytest

from bot.polls.reading.validation import make_poll
from bot.reports.export.methods import write_methods
from bot.survey.state import Outcome
from strategies import strategy_names
from tests.support.answers import AGE, START, always_a, analyse, asking, fill, person, wins
from tests.support.strategies import example

NEAR = wins("near", 9)
NOT_IN_THE_PAPER = {"ideal_only", "adaptive", "general_asymmetry", "model_tournament"}


def methods(database, *codes):
    write_methods(analyse(database, *codes), target := database.with_name("methods.md"))
    return target.read_text(encoding="utf-8")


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
        "among 3 issues (Defense, Education and Health)",
        "answered 9 questions built from that ideal (`single_peaked, num_pairs=9`)",
        "against nearby budgets; failing either meant exclusion",
        "2 probes set the ideal against",
        "Of 8 people who opened the link, 7 started. Of those, 2 were left out, for failing the "
        "alertness checks (1) or choosing the same letter in every test question (1). The results "
        "count 5 people.",
        f"budgetpoll {version('budgetpoll')}",
        "Wilson",
    ):
        assert fact in text
    assert "SIMULATED" not in text and "permutation" not in text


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
    assert "SIMULATED answers in p2" in text and text.count("## Poll") == 2


@pytest.mark.parametrize("name", sorted({*strategy_names()} - NOT_IN_THE_PAPER))
def test_each_of_the_papers_strategies_describes_its_questions(name):
    assert example(name).results(3).procedure.endswith(".")
