"""Shorthand for the strategies' tests."""

import numpy as np

from strategies import create, draw, interview, strategy_class, strategy_names
from strategies.budgets import as_budgets
from strategies.fitting import Answered
from strategies.grids import Grid
from strategies.respondents import Respondent


def rng(seed=0):
    return np.random.default_rng(seed)


def example(name):
    """The strategy with its defaults, and the first example of each required parameter."""
    fields = strategy_class(name).model_fields
    return create(name, **{k: f.examples[0] for k, f in fields.items() if f.is_required()})


def every_strategy():
    """Those that ask questions; adaptive with few, as each costs about what a whole draw does.

    Own pairs are left out, since they serve only the number of issues that they are written for.
    """
    names = (name for name in strategy_names() if name != "own_pairs")
    fixed = [each for each in map(example, names) if not each.adapts]
    variants = [create("adaptive", num_pairs=4), create("star_shaped", rounded=True)]
    return [each for each in (*fixed, *variants) if each.question_count(3)]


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
    return strategy.score(ideal, *interviewed(strategy, Respondent(ideal, model), seed, rng(seed)))


def interviewed(strategy, person, seed, coin):
    return interview(strategy, person.ideal, seed, lambda question: person.answer(question, coin))


def weighted(r, losses, gains):
    """The general model as a utility function, written apart from the fitting code."""

    def utility(ideal, budgets):
        lost, gained = np.maximum(ideal - budgets, 0), np.maximum(budgets - ideal, 0)
        return -(lost**r * losses + gained**r * gains).sum(axis=1)

    return utility


def member_of(family, issues, coin):
    """A random power, with weights drawn evenly on a log scale from 1 to 10."""
    shape = (2 if "sign" in family else 1, issues if "issue" in family else 1)
    weights = np.broadcast_to(10 ** coin.random(shape), (2, issues))
    return weighted(coin.choice([0.5, 1, 1.5, 2, 3]), *weights)


def answered(strategy, ideal, model, seed=0, slip=0.0):
    """A simulated participant; one with a slip of 1 taps at random."""
    person = Respondent(ideal, model, slip)
    return Answered(ideal, *interviewed(strategy, person, seed, rng([seed, 1])))
