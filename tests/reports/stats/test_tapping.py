"""The baseline has passed the same exclusions as the people who count."""

from dataclasses import replace
from itertools import permutations, product

import pytest

from bot.reports.sections.findings import finding
from bot.reports.stats.headlines import Analysis
from strategies import straight_lined
from strategies.builtin.single_peaked import SinglePeaked
from strategies.chance import distribution_of
from strategies.questions import ranked_roles
from tests.support.answers import section, table
from tests.support.populations import population


def every_way_to_count(analysis, score):
    """The scores of all answers to the people's test questions that are not straight-lining."""
    for ideal, asked in analysis.study.examples:
        tests = [question for question in asked if question.kind == "test"]
        for answers in product(*(permutations(range(len(q.options))) for q in tests)):
            if not straight_lined(tests, answers):
                yield round(analysis.study.strategy.score(ideal, tests, answers)[score], 12)


@pytest.mark.parametrize(
    ("line", "score", "within"),
    [
        ("model_comparison models=kl,l1 num_pairs=2", "consistency", 1e-9),
        ("model_comparison models=kl,l1 num_pairs=5", "share_kl", 1e-9),
        ("identical_issues num_pairs=3", "consistency", 1e-9),
        ("issue_weights", "consistency", 0.012),
    ],
)
def test_a_declared_baseline_leaves_out_straight_liners(line, score, within):
    analysis = population(line, "kl", 4)
    chance = {value: odds for value, odds in analysis.chance(score).items() if odds}
    assert chance == pytest.approx(distribution_of(every_way_to_count(analysis, score)), abs=within)


def test_tappers_who_count_in_two_pairs_are_all_consistent_and_so_is_their_baseline():
    analysis = population("model_comparison models=kl,l1 num_pairs=2", "random")
    row = table(section("Results", analysis), "The main figures")["Mean consistency"]
    assert row["Share"] == row["Random tapping"] == "100.0%"
    short = str(finding(population("identical_issues num_pairs=2", "random")))
    assert "would give 100%)" in short and "The poll is too short" in short


def test_a_simulated_baseline_leaves_them_out_too():
    analysis = population("identical_issues num_pairs=2", "random")
    analysis.results = replace(analysis.results, chance={})
    assert analysis.expected(analysis.headline) == 1
    assert analysis.expected(analysis.headline, straight_liners=True) == pytest.approx(
        0.5, abs=0.04
    )


def test_tappers_whom_a_test_answer_screens_out_are_left_out(monkeypatch):
    study = population("single_peaked num_pairs=2", "l2", 5).study
    monkeypatch.setattr(
        SinglePeaked, "screens_out", lambda _, *x: "far" if ranked_roles(*x)[0] == "far" else None
    )
    assert Analysis(study).chance("consistency") == {1: 1}


def test_the_untied_pairs_baseline_goes_by_each_persons_ideal():
    analysis = population("peak_linear", "l2", 5)
    assert analysis.expected(analysis.headline) == pytest.approx(0.5)
    # Every common ideal has two equal shares, which leaves six of the nine pairs.
    assert analysis.chance("strict_consistency")[1] == pytest.approx(1 / 2**6)


def test_an_adaptive_polls_tappers_get_questions_of_their_own(monkeypatch):
    analysis, scored = population("adaptive", "l2", 1), []
    [(_, shown)], adaptive = analysis.study.examples, type(analysis.study.strategy)
    score = adaptive.score
    monkeypatch.setattr(adaptive, "score", lambda *given: scored.append(given[2]) or score(*given))
    assert replace(analysis.tapping, runs=5).distribution("preferred")["none"] > 0.5
    assert len({shown, *scored}) == 6


def test_an_adaptive_polls_flawless_followers_are_interviewed_too():
    analysis = population("adaptive", "random", 3)
    [kl] = (share for share in analysis.results.headlines if share.equals == "kl")
    assert analysis.reached(kl, "kl") == 1
