"""What an evenly split crowd gives, and the pairs that bring it to one half."""

from itertools import combinations
from statistics import fmean

import pytest

from strategies import create, draw
from strategies.crowds import CROWDS
from strategies.even_crowd import even_share
from strategies.respondents import COMMON_IDEALS
from tests.support.crowds import interviews


@pytest.mark.parametrize("crowd", CROWDS)
def test_the_calculated_share_is_what_simulated_people_give(crowd):
    strategy = create("model_comparison", models="l1,kl")
    sides = [interviews(strategy, crowd, 400, {m: 1}, draws=2, probes=1) for m in strategy.models]
    people = [answered for side in sides for _, answered in side]
    given = fmean(strategy.score(*answered)["share_l1"] for answered in people)
    calculated = even_share(strategy.models, CROWDS[crowd], [each[:2] for each in people])
    assert calculated == pytest.approx(given, abs=0.015) and calculated > 0.54


@pytest.mark.parametrize("issues", [3, 4, 5])
def test_fair_pairs_give_an_even_crowd_about_a_half(issues):
    for models in combinations(("l1", "l2", "kl", "leontief"), 2):
        strategy = create("model_comparison", models=models, normalization="fair")
        examples = [
            example
            for ideal, count in COMMON_IDEALS.items()
            if len(ideal) == issues
            for example in [(ideal, draw(strategy, ideal, 0))] * (count // 20)
        ]
        is_fair = 0.47 <= even_share(models, CROWDS["noisy"], examples) <= 0.53
        assert is_fair == ((models, issues) != (("l1", "l2"), 3))
        assert all(0 < q.tags.get("score", 0.5) < 1 for _, asked in examples for q in asked)
