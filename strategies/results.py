"""What a report should show of a strategy's answers, declared as data.

Any title or label may hold `{issue_2}`, which the report replaces with that issue's name.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from strategies.questions import Choice, Tag

Distribution = Mapping[Tag, float]  # each value of a score, with its probability

RANDOM_TAPPERS = 2000


@dataclass(frozen=True)
class Share:
    """The mean of a score that runs from 0 to 1.

    With `equals` or `at_least`, it is the share of people whose score is so.
    """

    label: str
    score: str
    equals: Tag | None = None
    at_least: float | None = None


@dataclass(frozen=True)
class Levels:
    """How many people reach each value of a score, and each level's mean of the shares `within`."""

    title: str
    score: str
    within: tuple[Share, ...] = ()
    out_of: int | None = None  # to write a level as 3/4, not 75%


@dataclass(frozen=True)
class Sides:
    """The people on each side, by the level of a score. `mean_tag` is averaged per side."""

    title: str
    score: str
    sides: tuple[Share, ...]
    mean_tag: str | None = None


class Mark(NamedTuple):
    """One answer's place in a breakdown, and whether it counts toward the share there."""

    row: Tag
    hit: bool
    column: Tag | None = None


Marker = Callable[[Sequence[Choice]], Iterable[Mark]]


@dataclass(frozen=True)
class Breakdown:
    """A share of answers by row, and by column if the marks have one.

    `marks` gets one person's choices. `chance` is the share that random tapping gives, in all rows
    or by row. Turn `total` off where a sum of the rows would mean nothing.
    """

    title: str
    heading: str
    marks: Marker
    chance: float | Mapping[Tag, float] | None = None
    total: bool = True


@dataclass(frozen=True)
class Matrices:
    """Each person's score that is a list of rows, one per issue, of the roles in `legend`."""

    title: str
    score: str
    heading: str
    legend: Mapping[str, str]


Declared = Levels | Sides | Breakdown | Matrices


@dataclass(frozen=True)
class Results:
    """`finding` is a clause with `{}` where the first headline's percentage goes.

    `chance` holds the exact distributions of scores under random tapping; a report estimates the
    others from so many `tappers`. `meanings` describes scores and tags (as `tag_NAME`) for the
    codebook. `models` are fitted to each person besides the built-in utility models.
    """

    finding: str
    headlines: tuple[Share, ...]
    tables: tuple[Declared, ...] = ()
    chance: Mapping[str, Distribution] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    models: tuple[str, ...] = ()
    tappers: int = RANDOM_TAPPERS


FULLY_CONSISTENT = Share("Fully consistent people", "consistency", equals=1)
MEAN_CONSISTENCY = Share("Mean consistency", "consistency")


def issue_label(role: str) -> str:
    """The placeholder for the issue whose number ends a role such as favours_2."""
    return f"{{issue_{role.rpartition('_')[2]}}}"


def chosen(role: str, by: str) -> Marker:
    """Marks for how often a role won, with a row for each value of a tag."""
    return lambda choices: (Mark(choice.tags[by], choice.role == role) for choice in choices)
