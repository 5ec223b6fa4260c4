"""Whether an issue got more when it stood first, in a poll that shuffles its issues."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import stdtrit

from bot.reports.document import Item, people_text
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import FEW, Estimate


def first_place_items(analysis: Analysis) -> Iterator[Item]:
    """Say that the order was random, and whether the first place got more of people's ideals."""
    study = analysis.study
    if not study.poll.shuffle_issues:
        return
    counted = [record for record in study.counted if record.issue_order]
    if len(counted) < FEW:
        yield f"Too few people to say whether the first place got more: that takes {FEW}."
    else:
        ideals = [record.state.ideal or () for record in counted]
        gain = first_place_gain(ideals, [record.issue_order[0] for record in counted])
        verdict = "There is no clear sign that the first place got more"
        if gain.low > 0 or gain.high < 0:
            verdict = f"The first place got {'more' if gain.low > 0 else 'less'}"
        yield (
            f"{verdict}. Standing first changed an issue's share of the ideal by an estimated "
            f"{gain.value:+.1f} points (95% CI {gain.low:+.1f} to {gain.high:+.1f}; "
            f"{people_text(len(counted))})."
        )
    yield (
        "Each person saw the issues in a random order of their own, so no issue is favoured by "
        "its place. Every figure here is in the poll's order."
    )


def first_place_gain(ideals: Sequence[Sequence[float]], firsts: Sequence[int]) -> Estimate:
    """By how many points an issue's share is larger when it is first, with a t interval.

    Each person gives one number: their first issue's share, less that issue's mean among the other
    people. Since the order is random, that averages zero unless the place matters.
    """
    shares = np.array(ideals)
    people, issues = shares.shape
    above_mean = (shares - shares.mean(axis=0))[np.arange(people), firsts] * people / (people - 1)
    gains = above_mean * issues / (issues - 1)  # the mean itself holds one first place in `issues`
    gains = gains.round(9) + 0.0  # or equal ideals leave a tiny, "clear" effect; and no -0.0
    value = float(gains.mean())
    margin = float(stdtrit(people - 1, 0.975) * gains.std(ddof=1) / np.sqrt(people))
    return Estimate(value, value - margin, value + margin)
