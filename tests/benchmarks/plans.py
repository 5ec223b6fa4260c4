"""Whether plans are right and quick: python -m tests.benchmarks.plans

Add `whole_runs`, `rough` or `seconds` for one part. Exits with 1 if a target is missed.
"""

import operator
import tempfile
import time
from math import sqrt
from pathlib import Path

from bot import simulation
from bot.envelopes import PlanRequest, ReportRequest
from bot.planning.files import summary
from bot.planning.plan import make_plan
from bot.planning.pool import Pool
from bot.reports.build import read_snapshot
from bot.reports.document import Claimed
from bot.reports.sections.findings import answer_alone, finding
from bot.reports.stats.headlines import Analysis
from bot.storage import connection
from strategies import strategy_names
from strategies.crowds import CROWDS
from tests.benchmarks.parts import run
from tests.benchmarks.recovery import row
from tests.support.answers import poll_of

RUNS, ROUGH_RUNS = 100, 60
# A poll, its crowd, and how many people count. All but the last two are weak effects.
CASES = [
    ("model_comparison models=kl,l1 normalization=fair", "kl=7,l1=3", 50),
    ("star_shaped", "l2=1,random=9", 20),
    ("issue_symmetry", "per_issue", 35),
    ("model_comparison models=kl,leontief", "l1=16,l2=20,kl=53,leontief=10", 20),
    ("star_shaped", "random", 20),
]


def whole_run(poll, models, recruit, seed):
    """The report's first sentence, and how many count, after all that `simulate` does."""
    crowd = simulation.Crowd(recruit, simulation.read_mix(models), 0, seed, CROWDS["noisy"])
    with tempfile.TemporaryDirectory() as folder:
        with connection.writing(database := Path(folder, "run.db")) as db:
            simulation.simulate(db, poll, crowd, time.time())
        [study] = read_snapshot(database, ReportRequest("poll", (poll.code,))).studies
    return finding(Analysis(study)).answer, len(study.counted)


def whole_runs():
    print(f"Polls that claim something: the plan, and {RUNS} whole runs that recruit as it says")
    row("Poll", "People", "To count", "Recruited", "Counted", "Plan", "Whole runs")
    for line, models, people in CASES:
        poll = poll_of(f"p1 government {line}")
        [(_, sizes)] = make_plan(poll, PlanRequest(models)).crowds
        size = next(size for size in sizes if size.people == people)
        claims = {text for each in sizes for text in each.findings if isinstance(text, Claimed)}
        claims.discard("People split into two camps.")  # which names no winner
        runs = [whole_run(poll, models, size.recruit, seed) for seed in range(RUNS)]
        planned = sum(size.shares.get(text, 0.0) for text in claims)
        found = sum(text in claims for text, _ in runs) / RUNS
        counted = sum(count for _, count in runs) / RUNS
        row(line, models, people, size.recruit, f"{counted:.1f}", planned, found)
        error = sqrt(max(planned * (1 - planned), 0.02) * (1 / RUNS + 1 / size.findings.total()))
        yield f"within 2.5 standard errors: {line}, {models}", abs(planned - found) <= 2.5 * error


def rough():
    print(f"\nFirst sentences with and without a plan's short cuts: {ROUGH_RUNS} polls of 35")
    row("Poll", "The same", "Claims with them", "Claims without")
    for line, mix in [
        ("model_tournament", {"kl": 0.7, "l1": 0.1, "l2": 0.1, "leontief": 0.1}),
        ("general_asymmetry", {"per_issue": 0.5, "l2": 0.5}),
        ("issue_symmetry", {"per_issue": 1}),
    ]:
        pool = Pool(poll_of(f"p1 government {line}"), CROWDS["noisy"], 0)
        for behaviour in [*mix] * 150:
            pool.add(behaviour)
        polls = [pool.draw(mix, 35) for _ in range(ROUGH_RUNS)]
        quick = list(map(answer_alone, polls))
        whole = [answer_alone(Analysis(poll.study)) for poll in polls]
        claims = (sum(isinstance(x, Claimed) for x in said) for said in (quick, whole))
        row(line, sum(map(operator.eq, quick, whole)), *claims)


def seconds():
    print("\nThe default plan of each strategy")
    row("Poll", "Processor seconds", "People", "Polls", "Advice")
    lines = {name: name for name in strategy_names() if name not in ("ideal_only", "own_pairs")}
    lines["model_comparison"] += " models=kl,l1 normalization=fair"
    for line in lines.values():
        poll, start = poll_of(f"p1 government {line}"), time.process_time()
        plan = make_plan(poll, PlanRequest())
        took = time.process_time() - start
        advice = " ".join(block[0] for block in summary(plan)[1:])
        row(line, f"{took:.0f}", plan.people, plan.polls, advice)
        yield f"in time: {line}", took < (115 if poll.strategy.adapts else 17)


if __name__ == "__main__":
    run(whole_runs, rough, seconds)
