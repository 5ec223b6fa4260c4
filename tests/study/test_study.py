"""A short run of whole studies. tests/benchmarks/whole_study.py makes a long one."""

import pytest

from tests.study.actions import run_studies


@pytest.mark.guarded
@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(("code", "studies"), [("paid", 6), ("both", 4), ("club", 7)])
def test_the_promises_hold_through_whole_studies(code, studies, seed):
    run_studies([code], studies, steps=45, first_seed=seed)
