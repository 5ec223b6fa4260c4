"""What a plan comes to for one crowd: how often it is found, and how many to recruit for that."""

from collections.abc import Callable, Sequence
from math import ceil, sqrt
from typing import NamedTuple

from bot.planning.crowds import Supposed, contested
from bot.planning.plan import Size
from bot.polls.editing.leaning import fairer_design
from bot.polls.poll import Poll
from bot.reports.document import Claimed

ENOUGH = 0.8  # four times in five


class Advice(NamedTuple):
    sentence: str
    rates: Sequence[float]  # by size, of the findings that the sentence is about


def advise(poll: Poll, crowd: Supposed, sizes: Sequence[Size]) -> Advice:
    """Say how many to recruit, or that no size will do, or how often the poll would cry wolf."""
    sides, largest = set(contested(poll)), sizes[-1]
    if len(sides) > 1 and crowd.majority in sides:
        goal = "find it"
        rates = _rates(sizes, lambda side: sides.intersection(side) == {crowd.majority})
    else:
        # Nothing says which finding is right, so the sentence quotes the one that would come.
        usual = next((text for text in largest.shares if isinstance(text, Claimed)), Claimed(""))
        goal = f"get “{usual.removesuffix('.')}”, or a finding to that effect,"
        rates = _rates(sizes, lambda side: side == usual.side)
    if rates[-1] >= ENOUGH:
        people = _people_needed(sizes, rates)
        recruit = 5 * ceil(people * largest.recruit / largest.people / 5)
        return Advice(
            f"If {crowd.condition}, recruit {recruit} to {goal} four times in five.", rates
        )
    if crowd.lacks_property:
        rates = _rates(sizes, lambda side: True)
        alarms = f"up to {max(rates):.0%} of polls would claim something all the same"
        return Advice(f"If {crowd.condition}, {alarms}.", rates)
    remedy = fairer_design(poll) or "more questions, or another type of poll"
    verdict = "Recruit more, or" if rates[-1] >= ENOUGH / 2 else "No size will do:"
    shortfall = f"even {largest.recruit} people find it in only {rates[-1]:.0%} of polls"
    return Advice(f"If {crowd.condition}, {shortfall}. {verdict} try {remedy}.", rates)


def _rates(sizes: Sequence[Size], is_wanted: Callable[[tuple[str, ...]], bool]) -> list[float]:
    """The share of each size's polls whose finding claims a wanted side."""
    return [
        sum(
            x
            for text, x in size.shares.items()
            if isinstance(text, Claimed) and is_wanted(text.side)
        )
        for size in sizes
    ]


def _people_needed(sizes: Sequence[Size], rates: Sequence[float]) -> float:
    """Between the last size that falls short and the next. Precision grows as the size's root."""
    short = [place for place, rate in enumerate(rates) if rate < ENOUGH]
    if not short:
        return sizes[0].people
    last = short[-1]
    part = (ENOUGH - rates[last]) / (rates[last + 1] - rates[last])
    return ((1 - part) * sqrt(sizes[last].people) + part * sqrt(sizes[last + 1].people)) ** 2
