"""Confidence intervals over participants, since one person's answers are not independent."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np
from scipy.special import ndtri, stdtrit

Z = float(ndtri(0.975))


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float


def proportion(hits: int, people: int) -> Estimate | None:
    return _wilson(hits / people, people) if people else None


def mean_share(shares: Sequence[float], answers: int) -> Estimate | None:
    """The mean of one share per person, which rest on so many answers in all."""
    return pooled_share(shares, [1] * len(shares), answers)


def pooled_share(hits: Sequence[float], totals: Sequence[int], answers: int) -> Estimate | None:
    """Wilson's interval at the effective sample size that the spread between people implies.

    That size lies between the number of people, as if each gave one answer over and over, and
    the number of answers. At 0% and 100% no spread can show, so it is the number of people.
    """
    if not (people := len(hits)):
        return None
    share = float(np.sum(hits) / np.sum(totals))
    if people == 1 or share in (0, 1):
        return _wilson(share, people)
    residuals = np.asarray(hits) - share * np.asarray(totals)
    variance = people / (people - 1) * float((residuals**2).sum() / np.sum(totals) ** 2)
    # Student's t for Z, as the variance is itself an estimate.
    variance *= (float(stdtrit(people - 1, 0.975)) / Z) ** 2
    size = share * (1 - share) / variance if variance else answers
    return _wilson(share, max(people, min(size, answers)))


def _wilson(share: float, size: float) -> Estimate:
    pull = Z**2 / size
    centre = (share + pull / 2) / (1 + pull)
    reach = sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    low, high = max(0.0, centre - reach), min(1.0, centre + reach)
    return Estimate(share, min(low, share), max(high, share))
