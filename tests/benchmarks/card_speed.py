"""CPU time and size of a card, by shape, over the four languages with ever new budgets.

The first card of a shape lays it out. The mean and the median are of the second half of the
cards, when most numbers have been drawn before, as in a rush. The question's number changes with
every card; in the last row each also has a long title that was never drawn before.

python -m tests.benchmarks.card_speed
"""

import statistics
import time
from dataclasses import replace

from bot.cards import draw_card
from locales import get_translator
from tests.cards.samples import HEADINGS, sample
from tests.cards.scripts import STORIES

CARDS = 600
MILLISECONDS, KILOBYTES = 5, 100
SHAPES = {
    "a pair, 3 issues": {},
    "a pair, 5 issues": {"issues": 5, "length": 15},
    "two years, 5 issues": {"issues": 5, "length": 15, "years": 2},
    "a ranking of 4, 5 issues": {"issues": 5, "length": 15, "options": 4},
    "a ranking of 8, 8 long names": {"issues": 8, "length": 32, "options": 8},
}


def batches():
    """Each row's name and its cards."""
    spoken = list(HEADINGS)

    def cards(**shape):
        return [sample(spoken[n % len(spoken)], seed=n, **shape) for n in range(CARDS)]

    for name, shape in SHAPES.items():
        yield name, cards(**shape)
    hindi = {"title": STORIES["hi"].title, "issues": STORIES["hi"].issues}
    yield "a pair, 5 issues in Hindi", [replace(card, **hindi) for card in cards(issues=5)]
    numbered = enumerate(cards(issues=5))
    yield "a pair, a new title each", [replace(x, title=f"{n} {x.title * 4}") for n, x in numbered]


def measure(card):
    began = time.process_time()
    size = len(draw_card(card))
    return (time.process_time() - began) * 1000, size / 1000


def main():
    for language in HEADINGS:
        get_translator(language).percent(0)  # the bot has loaded these before any question
    print(f"{'':30}{'first ms':>10}{'mean ms':>10}{'median ms':>10}{'most kB':>10}")
    missed = False
    for name, cards in batches():
        times, sizes = zip(*map(measure, cards), strict=True)
        later = times[CARDS // 2 :]
        row = times[0], statistics.mean(later), statistics.median(later), max(sizes)
        print(f"{name:30}" + "".join(f"{figure:10.1f}" for figure in row))
        missed |= statistics.mean(later) >= MILLISECONDS or max(sizes) >= KILOBYTES
    if missed:
        raise SystemExit(f"A card must take under {MILLISECONDS} ms and {KILOBYTES} kB.")


if __name__ == "__main__":
    main()
