"""Typed formulas, and the rivals as contestants."""

import pickle
import random
import re

import numpy as np
import pytest

from strategies import create, draw
from strategies.formulas import MAX_LENGTH, Formula
from strategies.grids import Grid
from strategies.models import find_model, utilities
from strategies.registry import create_with

BUDGETS = Grid([0] * 3).all()


@pytest.mark.parametrize("ideal", [(50, 30, 20), (60, 40, 0)])
@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("-sum(cut + gain)", "l1"),
        ("−SQRT(sum((p–q)**2))", "l2"),
        ("-max(max(cut, gain))", "linf"),
        ("min(q/p)", "leontief"),
        ("sum(p × log(q/p)) / 1e2", "kl"),
        ("-sum(abs(p-q)^3)^(1/3)", "l3"),
        ("log(exp(min(q)))", "evenness"),
    ],
)
def test_a_typed_model_is_the_built_in_one(text, model, ideal):
    typed, built_in = (
        utilities(x, ideal, BUDGETS) for x in (Formula("f", text), find_model(model))
    )
    assert typed == pytest.approx(built_in)


def test_a_power_binds_tighter_than_a_product_or_a_minus():
    formula = Formula("f", "-sum(2.25*cut^2 + gain^2) + -2^2")
    assert utilities(formula, (50, 30, 20), np.array([(40, 35, 25)])) == [-(225 + 25 + 25) - 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("-sum(cut^2 + gian)", '"gian" is not known.* character 14:\n-sum.cut.2 . ▶gian'),
        ("-sum(cut^2 + gain^2", "a bracket has no partner.* character 5"),
        ("-sum(cut^2 + 2 gain)", "like the . in 2.cut"),
        ("-sum(2,25*cut)", "decimal with a point.* character 7"),
        ("-sum(cut^2 + 2(gain))", r"write \* before a bracket.* character 14"),
        ("-sum(cut^2, gain)", "sum takes one value"),
        ("-cut^2", "a number for each issue"),
        ("1/sum(cut)", "no finite value"),
        ("9^9^9^9", "no finite value"),
        ("__import__('os')", '"__import__" is not known'),
        ("sum(p.q)", "out of place"),
        ("1+" * 100 + "1", "1 to 200 characters"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, message):
    with pytest.raises(ValueError, match=message):
        Formula("f", text)


@pytest.mark.filterwarnings("error")
def test_any_text_is_a_formula_or_a_named_mistake():
    rng, accepted = random.Random(0), 0
    pieces = [
        *re.findall(r"\w+\(?|.", "sum(min(max(log(exp(p q cut 0 9 1e999 07+-*/^()),.é\0"),
        "**",
    ]
    seeds = ["-sum(2.25*cut^2 + gain^2)", "min(q/p, 1) * 0 + min(q)", "sum(p*log(q/p))"]
    texts = [("(" * n + "-" * MAX_LENGTH)[: MAX_LENGTH - 1] + "1" for n in (0, 100, 199)]
    for _ in range(3000):
        tokens = re.findall(r"\w+|.", rng.choice(seeds))
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(tokens) + 1)
            tokens[place : place + rng.randint(0, 2)] = rng.choices(pieces, k=rng.randint(0, 2))
        texts.append("".join(tokens))
    for text in texts:
        try:
            formula = Formula("f", text)
        except ValueError as error:
            assert re.search("▶|each issue|finite|characters", str(error)), text
        else:
            accepted += 1
            assert (utilities(formula, (60, 40, 0), BUDGETS) < np.inf).all(), text
            assert 0.5 <= formula.degree <= 4
    assert accepted > 100


def test_a_squared_formula_gets_the_fair_pairs_of_its_root():
    def asked(model):
        formulas = {"squares": Formula("squares", "-sum(cut^2 + gain^2)")}
        keys = {"models": f"{model},kl", "normalization": "fair"}
        strategy = pickle.loads(pickle.dumps(create_with(formulas, "model_comparison", keys)))
        return [[option.years for option in x.options] for x in draw(strategy, (50, 30, 20), 0)]

    assert asked("squares") == asked("l2")


@pytest.mark.parametrize(
    "models", [("kl", "evenness"), ("rank_order", "l1"), ("satisfaction", "l2")]
)
def test_a_rival_can_be_a_contestant(models):
    ideal = (50, 30, 20)
    strategy = create("model_comparison", models=models)
    for question in strategy.questions(ideal, np.random.default_rng(0)):
        budgets = np.array([option.years[0] for option in question.options])
        for place, option in enumerate(question.options):
            values = utilities(find_model(option.role), ideal, budgets)
            assert values[place] > values[1 - place]
