"""Arithmetic on budgets and on deviations from them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import lcm
from random import Random

import numpy as np
from numpy.typing import NDArray

Budget = tuple[int, ...]
Deviation = tuple[int, ...]
Budgets = NDArray[np.integer]  # a budget per row
Floats = NDArray[np.float64]
# (the ideal, a budget per row), both in percents -> a utility per row
Model = Callable[[Floats, Floats], Floats]

TOTAL = 100
STEP = 5
MIN_ISSUES = 2
MAX_ISSUES = 8


def is_budget(shares: Sequence[int]) -> bool:
    """Whether these percents total 100, and none is negative."""
    return sum(shares) == TOTAL and min(shares) >= 0


def check_ideal(ideal: Budget) -> None:
    """Raise ValueError unless `ideal` is a budget in multiples of 5."""
    if not is_budget(ideal) or any(share % STEP for share in ideal):
        raise ValueError(f"An ideal is multiples of {STEP} that sum to 100, but got {ideal}.")


def as_budgets(rows: Budgets) -> list[Budget]:
    """The rows of an array as tuples of plain integers."""
    return [tuple(row) for row in rows.tolist()]


def moved(budget: Budget, deviation: Deviation) -> Budget:
    """Add a change to each share. The result may be no budget: see `is_budget`."""
    return tuple(share + change for share, change in zip(budget, deviation, strict=True))


def transferred(budget: Budget, amount: int, loser: int, gainer: int) -> Budget:
    """Move so many points from one issue to another. Issues count from 0."""
    shares = list(budget)
    shares[loser] -= amount
    shares[gainer] += amount
    return tuple(shares)


def deviation_from(ideal: Budget, budget: Budget) -> Deviation:
    """Each issue's share in `budget` less its share in `ideal`."""
    return moved(budget, scaled(ideal, -1))


def scaled(deviation: Deviation, factor: int) -> Deviation:
    """Multiply each issue's change by `factor`. With -1, that mirrors the deviation."""
    return tuple(change * factor for change in deviation)


def rotated(deviation: Deviation, places: int) -> Deviation:
    """Hand each issue's change to the issue `places` further on."""
    cut = -places % len(deviation)
    return deviation[cut:] + deviation[:cut]


def concentrated(amount: int, issue: int, issues: int) -> Deviation:
    """One issue (from 0) gains `amount`; the others pay as evenly as whole percents allow."""
    each, rest = divmod(amount, issues - 1)
    payments = (-each - (other < rest) for other in range(issues - 1))
    return rotated((amount, *payments), issue)


def nearest_budgets(numerators: Budgets, denominator: int, step: int = 1) -> Budgets:
    """Round rows of exact fractions to multiples of `step`, keeping each row's sum at 100.

    The largest remainders round up, and the earlier issue in a tie.
    """
    units, remainders = np.divmod(numerators, denominator * step)
    missing = TOTAL // step - units.sum(axis=1, keepdims=True)
    places = np.argsort(-remainders, axis=1, kind="stable").argsort(axis=1)
    return np.asarray((units + (places < missing)) * step)


def rescale(amounts: Sequence[Fraction | int], seed: int | None = None) -> Budget:
    """The ideal nearest (least squares) to `amounts` scaled to 100.

    Zeros stay zero, and every other issue gets at least 5. A tie favours the earlier issue. With a
    `seed` it favours one drawn from that, so that over many people no issue gains from its place.
    """
    funded = [issue for issue, amount in enumerate(amounts) if amount > 0]
    if not funded or min(amounts) < 0 or len(funded) * STEP > TOTAL:
        raise ValueError(f"Give 1 to {TOTAL // STEP} positive amounts and no negative one.")
    if seed is not None:
        Random(seed).shuffle(funded)
    shares = [STEP if amount else 0 for amount in amounts]
    # How far each share is below its target, in whole units, since fractions compare slowly.
    exact = [Fraction(amount) for amount in amounts]
    unit = lcm(*(amount.denominator for amount in exact))
    whole = [int(amount * unit) for amount in exact]
    total = sum(whole)
    gaps = [amount * TOTAL - share * total for amount, share in zip(whole, shares, strict=True)]
    # Squared error is convex in each share, so the greediest step is always a right one.
    for _ in range(TOTAL // STEP - len(funded)):
        issue = max(funded, key=gaps.__getitem__)
        shares[issue] += STEP
        gaps[issue] -= STEP * total
    return tuple(shares)
