"""Two firm camps, which a mean cannot tell from random tapping."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from bot.reports.stats.headlines import Analysis, contribution
from bot.reports.stats.inference import exceeds
from bot.reports.stats.tapping import level_of
from strategies.results import Share

FIRM = 0.8  # of a person's answers on one side


@dataclass(frozen=True)
class Camp:
    people: int
    chance: float  # the share of random tappers who would be in it


def firm_camps(analysis: Analysis, share: Share) -> tuple[Camp, Camp] | None:
    """The people at the top and at the bottom of a mean, if random tapping explains neither end.

    Each end is tested among the people who are not at the other, or a large camp would hide a
    small one.
    """
    if not (share.is_mean and (chance := analysis.chance(share.score))):
        return None
    values = Counter(analysis.values(share))
    least = analysis.tapping.resolution(share.score)

    def camp(is_in: Callable[[float], bool]) -> Camp:
        odds = sum(p for score, p in chance.items() if is_in(contribution(share, score)))
        return Camp(
            sum(people for value, people in values.items() if is_in(value)), max(odds, least)
        )

    top, bottom = camp(lambda x: level_of(x) >= FIRM), camp(lambda x: level_of(1 - x) >= FIRM)
    are_real = (
        other.chance < 1
        and exceeds(one.people, values.total() - other.people, one.chance / (1 - other.chance))
        for one, other in ((top, bottom), (bottom, top))
    )
    return (top, bottom) if all(are_real) else None
