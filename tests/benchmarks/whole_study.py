"""A long run of tests/study: `python -m tests.benchmarks.whole_study [ROUNDS [FIRST_SEED]]`."""

import sys

from tests.study.actions import run_studies
from tests.study.world import STUDIES

STUDIES_PER_SEED = 10  # after so many, Hypothesis mostly varies those that it has run


def main(rounds=20, first_seed=1):
    kinds = [*([code] for code in STUDIES), list(STUDIES)]
    for seed in range(first_seed, first_seed + rounds):
        for codes in kinds:
            run_studies(codes, STUDIES_PER_SEED, steps=80, first_seed=seed, shrink=True)
        print(f"Seed {seed}: every promise held in {len(kinds) * STUDIES_PER_SEED} studies.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
