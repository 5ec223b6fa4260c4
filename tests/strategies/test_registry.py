import pytest

from strategies import create, parse_assignments, strategy_class, turned_away_share
from tests.support.strategies import rng


@pytest.mark.parametrize(
    ("alias", "name", "parameters"),
    [
        ("l1_vs_l2_rank_comparison", "model_comparison", {"models": ["l1", "l2"]}),
        (
            "cosine_similarity_vs_anti_leontief_rank_comparison",
            "model_comparison",
            {"models": ["cosine", "anti_leontief"]},
        ),
        ("l1_vs_l2_comparison", "model_comparison", {"models": "l1,l2", "selection": "random"}),
        ("l1_vs_leontief_comparison", "l1_vs_leontief_rank_comparison", {"selection": "random"}),
        ("l2_vs_leontief_comparison", "l2_vs_leontief_rank_comparison", {"selection": "random"}),
        ("star_shaped_preference_test", "star_shaped", {}),
        ("star_shaped_preference_test_rounded", "star_shaped", {"rounded": True}),
        ("multi_dimensional_single_peaked_test", "single_peaked", {}),
        ("peak_linearity_test", "peak_linear", {}),
        ("component_symmetry_test", "issue_symmetry", {}),
        ("sign_symmetry_test", "sign_symmetry", {}),
        ("identity_asymmetry", "identical_issues", {}),
        ("preference_ranking_survey", "issue_weights", {}),
        ("asymmetric_loss_distribution", "sign_weights", {}),
        ("biennial_budget_preference", "biennial", {}),
        ("Triangle_Inequality_Test", "triangle", {}),
    ],
)
def test_the_web_systems_names(alias, name, parameters):
    assert create(alias) == create(name, **parameters)
    assert strategy_class(alias) is strategy_class(name)


def test_a_command_line_gives_typed_parameters():
    words = ["Models=KL,l1", "NUM_PAIRS=12", "step=10", "normalization=Linear", "min_score=0.05"]
    assert create("Model_Comparison", **parse_assignments(words)).parameters == {
        "models": ["kl", "l1"],
        "num_pairs": 12,
        "min_share": 5,
        "step": 10,
        "normalization": "linear",
        "min_score": 0.05,
        "selection": "top",
    }
    assert create("star_shaped", Rounded="TRUE").parameters["rounded"] is True
    assert create("kl_vs_l1_rank_comparison", min_share="Auto").parameters["min_share"] == "auto"


@pytest.mark.parametrize(
    ("name", "parameters", "advice"),
    [
        ("nope", {}, "Unknown strategy 'nope'. Choose from: adaptive, .*triangle"),
        ("model_comparison", {}, "needs models, such as models=kl,l1"),
        ("model_comparison", {"models": "kl,l0.5"}, "Unknown model 'l0.5'. Choose from: l1, l2"),
        ("model_comparison", {"models": "kl"}, "two different models"),
        ("model_comparison", {"models": "l2,L2.0"}, "two different models"),
        ("model_comparison", {"models": 5}, "Cannot use models=5"),
        ("kl_vs_nope_rank_comparison", {}, "Unknown model 'nope'"),
        ("kl_vs_l1_rank_comparison", {"models": "l1,l2"}, "already sets models"),
        ("kl_vs_l1_rank_comparison", {"step": 3}, "step=3.* 1, 2, 4, 5, 10, 20 or 25"),
        ("kl_vs_l1_rank_comparison", {"normalization": "z"}, "'linear' or 'fair'"),
        ("kl_vs_l1_rank_comparison", {"min_score": "nan"}, "min_score=nan"),
        ("single_peaked", {"pairs": 3}, "no parameter 'pairs'. Choose from: num_pairs"),
        ("single_peaked", {"num_pairs": "51"}, "num_pairs=51.* 50"),
        ("single_peaked", {"num_pairs": True}, "should be a number"),
        ("single_peaked", {"num_pairs": 3, "NUM_PAIRS": 4}, "given twice"),
        ("kl_vs_l1_rank_comparison", {"min_share": "46"}, r"^[^.]*46. [^.]*0 to 45, or auto.$"),
        ("kl_vs_l1_rank_comparison", {"min_share": True}, "0 to 45, or auto"),
        ("l1_vs_l2_comparison", {"selection": "top"}, "already sets models, selection"),
        ("biennial", {"name": "x"}, "no parameter 'name'. It takes none"),
    ],
)
def test_a_bad_set_up_is_refused_with_the_fix(name, parameters, advice):
    with pytest.raises(ValueError, match=advice):
        create(name, **parameters)


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["l1"], "key=value"),
        (["a="], "key=value"),
        (["=1"], "key=value"),
        (["a=1", "A=1"], "twice"),
    ],
)
def test_bad_assignments(words, advice):
    with pytest.raises(ValueError, match=advice):
        parse_assignments(words)


@pytest.mark.parametrize("ideal", [(), (40, 30, 20), (41, 29, 30), (105, 0, -5)])
def test_what_is_no_ideal_is_an_error_not_a_refusal(ideal):
    with pytest.raises(ValueError, match="multiples of 5 that sum to 100"):
        create("biennial").questions(ideal, rng())


@pytest.mark.parametrize(
    ("answers", "advice"),
    [([(0, 1)] * 11, "all 12 answers"), ([(0,)] * 12, "once"), ([(0, -1)] * 12, "once")],
)
def test_missing_or_malformed_answers_are_never_scored(answers, advice):
    strategy = create("biennial")
    with pytest.raises(ValueError, match=advice):
        strategy.score((50, 50), strategy.questions((50, 50), rng()), answers)


def test_the_share_turned_away_is_exact_when_every_ideal_can_be_tried():
    assert turned_away_share(create("triangle"), 3) == (60 / 231, True)
    assert turned_away_share(create("triangle"), 5) == (6750 / 10626, True)
    assert turned_away_share(create("l1_vs_l2_rank_comparison"), 3) == (3 / 231, True)


def test_the_share_turned_away_is_sampled_otherwise():
    expected = pytest.approx(1 - 50388 / 888030, abs=0.005)
    assert turned_away_share(create("triangle"), 8) == (expected, False)
