"""Filters and counts that several strategies share. A filter gives a reason code or None."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from strategies.budgets import STEP, Budget, as_budgets
from strategies.grids import Grid
from strategies.questions import Choice, Tag
from strategies.results import Contender, Mark, Marker, Share, model_title
from strategies.strategy import Strategy

USUAL_MODELS = ("l1", "l2", "leontief", "kl")  # those that the paper compares


def admits_some_ideal(strategy: Strategy, issues: int) -> bool:
    """Whether any of twelve fixed ideals that fund every issue passes the filter."""
    ideals = Grid([STEP] * issues).sample(np.random.default_rng(0), 12)
    return any(map(strategy.admits, as_budgets(ideals)))


def unfunded_issue(ideal: Budget) -> str | None:
    """The refusal for an ideal that gives some issue nothing, or None."""
    return "unfunded_issue" if 0 in ideal else None


def too_little_to_lose(ideal: Budget) -> str | None:
    """With more than three issues, a share of 5 cannot pay each other issue two amounts."""
    too_small = len(ideal) > 3 and min(ideal) < 10
    return unfunded_issue(ideal) or ("share_below_10" if too_small else None)


def share(choices: Sequence[Choice], role: str) -> float:
    """The share of the choices that fell on options with this role."""
    return sum(choice.role == role for choice in choices) / len(choices)


def commonest_share(choices: Sequence[Choice]) -> float:
    """The share of the choices that fell on the most chosen role."""
    return max(Counter(choice.role for choice in choices).values()) / len(choices)


def rest_of(share: Share, label: str) -> Share:
    """The choices that a share of the choices leaves."""
    return Share(label, share.score, complement=True)


def wins(label: Callable[[str], str] = str) -> Marker:
    """A Breakdown's `marks` for how often each role won when offered, in a row with its label."""
    return lambda choices: (
        Mark(label(role), role == choice.role)
        for choice in choices
        for role in dict.fromkeys(choice.ranking)
    )


def best_described(names: Sequence[str], among: str) -> tuple[Contender, ...]:
    """A side for each value of the score `preferred`: these candidates, then "none"."""
    sides = (
        Contender(
            f"Among {among}, {model_title(name)} best described {{}} of the people",
            Share(f"People whose likeliest model is {model_title(name)}", "preferred", name),
            name,
        )
        for name in names
    )
    none = Share("People with no likeliest model", "preferred", "none")
    return *sides, Contender(f"{{}} of the people were described by none of {among}", none)


def grouped(choices: Sequence[Choice], tag: str) -> dict[Tag, list[Choice]]:
    """The choices by the value of a tag, lowest value first."""
    groups = defaultdict(list)
    for choice in choices:
        groups[choice.tags[tag]].append(choice)
    return dict(sorted(groups.items()))
