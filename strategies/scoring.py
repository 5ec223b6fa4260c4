"""Counts that several strategies' scores are made of."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from strategies.questions import Choice, Tag


def share(choices: Sequence[Choice], role: str) -> float:
    return sum(choice.role == role for choice in choices) / len(choices)


def commonest_share(choices: Sequence[Choice]) -> float:
    return max(Counter(choice.role for choice in choices).values()) / len(choices)


def grouped(choices: Sequence[Choice], tag: str) -> dict[Tag, list[Choice]]:
    """The choices by the value of a tag, lowest value first."""
    groups = defaultdict(list)
    for choice in choices:
        groups[choice.tags[tag]].append(choice)
    return dict(sorted(groups.items()))
