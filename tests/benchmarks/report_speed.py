"""Time and peak memory of /report, as the bot's workers build it, imports included.

python -m tests.benchmarks.report_speed ["STORY STRATEGY KEY=VALUE ..." ...] [--people N ...]
    [--no-fits]

Needs Linux, for the peak memory.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.polls.reading.one_line import poll_from_arguments
from bot.simulation import Crowd, simulate
from bot.storage import connection

POLLS = (
    "government model_comparison models=kl,l1",
    "government triangle issues=5",
    "government general_asymmetry issues=5",
    "government model_tournament issues=4",
)
SIZES = (100, 2_500, 25_000)
PEOPLE, SECONDS, MEGABYTES = 2_500, 12, 500  # the seconds grow linearly with more people
MODELS = {"l1": 2, "l2": 2, "kl": 3, "leontief": 1, "random": 1}
WORKER = """
import re, sys, time
from pathlib import Path
from bot.envelopes import ReportRequest
from bot.reports.jobs import JobNews, build_bundle, build_fits
folder, tell = Path(sys.argv[1]), JobNews.summary
JobNews.summary = lambda *given: (tell(*given), print(time.time(), time.process_time()))
bundle = {call}
kilobytes = re.search("VmHWM:(.*)kB", Path("/proc/self/status").read_text())[1]
print(time.time(), time.process_time(), int(kilobytes) * 1024 / 1e6, int(bundle.fits_follow))
"""
FIRST = 'build_bundle(folder / "bench.db", ReportRequest("poll", ("bench",)), folder)'
FITS = "build_fits(folder)"


def measure(what, call, folder, most_seconds=None):
    """Prints a line. Returns whether it meets its targets, and whether fits are to follow."""
    began = time.time()
    output = subprocess.check_output(
        [sys.executable, "-c", WORKER.format(call=call), folder],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    told, told_processor, packed, processor, memory, fits_follow = map(float, output.split())
    met = memory < MEGABYTES and (most_seconds is None or told - began < most_seconds)
    target = f"target {most_seconds:.0f}" if most_seconds else "no target"
    print(
        f"  {what:>13}: summary {told - began:.1f} s ({told_processor:.1f} of processor, {target}),"
        f" archive {packed - began:.1f} s ({processor:.1f}), {memory:.0f} MB (target {MEGABYTES})"
        f"  {'ok' if met else 'MISSED'}",
        flush=True,
    )
    return met, bool(fits_follow)


def run(line, sizes, with_fits):
    story, strategy, *words = line.split()
    poll = poll_from_arguments("bench", story, strategy, words)
    print(f"{line}, simulated", flush=True)
    for size in sizes:
        with TemporaryDirectory() as folder:
            with connection.writing(Path(folder) / "bench.db") as db:
                simulate(db, poll, Crowd(size, MODELS, error_rate=0.1), time.time())
            target = SECONDS * max(1, size / PEOPLE)
            met, fits_follow = measure(f"{size:,} people", FIRST, folder, target)
            yield met
            if fits_follow and with_fits:
                yield measure("then the fits", FITS, folder)[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polls", nargs="*", default=POLLS)
    parser.add_argument("--people", type=int, nargs="+", default=SIZES)
    parser.add_argument("--no-fits", action="store_true", help="leave out the second archive")
    options = parser.parse_args()
    results = [
        met for line in options.polls for met in run(line, options.people, not options.no_fits)
    ]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
