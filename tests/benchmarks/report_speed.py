"""Time and peak memory of /report, as the bot's worker builds it: imports and zip included.

python -m tests.benchmarks.report_speed ["STORY STRATEGY KEY=VALUE ..."]
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.polls.one_line import poll_from_words
from bot.simulation import Crowd, simulate
from bot.storage import schema

SIZES = (2_500, 25_000)
MODELS = {"l1": 2, "l2": 2, "kl": 3, "leontief": 1, "random": 1}
BUILD = """
import sys
from pathlib import Path
from bot.messages import ReportRequest
from bot.reports.bundle import build_bundle
folder = Path(sys.argv[1])
build_bundle(folder / "bench.db", ReportRequest("poll", ("bench",)), folder)
"""


def measure(folder):
    """Wall seconds, processor seconds and peak megabytes of one build in a new process."""
    began = time.perf_counter()
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    process = subprocess.Popen([sys.executable, "-c", BUILD, folder], env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The report failed.")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, megabytes


def main(line="government model_comparison models=kl,l1"):
    story, strategy, *words = line.split()
    poll = poll_from_words("bench", story, strategy, words)
    print(f"{line}, simulated\nparticipations  seconds  processor  peak MB  zip MB")
    for size in SIZES:
        with TemporaryDirectory() as folder:
            with schema.writing(Path(folder) / "bench.db") as db:
                simulate(db, poll, Crowd(size, MODELS, error_rate=0.1), time.time())
            seconds, processor, memory = measure(folder)
            packed = sum(path.stat().st_size for path in Path(folder).glob("*.zip")) / 1e6
        print(
            f"{size:14,} {seconds:8.1f} {processor:10.1f} {memory:8.0f} {packed:7.1f}", flush=True
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
