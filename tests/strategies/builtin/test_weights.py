"""issue_weights and sign_weights."""

import numpy as np
import pytest

from strategies import create
from tests.support.strategies import by_role, ideals, rng, scores_by_model, scores_by_rule

ISSUE, SIGN = create("issue_weights"), create("sign_weights")
LOSS, GAIN = "concentrated_loss", "concentrated_gain"


def test_the_papers_ranking_example():
    questions = ISSUE.questions((80, 15, 5), rng())
    assert [(np.array(list(by_role(q).values())) - (80, 15, 5)).tolist() for q in questions] == [
        [[2, -1, -1], [-1, 2, -1], [-1, -1, 2]],
        [[4, -2, -2], [-2, 4, -2], [-2, -2, 4]],
        [[-2, 1, 1], [1, -2, 1], [1, 1, -2]],
        [[-4, 2, 2], [2, -4, 2], [2, 2, -4]],
    ]
    assert [(q.tags["amount"], q.tags["sign"]) for q in questions] == [
        (1, 1),
        (2, 1),
        (1, -1),
        (2, -1),
    ]


@pytest.mark.parametrize(
    ("ideal", "amounts"), [((25,) * 4, [3, 7]), ((20,) * 5, [2, 4]), ((15, 15, 15, 15, 40), [2, 3])]
)
def test_ranking_amounts_shrink_with_more_issues(ideal, amounts):
    assert [q.tags["amount"] for q in ISSUE.questions(ideal, rng())[:2]] == amounts


@pytest.mark.parametrize("ideal", [(40, 30, 30), (30, 20, 20, 20, 10)])
def test_the_two_ranking_scores_tell_a_weighted_distance_from_priorities(ideal):
    weights = np.arange(1, len(ideal) + 1)
    distance = scores_by_model(ISSUE, ideal, lambda p, q: -np.abs(q - p) @ weights)
    assert distance == {"consistency": 1, "priority_consistency": 0}
    priorities = scores_by_model(ISSUE, ideal, lambda p, q: q @ weights)
    assert priorities == {"consistency": 0, "priority_consistency": 1}


def test_one_swap_costs_one_pair_of_issues():
    orders = iter(["123", "123", "213", "123"])
    scores = scores_by_rule(ISSUE, (40, 30, 30), lambda q: [f"issue_{n}" for n in next(orders)])
    assert scores["consistency"] == 2 / 3


def test_the_papers_sign_weights_example():
    question = SIGN.questions((60, 30, 10), rng())[1]
    assert by_role(question) == {LOSS: (56, 32, 12), GAIN: (64, 28, 8)}
    assert question.tags == {"issue": 1, "amount": 4, "fallback": False}


def test_a_small_issue_falls_back_to_the_largest_unused_amounts():
    questions = SIGN.questions((65, 30, 5), rng())[8:]
    assert [(q.tags["amount"], q.tags["fallback"], by_role(q)[LOSS]) for q in questions] == [
        (2, False, (66, 31, 3)),
        (3, True, (67, 31, 2)),
        (4, False, (67, 32, 1)),
        (5, True, (68, 32, 0)),
    ]


def test_a_loss_is_spread_evenly_and_set_against_its_exact_opposite():
    for ideal in [*ideals(3, 15, 5), *ideals(4, 10, 10), *ideals(5, 10, 10)]:
        for question in SIGN.questions(ideal, rng()):
            loss, gain = (np.subtract(by_role(question)[role], ideal) for role in (LOSS, GAIN))
            assert (loss == -gain).all()
            assert gain[question.tags["issue"] - 1] == question.tags["amount"]
            assert np.ptp(np.delete(loss, question.tags["issue"] - 1)) <= question.tags["fallback"]


@pytest.mark.parametrize(
    ("model", "role"),
    [
        (lambda p, q: (q >= p).sum(axis=1), LOSS),
        (lambda p, q: -(np.maximum(p - q, 0) ** 2).sum(axis=1), GAIN),
    ],
    ids=["satisfaction", "loss_averse"],
)
def test_a_respondent_with_sign_weights_keeps_to_one_side(model, role):
    assert scores_by_model(SIGN, (65, 30, 5), model) == {
        "share_concentrated_loss": role == LOSS,
        "consistency": 1,
        "monotone": True,
        "matrix": [[role] * 4] * 3,
    }


@pytest.mark.parametrize(
    ("row", "monotone"), [([LOSS, LOSS, GAIN, GAIN], True), ([LOSS, GAIN, GAIN, LOSS], False)]
)
def test_monotone_allows_one_switch_per_issue(row, monotone):
    matrix = [[GAIN] * 4, row, [GAIN, GAIN, GAIN, LOSS]]
    scores = scores_by_rule(
        SIGN, (40, 30, 30), lambda q: [matrix[q.tags["issue"] - 1][q.tags["amount"] // 6 - 1]]
    )
    assert list(scores.values()) == [0.25, 0.75, monotone, matrix]
