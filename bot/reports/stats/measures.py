"""What can be compared between polls, or between groups of people."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import sqrt

import numpy as np
from scipy.special import stdtrit

from bot.reports.data.records import Record
from bot.reports.stats.headlines import Analysis, values_of
from bot.reports.stats.inference import Estimate, Values
from strategies.questions import OWN_PAIR
from strategies.results import Share


@dataclass(frozen=True)
class Headline:
    """One of the shares that a report leads with, as a measure to compare groups by."""

    share: Share
    label: str = field(compare=False)  # it may name an issue, which differs between stories

    def values(self, records: Sequence[Record]) -> Values:
        return values_of(self.share, records)

    def estimate(self, analysis: Analysis, records: Sequence[Record]) -> Estimate | None:
        return analysis.estimate(self.share, records)

    def chance(self, analysis: Analysis) -> float | None:
        return analysis.expected(self.share)


@dataclass(frozen=True)
class IdealShare:
    """The mean share of one issue in people's ideals."""

    issue: int
    label: str

    def values(self, records: Sequence[Record]) -> Values:
        return {r.participant: r.state.ideal[self.issue] / 100 for r in records if r.state.ideal}

    def estimate(self, analysis: Analysis, records: Sequence[Record]) -> Estimate | None:
        """With Student's interval: each value is a measurement, not a count of choices."""
        if not (values := list(self.values(records).values())):
            return None
        mean, people = float(np.mean(values)), len(values)
        if people == 1:
            return Estimate(mean, 0, 1)
        reach = float(stdtrit(people - 1, 0.975) * np.std(values, ddof=1)) / sqrt(people)
        return Estimate(mean, max(0, mean - reach), min(1, mean + reach))

    def chance(self, analysis: Analysis) -> None:
        return None


Measure = Headline | IdealShare


def measures_of(analysis: Analysis, as_found: bool = False) -> list[Measure]:
    """The headline shares, or in a poll without questions each issue's share of the ideal.

    `as_found` puts the one first that this poll's finding leads with, such as the winner's side.
    """
    study = analysis.study
    if study.asks_ideal_only:
        names = study.poll.issue_names()
        return [IdealShare(n, f"Mean share for {name}") for n, name in enumerate(names)]
    shares = analysis.results.headlines
    if as_found and (first := analysis.headline):
        shares = (first, *(share for share in shares if share != first))
    return [Headline(share, study.name_issues(share.label)) for share in shares]


def leading(measures: Sequence[Measure]) -> Sequence[Measure]:
    """Those that a finding rests on: the first headline, or all issues or all own pairs."""
    are_equals = all(
        isinstance(x, IdealShare) or x.share.score.startswith(OWN_PAIR) for x in measures
    )
    return measures if are_equals else measures[:1]


def for_testing(measures: Sequence[Measure]) -> Sequence[Measure]:
    """Between polls. Where the first headline is one kind of people among several, all kinds."""
    shares = [(x, x.share) for x in measures if isinstance(x, Headline)]
    if not (shares and isinstance(shares[0][1].equals, str)):
        return leading(measures)
    return [measure for measure, share in shares if share.score == shares[0][1].score]
