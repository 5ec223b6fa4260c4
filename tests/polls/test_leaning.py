import pytest

from bot.polls.editing.leaning import leaning_caution
from tests.support.answers import poll_of


@pytest.mark.parametrize(
    ("keys", "favoured", "remedy"),
    [
        ("models=kl,l1", "L1", "normalization=fair"),
        ("models=l1,kl normalization=average_rank min_share=auto", "L1", "normalization=fair"),
        ("models=l1,l2", "L1", "four issues and normalization=fair"),
        ("models=l2,l1 normalization=fair", "L1", "four issues"),
    ],
)
def test_pairs_that_lean_get_a_warning_whose_remedy_works(keys, favoured, remedy):
    caution = leaning_caution(poll_of(f"p1 government model_comparison {keys}"))
    assert caution.startswith(f"These pairs favour {favoured}: an evenly split crowd would give")
    assert caution.endswith(f"use {remedy}.")
    keys += " " + remedy.replace("four issues", "issues=4").replace(" and ", " ")
    mended = dict(word.split("=") for word in keys.split())
    line = " ".join(f"{key}={value}" for key, value in mended.items())
    assert leaning_caution(poll_of(f"p1 government model_comparison {line}")) is None


@pytest.mark.parametrize("strategy", ["model_comparison models=kl,leontief", "star_shaped"])
def test_other_polls_get_none(strategy):
    assert leaning_caution(poll_of(f"p1 government {strategy}")) is None
