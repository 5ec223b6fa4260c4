from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strategies import rescale
from strategies.budgets import as_budgets, nearest_budgets
from strategies.grids import Grid, grid_size
from tests.support.strategies import rng


def listed(low, high, step):
    """A grid by brute force."""
    ranges = [
        [s for s in range(0, 101, step) if a <= s <= b] for a, b in zip(low, high, strict=True)
    ]
    heads = product(*ranges[:-1])
    return [(*head, 100 - sum(head)) for head in heads if 100 - sum(head) in ranges[-1]]


@pytest.mark.parametrize(
    ("amounts", "budget"),
    [
        ((91, 4, 1), (90, 5, 5)),
        ((1, 1, 1), (35, 35, 30)),
        ((3, 7, 90), (5, 5, 90)),
        ((0, 1, 10**30), (0, 5, 95)),
        ((Fraction(55, 2), Fraction(145, 2)), (30, 70)),
        ((0, 3, 0), (0, 100, 0)),
    ],
)
def test_rescale(amounts, budget):
    assert rescale(amounts) == budget


@given(st.lists(st.integers(0, 8) | st.integers(0, 200), min_size=2, max_size=4).filter(any))
def test_rescale_equals_brute_force(amounts):
    total = sum(amounts)
    allowed = listed([5 * bool(a) for a in amounts], [100 * bool(a) for a in amounts], 5)

    def merit(budget):
        return -sum(
            (s * total - a * 100) ** 2 for s, a in zip(budget, amounts, strict=True)
        ), budget

    assert rescale(amounts) == max(allowed, key=merit)


@pytest.mark.parametrize("amounts", [(), (0, 0), (5, -1), (1,) * 21])
def test_rescale_refuses_what_has_no_budget(amounts):
    with pytest.raises(ValueError, match="positive amounts"):
        rescale(amounts)


def test_rounding_keeps_the_sum_and_favours_the_earlier_issue():
    tenths = np.array([[425, 325, 250], [333, 333, 334]])
    assert as_budgets(nearest_budgets(tenths, 10)) == [(43, 32, 25), (33, 33, 34)]
    assert as_budgets(nearest_budgets(tenths, 10, 5)) == [(45, 30, 25), (35, 30, 35)]


@given(
    st.lists(st.tuples(st.integers(0, 40), st.integers(10, 70)), min_size=2, max_size=4),
    st.sampled_from([4, 5, 10]),
)
def test_a_grid_equals_brute_force(bounds, step):
    low, high = [floor for floor, _ in bounds], [floor + room for floor, room in bounds]
    grid, expected = Grid(low, high, step), listed(low, high, step)
    assert grid.size == len(expected)
    assert sorted(as_budgets(grid.all())) == expected
    assert sorted(as_budgets(grid.sample(rng(), 10**6))) == expected


@pytest.mark.parametrize(
    ("issues", "floor", "step", "size"),
    [(3, 0, 5, 231), (3, 3, 5, 171), (5, 5, 5, 3876), (4, 1, 1, 156_849), (3, 35, 5, 0)],
)
def test_grid_sizes(issues, floor, step, size):
    assert grid_size(issues, floor, step) == Grid([floor] * issues, step=step).size == size
