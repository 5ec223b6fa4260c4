"""The power and weights with which each family explains the most answers. Every count is exact."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from strategies.fitting.comparisons import Comparisons
from strategies.fitting.costs import CONTAINS, GENERAL, POWERS, TIE, basis, excess
from strategies.fitting.search import Search
from strategies.models import Floats

# By power, comparison and free weight: how much more the rejected option costs.
Gaps = Floats


class Solution(NamedTuple):
    explained: int
    r: float
    weights: tuple[float, ...]  # the general model's, summing to 1


def family_gaps(
    terms: Floats, comparisons: Comparisons, families: Iterable[str]
) -> dict[str, Gaps]:
    better, worse = terms[:, comparisons.better], terms[:, comparisons.worse]
    spreads = {family: basis(family, terms.shape[-1] // 2) for family in families}
    return {family: excess(worse @ spread, better @ spread) for family, spread in spreads.items()}


def best_solutions(gaps: Mapping[str, Gaps], comparisons: Comparisons) -> dict[str, Solution]:
    """A family keeps the solution of a family inside it, unless it can do better."""
    issues = gaps[GENERAL].shape[-1] // 2
    best: dict[str, Solution] = {}
    for family in gaps:
        solutions = [best[inner] for inner in CONTAINS[family] if inner in best]
        beat = max((solution.explained for solution in solutions), default=-1)
        method = _by_enumeration if gaps[family].shape[-1] <= 2 else _by_search
        if found := method(gaps[family], comparisons, beat):
            power, free = found
            count = comparisons.explained(signs_of(gaps[family][power], free[:, None]))[0]
            weights = basis(family, issues) @ free
            shares = tuple((weights / weights.sum()).tolist())
            solutions.append(Solution(int(count), POWERS[power], shares))
        best[family] = max(solutions, key=lambda solution: solution.explained)
    return best


def signs_of(gaps: Gaps, weights: Floats) -> Floats:
    """The predictions of each column of weights."""
    margins = gaps @ weights
    return np.asarray(np.sign(margins) * (np.abs(margins) > TIE * (np.abs(gaps) @ weights)))


def every_cell(gaps: Gaps) -> Floats:
    """For one or two free weights: columns that make every prediction possible, by power."""
    if gaps.shape[-1] == 1:
        return np.ones((len(gaps), 1, 1))
    # With the weights (t, 1 - t), each comparison changes sign at one t at most.
    first, second = gaps[..., 0], gaps[..., 1]
    turns = np.divide(second, second - first, out=np.zeros_like(first), where=first * second < 0)
    edges = np.sort(np.concatenate((turns, [[0, 1]] * len(gaps)), axis=1))
    widths, middles = np.diff(edges), (edges[:, :-1] + edges[:, 1:]) / 2
    widest = np.take_along_axis(middles, widths.argmax(axis=1, keepdims=True), axis=1)
    middles = np.where(widths > TIE, middles, widest)
    return np.stack((middles, 1 - middles), axis=1)


def _by_enumeration(gaps: Gaps, comparisons: Comparisons, beat: int) -> tuple[int, Floats] | None:
    cells = every_cell(gaps)
    counts = comparisons.explained(signs_of(gaps, cells))
    power, cell = divmod(int(counts.argmax()), counts.shape[1])
    return (power, cells[power, :, cell]) if counts[power, cell] > beat else None


def _by_search(gaps: Gaps, comparisons: Comparisons, beat: int) -> tuple[int, Floats] | None:
    """Allow no miss at any power, then one, and so on: the first success is the best."""
    searches: dict[int, Search] = {}
    for misses in range(comparisons.count - beat):
        for power, rows in enumerate(gaps):
            if power not in searches:
                searches[power] = Search(rows, comparisons.owners)
            if (weights := searches[power].weights(misses)) is not None:
                return power, weights
    return None
