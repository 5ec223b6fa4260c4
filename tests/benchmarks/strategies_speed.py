"""Speed and memory of the strategies: python -m tests.benchmarks.strategies_speed

Times are the process's CPU time, best of a few runs. Only the grids, which do not depend on the
ideal, and adaptive's pools are kept between runs. Name parts to run only those, as in
`strategies_speed adaptive`. Exits with 1 if a target is missed.
"""

import tracemalloc
from functools import partial
from time import process_time

import numpy as np

from strategies import (
    AGGREGATION_RULES,
    aggregate,
    create,
    draw,
    next_question,
    rescale,
    strategy_names,
)
from strategies.budgets import as_budgets
from strategies.builtin.pair_search import normalize
from strategies.fitting import FAMILIES, MODELS, design, fit_poll, population_shares
from strategies.grids import Grid, grid_size
from strategies.models import find_model, utilities
from strategies.respondents import common_ideal
from tests.benchmarks.parts import run
from tests.support.strategies import answered, example, member_of

PAIRS = 10
PEOPLE = 2500


def milliseconds(work, runs=5):
    times = []
    for _ in range(runs):
        start = process_time()
        work()
        times.append(process_time() - start)
    return min(times) * 1000


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def all_pairs_search(a, b):
    scores = np.minimum(a[:, None] - a, b - b[:, None]).ravel()
    positive = np.flatnonzero(scores > 0)
    top = positive[np.argpartition(scores[positive], -PAIRS)[-PAIRS:]]
    return np.sort(scores[top])[::-1]


def against_all_pairs():
    """The whole `questions` call against the search of all pairs alone, given both scales."""
    print("model_comparison on 40 fresh five-issue ideals: mean ms for questions, and all pairs")
    grid, rng = Grid([5] * 5), np.random.default_rng(0)
    fresh = as_budgets(grid.sample(rng, 40))
    for models in (("kl", "l1"), ("l1", "l2"), ("l2", "leontief")):
        strategy, fast, slow = create("model_comparison", models=models), [], []
        for ideal in fresh:
            values = (utilities(find_model(model), ideal, grid.all()) for model in models)
            a, b = (normalize(each, "ordinal") for each in values)
            start = process_time()
            questions = strategy.questions(ideal, rng)
            middle = process_time()
            scores = all_pairs_search(a, b)
            fast.append(middle - start)
            slow.append(process_time() - middle)
            np.testing.assert_allclose([q.tags["score"] for q in questions], scores, atol=1e-11)
        ours, theirs = np.mean(fast) * 1000, np.mean(slow) * 1000
        print(f"{','.join(models):12} {ours:5.2f} {theirs:5.0f} {theirs / ours:4.0f}x")
        yield f"50 times faster than all pairs for {models}", theirs / ours >= 50


def growth():
    print("\nmodel_comparison, from the ideal to the questions")
    print("issues  min_share  budgets       ms  µs/budget    MB")
    costs = []
    for issues, floor, models in [*((m, 5, "kl,l1") for m in range(5, 9)), (8, 0, "l1,l2")]:
        strategy = create("model_comparison", models=models, min_share=floor)
        ideal = rescale(range(issues + 2, 2, -1))
        work = partial(strategy.questions, ideal, np.random.default_rng(0))
        size, time, memory = grid_size(issues, floor, 5), milliseconds(work), peak_megabytes(work)
        costs.append(time * 1000 / size)
        print(f"{issues:6} {floor:10} {size:8} {time:8.1f} {costs[-1]:10.2f} {memory:5.1f}")
        yield f"under 100 MB with {size} budgets", memory < 100
    yield "about linear in the grid", max(costs) < 2 * costs[0]


def hard_ideals(issues):
    """All ideals of three issues; of more, the most even, the most lopsided and a sample."""
    rng = np.random.default_rng(0)
    floors = (0, 5, 10, 100 // issues // 5 * 5)
    samples = (Grid([floor] * issues).sample(rng, 231 if floor == 0 else 40) for floor in floors)
    lopsided = [(105 - 5 * issues, *[5] * (issues - 1)), (95, 5, *[0] * (issues - 2))]
    return {*lopsided, *(ideal for sample in samples for ideal in as_budgets(sample))}


def worst_case(strategy):
    ideals = (ideal for issues in strategy.sizes for ideal in hard_ideals(issues))
    runs = {ideal: partial(draw, strategy, ideal, 0) for ideal in ideals if strategy.admits(ideal)}
    slowest = sorted(runs, key=lambda ideal: milliseconds(runs[ideal], 1))[-10:]
    return max((milliseconds(runs[ideal]), ideal) for ideal in slowest)


def other_strategies():
    print("\nOther strategies on their slowest ideal, any size, with shuffling and checks")
    timed_apart = ("model_comparison", "adaptive", "own_pairs")  # own pairs search nothing
    plain = [create(name) for name in strategy_names() if name not in timed_apart]
    for strategy in [*plain, create("star_shaped", rounded=True)]:
        time, ideal = worst_case(strategy)
        print(f"{time:5.1f} ms  {strategy.name} {strategy.parameters or ''} {ideal}")
        yield f"{strategy.name} under 20 ms", time < 20


def fitting():
    print(f"\nFitting {PEOPLE:,} simulated participants: 20% slips, and a tenth tap at random")
    polls = [(example(name), 3) for name in ("model_comparison", "issue_weights", "peak_linear")]
    polls += [(create("model_tournament"), 4), (create("adaptive"), 4)]
    polls += [(create("general_asymmetry"), issues) for issues in (3, 4, 5)]
    for strategy, issues in polls:
        people = list(population(strategy, issues, PEOPLE))
        seconds = milliseconds(partial(fit_poll, people), 1) / 1000
        print(f"{seconds:5.1f} s  {strategy.name}, {issues} issues", flush=True)
        yield f"fitting {strategy.name} at {issues} issues under a minute", seconds < 60


def population(strategy, issues, count):
    coin = np.random.default_rng(0)
    for seed in range(count):
        kind = coin.choice([*MODELS, *FAMILIES])
        model = member_of(kind, issues, coin) if kind in FAMILIES else kind
        ideal = common_ideal(issues, coin)
        yield answered(strategy, ideal, model, seed, slip=0.2 if seed % 10 else 1)


def slowest_scores():
    print("\nScoring ten random tappers in general_asymmetry, its hardest case")
    for issues, pairs in [(3, 20), (5, 30), (8, 45), (3, 50)]:
        strategy = create("general_asymmetry", num_pairs=pairs)
        people = (answered(strategy, rescale([1] * issues), "l1", seed, 1) for seed in range(10))
        times = [milliseconds(partial(strategy.score, *person), 1) for person in people]
        print(
            f"{issues} issues, {pairs} pairs: mean {np.mean(times):.0f} ms, most {max(times):.0f}"
        )


def adaptive():
    print(
        "\nadaptive: ms for a question (mean, slowest), a new ideal and a score; kB kept an ideal"
    )
    strategy = create("adaptive")
    for issues in (3, 5, 8):
        fresh = as_budgets(Grid([5] * issues).sample(np.random.default_rng(0), 40))
        ideal, questions, answers = person = answered(strategy, fresh.pop(), "l2", slip=0.2)
        ask = partial(next_question, strategy, ideal, 0)
        steps = [milliseconds(partial(ask, questions[:n], answers[:n])) for n in range(22)]
        new = max(milliseconds(partial(draw, strategy, each, 0), 1) for each in fresh[:20])
        tracemalloc.start()
        for each in fresh[20:]:
            draw(strategy, each, 0)
        kept = tracemalloc.get_traced_memory()[0] / len(fresh[20:]) / 1000
        tracemalloc.stop()
        score = milliseconds(partial(strategy.score, *person))
        figures = (np.mean(steps), max(steps), new, score, kept)
        print(f"{issues} issues:", *(f"{figure:5.1f}" for figure in figures))
        yield f"2 ms a question and 100 ms an ideal at {issues}", np.mean(steps) < 2 and new < 100
        yield f"a full cache under 20 MB at {issues}", kept * design._CACHED_IDEALS < 20_000


def shares():
    print("\nShares of the population, from the fits")
    fits = fit_poll(population(create("model_tournament"), 4, 100)).fits
    for count in (300, PEOPLE, 25_000):
        seconds = milliseconds(partial(population_shares, fits * (count // 100)), 1) / 1000
        print(f"{seconds:5.1f} s  {count:,} people")


def group_budget():
    print("\nThe group's budget for 25,000 people and eight issues")
    rng = np.random.default_rng(0)
    ideals = as_budgets(5 * rng.multinomial(20, rng.dirichlet(range(1, 9), 25_000)))
    times = {rule: milliseconds(partial(aggregate, rule, ideals), 2) for rule in AGGREGATION_RULES}
    print(", ".join(f"{rule} {time:.0f} ms" for rule, time in times.items()))
    yield "all five rules in under a second", sum(times.values()) < 1000


if __name__ == "__main__":
    run(
        against_all_pairs,
        growth,
        other_strategies,
        adaptive,
        fitting,
        shares,
        slowest_scores,
        group_budget,
    )
