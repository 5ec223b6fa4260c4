"""Three extreme budgets compared, then compared again on their way to the ideal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import combinations, product

import numpy as np
from numpy.random import Generator

from strategies.budgets import MAX_ISSUES, TOTAL, Budget, as_budgets, nearest_budgets, rotated
from strategies.builtin.common import grouped, rest_of
from strategies.chance import distribution_of, share_by_chance
from strategies.questions import TEST, Choice, Question, pair
from strategies.results import (
    Breakdown,
    Contender,
    Distribution,
    Levels,
    Mark,
    Results,
    Share,
    issue_label,
    yes_or_no,
)
from strategies.strategy import Scores, Strategy

_QUARTERS = (4, 1, 2, 3)  # the extreme's weight in each triple
_LOW_SHARE = 10
_STRICT = "strict_consistency"
_LINEAR = ("l1", "l2", "leontief")  # the models that are peak-linear
_TIED_PAIRS = (
    "The figure leaves out tied pairs: mirror images between two issues that the ideal funds "
    "equally. The paper's figure counts them."
)
_MEANINGS = {
    "consistency": "The share of choices kept nearer the ideal, in all nine pairs",
    "transitivity": "The share of the four triples without a cycle",
    "order_consistency": "The commonest order's share of transitive triples; 0 if none repeats",
    "strict_consistency": "The share of choices kept nearer the ideal, without tied pairs",
    "tag_tied": "The two extremes' issues have equal ideal shares: symmetric models tie",
    "tag_extreme_weight": "The extreme's weight in its mix with the ideal",
}


class PeakLinear(Strategy):
    name = "peak_linear"
    summary = "Do rankings hold as budgets move toward the ideal?"
    aliases = ("peak_linearity_test",)
    sizes = range(3, MAX_ISSUES + 1)

    def refusal(self, ideal: Budget) -> str | None:
        return "ideal_is_extreme" if ideal.count(_LOW_SHARE) == len(ideal) - 1 else None

    def question_count(self, issues: int) -> int:
        return 3 * len(_QUARTERS)

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        issues = sorted(rng.choice(len(ideal), 3, replace=False).tolist())
        roles = [f"extreme_{issue + 1}" for issue in issues]
        extremes = np.array([_extreme(issue, len(ideal)) for issue in issues])
        for quarters in _QUARTERS:
            mixes = nearest_budgets(quarters * extremes + (4 - quarters) * np.array(ideal), 4)
            for two in combinations(zip(roles, as_budgets(mixes), strict=True), 2):
                budgets = dict(two)
                yield pair(budgets, extreme_weight=quarters / 4, tied=_is_tied(ideal, budgets))

    def score_names(self, issues: int) -> tuple[str, ...]:
        return ("consistency", "transitivity", "order_consistency", "strict_consistency")

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        triples = grouped(choices, "extreme_weight")
        orders = Counter(filter(None, map(_order, triples.values())))
        commonest = max(orders.values(), default=0)
        at_extremes = {choice.ranking for choice in triples[1]}
        mixed = [choice for choice in choices if choice.tags["extreme_weight"] != 1]
        # From the ideal, because questions that release 0.1.0 stored have no `tied` tag.
        untied = [c.ranking in at_extremes for c in mixed if not _is_tied(ideal, c.ranking)]
        return {
            "consistency": sum(choice.ranking in at_extremes for choice in mixed) / len(mixed),
            "transitivity": orders.total() / len(triples),
            "order_consistency": commonest / orders.total() if commonest > 1 else 0.0,
            "strict_consistency": sum(untied) / len(untied) if untied else None,
        }

    def results(self, issues: int) -> Results:
        marks = partial(_like_extremes, by_name=issues == 3)
        kept = Share("Choices kept nearer the ideal, untied pairs", _STRICT, followers=_LINEAR)
        when = "choice in {} of the pairs as both budgets moved toward their ideal"
        sides = (
            Contender(
                f"People kept their {when}",
                kept,
                claims=yes_or_no("yes", ": preferences are peak-linear."),
                camp="keep their choices (peak-linear)",
            ),
            Contender(
                f"People reversed their {when}",
                rest_of(kept, "Choices reversed nearer the ideal, untied pairs"),
                claims=yes_or_no("no", ": preferences are not peak-linear."),
                camp="reverse them",
            ),
        )
        return Results(
            sides[0].finding,
            (
                kept,
                Share("Fully consistent people, untied pairs", _STRICT, 1, followers=_LINEAR),
                Share("Choices kept nearer the ideal, all pairs", "consistency", followers=_LINEAR),
                Share("Fully consistent people, all pairs", "consistency", 1, followers=_LINEAR),
                Share("Transitive triples", "transitivity", followers=_LINEAR),
                Share("Triples in a person's commonest order", "order_consistency"),
            ),
            (
                Levels(
                    "Choices kept as both budgets moved toward the ideal", _STRICT, heading="Pairs"
                ),
                Levels(
                    "All pairs decided like their extremes, tied ones too",
                    "consistency",
                    out_of=9,
                    heading="Pairs",
                    chart=False,
                ),
                Breakdown(
                    "All pairs decided like their extremes, by weight, tied ones too",
                    "Extreme's weight",
                    marks,
                    0.5,
                ),
                Levels("Triples without a cycle", "transitivity", heading="Triples", chart=False),
                Levels(
                    "Triples in the commonest order",
                    "order_consistency",
                    heading="Triples",
                    chart=False,
                ),
            ),
            _chance(),
            _MEANINGS,
            contenders=sides,
            chance_on={_STRICT: _strict_chance},
            question="whether preferences are peak-linear",
            plan_for=("l2",),
            procedure=(
                "Three extreme budgets were compared in pairs, and so were their mixes with the "
                "ideal at the weights 0.25, 0.5 and 0.75."
            ),
            counter_models=("kl",),
            notes=(_TIED_PAIRS,),
        )


@cache
def _chance() -> Mapping[str, Distribution]:
    """Scores each of the 4,096 ways to answer. Only strict_consistency depends on the ideal."""
    roles, tally = ("extreme_1", "extreme_2", "extreme_3"), PeakLinear().tally
    sides = [
        [Choice(ranking, {"extreme_weight": quarters / 4}) for ranking in (two, two[::-1])]
        for quarters, two in product(_QUARTERS, combinations(roles, 2))
    ]
    ways = [tally((50, 30, 20), choices) for choices in product(*sides)]
    return {name: distribution_of(way[name] for way in ways) for name in ways[0] if name != _STRICT}


def _strict_chance(ideal: Budget, questions: Sequence[Question]) -> Distribution:
    mixed = (q for q in questions if q.kind == TEST and q.tags["extreme_weight"] != 1)
    untied = sum(not _is_tied(ideal, (option.role for option in q.options)) for q in mixed)
    return share_by_chance(untied) if untied else {}


def _extreme(issue: int, issues: int) -> Budget:
    others = (_LOW_SHARE,) * (issues - 1)
    return rotated((TOTAL - sum(others), *others), issue)


def _is_tied(ideal: Budget, roles: Iterable[str]) -> bool:
    """Two extremes whose issues have equal shares in the ideal are mirror images."""
    one, other = (ideal[int(role.removeprefix("extreme_")) - 1] for role in roles)
    return one == other


def _order(triple: Sequence[Choice]) -> tuple[str, ...] | None:
    """The best and the second of three, or None for a cycle, in which each wins once."""
    wins = Counter(choice.role for choice in triple)
    return tuple(role for role, _ in wins.most_common()) if len(wins) == 2 else None


def _like_extremes(choices: Sequence[Choice], by_name: bool) -> Iterator[Mark]:
    """Past three issues people get different extremes, so each one's are called A, B and C."""
    at_extremes = {choice.ranking for choice in choices if choice.tags["extreme_weight"] == 1}
    roles = sorted({role for ranking in at_extremes for role in ranking})
    names = dict(zip(roles, map(issue_label, roles) if by_name else "ABC", strict=True))
    for choice in choices:
        if (weight := choice.tags["extreme_weight"]) != 1:
            column = " vs ".join(names[role] for role in sorted(choice.ranking))
            yield Mark(weight, choice.ranking in at_extremes, column)
