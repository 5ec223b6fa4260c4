"""The polls of the source paper, and the settings that it published them with."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from bot.errors import Problem
from bot.polls.poll import Poll
from bot.polls.reading.one_line import with_arguments
from bot.polls.reading.validation import make_poll
from strategies import create
from strategies.results import model_title

SIZES = (3, 4, 5)  # the numbers of issues that the paper tried
TERMS = {  # what the paper calls each strategy's poll
    "model_comparison": "comparing utility models",
    "star_shaped": "star-shaped",
    "single_peaked": "multi-dimensional single-peaked",
    "peak_linear": "peak-linear",
    "issue_symmetry": "issue symmetry",
    "sign_symmetry": "sign symmetry",
    "identical_issues": "identity asymmetry",
    "issue_weights": "issue-specific weights",
    "sign_weights": "sign-specific weights",
    "biennial": "biennial budgets",
    "triangle": "triangle inequality",
}
_MODELS = {"kl": "kl", "l1": "l1", "l2": "l2", "leontief": "leo"}  # and their names in a code
_DESIGNS: dict[str, dict[str, Any]] = {  # by the end of their codes
    **{
        f"{_MODELS[one]}_{_MODELS[other]}": {"name": "model_comparison", "models": [one, other]}
        for one, other in combinations(_MODELS, 2)
    },
    "star": {"name": "star_shaped"},
    "star5": {"name": "star_shaped", "rounded": True},
    "peaked": {"name": "single_peaked"},
    "linear": {"name": "peak_linear"},
    "issue_sym": {"name": "issue_symmetry"},
    "sign_sym": {"name": "sign_symmetry"},
    "identical": {"name": "identical_issues"},
    "issue_w": {"name": "issue_weights"},
    "sign_w": {"name": "sign_weights"},
    "biennial": {"name": "biennial"},
    "triangle": {"name": "triangle"},
}
POLL_COUNT = len(_DESIGNS)


def paper_polls(story: str, issues: str, arguments: Sequence[str] = ()) -> list[Poll]:
    """Make the paper's polls, each with these key=value words."""
    for word in arguments:
        if (key := word.partition("=")[0]).split(".")[0] in ("story", "issues", "strategy"):
            raise Problem(
                f"{key}: the paper's polls differ only by story and size, and those come first: "
                "/paper municipal 4 quota=30"
            )
    polls = []
    for table in paper_tables(story, issues):
        try:
            polls.append(with_arguments(table, arguments))
        except Problem as problem:
            raise Problem(f"In {table['code']}, {problem}\nNo poll is opened.") from None
    return polls


def paper_tables(story: str, issues: str) -> list[dict[str, Any]]:
    """The keys of the paper's polls. Codes name the story and size, as g3_star does."""
    shared = make_poll(
        {"code": "paper", "story": story, "issues": issues, "strategy": _DESIGNS["peaked"]}
    )
    if shared.size not in SIZES:
        raise Problem(f"issues: the paper's polls have {SIZES[0]} to {SIZES[-1]}. Choose so many.")
    prefix = f"{str(shared.story)[0]}{shared.size}_"
    return [
        {"code": prefix + name, "story": shared.story, "issues": shared.size, **_published(design)}
        for name, design in _DESIGNS.items()
    ]


def published_settings(strategy: Mapping[str, Any]) -> dict[str, Any] | None:
    """The keys with which the paper ran this strategy. None if it ran no such poll."""
    models = strategy.get("models", ())
    for design in _DESIGNS.values():
        if (
            design["name"] == strategy["name"]
            and set(design.get("models", ())) == set(models)
            and design.get("rounded", False) == strategy.get("rounded", False)
        ):
            return _published(design | ({"models": models} if models else {}))
    return None


def departures(poll: Poll) -> list[str] | None:
    """The settings in which a poll differs from the paper's. None if the paper has no such poll.

    The story and the number of issues are not looked at.
    """
    if (published := published_settings(poll.strategy_table)) is None:
        return None
    parameters = published.pop("strategy")
    in_full = create(parameters.pop("name"), **parameters).parameters
    wanted = in_full | published.pop("alertness") | published
    actual = poll.as_table() | poll.strategy_table | poll.alertness.model_dump()
    return [key for key, value in wanted.items() if actual.get(key) != value]


def term(poll: Poll) -> str:
    """What tells one of the paper's polls from its others, in the paper's words."""
    strategy = poll.strategy_table
    if models := strategy.get("models"):
        return " against ".join(map(model_title, models))
    return TERMS[strategy["name"]] + (", rounded" if strategy.get("rounded") else "")


def _published(design: Mapping[str, Any]) -> dict[str, Any]:
    strategy = dict(design)
    if strategy["name"] == "model_comparison":
        strategy |= {"normalization": "average_rank", "min_share": "auto"}
    alertness = {"distractor": "near", "max_failures": 0}
    plain = {"probes": 0, "repeats": 0, "shuffle_issues": False}
    return {"strategy": strategy, "alertness": alertness, **plain}
