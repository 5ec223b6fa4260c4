import sys
from dataclasses import replace

import pytest

from strategies import (
    Option,
    Strategy,
    create,
    installed_models,
    installed_strategies,
    model_names,
    pair,
    strategy_names,
    try_out,
    turned_away_share,
)
from strategies.fitting import fit_poll
from tests.support.plugin import install, install_example
from tests.support.strategies import answered, rng, scores_by_model

IDEAL = (50, 30, 20)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(install_example(tmp_path))


def add_package(tmp_path, monkeypatch, name, target, source="value = 1", group="strategies"):
    monkeypatch.delitem(sys.modules, "odd", raising=False)
    project = {
        "name": "odd",
        "version": "1",
        "entry-points": {f"budgetpoll.{group}": {name: target}},
    }
    monkeypatch.syspath_prepend(install(tmp_path / "odd", project, source))


def test_the_manuals_strategy_works_once_installed(installed):
    strategy = create("WHO_PAYS", num_pairs="5")
    assert strategy_names()[-1] == "who_pays"
    assert create(strategy.name, **strategy.parameters) == strategy
    assert scores_by_model(strategy, IDEAL, "kl") == {"share_largest": 1}
    assert turned_away_share(strategy, 3) == (60 / 231, True)


def test_a_plugin_model_keeps_a_name_that_is_also_a_rivals(tmp_path, monkeypatch):
    add_package(tmp_path, monkeypatch, "evenness", "strategies.models:l2", group="models")
    monkeypatch.setattr("strategies.fitting.tappers._MAX_TAPPERS", 1)
    person = answered(create("model_comparison", models="evenness,kl"), IDEAL, "l2")
    assert fit_poll([person], extra_models=["evenness"]).candidate("evenness").explained == 10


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


ODD = "from strategies.builtin.biennial import Biennial\nclass Odd(Biennial):\n    name = 'odd'\n"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import not_installed", "No module named 'not_installed'"),
        ("1 / 0", "ZeroDivisionError"),
        ("raise SystemExit('no licence')", "no licence"),
        ("class Odd: pass", "must be a subclass"),
        (ODD + "    sizes = 3", "must list its sizes"),
        (ODD + "    depth: 'Undefined' = 1", "Undefined"),
    ],
)
def test_broken_strategies_are_listed_apart(installed, tmp_path, monkeypatch, source, cause):
    add_package(tmp_path, monkeypatch, "odd", "odd:Odd", source)
    usable, broken = installed_strategies()
    assert list(broken) == ["odd"]
    assert cause in broken["odd"]
    assert [kind.name for kind in usable.values()] == [n for n in strategy_names() if n != "odd"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("raise OSError('no file')", "no file"),
        ("odd = 1", "must be a function"),
        ("def odd(ideal): pass", "TypeError"),
        ("def odd(ideal, budgets): return 0", "one number for each row"),
    ],
)
def test_broken_models_are_listed_apart(installed, tmp_path, monkeypatch, source, cause):
    add_package(tmp_path, monkeypatch, "odd", "odd:odd", source, group="models")
    usable, broken = installed_models()
    assert list(usable) == [name for name in model_names() if name != "odd"]
    assert cause in broken["odd"]
    with pytest.raises(ValueError, match=cause):
        try_out(create("model_comparison", models="odd,l1"), 3)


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
        slow_to_score = True  # no effect, but still accepted
        name, summary = "careless", "Two given questions"

        def refusal(self, ideal):
            return None if ideal == IDEAL else "another_ideal"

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
    with pytest.raises(ValueError, match=f"careless.*{fault}.*Correct"):
        try_out(asking(GOOD, *more), 3)


def ranking_of(count):
    return pair({f"option_{n}": (n, 50 - n, 50) for n in range(count)})


def test_a_trial_allows_as_many_options_as_the_chat_has_letters():
    try_out(asking(GOOD, ranking_of(8)), 3)
    with pytest.raises(ValueError, match=r"rank 9 options.* at most 8"):
        try_out(asking(GOOD, ranking_of(9)), 3)


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        (replace(OTHER, options=[Option("a", o.years * 3) for o in OTHER.options]), "one year"),
        (pair({b"a": (45, 35, 20), b"b": (55, 25, 20)}), "JSON"),
        ("no question", "AttributeError"),
    ],
)
def test_a_trial_refuses_what_would_fail_at_confirm(question, cause):
    with pytest.raises(ValueError, match=cause):
        try_out(asking(GOOD, question), 3)


@pytest.mark.parametrize("method", ["check_size", "refusal", "screens_out"])
def test_a_trial_reports_whatever_a_strategy_raises(monkeypatch, method):
    strategy = asking(GOOD, OTHER)
    monkeypatch.setattr(type(strategy), method, lambda *arguments: {}["lost"])
    with pytest.raises(ValueError, match="KeyError: 'lost'"):
        try_out(strategy, 3)


def test_scores_must_match_their_columns():
    with pytest.raises(RuntimeError, match="delivered"):
        asking(GOOD, OTHER).score(IDEAL, [GOOD, OTHER], [(0, 1)] * 2)
