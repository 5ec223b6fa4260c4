"""People of the crowds `noisy` and `imprecise`, with or without true weights."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from strategies import Unsuitable, draw, fails_check, interview
from strategies.crowds import CROWDS
from strategies.fitting import Answered
from strategies.respondents import RANDOM, weighted_distance
from tests.support.strategies import rng

# Beside `noisy` and `imprecise`: the noise of the second, about an ideal that is exact.
TEMPERAMENTS = CROWDS | {"exact": replace(CROWDS["imprecise"], imprecise=False)}

_drawn = cache(draw)


def issue_weights(spread):
    """A weight per issue, whose logarithms have this deviation."""
    return lambda issues, coin: np.tile(coin.lognormal(sigma=spread, size=issues), (2, 1))


def _few_issues(issues, coin):
    weights = np.full(issues, 0.01)
    weights[coin.choice(issues, coin.integers(1, 3), replace=False)] = 1
    return np.tile(weights, (2, 1))


# Each draws a row of weights for cuts and one for gains.
WEIGHTS = {
    "mild_weights": issue_weights(0.5),
    "weights": issue_weights(0.75),
    "strong_weights": issue_weights(1.0),
    "few_issues": _few_issues,
    "loss_averse": lambda issues, coin: np.outer((4, 1), np.ones(issues)),
}


def person_of(crowd, behaviour, issues, coin):
    """`behaviour` is a model, a rival, `random`, or a key of WEIGHTS, which weighs l1 or l2."""
    if behaviour in WEIGHTS:
        # Cuts and gains have one total, so l1 is the same whatever their weights.
        r = 2 if behaviour == "loss_averse" else coin.choice([1, 2])
        behaviour = partial(weighted_distance, r, *WEIGHTS[behaviour](issues, coin))
    return TEMPERAMENTS[crowd].person(behaviour, issues, coin)


def interviews(strategy, crowd, people, mix=None, issues=3, seed=0, draws=None, **asking):
    """So many (behaviour, Answered) of those who were admitted and passed the alertness checks.

    `mix` weighs the behaviours, as the crowd does unless told. `asking` goes to `interview`.
    With `draws`, people with one ideal share so many sets of fixed questions, which is quicker.
    The careless, who follow nothing nine times in ten, are given as `random`.
    """
    mix, coin, found = mix or TEMPERAMENTS[crowd].models, rng([seed, 2]), []
    chances = np.array(list(mix.values())) / sum(mix.values())
    while len(found) < people:
        behaviour = str(coin.choice(list(mix), p=chances))
        person = person_of(crowd, behaviour, issues, coin)

        def respond(question, person=person):
            answer = person.answer(question, coin)
            if fails_check(question, answer):
                raise Unsuitable("failed a check")
            return answer

        try:
            if draws:
                questions = _drawn(strategy, person.ideal, int(coin.integers(draws)), **asking)
                asked = questions, tuple(map(respond, questions))
            else:
                asked = interview(
                    strategy, person.ideal, int(coin.integers(2**31)), respond, **asking
                )
        except Unsuitable:
            continue
        found.append((RANDOM if person.slip else behaviour, Answered(person.ideal, *asked)))
    return found
