from itertools import combinations

import numpy as np
import pytest

from strategies import Unsuitable, create, draw
from strategies.models import find_model, utilities
from strategies.respondents import common_ideal
from tests.support.strategies import answered, ideals, preferring, rng, scores_by_model

STRATEGY = create("model_tournament")
IDEAL = (40, 20, 20, 20)


def favourite(model, ideal, question):
    budgets = np.array([option.years[0] for option in question.options])
    first, second = utilities(find_model(model), ideal, budgets).round(10)
    return None if first == second else int(second > first)


@pytest.mark.parametrize("models", ["l1,l2,leontief,kl", "kl,l1", "l1,l3,anti_leontief,kl,cosine"])
def test_every_two_models_disagree_several_times_and_roles_say_how(models):
    strategy = create("model_tournament", models=models)
    for ideal in [(40, 30, 30), (50, 45, 5), IDEAL, *ideals(4, 4, 5), *ideals(5, 4, 5)]:
        questions = strategy.questions(ideal, rng())
        picks = {m: [favourite(m, ideal, q) for q in questions] for m in strategy.models}
        for a, b in combinations(picks.values(), 2):
            assert sum({x, y} == {0, 1} for x, y in zip(a, b, strict=True)) >= 3
        for number, question in enumerate(questions):
            backers = ["+".join(m for m in picks if picks[m][number] == side) for side in (0, 1)]
            assert [option.role for option in question.options] == backers


@pytest.mark.parametrize("model", STRATEGY.models)
def test_a_faultless_follower_is_named_with_confidence(model):
    scores = scores_by_model(STRATEGY, IDEAL, model)
    assert (scores["preferred"], scores[f"posterior_{model}"] > 0.9) == (model, True)
    assert sum(v for name, v in scores.items() if "posterior" in name) == pytest.approx(1)


@pytest.mark.parametrize(
    ("model", "slip", "right"), [*((m, 0.1, m) for m in STRATEGY.models), ("l1", 1, "none")]
)
def test_most_people_are_named_rightly_despite_slips(model, slip, right):
    people = (answered(STRATEGY, common_ideal(4, rng(n)), model, n, slip) for n in range(40))
    assert sum(STRATEGY.score(*person)["preferred"] == right for person in people) >= 0.85 * 40


def test_the_posterior_follows_bayes_rule():
    strategy = create("model_tournament", models="kl,l1", num_pairs=6)
    questions = strategy.questions(IDEAL, rng())
    answers = [preferring(q, "kl" if number else "l1") for number, q in enumerate(questions)]
    errors = np.array([0.05, 0.2, 0.4]) / 2
    kl, l1 = (np.mean((1 - errors) ** hits * errors ** (6 - hits)) for hits in (5, 1))
    joint = np.array([kl / 4, l1 / 4, 0.5**6 / 2])
    *posterior, consistency, preferred = strategy.score(IDEAL, questions, answers).values()
    assert posterior == pytest.approx(joint / joint.sum())
    assert (consistency, preferred) == (5 / 6, "kl")


def test_two_equally_likely_models_name_neither():
    questions = STRATEGY.questions(IDEAL, rng())
    agreed = [
        q for q in questions if any({"l1", "l2"} <= set(o.role.split("+")) for o in q.options)
    ]
    answers = [preferring(q, *(o.role for o in q.options if "l1" in o.role)) for q in agreed]
    assert STRATEGY.score(IDEAL, agreed * 3, answers * 3)["preferred"] == "neutral"


@pytest.mark.parametrize("models", ["kl", "l2,kl,L2.0", "l1,l2,l3,l4,l5,l6,l7,l8"])
def test_a_bad_list_of_models_is_refused(models):
    with pytest.raises(ValueError, match="2 to 7 different models"):
        create("model_tournament", models=models)


def test_models_that_always_agree_are_refused_when_the_poll_is_made():
    strategy = create("model_tournament", models="l1,linf")
    strategy.check_size(4)
    with pytest.raises(ValueError, match="Drop a model, use more issues"):
        strategy.check_size(3)
    with pytest.raises(Unsuitable, match="too_few_disagreements"):
        draw(strategy, (40, 30, 30), 0)
