from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from bot.envelopes import ScoreFilter
from bot.errors import Problem
from bot.reports.data.records import plain_scores
from bot.reports.document import Table
from bot.reports.export.datasets import datasets
from bot.reports.kinds.poll import poll_document
from bot.reports.sections.levels import MAX_LEVELS
from bot.reports.stats.headlines import Analysis
from bot.storage import connection
from strategies.builtin.single_peaked import SinglePeaked
from strategies.results import Share, Sides
from tests.support.answers import analyse, fill, report_on, table, wins
from tests.support.plugin import PAGE, install_example

PAYERS = [wins("largest", 4), wins("largest", 4), wins("largest", 0)]


@pytest.fixture
def installed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(install_example(tmp_path / "site"))


def test_a_strategy_without_tables_gets_them_from_its_scores(installed, tmp_path):
    report = report_on(tmp_path, "p1 government who_pays", PAYERS)
    assert report.findings[0] == "Mean share_largest: 67%." and "95% CI" in report.findings[1]
    top = table(report, "People by share_largest")["100%"]
    assert top["People"] == "66.7% (2)"
    assert float(top["Random tapping"][:-1]) == pytest.approx(100 / 16, abs=1.5)
    assert "2,000 seeded runs" in next(x for x in report.items if isinstance(x, Table)).note
    assert table(report, "How often each role")["smallest"]["Share"] == "33.3% (4/12)"


def test_the_documented_tables(installed, tmp_path):
    fill(tmp_path / "bot.db", "p1 government who_pays", PAYERS)
    [analysis] = analyse(tmp_path / "bot.db", "p1")
    names = {"WhoPays": type(analysis.study.strategy)}
    section = PAGE.read_text(encoding="utf-8").partition("## Tables in reports")[2]
    exec(section.partition("```python")[2].partition("```")[0], names)
    analysis.study.strategy = names["WhoPaysWithTables"]()
    report = poll_document(Analysis(analysis.study))
    assert report.findings[0].startswith("The largest issue paid in 67% of the choices")
    # One of the 14 ways to answer four pairs that are not straight-lining.
    assert table(report, "Choices in which")["4/4"]["Random tapping"] == "7.1%"
    assert table(report, "The largest issue pays")["1"]["Share"] == "66.7% (2/3)"


def test_sides_stand_within_each_level(database):
    fill(database, "p1 government model_comparison models=kl,l1", [wins("kl", 9), wins("kl", 1)])
    [analysis] = analyse(database, "p1")
    sides = tuple(Share(name, "preferred", name) for name in ("kl", "l1", "neutral"))
    declared = Sides("Sides", "consistency", sides, mean_tag="score")
    analysis.results = replace(analysis.results, tables=(declared,))
    rows = table(poll_document(analysis), "Sides")
    assert [rows["90%"][x] for x in ("People", "kl", "l1")] == ["100.0% (2)", "50.0%", "50.0%"]
    assert 0 < float(rows["Mean score"]["kl"]) < 1 and rows["Mean score"]["neutral"] == "–"


def test_answers_are_exported_after_the_strategys_package_is_gone(tmp_path):
    fill(tmp_path / "bot.db", "p1 government single_peaked", [wins("near", 10)])
    with connection.writing(tmp_path / "bot.db") as db:
        db.execute("UPDATE polls SET definition = replace(definition, 'single_peaked', 'gone')")
    [analysis] = analyse(tmp_path / "bot.db", "p1")
    assert "package is not installed" in poll_document(analysis).findings[0]
    assert [len(list(data.rows())) for data in datasets([analysis.study])] == [1, 12]
    with pytest.raises(Problem, match="cannot be scored"):
        analyse(tmp_path / "bot.db", "p1", among=ScoreFilter("p1"))


def test_scores_of_any_type_get_a_sensible_table(tmp_path, monkeypatch):
    def tally(self, ideal, choices):
        near = np.array([choice.role == "near" for choice in choices])
        return {
            "steady": near.all(),
            "count": near.sum(),
            "code": near @ 2.0 ** np.arange(10),
            "side": "near" if near[0] else "far",
            "undefined": np.nan,
            "pattern": near,
        }

    names = ("steady", "count", "code", "side", "undefined", "pattern")
    monkeypatch.setattr(SinglePeaked, "tally", tally)
    monkeypatch.setattr(SinglePeaked, "score_names", lambda *_: names)
    monkeypatch.setattr(SinglePeaked, "results", lambda *_: None)
    report = report_on(tmp_path, "p1 government single_peaked", [wins("near", 10), wins("near", 0)])
    assert list(table(report, "The main figures")) == ["People with steady"]
    assert table(report, "People by count")["10"]["People"] == "50.0% (1)"
    assert table(report, "People by side")["far"]["People"] == "50.0% (1)"
    assert len(table(report, "People by code")) < MAX_LEVELS


def test_numpys_values_become_plain():
    given = {"a": np.int64(2), "b": np.float64(1), "c": np.array([True]), "d": float("inf")}
    scores = plain_scores(SimpleNamespace(score=lambda *_: given), (), (), ())
    assert repr(scores) == "{'a': 2, 'b': 1.0, 'c': [True], 'd': None}"
