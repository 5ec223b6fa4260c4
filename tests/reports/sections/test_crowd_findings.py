"""The standing check on people as noisy as the paper's, in polls of 35.

The followers of l2, who lack the traits in question, also take polls of 300.
tests/benchmarks/findings.py has the rates behind these single polls.
"""

import re

import pytest

from bot.reports.sections.findings import answer_alone, finding
from bot.reports.sections.model_words import explain_models
from tests.benchmarks.findings import HEDGE, NO, YES, polls_from
from tests.support.answers import poll_of
from tests.support.populations import crowd_population, population

NO_CLAIM = "^This poll|^Hardly anyone kept"


@pytest.mark.parametrize(
    ("line", "crowd", "behaviour", "answer", "term"),
    [
        (
            "model_comparison models=kl,l1",
            "noisy",
            "kl",
            "^KL .*(predicted|has)",
            "L1",
        ),
        ("star_shaped", "noisy", "", YES, "star-shaped"),
        ("single_peaked", "imprecise", "", YES, "single-peaked"),
        ("peak_linear", "noisy", "l2", YES, "peak-linear"),
        ("issue_symmetry", "noisy", "l2", NO_CLAIM, "issue symmetry"),
        ("issue_symmetry", "noisy", "few_issues", NO, "issue symmetry"),
        ("sign_symmetry", "imprecise", "l2", HEDGE, "sign symmetry"),
        ("identical_issues", "imprecise", "l2", HEDGE, "issue asymmetry"),
        ("issue_weights", "imprecise", "l2", NO_CLAIM, "issue-specific weights"),
        ("sign_weights", "noisy", "loss_averse", NO, "sign asymmetry"),
        ("biennial", "noisy", "", NO, "independent years"),
        ("triangle", "imprecise", "l2", HEDGE, "breaks the triangle inequality"),
    ],
)
def test_the_first_sentence_is_right_or_claims_nothing(line, crowd, behaviour, answer, term):
    keys, mix = poll_of(f"p1 government {line}").drawing_keys, dict.fromkeys(behaviour.split(), 1)
    pool = crowd_population(line, crowd, 300 if behaviour == "l2" else 35, mix, draws=2, **keys)
    assert re.search(answer, answer_alone(pool))
    found = finding(next(polls_from(pool, 35)))
    assert re.search(answer, found.answer) and term in found.answer
    assert "95% CI" in found.figure and "(" not in found.answer
    assert "camps" not in str(found)


@pytest.mark.parametrize(
    ("line", "behaviour", "caution"),
    [
        ("identical_issues", "strong_weights", "The design hides unequal weights"),
        ("triangle", "l2", "Impatience gives the same answer"),
        ("single_peaked", "kl", r"someone else's ideal would score about [789]\d%"),
        ("model_comparison models=kl,leontief", "l1", "follow KL: L1 and L2 would predict"),
    ],
)
def test_a_designs_blind_spot_is_in_view(line, behaviour, caution):
    found = finding(crowd_population(line, "noisy", 35, {behaviour: 1}, draws=2))
    assert re.search(caution, found.in_view[0])


def test_a_lean_of_a_few_points_to_one_large_cut_is_no_claim():
    poll = population("sign_weights", "role:concentrated_loss " + "random " * 15, 400)
    assert poll.is_above_chance(poll.results.headlines[0])
    found = finding(poll)
    assert found.answer.startswith("This poll") and "supports no claim" in found.in_view[0]


def test_a_model_is_explained_once_and_only_as_a_word_of_its_own():
    assert explain_models(["L1.5 beats L1.", "L1, XL2, Anti-Leontief"]) == (
        "L1.5: changes count to the power 1.5. L1: every point of change counts alike. "
        "Anti-Leontief: only the largest relative increase counts."
    )
