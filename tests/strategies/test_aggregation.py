"""The five rules for a group's budget."""

from fractions import Fraction

import numpy as np
import pytest

from strategies import AGGREGATION_RULES, aggregate
from strategies.aggregation import nash_slices, phantoms_of
from strategies.grids import Grid
from strategies.models import kl, l1, leontief, utilities
from tests.support.strategies import ideals, rng

each_rule = pytest.mark.parametrize("rule", AGGREGATION_RULES)
PROFILES = (
    [(0, 1 / 2, 1 / 2), (1 / 3, 2 / 3, 0), (0.9, 0, 0.1)],
    [(0, 20, 80), (100, 0, 0), (0, 100, 0), (55, 45, 0)],
)
EXPECTED = {
    "mean": ("37/90 7/18 1/5", "31/80 33/80 1/5"),
    "median_phantom": ("1/3 1/2 1/6", "11/20 9/20 0"),
    "independent_markets": ("1/3 4/9 2/9", "2/5 2/5 1/5"),
    "ladder": ("1/3 1/2 1/6", "5/12 5/12 1/6"),
    "nash": ("1/3 1/3 1/3", "33/80 27/80 1/4"),
}


def groups(count):
    """Two to nine people and two to eight issues, with many zeros and ties."""
    coin = rng()
    for _ in range(count):
        issues, people = coin.integers(2, 9), coin.integers(2, 10)
        leanings = coin.dirichlet([coin.choice([0.3, 1, 5])] * issues, people)
        yield [tuple((5 * coin.multinomial(20, each)).tolist()) for each in leanings]


def liking(model, ideal, *budgets):
    return utilities(model, ideal, np.array(budgets))


def gains_by_lying(rule, model):
    coin = rng(1)
    for ideal, *others in groups(25):
        honest = aggregate(rule, [ideal, *others])
        pulled = np.maximum(2 * np.array(ideal) - honest, 0)
        for lie in (pulled, np.array(ideal) ** 2, Grid([0] * len(ideal)).sample(coin, 1)[0]):
            before, after = liking(model, ideal, honest, aggregate(rule, [lie, *others]))
            yield after - before


@each_rule
def test_known_results(rule):
    for profile, expected in zip(PROFILES, EXPECTED[rule], strict=True):
        percents = [100 * Fraction(share) for share in expected.split()]
        assert aggregate(rule, profile) == pytest.approx(percents, abs=1e-9)


@each_rule
def test_the_result_is_a_budget_whatever_the_order_of_people_and_issues(rule):
    for group in groups(25):
        budget = aggregate(rule, group)
        assert all(type(share) is float and share >= 0 for share in budget)
        assert sum(budget) == pytest.approx(100, abs=1e-9)
        assert aggregate(rule, reversed(group)) == budget
        assert aggregate(rule, [ideal[::-1] for ideal in group]) == pytest.approx(budget[::-1])


@each_rule
def test_unanimity_is_kept(rule):
    for people, ideal in enumerate([(100, 0), *ideals(3, 6), *ideals(8, 6)], start=1):
        assert aggregate(rule, [ideal] * people) == ideal


@pytest.mark.parametrize("rule", ["median_phantom", "independent_markets", "ladder"])
def test_lying_to_a_phantom_rule_does_not_pay_under_l1(rule):
    assert max(gains_by_lying(rule, l1)) < 1e-8


def test_lying_to_the_nash_rule_does_not_pay_under_leontief():
    assert max(gains_by_lying("nash", leontief)) < 1e-8


@pytest.mark.parametrize("rule", ["mean", "nash"])
def test_the_same_lies_pay_under_l1_where_there_are_no_phantoms(rule):
    assert max(gains_by_lying(rule, l1)) > 1


@pytest.mark.parametrize(
    ("rule", "model", "total"),
    [("mean", kl, np.sum), ("median_phantom", l1, np.sum), ("nash", leontief, np.prod)],
)
def test_no_budget_near_or_far_does_better_at_what_a_rule_maximises(rule, model, total):
    coin = rng()
    for group in groups(40):
        budget = np.array(aggregate(rule, group))
        steps = 10 ** coin.uniform(-5, 0, (300, 1))
        others = (1 - steps) * budget + steps * 100 * coin.dirichlet([0.3] * len(budget), 300)
        welfare = total([liking(model, ideal, budget, *others) for ideal in group], axis=0)
        assert welfare.max() <= welfare[0] + 1e-9 * abs(welfare[0])


@each_rule
def test_people_who_each_want_one_issue_share_the_budget_unless_the_majority_rules(rule):
    budget = aggregate(rule, [(100, 0, 0)] * 6 + [(0, 100, 0)] * 3 + [(0, 0, 100)])
    assert budget == pytest.approx((100, 0, 0) if rule == "median_phantom" else (60, 30, 10))


@pytest.mark.parametrize(
    ("rule", "group", "advice"),
    [
        ("median", [(50, 50)], "Choose from: mean, median_phantom"),
        ("mean", [], "one ideal or more"),
        ("nash", [(50, 50), (40, 30, 30)], "the same 2 to 8 issues"),
        ("nash", [(0, 0)], "a positive amount"),
        ("ladder", [(110, -10)], "no negative"),
        ("ladder", [(1, float("nan"))], "missing"),
    ],
)
def test_bad_input_is_refused_with_the_fix(rule, group, advice):
    with pytest.raises(ValueError, match=advice):
        aggregate(rule, group)


def test_each_rules_working_proves_its_budget():
    coin = np.random.default_rng(0)
    for people, issues in [(1, 2), (2, 3), (5, 4), (12, 3), (41, 8), (60, 5)] * 3:
        ideals = coin.multinomial(20, coin.dirichlet(np.ones(issues)), people) * 5.0
        for rule in ("median_phantom", "independent_markets", "ladder"):
            added = np.tile(phantoms_of(rule, ideals), (issues, 1)).T
            assert np.median([*ideals, *added], axis=0) == pytest.approx(aggregate(rule, ideals))
        budget = np.array(aggregate("nash", ideals))
        slices = nash_slices(ideals, budget)
        assert slices.sum(axis=0) == pytest.approx(budget, abs=1e-6)
        assert slices.sum(axis=1) == pytest.approx(100 / people)
        for ideal, spent in zip(ideals, slices, strict=True):
            met = budget[ideal > 0] / ideal[ideal > 0]
            assert budget[spent > 0] / ideal[spent > 0] == pytest.approx(met.min())
