"""The general model, and the families inside it.

The cost of q is the sum over issues of a_j max(0, p_j - q_j)^r + b_j max(0, q_j - p_j)^r. For a
fixed r it is linear in the weights, which are kept as one vector: every a_j, then every b_j.
"""

from functools import cache

import numpy as np

from strategies.budgets import Budget, Budgets
from strategies.models import Floats

POWERS = (1.0, 2.0, 1.5, 0.5, 3.0)  # among equally good fits, the earliest is reported

LP, PER_SIGN, PER_ISSUE, GENERAL = FAMILIES = ("lp", "per_sign", "per_issue", "per_issue_and_sign")
CONTAINS = {LP: (), PER_SIGN: (LP,), PER_ISSUE: (LP,), GENERAL: (LP, PER_SIGN, PER_ISSUE)}

# Costs closer than this, relative to their size, differ only by floating-point error.
TIE = 1e-12


def terms(ideal: Budget, budgets: Budgets) -> Floats:
    """What each weight multiplies, by power, budget and weight."""
    gains = budgets.astype(float) - ideal
    changes = np.maximum(np.concatenate((-gains, gains), axis=-1), 0)
    return np.stack([changes**power for power in POWERS])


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
