"""`budgetpoll analyse` on simulated people who each got random pairs of their own.

    python -m tests.benchmarks.elsewhere

It prints the command's CPU time for 300 people, and then how often each answer leads the report.
"""

import os
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from bot.reports.data.elsewhere import read_sheet
from bot.reports.sections.model_findings import shares_finding
from bot.reports.stats.headlines import Analysis
from strategies import pair
from strategies.crowds import CROWDS, NoisyPerson
from strategies.models import find_model

PAIRS = 20
STUDIES = {35: 20, 300: 4}  # by their number of people
MIXES = (["kl"], ["l2"], ["kl", "l2"], ["random"])
NOISY = CROWDS["noisy"]


def sheet(people, issues, models, seed, crowd=NOISY):
    """CSV text. Nobody is left out, and the ideals are any percents with one decimal."""
    rng, numbers = np.random.default_rng(seed), range(1, issues + 1)
    stems = ("ideal", "option_a_share", "option_b_share")
    rows = [["participant", *(f"{x}_{n}" for x in stems for n in numbers), "choice", "simulated"]]
    for number in range(people):
        ideal = (5 + rng.dirichlet([3] * issues) * (100 - 5 * issues)).round(1)
        model = models[number % len(models)]
        slip = 1 if model == "random" else 0.9 * (rng.random() < crowd.careless)
        noise = crowd.noise * rng.lognormal(sigma=crowd.spread)
        follows = find_model(model.replace("random", "l1"))
        person = NoisyPerson((), ideal, follows, noise, crowd.growth, slip)
        for _ in range(PAIRS):
            a = b = ()
            while a == b:
                a, b = (_budget(issues, rng) for _ in "ab")
            choice = "AB"[person.answer(pair({"a": a, "b": b}), rng)[0]]
            rows.append([f"p{number}", *ideal, *a, *b, choice, "true"])
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def _budget(issues, rng):
    return tuple((1 + rng.multinomial(100 - issues, rng.dirichlet([2] * issues))).tolist())


def main(file):
    for issues in (3, 5, 8):
        file.write_text(sheet(300, issues, ["kl", "l2"], seed=0))
        before = os.times().children_user
        command = [sys.executable, "-m", "bot", "analyse", file, "--out", file.with_name("out")]
        subprocess.run(command, check=True, capture_output=True)
        print(f"300 people, {issues} issues: {os.times().children_user - before:.0f} s of CPU")
    for models in MIXES:
        for people, studies in STUDIES.items():
            answers = Counter()
            for seed in range(studies):
                file.write_text(sheet(people, 3, models, seed))
                answers[shares_finding(Analysis(read_sheet(file))).answer] += 1
            print(f"{' and '.join(models)}, {people} people:", answers.most_common(), flush=True)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder) / "answers.csv")
