"""How often findings are right on simulated people: python -m tests.benchmarks.findings

Everything is seeded. Add `intervals`, `differences`, `answers` or `alarms` for one part. Exits with
1 if a target is missed.
"""

import re
from dataclasses import replace
from functools import cache
from itertools import product
from unittest.mock import patch

import numpy as np

from bot.reports.sections.findings import answer_alone
from bot.reports.stats.camps import firm_camps
from bot.reports.stats.extras import Extras
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import mean_share
from bot.reports.stats.permutation import p_value
from tests.benchmarks.parts import run
from tests.benchmarks.recovery import row
from tests.support.answers import poll_of
from tests.support.populations import crowd_population, dissenting
from tests.support.strategies import rng

SIZES, CROWDS = (35, 300), ("noisy", "imprecise")
POLLS = 4000  # of made-up shares
POOL, DRAWN = 2000, 200  # people of a crowd, and the polls drawn from them
_DRAWS = 20  # sets of questions for each ideal
# Each population: a draw of its people's chances of one choice, and their mean.
HABITS = {
    "Random tappers": dissenting(0.5, 0),
    "Everyone at 90%": dissenting(0.9, 0),
    "Varied, mean 89%": (lambda coin, shape: coin.beta(8, 1, shape), 8 / 9),
    "Varied, mean 67%": (lambda coin, shape: coin.beta(4, 2, shape), 2 / 3),
    "Two equal camps": dissenting(0.95, 0.5),
    "5% firmly dissent": dissenting(0.97, 0.05),
    "10% firmly dissent": dissenting(0.97, 0.1),
    "20% firmly dissent": dissenting(0.97, 0.2),
}
YES, NO, CAMPS = (
    "^(Yes|Mostly yes|Leaning yes|Some people)",
    "^(No,|No:|No |Mostly no|Leaning no)",
    "two camps",
)
BREAKS, KEEPS = "which breaks", "which keeps"
KL, L1 = "^KL (predicted|has)", "^L1 (predicted|has)"
HEDGE = "unless the stated ideals are imprecise"
KL_L1 = "model_comparison models=kl,l1"
# A poll, whom its people follow (or the crowd's own mix), the right answer and the wrong ones.
CASES = [
    (KL_L1, "kl", KL, f"{L1}|{CAMPS}"),
    (KL_L1, "l1", L1, f"{KL}|{CAMPS}"),
    (KL_L1, "random", None, f"{KL}|{L1}|{CAMPS}"),
    ("star_shaped", "", YES, f"{NO}|{CAMPS}"),
    ("single_peaked", "", YES, f"{NO}|{CAMPS}"),
    ("peak_linear", "l2", YES, f"{NO}|{CAMPS}"),
    ("peak_linear", "kl", NO, YES),
    ("biennial", "", NO, f"{YES}|{CAMPS}"),
    ("triangle", "l2", KEEPS, f"{BREAKS}|{CAMPS}"),
    ("triangle", "l1", None, f"{BREAKS}|{KEEPS}|{CAMPS}"),
    ("issue_symmetry repeats=4", "l2", None, NO),
    ("issue_symmetry repeats=4", "mild_weights", NO, YES),
    ("issue_symmetry repeats=4", "strong_weights", NO, YES),
    ("issue_symmetry repeats=4", "few_issues", NO, YES),
    ("sign_symmetry repeats=4", "l2", None, NO),
    ("sign_symmetry repeats=4", "loss_averse", NO, YES),
    ("identical_issues", "l2", None, YES),
    ("identical_issues", "one_issue", YES, NO),
    ("issue_weights", "l2", None, YES),
    ("issue_weights", "strong_weights", YES, NO),
    ("sign_weights", "l2", None, f"{YES}|{NO}|{CAMPS}"),
    ("sign_weights", "loss_averse", NO, f"{YES}|{CAMPS}"),
]
# A poll, whom its people follow, and whether that makes camps and a rule of thumb true.
ALARMS = [
    (KL_L1, "kl", False, False),
    ("single_peaked", "", False, False),
    ("peak_linear", "l2", False, False),
    ("identical_issues", "l2", False, False),
    ("sign_weights", "l2", False, False),
    (KL_L1, "kl l1", True, False),
    ("single_peaked", "evenness", False, True),
    ("sign_symmetry repeats=4", "l2 one_issue", True, True),
]
SPREADS = ((30, 0.35), (300, 0.22))  # two polls' sizes, with two of the paper's deviations


def spread_out(mean, deviation, coin, shape):
    """People's shares of ten pairs, with this mean and deviation."""
    between = (deviation**2 - mean * (1 - mean) / 10) / 0.9
    size = mean * (1 - mean) / between - 1
    return coin.binomial(10, coin.beta(mean * size, (1 - mean) * size, shape)) / 10


def intervals():
    print(f"Coverage (mean width in points): {POLLS:,} polls of 10 pairs a cell")
    row("Population", *(f"{size} people" for size in (10, *SIZES)))
    for name, (habits, truth) in HABITS.items():
        cells = []
        for size in (10, *SIZES):
            coin = rng(size)
            found = [mean_share(x) for x in coin.binomial(10, habits(coin, (POLLS, size))) / 10]
            covered = np.mean([x.low <= truth <= x.high for x in found])
            cells.append(f"{covered:.0%} ({100 * np.mean([x.high - x.low for x in found]):.0f})")
            if "20%" not in name:
                yield f"90% coverage: {name}, {size} people", covered >= 0.9
        row(name, *cells)


def differences():
    print(f"\nFalse alarms for equal means: {POLLS:,} tests a cell, at sizes and spreads {SPREADS}")
    row("Mean", "False alarms")
    for mean in (0.5, 0.7):
        small, large = (spread_out(mean, x, rng(size), (POLLS, size)) for size, x in SPREADS)
        with patch("bot.reports.stats.permutation.SHUFFLES", 499):
            found = [
                p_value([dict(enumerate(x)), dict(enumerate(y, len(x)))])
                for x, y in zip(small, large, strict=True)
            ]
        rate = np.mean(np.array(found) < 0.05)
        row(f"{mean:.0%}", f"{rate:.1%}")
        yield f"5% false alarms at a mean of {mean:.0%}", rate < 0.06


def answers():
    print(f"\nRight / wrong first sentences, in %: {DRAWN} polls drawn from {POOL:,} people")
    print("* Each wrong one names an imprecise ideal as the alternative.")
    row("Poll", "People", *(f"{crowd}, {size}" for crowd in CROWDS for size in SIZES))
    for line, behaviours, right, wrong in CASES:
        cells = []
        for crowd, size in product(CROWDS, SIZES):
            pool = _pool(line, crowd, behaviours)
            said = list(map(answer_alone, polls_from(pool, size)))
            errors = [sentence for sentence in said if re.search(wrong, sentence)]
            is_hedged = crowd == "imprecise" and errors and all(HEDGE in x for x in errors)
            cells.append(f"{_rate(right, said)} / {_rate(wrong, said)}{'*' if is_hedged else ''}")
            # The followers of a counter-model do answer as the property says. A caution names it.
            if not (is_hedged or behaviours in pool.results.counter_models):
                yield f"at most 10% wrong: {line}, {behaviours}, {crowd}", len(errors) <= DRAWN / 10
        row(line, behaviours or "the crowd's mix", *cells)


def alarms():
    print(f"\nAlarms at {SIZES} people, in %: {DRAWN} polls drawn from {POOL:,} people")
    row("Poll", "People", *(f"{x}, {crowd}" for crowd in CROWDS for x in ("camps", "a rival")))
    for line, behaviours, *truths in ALARMS:
        cells = []
        for crowd in CROWDS:
            pool = _pool(line, crowd, behaviours)
            rates = np.array([np.mean(list(_alarms(pool, size)), axis=0) for size in SIZES]).T
            cells += [", ".join(f"{100 * rate:.0f}" for rate in by_size) for by_size in rates]
            false = [by_size.max() for by_size, x in zip(rates, truths, strict=True) if not x]
            if (line, crowd) == ("identical_issues", "imprecise"):
                continue  # these people do favour one issue, and the caution says why they may
            yield f"at most 5% false alarms: {line}, {crowd}", max(false, default=0) <= 0.05
        row(line, behaviours or "the crowd's mix", *cells)


@cache
def _pool(line, crowd, behaviours):
    poll, mix = poll_of(f"p1 government {line}"), dict.fromkeys(behaviours.split(), 1)
    return crowd_population(line, crowd, POOL, mix, draws=_DRAWS, **poll.drawing_keys)


def polls_from(pool, size, count=DRAWN):
    """Polls of so many different people of a pool. They share its slow baselines."""
    counted, coin = pool.study.counted, rng(size)
    for _ in range(count):
        records = [counted[n] for n in coin.choice(len(counted), size, replace=False)]
        poll = Analysis(replace(pool.study, records=records))
        poll.results, poll.tapping = pool.results, pool.tapping
        who = [record.participant for record in records]
        every = vars(pool.extras).values()
        poll.extras = Extras(*({x: shares[x] for x in who if x in shares} for shares in every))
        yield poll


def _rate(pattern, said):
    return f"{100 * np.mean([bool(re.search(pattern, x)) for x in said]):.0f}" if pattern else "–"


def _alarms(pool, size):
    """Whether each poll speaks of camps, and of a rule of thumb that fits better."""
    rivalry = pool.rivalry
    who = (record.participant for record in pool.study.counted)
    verdicts = dict(zip(who, rivalry.verdicts, strict=True))
    for poll in polls_from(pool, size):
        own = replace(rivalry, verdicts=[verdicts[x.participant] for x in poll.study.counted])
        yield bool(firm_camps(poll, poll.headline)), bool(own.better()[0])


if __name__ == "__main__":
    run(intervals, differences, answers, alarms)
