"""Whether a model comparison favours a model: python -m tests.benchmarks.fair_pairs

Everything is seeded. Add `shares`, `winners` or `power` for one part. Exits with 1 if a target is
missed.
"""

from collections import Counter
from functools import cache
from itertools import combinations, product

from bot.planning.pool import Pool
from bot.reports.document import Claimed
from bot.reports.sections.findings import answer_alone
from strategies.crowds import CROWDS
from tests.benchmarks.parts import run
from tests.benchmarks.recovery import row
from tests.support.answers import poll_of

DESIGNS = {
    "default": "",
    "the paper's": "normalization=average_rank min_share=auto",
    "fair": "normalization=fair",
}
MODELS = ("l1", "l2", "kl", "leontief")
CASES = [(("l1", "kl"), 3), (("l1", "l2"), 3), (("l1", "l2"), 4), (("l1", "leontief"), 5)]
PEOPLE, POLLS = 3000, 200  # who count, of each model; and polls drawn from them


@cache
def pool_of(models, issues, design, crowd, people=PEOPLE):
    keys = f"models={','.join(models)} issues={issues} {DESIGNS[design]}"
    pool = Pool(poll_of(f"p1 government model_comparison {keys}"), CROWDS[crowd], seed=1)
    for model in models:
        while len(pool.counted[model]) < people:
            pool.add(model)
    return pool


def shares():
    print("An even crowd's choices for the first model, with fair pairs: 1,000 people a side")
    row("Models", *(f"{crowd}, {issues} issues" for crowd in CROWDS for issues in (3, 4, 5)))
    for models in combinations(MODELS, 2):
        cells = []
        for crowd, issues in product(CROWDS, (3, 4, 5)):
            everyone = pool_of.__wrapped__(models, issues, "fair", crowd, 1000).everyone
            cells.append(share := everyone.estimate(everyone.results.headlines[0]).value)
            if crowd == "noisy" and (models, issues) != (("l1", "l2"), 3):
                yield f"47 to 53%: {models}, {issues} issues", 0.47 <= share <= 0.53
        row(", ".join(models), *cells)


def named(pool, mix, people):
    """How many of the polls name each model."""
    sides = Counter()
    for _ in range(POLLS):
        poll = pool.draw(mix, people)
        if people < 100:  # as in a report; the ideals of a larger poll are much like the pool's
            del poll.even_crowd
        if isinstance(answer := answer_alone(poll), Claimed):
            sides.update(answer.side)
    return sides


def winners():
    print(f"\nPolls of an even crowd that name a winner, in % of {POLLS}, at 35 and 300 people")
    row("Models", "Issues", "Pairs", "Even crowd", *CROWDS)
    for (models, issues), design in product(CASES, DESIGNS):
        pools, cells = [pool_of(models, issues, design, crowd) for crowd in CROWDS], []
        for pool in pools:
            found = [named(pool, dict.fromkeys(models, 0.5), size) for size in (35, 300)]
            rates = [sum(sides[model] for model in models) / POLLS for sides in found]
            cells.append(", ".join(f"{100 * rate:.0f}" for rate in rates))
            yield f"at most 10% winners: {models}, {issues}, {design}", max(rates) <= 0.1
        even = pools[0].everyone.estimate(pools[0].everyone.results.headlines[0]).value
        row(", ".join(models), issues, design, f"{even:.0%}", *cells)


def power():
    print("\nPolls of noisy people that name a 70% majority, in %, at 35, 100 and 300 people")
    row("Models", "Issues", "Pairs", "For the first", "For the second")
    for (models, issues), design in product(CASES, DESIGNS):
        pool, cells = pool_of(models, issues, design, "noisy"), []
        for model in models:
            mix = dict.fromkeys(models, 0.3) | {model: 0.7}
            rates = (named(pool, mix, size)[model] / POLLS for size in (35, 100, 300))
            cells.append(", ".join(f"{100 * rate:.0f}" for rate in rates))
        row(", ".join(models), issues, design, *cells)


if __name__ == "__main__":
    run(shares, winners, power)
