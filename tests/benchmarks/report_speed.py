"""Processor time and peak memory of reports, imports included.

python -m tests.benchmarks.report_speed ["PEOPLE STRATEGY KEY=VALUE ..." ...] [--beside FOLDER]

FOLDER is a checkout of 0.3.0, which then does the same work at the same time, to its first archive.
Needs Linux, for the peak memory.
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

# Each poll, and the part of 0.3.0's time that it may take.
POLLS = {"100 model_comparison models=kl,l1": 0.6, "2500 adaptive": 1, "2500 general_asymmetry": 1}
MEGABYTES, FIT_SECONDS = 500, 0.3
COMMAND_UP_TO = 100  # people; larger polls are measured as the bot's worker builds them

SIMULATE = """
from bot.simulation import Crowd, simulate
from bot.storage import connection
try:
    from bot.polls.reading.one_line import poll_from_arguments
except ImportError:  # 0.3.0
    from bot.polls.one_line import poll_from_arguments
people, strategy, *words = sys.argv[1].split()
crowd = Crowd(int(people), {"l1": 2, "l2": 2, "kl": 3, "leontief": 1, "random": 1}, error_rate=0.1)
with connection.writing(Path("bench.db")) as db:
    simulate(db, poll_from_arguments("bench", "government", strategy, words), crowd, time.time())
"""
COMMAND = """
from bot.cli import app
app(["report", "bench", "--out", "out"])
"""
WORKER = """
from bot.envelopes import ReportRequest
from bot.reports import jobs
from bot.runtime import worker
from bot.storage import connection
getattr(worker, "tune_memory", bool)()
connection.upgrade(Path("bench.db"))
tell = jobs.JobNews.summary
jobs.JobNews.summary = lambda *given: (tell(*given), print("summary", time.process_time()))
build = getattr(jobs, "build_archives", None) or jobs.build_bundle
build(Path("bench.db"), ReportRequest("poll", ("bench",)), Path.cwd())
"""
FIT = """
from strategies import create, draw
from strategies.fitting import Answered, fit_participant
questions = draw(create("general_asymmetry"), (40, 30, 30), seed=1)
person = Answered((40, 30, 30), questions, [(0, 1)] * len(questions))
fit_participant(person)  # loads SciPy
began = time.process_time()
fit_participant(person)
print("fit", time.process_time() - began)
"""


def start(code, checkout, folder, *arguments):
    environment = {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(checkout)}
    return subprocess.Popen(
        [sys.executable, "-c", f"import sys, time\nfrom pathlib import Path\n{code}", *arguments],
        cwd=folder,
        env=os.environ | environment | {"BUDGETPOLL_DB": "bench.db"},
        stdout=subprocess.PIPE,
        text=True,
    )


def finish(process):
    """Its seconds, its megabytes, and the seconds that it printed by name."""
    lines = process.stdout.read().splitlines()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    told = dict(x.split() for x in lines if x.startswith(("summary ", "fit ")))
    seconds = {"all": usage.ru_utime + usage.ru_stime} | {k: float(x) for k, x in told.items()}
    return seconds, usage.ru_maxrss * 1024 / 1e6


def measure(line, checkouts, top):
    """Prints a line for each checkout. Returns whether this one meets its targets."""
    folders = [top / str(number) for number in range(len(checkouts))]
    finish(start(SIMULATE, checkouts[-1], top, line))  # by the oldest, so that all can read it
    for folder in folders:
        folder.mkdir()
        shutil.copy(top / "bench.db", folder)
    code = COMMAND if int(line.split()[0]) <= COMMAND_UP_TO else WORKER
    results = list(map(finish, list(map(start, [code] * len(folders), checkouts, folders))))
    print(line)
    for checkout, (seconds, memory) in zip(checkouts, results, strict=True):
        times = ", ".join(f"{name} {value:.1f} s" for name, value in seconds.items())
        print(f"  {checkout.name}: {times}, {memory:.0f} MB", flush=True)
    ratio = results[0][0]["all"] / results[-1][0]["all"]
    if results[1:]:
        print(f"  ratio {ratio:.2f}, target {POLLS.get(line, 'none')}")
    return results[0][1] < MEGABYTES and (not results[1:] or ratio <= POLLS.get(line, ratio))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polls", nargs="*", default=list(POLLS))
    parser.add_argument("--beside", type=Path)
    options = parser.parse_args()
    checkouts = [Path.cwd(), *([options.beside.resolve()] if options.beside else [])]
    fits = [finish(start(FIT, checkout, checkout))[0]["fit"] for checkout in checkouts]
    print("fit_participant on 20 pairs:", ", ".join(f"{seconds:.2f} s" for seconds in fits))
    met = [fits[0] <= FIT_SECONDS]
    for line in options.polls:
        with TemporaryDirectory() as top:
            met.append(measure(line, checkouts, Path(top)))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
