"""How often the report says that the first place got more, among simulated people.

python -m tests.benchmarks.first_place
"""

import numpy as np

from bot.reports.sections.first_place import first_place_gain
from strategies import rescale

TASTES = {3: (4, 6, 10), 5: (2, 3, 4, 5, 6)}  # Dirichlet: a share's deviation is about 10 points


def stated_ideal(rng, issues, first, effect):
    """A noisy ideal, in which the first issue gets `effect` points more than it would elsewhere."""
    moved = np.full(issues, -effect / issues)
    moved[first] += effect
    return rescale(list(np.maximum(100 * rng.dirichlet(TASTES[issues]) + moved, 0)))


def rates(people, issues, effect, polls):
    """The mean estimate, and how often its interval excludes zero and holds the effect."""
    rng, found = np.random.default_rng(people), []
    for _ in range(polls):
        firsts = rng.integers(issues, size=people)
        found.append(
            first_place_gain([stated_ideal(rng, issues, x, effect) for x in firsts], firsts)
        )
    rows = [(x.value, x.low > 0 or x.high < 0, x.low <= effect <= x.high) for x in found]
    return np.mean(rows, axis=0)


if __name__ == "__main__":
    for issues in TASTES:
        for people in (35, 300):
            for effect in (0, 5):
                mean, claimed, covered = rates(people, issues, effect, polls=1000)
                print(
                    f"{issues} issues, {people} people, {effect} points: estimated {mean:+.1f}, "
                    f"claimed in {claimed:.1%}, covered in {covered:.1%}"
                )
