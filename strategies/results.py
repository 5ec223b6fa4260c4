"""What a report should show of a strategy's answers, declared as data.

Any title or label may hold `{issue_2}`, which the report replaces with that issue's name.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from strategies.budgets import Budget
from strategies.questions import Choice, Question, Tag

Distribution = Mapping[Tag, float]  # each value of a score, with its probability
OwnChance = Callable[[Budget, Sequence[Question]], Distribution]  # from an ideal and its questions

RANDOM_TAPPERS = 2000  # simulated for a baseline that is not declared

_TITLES = {
    "kl": "KL",
    "linf": "L-infinity",
    "evenness": "avoiding small shares",
    "one_issue": "favouring one issue",
    "satisfaction": "counting satisfied issues",
    "rank_order": "keeping the issues' order",
    "shifted_ideal": "a simple model with an imprecise ideal",
    "lp": "an unweighted distance",
    "per_sign": "weights for cuts and gains",
    "per_issue": "a weight per issue",
    "per_issue_and_sign": "weights for each issue's cuts and gains",
    "none": "random tapping",
}
_MEANINGS = {
    "l1": "every point of change counts alike",
    "l2": "big changes count extra",
    "linf": "only the biggest change counts",
    "kl": "a cut hurts more the less is left",
    "leontief": "only the deepest relative cut counts",
    "anti_leontief": "only the largest relative increase counts",
    "cosine": "only a budget's angle to the ideal counts",
    "lp": "all issues, cuts and gains count alike",
}
_POWER = re.compile(r"l(\d+(?:\.\d+)?)")  # l3, l1.5


@dataclass(frozen=True)
class Share:
    """The mean of a score that runs from 0 to 1.

    With `equals` or `at_least`, it is the share of people whose score is so. With `complement`,
    it is what the share leaves of 100%. `followers` names the utility models whose flawless
    followers would reach 100% but for ties; a report shows what they do reach.
    """

    label: str
    score: str
    equals: Tag | None = None
    at_least: float | None = None
    complement: bool = False
    followers: tuple[str, ...] = field(default=(), compare=False)

    @property
    def is_mean(self) -> bool:
        """Whether this is the mean of the score, and not a share of people."""
        return self.equals is None and self.at_least is None


@dataclass(frozen=True)
class Claim:
    """A sentence that answers the strategy's question, such as "Mostly yes (peak-linear)."

    A report may say it if the share is above random tapping, with its whole interval `at_least`
    so high.
    """

    text: str
    at_least: float = 0


@dataclass(frozen=True)
class Contender:
    """A side that may win: its `share`, and the `finding`, with `{}` for that share, if it does.

    `model` is the utility model that it stands for. Of the `claims`, the first that holds opens
    the report. `camp` ends "12 people ...", for those who are firmly on this side. Set
    `needs_exact_ideal` if people whose stated ideal is a little off would take this side too; its
    claims then say so, unless the poll's probes show that the ideals are exact. `caution` is a
    sentence, shown with any of its claims, on what else gives this side's answers.
    """

    finding: str
    share: Share
    model: str | None = None
    claims: tuple[Claim, ...] = ()
    camp: str = ""
    needs_exact_ideal: bool = False
    caution: str = ""


@dataclass(frozen=True)
class Invariance:
    """A property under which all questions with one tag `group` have the same answer.

    A report tests it by the poll's repeats. `term` names it, and `change` ends "the same pair ...".
    """

    term: str
    change: str


@dataclass(frozen=True)
class Levels:
    """A table and a chart of how many people reach each value of a `score`.

    `within` adds the mean of other shares at each level. `heading` heads the first column.
    """

    title: str
    score: str
    within: tuple[Share, ...] = ()
    out_of: int | None = None  # to write a level as 3/4, not 75%
    heading: str = "Score"
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)  # for a score's texts
    chart: bool = True


@dataclass(frozen=True)
class Sides:
    """A table and a chart of the people on each of the `sides`, by the level of a `score`.

    A side is a Share with `equals`. `mean_tag` names a tag whose mean is given for each side.
    """

    title: str
    score: str
    sides: tuple[Share, ...]
    mean_tag: str | None = None


class Mark(NamedTuple):
    """One answer's `row` and `column` in a Breakdown, and whether it is a `hit` for the share."""

    row: Tag
    hit: bool
    column: Tag | None = None


Marker = Callable[[Sequence[Choice]], Iterable[Mark]]  # from one person's choices


@dataclass(frozen=True)
class Breakdown:
    """A table and a chart of a share of answers by row, and by column if the marks have one.

    `marks` gets one person's choices. `chance` is the share that random tapping gives, in all rows
    or by row. Turn `total` off where a sum of the rows would mean nothing.
    """

    title: str
    heading: str
    marks: Marker
    chance: float | Mapping[Tag, float] | None = None
    total: bool = True
    chart: bool = True
    columns: tuple[Tag, ...] = ()  # their order, where sorting would give the wrong one


@dataclass(frozen=True)
class Matrices:
    """A coloured grid for each person, from a `score` that is a list of rows of roles.

    There is a row per issue. `heading` names the columns, and `legend` gives each role's words.
    """

    title: str
    score: str
    heading: str
    legend: Mapping[str, str]


Declared = Levels | Sides | Breakdown | Matrices  # any of a strategy's tables


@dataclass(frozen=True)
class Results:
    """All that a report shows of a strategy: its finding, its `headlines` and its `tables`.

    The finding:
    - `finding` is a clause with `{}` where the first headline's percentage goes. With
      `contenders`, the one with the largest share takes its place.
    - `question` ends "This poll cannot tell ...", which opens the report if no claim holds.
      `no_sign` opens it instead if the headline's whole interval is near random tapping.
    - `blind_spot` is a caution for when no claim holds: what the design cannot show.
    - `invariance` has the poll's repeats decide the answer.
    - `counter_models` lack the property in question. A caution names those whose followers would
      reach the headline all the same.
    - `any_ideal_scores` adds what the first headline would be if people chose by someone else's
      ideal, for questions in which that scores high too.
    - `asks_about_weights` adds who needs unequal weights. It and `about_asymmetry` add the caution
      that an imprecise ideal looks the same.
    - `also` are further shares to give beside the figure.
    - `notes` are sentences for the folded part.

    Random tapping: `chance` holds the exact distributions of scores, and `chance_on` those that
    depend on a person's questions. A report estimates the others from so many `tappers`.

    A plan: `plan_for` names the simulated people whom the poll is meant to find, as `simulate
    --models` does. It defaults to `models`, and then to the usual mix. Of several, each is tried in
    the majority; a single kind is set against `plan_against`, who lack the property in question.

    `meanings` describes scores and tags (as `tag_NAME`) for the codebook. `models` are fitted to
    each person besides the built-in utility models. `procedure` tells methods.md what was asked,
    in a sentence in the past tense.
    """

    finding: str
    headlines: tuple[Share, ...]
    tables: tuple[Declared, ...] = ()
    chance: Mapping[str, Distribution] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    models: tuple[str, ...] = ()
    tappers: int = RANDOM_TAPPERS
    contenders: tuple[Contender, ...] = ()
    asks_about_weights: bool = False
    chance_on: Mapping[str, OwnChance] = field(default_factory=dict)
    question: str = ""
    no_sign: str = ""
    invariance: Invariance | None = None
    counter_models: tuple[str, ...] = ()
    about_asymmetry: bool = False
    also: tuple[Share, ...] = ()
    notes: tuple[str, ...] = ()
    procedure: str = ""
    blind_spot: str = ""
    any_ideal_scores: bool = False
    plan_for: tuple[str, ...] = ()
    plan_against: str = "random"


# Two headlines for any strategy that has the score `consistency`.
FULLY_CONSISTENT = Share("Fully consistent people", "consistency", equals=1)
MEAN_CONSISTENCY = Share("Mean consistency", "consistency")


def model_title(name: str) -> str:
    """The words within a sentence for a model's, rival's or family's name: "kl" gives "KL"."""
    return _TITLES.get(name) or name.replace("_", "-").title()


def model_meaning(name: str) -> str:
    """A clause that explains a built-in utility model, from its name. Empty for any other."""
    if name not in _MEANINGS and (power := _POWER.fullmatch(name)):
        return f"changes count to the power {power[1]}"
    return _MEANINGS.get(name, "")


def capitalized(text: str) -> str:
    """The text with a capital first letter. Unlike str.capitalize, this leaves "KL" as it is."""
    return text[:1].upper() + text[1:]


def issue_label(role: str) -> str:
    """The placeholder for the issue whose number ends a role: "favours_2" gives "{issue_2}"."""
    return f"{{issue_{role.rpartition('_')[2]}}}"


def chosen(role: str, by: str) -> Marker:
    """A Breakdown's `marks` for how often `role` won, with a row for each value of the tag `by`."""
    return lambda choices: (Mark(choice.tags[by], choice.role == role) for choice in choices)


def graded(clearly: str, mostly: str, slightly: str) -> tuple[Claim, ...]:
    """The claims for a side of a pair: its interval lies above 80%, above 60%, or above half."""
    return Claim(clearly, 0.8), Claim(mostly, 0.6), Claim(slightly)


def yes_or_no(word: str, rest: str) -> tuple[Claim, ...]:
    """Graded claims from "yes" or "no" and the `rest`: "Yes…", "Mostly yes…", "Leaning yes…"."""
    return graded(f"{capitalized(word)}{rest}", f"Mostly {word}{rest}", f"Leaning {word}{rest}")
