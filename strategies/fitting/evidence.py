"""How much likelier a candidate makes the answers than random tapping does: its Bayes factor.

It is averaged over everything that the candidate leaves open, never maximised. A family therefore
pays for its freedom, and a random tapper's evidence averages exactly 1 for every candidate.
"""

from collections.abc import Mapping

import numpy as np

from strategies.fitting.comparisons import Comparisons
from strategies.fitting.families import GENERAL, LP, PER_ISSUE, PER_SIGN
from strategies.fitting.shifts import SHIFTED
from strategies.models import Floats

SLIPS = (0.05, 0.2, 0.4)  # the chance that an answer is random; each is as likely beforehand

_BLUR = 0.12  # the margin below which a blurred preference fades toward a coin toss

# The differences in distance that a person can just make out, where an average budget is 1 away.
HAZES = (0.1, 0.2, 0.4, 0.8)

_AT_ONCE = 28  # answers in one product: 0.05 to this power is still a single float
_BEATS_CHANCE = 5  # for the mean evidence of all candidates, so that trying many gains nothing
_CLEARLY_BETTER = 3
_FREEDOM = {LP: 1, SHIFTED: 1, PER_SIGN: 2, PER_ISSUE: 2, GENERAL: 3}  # any other candidate has 0


def evidence_by_slip(ratios: Floats) -> Floats:
    """The one likelihood: a row per rate of slips, from `Comparisons.ratios` by answer."""
    return np.array([_with_slips(ratios, slip) for slip in SLIPS])


def _with_slips(ratios: Floats, slip: float) -> Floats:
    """The product of (1 - slip) * ratio + slip, with the common factor taken out for speed.

    Single floats are quicker, and can hold the product of a few dozen pairs.
    """
    factors, product = (
        ratios + slip / (1 - slip),
        np.full(ratios.shape[1], (1 - slip) ** len(ratios)),
    )
    for start in range(0, len(factors), _AT_ONCE):
        product *= factors[start : start + _AT_ONCE].prod(axis=0)
    return product


def evidence(ratios: Floats) -> Floats:
    """The evidence for each column of `ratios`, averaged over the rates of slips."""
    return np.asarray(evidence_by_slip(ratios).sum(axis=0) / len(SLIPS))


def leanings(margins: Floats) -> tuple[Floats, Floats]:
    """Preferences from -1 to 1: of someone who sees all, and of one for whom near-ties blur."""
    return np.sign(margins), (margins / _BLUR).clip(-1, 1)


def likelihoods(margins: Floats, comparisons: Comparisons, precision: type = float) -> Floats:
    """Each particle's evidence at every level of noise: sharp or blurred, then by rate of slips."""
    signs: list[Floats] = [each.astype(precision, copy=False) for each in leanings(margins)]
    return np.array([evidence_by_slip(comparisons.ratios(each)) for each in signs])


def hazy_likelihoods(gaps: Floats, comparisons: Comparisons) -> Floats:
    """Each particle's evidence at every haze, with the fewest slips.

    `gaps` say how much farther each rejected budget is. In a haze the chance of choosing the
    nearer is logistic in that gap. Slips and blur alone would give the noisy followers of kl,
    whose questions are close calls, to other classes.
    """
    ratios = (comparisons.ratios(np.tanh(gaps / haze)) for haze in HAZES)
    return np.array([_with_slips(each, SLIPS[0]) for each in ratios])


def no_answers(particles: int) -> Floats:
    """The `likelihoods` before anything is known."""
    return np.ones((2, len(SLIPS), particles))


def beats_chance(evidences: Mapping[str, float]) -> bool:
    """Whether the candidates together rule out random tapping."""
    return sum(evidences.values()) >= _BEATS_CHANCE * len(evidences)


def verdict(evidences: Mapping[str, float]) -> tuple[str, ...]:
    """The simplest candidates that no other clearly beats; none, unless chance is ruled out."""
    if not beats_chance(evidences):
        return ()
    bar = max(evidences.values()) / _CLEARLY_BETTER
    freedom = {name: _FREEDOM.get(name, 0) for name, value in evidences.items() if value >= bar}
    return tuple(name for name in freedom if freedom[name] == min(freedom.values()))
