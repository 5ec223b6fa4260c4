"""How precise a poll's headline will be with so many people."""

from math import ceil, sqrt
from statistics import NormalDist

from bot.polls.poll import Poll

# The standard deviation of people's scores: the median over the paper's tables that list them.
PAPER_SPREAD = 0.23
_Z = NormalDist().inv_cdf(0.975)


def widest_margin(people: float) -> float:
    """Half of the report's 95% interval, in points, when each person's answers are all alike."""
    return 100 * _Z / (2 * sqrt(people + _Z**2))  # Wilson's interval around 50%


def likely_margin(people: int) -> float:
    """Half of the report's 95% interval, in points, for a mean of 50% at the paper's spread."""
    degrees = max(people - 1, 1)
    # The first terms of Student's t, since the bot's process does without SciPy.
    t = _Z + (_Z**3 + _Z) / (4 * degrees) + (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / (96 * degrees**2)
    variance = (PAPER_SPREAD * t / _Z) ** 2 / people
    effective_people = 0.25 / variance
    return widest_margin(max(people, effective_people))


def headline_is_mean(poll: Poll) -> bool:
    """Whether the headline averages a score. One that counts people has the widest margin."""
    results = poll.strategy.results(poll.size)
    return bool(results and results.headlines and results.headlines[0].is_mean)


def margin(poll: Poll, people: int) -> str:
    """The headline's margin in words: the likely one where the paper tells it, and the widest."""
    widest = f"±{ceil(10 * widest_margin(people)) / 10:g}"
    if not headline_is_mean(poll):
        return f"{widest} points"
    return f"about ±{likely_margin(people):.0f} points, at worst {widest}"
