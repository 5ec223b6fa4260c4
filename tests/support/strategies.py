"""Shorthand for the strategies' tests."""

import numpy as np

from strategies import create, draw, strategy_class, strategy_names
from strategies.budgets import as_budgets
from strategies.grids import Grid
from strategies.respondents import Respondent


def rng(seed=0):
    return np.random.default_rng(seed)


def example(name):
    """The strategy with its defaults, and the first example of each required parameter."""
    fields = strategy_class(name).model_fields
    return create(name, **{k: f.examples[0] for k, f in fields.items() if f.is_required()})


def every_strategy():
    return [*map(example, strategy_names()), create("star_shaped", rounded=True)]


def ideals(issues, count=231, floor=0):
    return as_budgets(Grid([floor] * issues).sample(rng(issues), count))


def by_role(question):
    """Each role's budget, or its two budgets."""
    return {o.role: o.years if len(o.years) > 1 else o.years[0] for o in question.options}


def preferring(question, *roles):
    """The answer that puts these roles first, in this order."""
    places = [roles.index(o.role) if o.role in roles else len(roles) for o in question.options]
    return tuple(sorted(range(len(places)), key=places.__getitem__))


def scores_by_rule(strategy, ideal, rule):
    """The scores of someone who prefers the roles that `rule` gives for each test question."""
    shown = draw(strategy, ideal, 0)
    answers = [preferring(q, *(rule(q) if q.kind == "test" else ["ideal"])) for q in shown]
    return strategy.score(ideal, shown, answers)


def scores_by_model(strategy, ideal, model, seed=0):
    shown, person, coin = draw(strategy, ideal, seed), Respondent(ideal, model), rng(seed)
    return strategy.score(ideal, shown, [person.answer(question, coin) for question in shown])
