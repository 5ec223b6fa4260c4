"""Rules of thumb that can pass for a utility model. Every fit tries them too."""

from functools import cache, partial
from itertools import combinations

import numpy as np

from strategies.budgets import Floats, Model


def evenness(ideal: Floats, budgets: Floats) -> Floats:
    """A budget's smallest share, whatever the ideal."""
    return np.asarray(budgets.min(axis=1))


def one_issue(issue: int, ideal: Floats, budgets: Floats) -> Floats:
    """A budget's share for one issue, whatever the ideal."""
    return budgets[:, issue]


def satisfaction(ideal: Floats, budgets: Floats) -> Floats:
    """The satisfaction-based model of Amster et al. (arXiv:2510.24872)."""
    return np.asarray((budgets >= ideal).sum(axis=1))


def rank_order(ideal: Floats, budgets: Floats) -> Floats:
    """The pairs of issues ordered as in the ideal. Two equal shares must stay equal to count."""
    differences = _differences(len(ideal))
    return np.asarray((np.sign(budgets @ differences) == np.sign(ideal @ differences)).sum(axis=1))


@cache
def _differences(issues: int) -> Floats:
    """The matrix that turns a budget into the difference of every two of its shares."""
    return np.column_stack([one - other for one, other in combinations(np.eye(issues), 2)])


ONE_ISSUE = "one_issue"
# Each rival's name, with a line that describes it to a researcher.
RIVAL_DESCRIPTIONS = {
    "evenness": "the smallest share should be as large as possible, whatever the ideal",
    ONE_ISSUE: "one favourite issue should get as much as possible, whatever the ideal",
    "satisfaction": "as many issues as possible should get at least their ideal share",
    "rank_order": "the issues should keep the order of size that they have in the ideal",
}
RIVALS = tuple(RIVAL_DESCRIPTIONS)
# Those that are one function for everyone, so that a poll can set them against a model.
CONTESTANTS: dict[str, Model] = {x.__name__: x for x in (evenness, satisfaction, rank_order)}


def rival_models(issues: int) -> dict[str, tuple[Model, ...]]:
    """The utility functions that each rival stands for: one_issue has one for every issue."""
    favourites = tuple(partial(one_issue, issue) for issue in range(issues))
    return {name: favourites if name == ONE_ISSUE else (CONTESTANTS[name],) for name in RIVALS}
