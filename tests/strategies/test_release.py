"""What release 0.1.0 promised: its names, and the questions that each seed draws."""

import hashlib
import json
from importlib import import_module
from itertools import chain
from pathlib import Path
from statistics import fmean

import pytest

from strategies import Unsuitable, create, draw, parse_assignments

# Made by `draws` and `digest` with the strategies package of release 0.1.0. Never make them anew.
DIGESTS = json.loads(Path(__file__).with_name("release_draws.json").read_text(encoding="utf-8"))
IDEALS = [
    *[(70, 30), (50, 50), (40, 30, 30), (50, 25, 25), (60, 25, 15), (90, 5, 5), (95, 5, 0)],
    *[(25, 25, 25, 25), (50, 20, 20, 10), (30, 20, 20, 20, 10), (45, 25, 15, 10, 5)],
    *[(25, 20, 15, 15, 15, 10), (20, 15, 15, 10, 10, 10, 10, 10)],
]
OLD_DEFAULTS = {"triangle": {"directions": "any"}, "star_shaped": {"shuffled": False}}
OFFERED = {
    "strategies": "ALERTNESS_CHECKS Answer Budget Choice Option Question Scores Strategy "
    "Unsuitable arrange create draw fails_check model_names pair parse_assignments rescale "
    "straight_lined strategy_class strategy_names turned_away_share",
    "strategies.fitting": "FAMILIES MODELS Answered CandidateFit CandidateSummary Count Fit "
    "PollFit can_fit fit_participant fit_poll",
    "strategies.results": "Distribution RANDOM_TAPPERS Share Levels Sides Mark Marker Breakdown "
    "Matrices Declared Results FULLY_CONSISTENT MEAN_CONSISTENCY issue_label chosen",
    "strategies.chance": "distribution_of share_by_chance by_wins commonest_by_chance",
}


def draws(setup):
    name, *words = setup.split()
    strategy = create(name, **parse_assignments(words), **OLD_DEFAULTS.get(name, {}))
    for ideal in (ideal for ideal in IDEALS if len(ideal) in strategy.sizes):
        for seed in range(3):
            try:
                yield list(map(as_in_the_release, draw(strategy, ideal, seed)))
            except Unsuitable as unsuitable:
                yield [unsuitable.reason]


def digest(questions):
    return hashlib.sha256(json.dumps(questions).encode()).hexdigest()[:16]


def as_in_the_release(question):
    tags = {name: tag for name, tag in question.tags.items() if name != "tied"}
    return [question.kind, [(option.role, option.years) for option in question.options], tags]


@pytest.mark.parametrize("setup", DIGESTS["together"])
def test_a_seed_draws_what_it_drew_in_the_release(setup):
    assert digest(list(chain(*draws(setup)))) == DIGESTS["together"][setup]


@pytest.mark.parametrize("setup", DIGESTS["one_by_one"])
def test_so_do_most_seeds_where_the_processors_rounding_settles_a_tie_between_pairs(setup):
    pairs = zip(draws(setup), DIGESTS["one_by_one"][setup].split(), strict=True)
    assert fmean(digest(questions).startswith(start) for questions, start in pairs) >= 0.8


@pytest.mark.parametrize("module", OFFERED)
def test_every_name_of_the_release_can_be_imported(module):
    assert set(OFFERED[module].split()) <= set(vars(import_module(module)))
