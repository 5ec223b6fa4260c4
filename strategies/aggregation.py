"""One budget for a group, from its members' ideals."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strategies.budgets import MAX_ISSUES, MIN_ISSUES, TOTAL
from strategies.models import Floats

_HALVINGS = 70  # enough for a float, even where t is about one in a million
_TIE, _LOOSE_TIE = 1e-11, 1e-6  # within the search, and in its rounded result
_NASH_STEPS = 1000  # about a hundred are needed, unless a share is so tiny that rounding stalls it

_Phantoms = Callable[[float, Floats, int], Floats]
_PHANTOMS: dict[str, _Phantoms] = {
    "median_phantom": lambda t, k, n: t * (n + 1) - k,
    "independent_markets": lambda t, k, n: t * (n - k),
    "ladder": lambda t, k, n: t - k / n,
}


class Rule(NamedTuple):
    """How a rule is described to a researcher."""

    title: str
    favours: str
    lying: str


_NO_GAIN_BY_POINTS = "Lying cannot pay for someone who counts all points moved alike (l1)."
AGGREGATION_RULES = {
    "mean": Rule(
        "Average",
        "Gives everyone an equal slice to spend, so small groups count too.",
        "Exaggerating can pay.",
    ),
    "median_phantom": Rule(
        "Median",
        "Keeps the total distance from the ideals smallest, so a majority gets its way.",
        _NO_GAIN_BY_POINTS,
    ),
    "independent_markets": Rule(
        "Independent markets",
        "Gives groups a say in proportion to their size, and leans toward an even split.",
        _NO_GAIN_BY_POINTS,
    ),
    "ladder": Rule(
        "Ladder",
        "Stays near the average in every issue, while resisting exaggeration.",
        _NO_GAIN_BY_POINTS,
    ),
    "nash": Rule(
        "Nash product",
        "Guards each person's most underfunded issue, so whatever someone wants gets something.",
        "Lying cannot pay for someone who minds only the deepest relative cut (leontief).",
    ),
}


def aggregate(rule: str, ideals: Iterable[Sequence[float]]) -> tuple[float, ...]:
    """Combine ideals, in any scale, into a group's budget in percents.

    `rule` is one of AGGREGATION_RULES.
    """
    if rule not in AGGREGATION_RULES:
        raise ValueError(f"Unknown rule {rule!r}. Choose from: {', '.join(AGGREGATION_RULES)}.")
    shares = _shares(ideals)
    if rule in _PHANTOMS:
        budget, _ = _moving_phantoms(_PHANTOMS[rule], shares)
    else:
        budget = _nash(shares) if rule == "nash" else shares.mean(axis=1)
    # Without the last digits' noise, a unanimous 30 comes back as 30.
    return tuple((TOTAL * budget / budget.sum()).round(11).tolist())


def phantoms_of(rule: str, ideals: Iterable[Sequence[float]]) -> list[float]:
    """The n + 1 falling percents that a rule adds to n ideals before it takes each issue's median.

    Empty for a rule that takes no median.
    """
    if rule not in _PHANTOMS:
        return []
    _, phantoms = _moving_phantoms(_PHANTOMS[rule], _shares(ideals))
    return list((TOTAL * phantoms).tolist())


def _shares(ideals: Iterable[Sequence[float]]) -> Floats:
    """A row per issue and a column per person, sorted so that their order changes no digit."""
    rows = list(ideals)
    sizes = set(map(len, rows))
    if len(sizes) != 1 or not MIN_ISSUES <= sizes.pop() <= MAX_ISSUES:
        raise ValueError(
            f"Give one ideal or more, all with the same {MIN_ISSUES} to {MAX_ISSUES} issues."
        )
    amounts = np.array(rows, dtype=float).T
    if not (np.isfinite(amounts).all() and amounts.min() >= 0 and amounts.any(axis=0).all()):
        raise ValueError("Every ideal needs a positive amount, and no negative or missing one.")
    return np.ascontiguousarray((amounts / amounts.sum(axis=0))[:, np.lexsort(amounts)])


def _moving_phantoms(phantoms: _Phantoms, shares: Floats) -> tuple[Floats, Floats]:
    """Each issue's median of n shares and n + 1 phantoms, and those, where the medians sum to 1.

    The rules are due to Freeman, Pennock, Peters and Vaughan, and the ladder to Freeman and
    Schmidt-Kraepelin. `phantoms(t, k, n)` rises with t and falls with k.
    """
    issues, people = shares.shape
    rising = np.column_stack((np.sort(shares), np.ones(issues)))
    ranks = np.arange(people + 1.0)

    def medians(t: float) -> Floats:
        # The median lies where the rising shares cross the falling phantoms.
        return np.asarray(np.minimum(rising, phantoms(t, ranks, people).clip(0, 1)).max(axis=1))

    low, high = 0.0, 1.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if medians(middle).sum() < 1 else (low, middle)
    return medians(high), phantoms(high, ranks, people).clip(0, 1)


def _nash(shares: Floats) -> Floats:
    """The budget with the largest product of Leontief utilities (arXiv:2402.15904).

    A person's neediest issues are those with the smallest q/p. A budget is the best one exactly
    if every set of issues gets at least the share of the people whose neediest issues all lie in
    it. So raise the set that falls shortest, until none falls short.
    """
    shares = np.where(shares > _TIE, shares, 0)
    budget = shares.mean(axis=1)
    funded = budget > 0
    with np.errstate(divide="ignore"):
        inverse = 1 / shares[funded]
    # A set of issues is an integer with a bit for each issue in it.
    bits = 1 << np.arange(len(inverse))  # by issue
    sets = np.arange(1 << len(inverse))  # every set
    members = (sets[:, None] & bits) > 0  # by set and issue: whether the issue is in the set
    subsets = (sets[:, None] & sets) == sets  # by set and set: whether the second lies in the first
    for _ in range(_NASH_STEPS):
        ratios = inverse * budget[funded, None]
        neediest = bits @ (ratios <= ratios.min(axis=0) * (1 + _TIE))
        claims = subsets @ np.bincount(neediest, minlength=len(sets)) / len(neediest)
        shortfalls = claims - members @ budget[funded]
        if shortfalls.max() < _TIE / 100:
            break
        budget[funded] = _raised(budget[funded], members[shortfalls.argmax()], ratios)
    return np.asarray(budget)


def _raised(budget: Floats, inside: NDArray[np.bool_], ratios: Floats) -> Floats:
    """Scale the issues `inside` up, and the others down, as far as the product grows."""
    share, rest = budget[inside].sum(), budget[~inside].sum()
    within, without = ratios[inside].min(axis=0) / share, ratios[~inside].min(axis=0) / rest
    wanted = np.sort(1 / (1 + within / without))[::-1]  # the set's share that suits each person
    best = np.minimum(wanted, np.arange(1, len(wanted) + 1) / len(wanted)).max()
    return np.asarray(budget * np.where(inside, best / share, (1 - best) / rest))


def nash_slices(ideals: Sequence[Sequence[float]], budget: Sequence[float]) -> Floats:
    """The proof of a `budget` by the Nash product: each ideal's equal slice of it, in percents.

    A slice goes only to that person's neediest issues, and the slices add up to the budget.
    """
    from scipy.optimize import nnls  # the bot's own process must not load SciPy

    wanted = np.array(ideals, dtype=float)
    ratios = np.divide(budget, wanted, out=np.full(wanted.shape, np.inf), where=wanted > 0)
    neediest = ratios <= ratios.min(axis=1, keepdims=True) * (1 + _LOOSE_TIE)
    # People with the same neediest issues form a group, and spend alike.
    groups, group_of, sizes = np.unique(neediest, axis=0, return_inverse=True, return_counts=True)
    group, issue = groups.nonzero()
    sums = np.vstack((np.eye(len(groups))[:, group], np.eye(len(budget))[:, issue]))
    spent = np.zeros(groups.shape)
    spent[group, issue], _ = nnls(sums, np.concatenate((TOTAL * sizes / len(wanted), budget)))
    return np.asarray((spent / sizes[:, None])[group_of.ravel()])
