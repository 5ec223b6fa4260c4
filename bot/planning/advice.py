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
    """Say how many to recruit, or that no size will do, or how often a false alarm comes."""
    sides, largest, remedy = set(contested(poll)), sizes[-1], None
    if len(sides) > 1 and crowd.majority in sides:
        goal, remedy = "find it four times in five.", fairer_design(poll)
        rates = _rates(sizes, lambda side: sides.intersection(side) == {crowd.majority})
    else:
        # Nothing says which finding is right, so the sentence quotes the one that would come.
        usual = next((text for text in largest.shares if isinstance(text, Claimed)), Claimed(""))
        rates = _rates(sizes, lambda side: side == usual.side)
        # The largest poll's wording would promise more than the advised size gives.
        enough = (size for size, rate in zip(sizes, rates, strict=True) if rate >= ENOUGH)
        claims = (text for size in enough for text in size.shares if isinstance(text, Claimed))
        quoted = next(claims, usual)
        goal = f"get this finding, or one like it, four times in five: “{quoted}”"
    if rates[-1] >= ENOUGH:
        counting = largest.people / largest.recruit
        recruit = 5 * ceil(_people_needed(sizes, rates) / counting / 5)
        words = f"recruit {recruit} to {goal} About {recruit * counting:.0f} of them will count."
    elif crowd.lacks_property:
        rates = _rates(sizes, lambda side: True)
        words = f"the chance of a false alarm is {max(rates):.0%} at worst."
    else:
        verdict = "Recruit more, or" if rates[-1] >= ENOUGH / 2 else "No size will do:"
        words = (
            f"the chance of finding it is {rates[-1]:.0%}, even with {largest.recruit} recruited. "
            f"{verdict} try {remedy or 'a longer poll or another type'}."
        )
    return Advice(f"If {crowd.condition}, {words}", rates)


def _rates(sizes: Sequence[Size], is_wanted: Callable[[tuple[str, ...]], bool]) -> list[float]:
    """The share of each size's polls whose finding claims a wanted side."""
    claims = {text for size in sizes for text in size.findings if isinstance(text, Claimed)}
    wanted = [claim for claim in claims if is_wanted(claim.side)]
    return [sum(size.findings[x] for x in wanted) / size.findings.total() for size in sizes]


def _people_needed(sizes: Sequence[Size], rates: Sequence[float]) -> float:
    """Between the last size that falls short and the next. Precision grows as the size's root."""
    short = [place for place, rate in enumerate(rates) if rate < ENOUGH]
    if not short:
        return sizes[0].people
    last = short[-1]
    part = (ENOUGH - rates[last]) / (rates[last + 1] - rates[last])
    return ((1 - part) * sqrt(sizes[last].people) + part * sqrt(sizes[last + 1].people)) ** 2
