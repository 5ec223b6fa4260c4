"""The noisy and the imprecise people."""

from functools import partial
from statistics import fmean

import numpy as np
import pytest

from strategies import Option, Question, create, draw, fails_check, interview, model_names, pair
from strategies.crowds import CROWDS, NoisyPerson
from strategies.extras import left_ideal
from strategies.fitting import RIVALS
from strategies.models import kl, l1
from strategies.respondents import Respondent
from tests.support.crowds import interviews
from tests.support.strategies import every_strategy, rng

SHORT = create("single_peaked", num_pairs=2)


@pytest.mark.parametrize(("crowd", "failing"), [("noisy", 0.25), ("imprecise", 0.38)])
def test_about_as_many_fail_the_papers_checks_as_in_the_paper(crowd, failing):
    coin, failed = rng(), []
    for seed in range(300):
        person = CROWDS[crowd].person("l2", 3, coin)
        asked = draw(SHORT, person.ideal, seed, distractor="near")
        failed.append(any(fails_check(q, person.answer(q, coin)) for q in asked))
    assert fmean(failed) == pytest.approx(failing, abs=0.07)


@pytest.mark.parametrize(("crowd", "left"), [("noisy", 0.9), ("imprecise", 2.6)])
def test_imprecise_people_leave_their_ideal_more_often(crowd, left):
    people = interviews(SHORT, crowd, 100, probes=6)
    assert fmean(sum(left_ideal(*each[1:])) for _, each in people) == pytest.approx(left, abs=0.35)


def test_an_imprecise_peak_is_5_to_10_points_off():
    coin = rng()
    for issues in range(3, 6):
        person = CROWDS["imprecise"].person("kl", issues, coin)
        lost, *same, gained = np.sort(person.peak - person.ideal)
        assert 5 <= gained <= 10 and lost == pytest.approx(-gained) and not any(same)


def test_people_tire():
    question, coin = pair({"far": (50, 20, 30), "near": (45, 25, 30)}), rng()
    people = [NoisyPerson((40, 30, 30), np.array([40.0, 30, 30]), l1, 0.15, 0, 0) for _ in "a" * 99]
    wrong = np.array(
        [[each.answer(question, coin) == (0, 1) for _ in range(80)] for each in people]
    )
    assert wrong[:, :10].mean() + 0.1 < wrong[:, -10:].mean() < 0.5


def test_every_behaviour_answers_every_kind_of_question():
    coin, behaviours = rng(), [*model_names(), *RIVALS, "random"]
    for number, strategy in enumerate(every_strategy()):
        person = CROWDS["imprecise"].person(behaviours[number % len(behaviours)], 3, coin)
        asked = interview(strategy, (40, 30, 30), 0, partial(person.answer, rng=coin))
        assert set(strategy.score((40, 30, 30), *asked)) == set(strategy.score_names(3))


def test_noise_does_not_change_what_a_model_prefers_over_two_years():
    ideal, coin = (40, 30, 30), rng()
    steady = NoisyPerson(ideal, np.array(ideal, dtype=float), kl, 1e-9, 0, 0)
    once, twice = Option("once", (ideal, (10, 30, 60))), Option("twice", ((20, 30, 50),) * 2)
    split = Question("test", (once, twice), {})
    assert steady.answer(split, coin) == Respondent(ideal, "kl").answer(split, coin) == (1, 0)
