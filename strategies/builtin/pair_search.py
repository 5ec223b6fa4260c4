"""Two models' utilities on one scale from 0 to 1, and the pairs on which they disagree.

The best k pairs among n budgets take O(n log n + kn) time and O(n) memory.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from strategies.models import Floats

Normalization = Literal["ordinal", "average_rank", "linear"]

# Values closer than this, relative to the largest, differ only by floating-point error.
NOISE = 1e-13

_DRAWN_AT_ONCE = 1024


class Disagreement(NamedTuple):
    """Model a prefers budget x and model b prefers budget y, each by at least `score`."""

    x: int
    y: int
    score: float


def normalize(utilities: Floats, method: Normalization) -> Floats:
    """Utilities rescaled to run from 0 to 1. Those that differ only by rounding stay tied."""
    order = utilities.argsort()
    ascending = utilities[order]
    gaps = np.diff(ascending) > NOISE * np.abs(ascending).max(initial=0)
    edges = np.flatnonzero(np.concatenate(([True], gaps, [True])))
    normalized = np.zeros(len(utilities))
    if gaps.any():
        normalized[order] = _levels(ascending, edges, method).repeat(np.diff(edges))
    return normalized


def _levels(ascending: Floats, edges: NDArray[np.intp], method: Normalization) -> Floats:
    """The value of each run of equal utilities; `edges` are the runs' boundaries."""
    if method == "ordinal":
        return np.linspace(0, 1, len(edges) - 1)
    if method == "average_rank":
        return (edges[:-1] + edges[1:] - 1) / (2 * (len(ascending) - 1))
    distinct = ascending[edges[:-1]]
    return np.asarray((distinct - distinct[0]) / (distinct[-1] - distinct[0]))


def top_pairs(
    a: Floats, b: Floats, count: int, rng: Generator, min_score: float = 0.0
) -> list[Disagreement]:
    """Up to `count` pairs by falling min(a[x] - a[y], b[y] - b[x]) > 0; `rng` breaks ties."""
    best = _best_scores(a, b)
    # A pair outside these budgets' rows cannot beat any of their `count` best pairs.
    leaders = _highest(best, count, rng)
    floor = best[leaders[-1]] - NOISE if len(leaders) == count else 0.0
    found: list[Disagreement] = []
    for x in leaders.tolist():
        scores = np.minimum(a[x] - a, b - b[x])
        partners = _highest(scores, count, rng, floor).tolist()
        found += (Disagreement(x, y, float(scores[y])) for y in partners)
    top = _highest(np.array([pair.score for pair in found]), count, rng)
    return [found[i] for i in top if found[i].score >= min_score - NOISE]


def varied_pairs(
    a: Floats, b: Floats, count: int, rng: Generator, min_score: float = 0.0
) -> list[Disagreement]:
    """Each time the best pair among those that reuse the fewest budgets."""
    found: list[Disagreement] = []
    unused = np.ones(len(a), dtype=bool)
    while len(found) < count:
        rows = np.flatnonzero(unused)
        fresh = top_pairs(a[rows], b[rows], 1, rng, min_score)
        best = (
            [Disagreement(int(rows[x]), int(rows[y]), score) for x, y, score in fresh]
            or _reusing_one(a, b, unused, rng, min_score)
            or [each for each in top_pairs(a, b, count, rng, min_score) if each not in found]
        )
        if not best:
            break
        found.append(best[0])
        unused[[best[0].x, best[0].y]] = False
    return found


def _reusing_one(
    a: Floats, b: Floats, unused: NDArray[np.bool], rng: Generator, min_score: float
) -> list[Disagreement]:
    """Each used budget with its best unused partner on either side, best first."""
    found = []
    for used in rng.permutation(np.flatnonzero(~unused)).tolist():
        for side in (1, -1):
            scores = np.minimum(side * (a[used] - a), side * (b - b[used])) * unused
            for partner in _highest(scores, 1, rng, min_score - NOISE).tolist():
                x, y = (used, partner) if side == 1 else (partner, used)
                found.append(Disagreement(x, y, float(scores[partner])))
    return sorted(found, key=lambda each: -each.score)


def random_pairs(
    a: Floats, b: Floats, count: int, rng: Generator, min_score: float = 0.0
) -> list[Disagreement]:
    """Up to `count` different pairs, drawn uniformly from all on which the models disagree."""
    count = len(top_pairs(a, b, count, rng, min_score))  # so many exist, so the loop ends
    floor = max(min_score - NOISE, NOISE)
    # Leaving out the budgets that have no partner keeps the hits frequent under a high min_score.
    xs, ys = (np.flatnonzero(_best_scores(*two) > floor - NOISE / 2) for two in ((a, b), (b, a)))
    found: dict[Disagreement, None] = {}
    while len(found) < count:
        x, y = rng.choice(xs, _DRAWN_AT_ONCE), rng.choice(ys, _DRAWN_AT_ONCE)
        scores = np.minimum(a[x] - a[y], b[y] - b[x])
        hits = (column[scores >= floor].tolist() for column in (x, y, scores))
        found |= dict.fromkeys(map(Disagreement, *hits))
    return list(found)[:count]


SELECTIONS = {"top": top_pairs, "varied": varied_pairs, "random": random_pairs}


def _best_scores(a: Floats, b: Floats) -> Floats:
    """Each budget's score with its best partner.

    a[x] - a[y] is the smaller difference exactly when a + b is larger at y. So in order of a + b,
    the best later partner has the lowest a, and the best earlier one the highest b.
    """
    order = (a + b).argsort()
    a, b = a[order], b[order]
    a -= np.minimum.accumulate(a[::-1])[::-1]
    b -= np.maximum.accumulate(b)
    best = np.empty(len(a))
    best[order] = np.maximum(a, -b, out=a)
    return best


def _highest(scores: Floats, count: int, rng: Generator, floor: float = 0.0) -> NDArray[np.intp]:
    """The indices of up to `count` highest positive scores over `floor`, highest first."""
    indices = (scores > max(floor, NOISE)).nonzero()[0]
    if len(indices) > count:
        values = scores[indices]
        cut = np.partition(values, -count)[-count]
        above, tied = indices[values > cut + NOISE], indices[np.abs(values - cut) <= NOISE]
        indices = np.concatenate((above, rng.permutation(tied)[: count - len(above)]))
    return indices[(-scores[indices]).argsort(kind="stable")]
