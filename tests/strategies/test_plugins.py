from dataclasses import replace

import pytest

from strategies import (
    Option,
    Strategy,
    create,
    model_names,
    pair,
    strategy_names,
    turned_away_share,
)
from tests.support.plugin import install, install_example
from tests.support.strategies import rng, scores_by_model

IDEAL = (50, 30, 20)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(install_example(tmp_path))


def add_package(tmp_path, monkeypatch, name, target):
    project = {
        "name": "odd",
        "version": "1",
        "entry-points": {"budgetpoll.strategies": {name: target}},
    }
    monkeypatch.syspath_prepend(install(tmp_path / "odd", project, "value = 1"))


def test_the_manuals_strategy_works_once_installed(installed):
    strategy = create("WHO_PAYS", num_pairs="5")
    assert strategy_names()[-1] == "who_pays"
    assert create(strategy.name, **strategy.parameters) == strategy
    assert scores_by_model(strategy, IDEAL, "kl") == {"share_largest": 1}
    assert turned_away_share(strategy, 3) == (60 / 231, True)


def test_the_manuals_model_works_once_installed(installed):
    strategy = create("model_comparison", models="shortfall,l1")
    assert "shortfall" in model_names()
    assert scores_by_model(strategy, IDEAL, "shortfall")["share_shortfall"] == 1


@pytest.mark.parametrize(
    ("target", "advice"),
    [
        ("odd:missing", "does not load"),
        ("odd:value", "must be a subclass"),
        ("strategies:Strategy", "must be a subclass"),
        ("strategies.builtin.triangle:Triangle", "with name = 'odd'"),
    ],
)
def test_a_broken_plugin_is_named_and_harms_no_other(
    installed, tmp_path, monkeypatch, target, advice
):
    add_package(tmp_path, monkeypatch, "odd", target)
    with pytest.raises(ValueError, match=advice):
        create("odd")
    assert create("who_pays").name in strategy_names()


def test_two_plugins_cannot_share_a_name(installed, tmp_path, monkeypatch):
    add_package(tmp_path, monkeypatch, "who_pays", "odd:value")
    with pytest.raises(ValueError, match="both claim"):
        create("who_pays")


def test_a_plugin_cannot_replace_a_built_in_strategy(tmp_path, monkeypatch):
    add_package(tmp_path, monkeypatch, "triangle", "odd:value")
    assert strategy_names().count("triangle") == 1
    assert create("triangle").question_count(3) == 14


def asking(*questions):
    class Careless(Strategy):
        name, summary = "careless", "Two given questions"

        def question_count(self, issues):
            return 2

        def build(self, ideal, rng):
            return questions

        def score_names(self, issues):
            return ("promised",)

        def tally(self, ideal, choices):
            return {"delivered": 1}

    return Careless()


GOOD = pair({"a": (40, 40, 20), "b": (60, 20, 20)})
OTHER = pair({"a": (45, 35, 20), "b": (55, 25, 20)})


@pytest.mark.parametrize(
    ("more", "fault"),
    [
        ([], "there are 1 questions"),
        ([replace(GOOD, options=GOOD.options[::-1])], "repeats"),
        ([replace(OTHER, kind="alertness")], "has the kind"),
        ([pair({"a": (40, 40, 20), "b": (40, 40, 20)})], "all differ"),
        ([pair({"a": (40, 40, 20), "b": (105, 0, -5)})], "not 3 shares"),
        ([pair({"a": (40, 40, 20), "b": IDEAL})], "the ideal itself"),
        ([replace(GOOD, options=(GOOD.options[0], Option("b", (IDEAL, (0, 0, 100)))))], "one year"),
    ],
)
def test_faulty_questions_never_reach_a_participant(more, fault):
    with pytest.raises(RuntimeError, match=fault):
        asking(GOOD, *more).questions(IDEAL, rng())


def test_scores_must_match_their_columns():
    with pytest.raises(RuntimeError, match="delivered"):
        asking(GOOD, OTHER).score(IDEAL, [GOOD, OTHER], [(0, 1)] * 2)
