"""A model comparison names a winner, or a larger camp, only beyond an evenly split crowd."""

import re

import pytest

from bot.reports.sections.findings import finding
from tests.support.populations import crowd_population


def found(keys, **mix):
    analysis = crowd_population(f"model_comparison {keys}", "noisy", 300, mix, draws=2)
    return finding(analysis)


def test_an_even_crowd_gets_camps_that_are_not_counted_apart():
    even = found("models=kl,l1", kl=1, l1=1)
    assert even.answer == "People split into two camps."
    assert re.search(
        r"followed L1 .*an evenly split crowd would give 5[56]% to 5[78]%", even.figure
    )
    assert "cannot tell which model has more followers" in even.evidence[0]
    assert "side with" not in str(even)


def test_pairs_that_lean_do_not_make_the_minority_win():
    wrong_way = found("models=l1,l2", l1=4, l2=6)
    assert wrong_way.answer.startswith("This poll cannot tell")
    assert "followed L1" in wrong_way.figure and "can favour L1" in wrong_way.evidence[0]
    assert "leaned" not in str(wrong_way)


def test_random_tappers_do_not_win_for_the_side_that_the_pairs_make_harder():
    assert found("models=kl,l1", random=1).answer.startswith("This poll cannot tell")


@pytest.mark.parametrize(
    ("mix", "winner"), [({"kl": 7, "l1": 3}, "KL"), ({"kl": 3, "l1": 7}, "L1")]
)
def test_fair_pairs_show_either_majority(mix, winner):
    assert found("models=kl,l1 normalization=fair", **mix).answer.startswith(winner)
