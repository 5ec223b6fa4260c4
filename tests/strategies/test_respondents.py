from collections import Counter

import pytest

from strategies import Option, Question, pair, rescale
from strategies.respondents import (
    COMMON_IDEALS,
    Respondent,
    canonical_behaviour,
    common_ideal,
    simulated_person,
)
from tests.support.strategies import rng

IDEAL = (40, 30, 30)


def share_of_first(person, question):
    coin = rng()
    return sum(person.answer(question, coin)[0] == 0 for _ in range(500)) / 500


@pytest.mark.parametrize(("slip", "expected"), [(0, 1), (0.4, 0.8), (1, 0.5)])
def test_a_slip_is_a_random_answer(slip, expected):
    question = pair({"near": (45, 25, 30), "far": (60, 10, 30)})
    share = share_of_first(Respondent(IDEAL, "L1", slip), question)
    assert share == pytest.approx(expected, abs=0.06)


def test_ties_fall_at_random():
    question = pair({"one": (40, 25, 35), "other": (40, 35, 25)})
    assert share_of_first(Respondent(IDEAL, "kl"), question) == pytest.approx(0.5, abs=0.06)


def test_two_years_count_by_their_sum():
    years = [(IDEAL, (65, 5, 30)), ((50, 20, 30), (50, 20, 30)), ((70, 0, 30), IDEAL)]
    question = Question("test", [Option("any", two) for two in years])
    assert Respondent(IDEAL, "l1").answer(question, rng()) == (1, 0, 2)


@pytest.mark.parametrize(("model", "slip", "advice"), [("l1", 2, "0 to 1"), ("x", 0, "Choose")])
def test_a_bad_respondent_is_refused(model, slip, advice):
    with pytest.raises(ValueError, match=advice):
        Respondent(IDEAL, model, slip)


def test_every_common_ideal_is_one_that_a_participant_can_confirm():
    assert [ideal for ideal in COMMON_IDEALS if rescale(ideal) != ideal] == []
    assert COMMON_IDEALS[rescale((40, 20, 10, 10, 10))] == 22


def test_ideals_come_as_often_as_in_the_paper():
    coin = rng()
    counts = Counter(common_ideal(3, coin) for _ in range(1054))
    assert counts[IDEAL] == pytest.approx(321, abs=40)
    assert [len(common_ideal(issues, coin)) for issues in range(2, 9)] == list(range(2, 9))


def test_a_kl_follower_closes_as_little_of_the_ideal_as_possible():
    budgets = [(0, 50, 50), (95, 0, 5), (55, 45, 0), (5, 5, 90), (100, 0, 0)]
    question = pair({str(budget): budget for budget in budgets})
    assert Respondent(IDEAL, "kl").answer(question, rng()) == (3, 2, 1, 0, 4)


@pytest.mark.parametrize(
    ("rival", "favourite", "best_first"),
    [
        ("evenness", 1, [(30, 35, 35), (50, 30, 20), (5, 5, 90)]),
        ("one_issue", 3, [(5, 5, 90), (30, 35, 35), (50, 30, 20)]),
        ("satisfaction", 1, [(0, 30, 70), (55, 25, 20)]),
        ("Rank_Order", 1, [(90, 5, 5), (50, 30, 20), (30, 35, 35), (20, 30, 50)]),
    ],
)
def test_a_respondent_follows_a_rival(rival, favourite, best_first):
    question = pair({str(budget): budget for budget in best_first})
    person = Respondent(IDEAL, rival, favourite=favourite)
    answers = {person.answer(question, rng(seed)) for seed in range(8)}
    assert answers == {tuple(range(len(best_first)))}


def test_simulated_people_by_name():
    coin = rng()
    assert {simulated_person("one_issue", 4, 0, coin).favourite for _ in range(30)} == {1, 2, 3, 4}
    assert simulated_person("Random", 3, 0.1, coin).slip == 1
    assert canonical_behaviour(" L3.0") == "l3"
    with pytest.raises(ValueError, match=r"Choose from: l1.*evenness.*random"):
        canonical_behaviour("whim")
    with pytest.raises(ValueError, match="favourite is 1 to 3"):
        Respondent(IDEAL, "one_issue", favourite=0)


def test_people_with_weights_are_not_indifferent_where_a_distance_is():
    coin = rng()
    mirrored = pair({"one_cut": (20, 40, 40), "two_cuts": (60, 20, 20)})
    averse = Respondent(IDEAL, simulated_person("per_sign", 3, 0, coin).model)
    assert {averse.answer(mirrored, coin) for _ in range(9)} == {(1, 0)}
    swapped = pair({"second": (40, 40, 20), "first": (50, 30, 20)})
    people = [Respondent(IDEAL, simulated_person("Per_Issue", 3, 0, coin).model) for _ in range(9)]
    answers = [{person.answer(swapped, coin) for _ in range(9)} for person in people]
    assert {len(own) for own in answers} == {1} and len(set.union(*answers)) == 2
