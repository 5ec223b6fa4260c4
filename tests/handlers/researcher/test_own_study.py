"""Own pairs and typed formulas in the chat, and a strategy that fails at one ideal."""

import pytest

from bot.storage import connection
from bot.storage.records import polls
from tests.support.lab import until
from tests.support.plugin import install
from tests.support.taking import answer, begin, take

FORMULA = "-sum(2.25*cut^2 + gain^2)"


def poll_in(lab):
    with connection.reading(lab.database) as db:
        return polls.require(db, "p1").poll


async def walk(phone, *steps):
    """Tap each label, and type what follows a >."""
    for step in steps:
        reply = await (phone.send(step[1:]) if step[0] == ">" else phone.tap(step))
    return reply


async def test_pairs_come_as_a_file_or_as_cells_in_the_set_up_and_in_edit(lab):
    phone = lab.researcher
    await walk(phone, ">/newpoll", "Research", "government", "3 issues", "my own pairs")
    asked = await phone.tap("Own pairs")
    phone.tap_nowait("template", asked)
    await phone.expect("save it as CSV")
    assert "Row 2: 50 30 25 sums" in (await phone.upload("a.csv", b"A;B\n50 30 25;0 0 0")).text
    await phone.upload("a.csv", "A\tB\n50 30 20\t10 -5 -5".encode("utf-16"))
    review = await walk(phone, "No quota", ">p1")
    assert "1. 50 30 20 or +10 -5 -5" in review.text
    assert "Pair 1 turns away 42 of the 231" in review.text
    await walk(phone, "Open the poll", ">/edit p1", "Design", "The pairs")
    await phone.tap("template")
    await until(lambda: phone.last.keyboard and phone.messages[-2].file)
    assert "Row 1: it has 3 numbers" in (await phone.send("50 30 20")).text
    await phone.upload("b.csv", b"40,30,30,20,30,50\n0,0,0,5,-5,0")
    await lab.restart()
    await phone.tap("Save")
    assert poll_in(lab).strategy.pairs == (("40 30 30", "20 30 50"), ("0 0 0", "+5 -5 0"))
    await phone.send("/set p1 min_seconds=0")
    await take(lab.phone(), budget="40 30 30")
    assert lab.rows("SELECT outcome FROM participations") == [("completed",)]


async def test_a_formula_is_typed_in_the_set_up_and_in_edit(lab):
    phone = lab.researcher
    await walk(phone, ">/newpoll", "Research", "government", "3 issues", "utility model")
    wrong = await walk(phone, "Model comparison", "My own formula", ">mine = -sum(cuts)")
    assert "-sum(▶cuts)" in wrong.text
    review = await walk(phone, f">Mine = {FORMULA}", "l2", "Keep them", "No quota", ">p1")
    assert f"Formula: mine = {FORMULA}" in review.text
    assert "Is a minus missing?" in (await walk(phone, "Formula", ">b = sum(cut)")).text
    await walk(phone, "Open the poll", ">/edit p1", "Design", "Formula b", "none", "Save")
    await walk(phone, "‹ Edit", "A new formula", ">c = min(q/p)", "Save")
    assert poll_in(lab).models == {"mine": FORMULA, "c": "min(q/p)"}
    await phone.send("/set p1 min_seconds=0")
    await take(lab.phone())
    await phone.send("/report p1")
    await phone.expect("whether Mine or L2")  # from the worker process


FAULTY = """
from strategies import Strategy, pair

class Fixed(Strategy):
    name, summary = "fixed", "Is one budget liked?"
    first: int = 45
    def question_count(self, issues): return 1
    def build(self, ideal, rng):
        yield pair({"a": (self.first, 30, 70 - self.first), "b": (1, 1, 98)})
    def score_names(self, issues): return ()
    def tally(self, ideal, choices): return {}

class Later(Fixed):
    name = "later"
    def question_count(self, issues): return 2
    def choose_next(self, ideal, choices, rng):
        return pair({"a": (2, 2, 96), "b": (3, 3, 94 // (ideal != (5, 90, 5)))})
"""


@pytest.fixture
def _faulty(tmp_path, monkeypatch):
    points = {"budgetpoll.strategies": {"fixed": "fixed_polls:Fixed", "later": "fixed_polls:Later"}}
    project = {"name": "fixed-polls", "version": "1", "entry-points": points}
    monkeypatch.syspath_prepend(install(tmp_path / "site", project, FAULTY))


@pytest.mark.usefixtures("_faulty")
async def test_a_fault_at_a_common_ideal_is_refused_and_at_a_rare_one_ends_the_poll(lab):
    refused = await lab.researcher.send("/newpoll p1 government fixed first=40")
    assert "common ideal (40, 30, 30)" in refused.text
    await lab.open_poll("p1 government fixed")
    await begin(phone := lab.phone(), budget="45 30 25")
    await phone.expect("no more questions for you")
    assert "offers the ideal itself" in (await lab.researcher.expect("is 45 30 25")).text

    await lab.open_poll("p2 government later")
    await begin(phone := lab.phone(), "p2", "5 90 5")
    for _ in range(3):
        await answer(phone)
    assert "no more questions for you" in phone.last.text
    await lab.researcher.expect("ZeroDivisionError")
    ended = lab.rows("SELECT outcome, reason FROM participations")
    assert ended == [("screened_out", "drawing_fault")] * 2
