"""Where a finding could mislead, on simulated people: python -m tests.benchmarks.blind_spots

Everything is seeded. Add `paper` or `cautions` for one part. Exits with 1 if a target is missed.
"""

import re
from functools import partial
from unittest.mock import patch

import numpy as np

from bot.reports.data.published import every_published
from bot.reports.sections.cautions import blind_spot
from bot.reports.sections.findings import answer_alone
from bot.reports.stats.headlines import contribution
from bot.reports.stats.permutation import p_value
from strategies import create
from strategies.respondents import weighted_distance
from tests.benchmarks.findings import SIZES, YES, polls_from
from tests.benchmarks.parts import run
from tests.benchmarks.recovery import row
from tests.support.crowds import person_of
from tests.support.populations import crowd_population
from tests.support.strategies import rng

SAMPLES = 400  # pairs of them, for each poll of the paper
POOL, POLLS = 1500, 100  # people of a crowd, and the polls drawn from them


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


def cautions():
    print(f"\nFindings that make the claim / that name the blind spot, in %: {POLLS} polls a cell")
    row("Poll", "Noisy people", *(f"{size} people" for size in SIZES))
    for line, who, make, claim, caution in BLIND_SPOTS:
        with patch("tests.support.crowds.person_of", partial(_person, make)):
            pool = crowd_population(line, "noisy", POOL, draws=10)
        cells = []
        for size in SIZES:
            polls = list(polls_from(pool, size, POLLS))
            claims = np.array([bool(re.search(claim, answer_alone(x))) for x in polls])
            spots = (blind_spot(x, x.leader, x.estimate(x.headline)) for x in polls)
            named = np.array([caution in spot for spot in spots])
            cells.append(f"{100 * claims.mean():.0f} / {100 * named.mean():.0f}")
            yield f"no claim without its caution: {line}, {size}", not (claims & ~named).any()
        row(line, who, *cells)


def _person(make, crowd, behaviour, issues, coin):
    return make(behaviour, issues, coin)


def _following(behaviour):
    return lambda _, issues, coin: person_of("noisy", behaviour, issues, coin)


def _impatient(_, issues, coin):
    """Someone whose cost, l1 to the power 1.1, favours the split; but year 2 counts for less."""
    person = person_of("noisy", "l1", issues, coin)
    person._costs.of = partial(_discounted, person._costs.of)
    return person


def _discounted(costs_of, budgets, years):
    return np.average(costs_of(budgets).reshape(-1, years) ** 1.1, axis=1, weights=(1, 0.75))


def _stranger(behaviour, issues, coin):
    """Someone who states an ideal other than their peak, and still passes the checks."""
    own, other = (person_of("noisy", behaviour, issues, coin) for _ in range(2))
    checks = own.answer
    own.answer = lambda asked, coin: (other.answer if asked.kind == "test" else checks)(asked, coin)
    return own


def _loss_averse_l1(_, issues, coin):
    weights = np.outer((2, 1), coin.lognormal(sigma=0.75, size=issues))
    return person_of("noisy", partial(weighted_distance, 1, *weights), issues, coin)


# A poll, its people in words and as a function, the claim that would mislead, and its caution.
BLIND_SPOTS = [
    ("identical_issues", "strong weights", _following("strong_weights"), "no sign", "design hides"),
    ("triangle", "impatient", _impatient, "keeps", "Impatience"),
    ("star_shaped", "another's ideal", _stranger, YES, "someone else's"),
    ("single_peaked", "another's ideal", _stranger, YES, "someone else's"),
    ("sign_weights", "weighted l1", _loss_averse_l1, "^(Yes|Mostly|Leaning)", "supports no claim"),
    ("model_comparison models=kl,leontief", "l1", _following("l1"), "^KL", "L1 and L2"),
]

if __name__ == "__main__":
    run(paper, cautions)
