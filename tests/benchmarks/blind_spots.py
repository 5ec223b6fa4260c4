"""Where a finding could mislead, on simulated people: python -m tests.benchmarks.blind_spots

Everything is seeded. Add `paper` or `cautions` for one part. Exits with 1 if a target is missed.
"""

from unittest.mock import patch

import numpy as np

from bot.reports.data.published import every_published
from bot.reports.stats.headlines import contribution
from bot.reports.stats.permutation import p_value
from strategies import create
from tests.benchmarks.findings import SIZES
from tests.benchmarks.parts import run
from tests.benchmarks.recovery import row
from tests.support.strategies import rng

SAMPLES = 400  # pairs of them, for each poll of the paper


def paper():
    print(f"False differences from the paper: {SAMPLES} pairs of samples for each of its polls")
    print("Both samples are drawn from the paper's people, and one has the paper's size.")
    row("People here", "Mean", "Highest")
    for size in SIZES:
        coin = rng(size)
        rates = [_false_differences(x, size, coin) for x in every_published() if x.people]
        row(str(size), f"{np.mean(rates):.1%}", f"{max(rates):.1%}")
        yield f"5% false differences from the paper at {size}", np.mean(rates) < 0.055


def _false_differences(published, size, coin):
    models = {"models": published.models} if published.models else {}
    shares = create(published.strategy, **models).results(published.issues).headlines
    share = next(share for share in shares if share.score == published.score)
    people = [contribution(share, score) for score in published.scores[published.score]]
    here, there = (coin.choice(people, (SAMPLES, n)) for n in (size, len(people)))
    with patch("bot.reports.stats.permutation.SHUFFLES", 499):
        found = [
            p_value([dict(enumerate(x)), dict(enumerate(y, size))])
            for x, y in zip(here, there, strict=True)
        ]
    return np.mean(np.array(found) < 0.05)


if __name__ == "__main__":
    run(paper)
