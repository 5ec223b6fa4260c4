"""How many of the possible ideals a strategy turns away."""

from time import thread_time

import numpy as np

from strategies.budgets import as_budgets
from strategies.grids import Grid
from strategies.strategy import Strategy

_MOST_IDEALS = 60_000  # all of them, up to six issues
_SECONDS = 1.5


def turned_away_share(strategy: Strategy, issues: int) -> tuple[float, bool]:
    """The share of all ideals that the filter refuses, and whether every ideal was tried.

    Ideals come in a seeded random order, so stopping when time is up leaves a fair sample.
    """
    deadline = thread_time() + _SECONDS
    strategy.check_size(issues)
    grid = Grid([0] * issues)
    refused = []
    for ideal in as_budgets(grid.sample(np.random.default_rng(0), _MOST_IDEALS)):
        refused.append(not strategy.admits(ideal))
        if thread_time() > deadline:
            break
    return sum(refused) / len(refused), len(refused) == grid.size
