"""The families of weighted distances, and the weights with which each explains most answers.

The cost of q is the sum over issues of a_j max(0, p_j - q_j)^r + b_j max(0, q_j - p_j)^r. For a
fixed r it is linear in the weights, which are kept as one vector: every a_j, then every b_j.
"""

from collections.abc import Iterable, Mapping
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from strategies.budgets import TOTAL, Budget, Budgets
from strategies.fitting.comparisons import Comparisons
from strategies.fitting.search import Search
from strategies.models import Floats

POWERS = (1.0, 2.0, 1.5, 0.5, 3.0)  # among equally good fits, the earliest is reported

LP, PER_SIGN, PER_ISSUE, GENERAL = FAMILIES = ("lp", "per_sign", "per_issue", "per_issue_and_sign")
CONTAINS = {LP: (), PER_SIGN: (LP,), PER_ISSUE: (LP,), GENERAL: (LP, PER_SIGN, PER_ISSUE)}

# Costs closer than this, relative to their size, differ only by floating-point error.
TIE = 1e-12
_RANDOM_WEIGHTS = 128
_JUST_INSIDE = 1e-9
_MOST_LISTED = 80  # comparisons: their corners take memory by the cube

# By power, comparison and free weight: how much more the rejected option costs.
Gaps = Floats


def terms(ideal: Budget, budgets: Budgets, powers: tuple[float, ...] = POWERS) -> Floats:
    """What each weight multiplies, by power, budget and weight."""
    gains = budgets - np.array(ideal)
    changes = np.maximum(np.concatenate((-gains, gains), axis=-1), 0)
    return np.asarray(_raised(powers).take(changes, axis=1))


@cache
def _raised(powers: tuple[float, ...]) -> Floats:
    """Every change that whole percents allow, by power: a look-up is quicker than a power."""
    return np.stack([np.arange(TOTAL + 1.0) ** power for power in powers])


@cache
def basis(family: str, issues: int) -> Floats:
    """The matrix that spreads a family's free weights over the general model's."""
    by_sign = np.eye(2) if family in (PER_SIGN, GENERAL) else np.ones((2, 1))
    by_issue = np.eye(issues) if family in (PER_ISSUE, GENERAL) else np.ones((issues, 1))
    return np.asarray(np.kron(by_sign, by_issue), dtype=float)


def excess(larger: Floats, smaller: Floats) -> Floats:
    """The difference of two costs, and exactly 0 where they tie."""
    difference = larger - smaller
    return np.where(np.abs(difference) > TIE * (larger + smaller), difference, 0.0)


class Solution(NamedTuple):
    explained: int
    r: float
    weights: tuple[float, ...]  # the general model's, summing to 1


def family_gaps(
    terms: Floats, comparisons: Comparisons, families: Iterable[str]
) -> dict[str, Gaps]:
    """For each family, how much worse each rejected option is in each of the family's weights."""
    better, worse = terms[:, comparisons.better], terms[:, comparisons.worse]
    spreads = {family: basis(family, terms.shape[-1] // 2) for family in families}
    return {family: excess(worse @ spread, better @ spread) for family, spread in spreads.items()}


def best_solutions(
    gaps: Mapping[str, Gaps], comparisons: Comparisons, is_rough: bool = False
) -> dict[str, Solution]:
    """A family keeps the solution of a family inside it, unless it can do better.

    A rough solution is only the best of some random weights, and is far quicker to find.
    """
    issues = gaps[GENERAL].shape[-1] // 2
    best: dict[str, Solution] = {}
    for family in gaps:
        solutions = [best[inner] for inner in CONTAINS[family] if inner in best]
        to_beat = max((solution.explained for solution in solutions), default=-1)
        method = _by_enumeration if is_rough or _can_list(gaps[family]) else _by_search
        if found := method(gaps[family], comparisons, to_beat):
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


def _can_list(gaps: Gaps) -> bool:
    """Whether `representative_weights` reach the best count."""
    _, comparisons, free = gaps.shape
    return bool(free <= 2 or (free == 3 and comparisons <= _MOST_LISTED))


def representative_weights(gaps: Gaps) -> Floats:
    """Columns of weights to try, by power. For one or two free weights they make every prediction.

    For three they include the best. For more they are random, and may miss it.
    """
    free = gaps.shape[-1]
    if not _can_list(gaps):
        return _random_weights(free)
    if free == 3:
        return _corners(gaps)
    return _midpoints(gaps) if free == 2 else np.ones((len(gaps), 1, 1))


def _midpoints(gaps: Gaps) -> Floats:
    """With the weights (t, 1 - t), each comparison changes sign at one t at most."""
    first, second = gaps[..., 0], gaps[..., 1]
    turns = np.divide(second, second - first, out=np.zeros_like(first), where=first * second < 0)
    edges = np.sort(np.concatenate((turns, [[0, 1]] * len(gaps)), axis=1))
    widths, middles = np.diff(edges), (edges[:, :-1] + edges[:, 1:]) / 2
    widest = np.take_along_axis(middles, widths.argmax(axis=1, keepdims=True), axis=1)
    middles = np.where(widths > TIE, middles, widest)
    return np.stack((middles, 1 - middles), axis=1)


def _corners(gaps: Gaps) -> Floats:
    """Three weights form a triangle, which each comparison cuts with a line.

    The weights that explain some answers form a polygon. Each of its corners lies where two lines
    or sides meet, so a point just on the good side of every two includes one in the best polygon.
    """
    sides = np.broadcast_to(np.eye(3), (len(gaps), 3, 3))
    lines = _unit(np.concatenate((gaps.transpose(0, 2, 1), sides), axis=2))
    one, other = (lines.take(each, axis=2) for each in _every_two(lines.shape[2]))
    corners = _unit(np.cross(one, other, axis=1))
    corners *= np.sign(corners.sum(axis=1, keepdims=True))
    return np.asarray(np.abs(corners + _JUST_INSIDE * _unit(one + other)))


def _unit(columns: Floats) -> Floats:
    return np.asarray(columns / (np.sqrt((columns**2).sum(axis=1, keepdims=True)) + 1e-300))


_every_two = cache(partial(np.triu_indices, k=1))


@cache
def _random_weights(free: int) -> Floats:
    weights = np.random.default_rng(0).lognormal(0, 2, (free, _RANDOM_WEIGHTS))
    return np.broadcast_to(weights, (len(POWERS), *weights.shape))


def _by_enumeration(
    gaps: Gaps, comparisons: Comparisons, to_beat: int
) -> tuple[int, Floats] | None:
    tried = representative_weights(gaps)
    margins = (gaps - TIE * np.abs(gaps)) @ tried  # positive where `signs_of` is, in fewer steps
    counts = comparisons.explained(margins)
    power, column = divmod(int(counts.argmax()), counts.shape[1])
    if counts[power, column] <= to_beat:
        return None
    # The mean of all the weights that agree so is as good, and lies well inside their region.
    agree = (margins[power, margins[power, :, column] > 0] > 0).all(axis=0)
    return power, tried[power][:, agree].mean(axis=1)


def _by_search(gaps: Gaps, comparisons: Comparisons, to_beat: int) -> tuple[int, Floats] | None:
    """Allow no miss at any power, then one, and so on: the first success is the best."""
    searches: dict[int, Search] = {}
    for misses in range(comparisons.count - to_beat):
        for power, rows in enumerate(gaps):
            if power not in searches:
                searches[power] = Search(rows, comparisons.owners)
            if (weights := searches[power].weights(misses)) is not None:
                return power, weights
    return None
