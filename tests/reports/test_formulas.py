"""A poll's formulas, from its keys to its report."""

import pytest

from bot.envelopes import PlanRequest, ReportRequest
from bot.errors import Problem
from bot.planning.crowds import supposed_crowds
from bot.polls.editing.cautions import cautions
from bot.polls.editing.plan import plan_edit
from bot.polls.reading.files import read_poll, write_poll
from bot.polls.reading.one_line import changed, poll_from_arguments
from bot.reports.build import read_snapshot
from bot.reports.export.methods import write_methods
from bot.reports.kinds.all_polls import scope_lines
from bot.reports.kinds.poll import poll_document
from bot.simulation import Crowd, read_mix, simulate
from bot.storage import connection

pytestmark = pytest.mark.usefixtures("rough")

AVERSE, SEEKING = "-sum(4*cut^2 + gain^2)", "-sum(cut^2 + 4*gain^2)"


def poll_with(text, code="p1", name="mine"):
    keys = [f"models={name},l1", f"models.{name}={text}"]
    return poll_from_arguments(code, "government", "model_comparison", keys)


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    path = tmp_path_factory.mktemp("formulas") / "bot.db"
    with connection.writing(path) as db:
        for poll in (poll_with(AVERSE), poll_with(SEEKING, "p2")):
            simulate(db, poll, Crowd(8, read_mix("Mine", poll.formulas), 0), 1_800_000_000)
    return path


def test_two_polls_give_one_name_to_different_formulas(database, tmp_path):
    snapshot = read_snapshot(database, ReportRequest("all", public=True))
    analyses = snapshot.analyses()
    assert [analysis.explained["mine"].value for analysis in analyses] == [1, 1]
    assert "Mine is not the same formula in each poll" in scope_lines(snapshot.studies)[0]
    write_methods(analyses, tmp_path / "methods.md")
    methods = (tmp_path / "methods.md").read_text("utf-8")
    assert f"`{AVERSE}`" in methods
    assert f"`{SEEKING}`" in methods


def test_a_formula_chosen_afterwards_is_fitted_and_marked(database, tmp_path):
    request = ReportRequest("poll", ("p1",), models=(f"late={AVERSE}", "upside = sum(cut)"))
    analyses = read_snapshot(database, request).analyses()
    said = " ".join(poll_document(analyses[0]).findings)
    assert f"{AVERSE}, was chosen afterwards, so this is no test of it. It explains 100%" in said
    assert "The best budget of upside is not the ideal" in said
    write_methods(analyses, tmp_path / "methods.md")
    assert "chosen afterwards" in (tmp_path / "methods.md").read_text("utf-8")
    with pytest.raises(Problem, match="called mine already"):
        read_snapshot(database, ReportRequest("poll", ("p1",), models=("mine=min(q)",)))


def test_a_formula_is_stored_and_frozen():
    poll = poll_with(AVERSE)
    assert read_poll(write_poll(poll).encode()).as_table() == poll.as_table()
    for key, value in (("models.mine", SEEKING), ("models.new", f"Loss seeking = {SEEKING}")):
        frozen = plan_edit(poll, changed(poll, {key: value}, True), is_live=True).frozen
        assert frozen in (["Formula mine"], ["Formula loss_seeking"])


def test_a_plan_supposes_the_formulas_followers():
    poll = poll_with(AVERSE)
    for request in (PlanRequest(), PlanRequest("mine=3,kl")):
        assert supposed_crowds(poll, request)[0].majority.text == AVERSE


def test_a_forgotten_minus_is_warned_of():
    assert not list(cautions(poll_with(AVERSE)))
    assert "Is a minus missing?" in next(cautions(poll_with(AVERSE[1:])))


@pytest.mark.parametrize("name", ["kl", "l3", "evenness", "per_sign", "none", "2nd"])
def test_a_formula_cannot_take_a_name_that_means_something_else(name):
    with pytest.raises(Problem, match="is taken, or is no name"):
        poll_with(AVERSE, name=name)
