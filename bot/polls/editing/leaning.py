"""The warning that a model comparison's pairs favour one of its models, and the remedy."""

from contextlib import suppress

import numpy as np

from bot.polls.poll import Poll
from strategies import MAX_ISSUES, Unsuitable, draw
from strategies.builtin.model_comparison import ModelComparison
from strategies.crowds import CROWDS
from strategies.even_crowd import even_share
from strategies.respondents import common_ideal
from strategies.results import model_title

_FAIR_WITHIN = 0.03  # of one half
_IN_WORDS = dict(enumerate(("three", "four", "five", "six", "seven", "eight"), 3))
_TRIED, _TRIED_OF_MANY_ISSUES = 40, 5  # people; past five issues a search can take 0.4 s


def leaning_caution(poll: Poll) -> str | None:
    """Warn if an evenly split crowd would seem to side with one model. This can take seconds."""
    strategy = poll.strategy
    if not isinstance(strategy, ModelComparison):
        return None
    if abs(lean := _lean(strategy, poll.size)) <= _FAIR_WITHIN:
        return None
    favoured = model_title(strategy.models[0 if lean > 0 else 1])
    caution = (
        f"These pairs favour {favoured}: an evenly split crowd would give it {0.5 + abs(lean):.0%} "
        "of the choices. The report allows for that, but then needs more people."
    )
    remedy = fairer_design(poll)
    return f"{caution} For fair pairs, use {remedy}." if remedy else caution


def fairer_design(poll: Poll) -> str | None:
    """Words for what would make a model comparison fair: its scale, or one more issue."""
    strategy = poll.strategy
    if not isinstance(strategy, ModelComparison):
        return None
    # Random pairs are the same on any scale.
    selection = "top" if strategy.selection == "random" else strategy.selection
    fair = strategy.model_copy(update={"normalization": "fair", "selection": selection})
    changes = [f"{key}={new}" for key, new in fair if new != getattr(strategy, key)]
    for issues in range(poll.size, min(poll.size + 1, MAX_ISSUES) + 1):
        with suppress(ValueError):  # the grid of one more issue may be too large
            if abs(_lean(fair, issues)) <= _FAIR_WITHIN:
                more = [f"{_IN_WORDS[issues]} issues"] if issues > poll.size else []
                return " and ".join([*more, *changes])
    return None


def _lean(strategy: ModelComparison, issues: int) -> float:
    """How far above one half the first model's share would be, among noisy people."""
    rng, examples = np.random.default_rng(0), []
    for seed in range(_TRIED if issues <= 5 else _TRIED_OF_MANY_ISSUES):
        ideal = common_ideal(issues, rng)
        with suppress(Unsuitable):
            examples.append((ideal, draw(strategy, ideal, seed)))
    return even_share(strategy.models, CROWDS["noisy"], examples) - 0.5 if examples else 0
