import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations_with_replacement

import numpy as np
import pytest

from strategies import create, interview, next_question, straight_lined
from strategies.fitting import CLASSES, RIVALS, design, fit_poll
from strategies.strategy import MAX_PAIRS
from tests.support.strategies import answered, ideals, preferring, scores_by_model, weighted

STRATEGY = create("adaptive")
IDEAL = (40, 30, 30)
KINDS = {
    "lp": weighted(0.7, 1, 1),
    "per_sign": weighted(2.5, 1, 7),
    "per_issue": weighted(1.4, [1, 8, 3], [1, 8, 3]),
    "per_issue_and_sign": weighted(1.8, [9, 1, 1], [1, 1, 9]),
    **{name: name for name in ("leontief", "kl", *RIVALS)},
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_flawless_person_of_each_kind_is_usually_named(kind):
    named = [scores_by_model(STRATEGY, (50, 30, 20), KINDS[kind], seed) for seed in range(3)]
    assert [scores["preferred"] for scores in named].count(kind) >= 2


def test_l1_is_not_mistaken_for_weights_on_cuts_and_gains():
    named = [scores_by_model(STRATEGY, IDEAL, "l1", seed)["preferred"] for seed in range(10)]
    assert named.count("lp") >= 9


def test_in_a_short_poll_only_a_line_that_takes_in_the_checks_is_flagged():
    def lined(pairs, respond):
        return straight_lined(*interview(create("adaptive", num_pairs=pairs), IDEAL, 0, respond))

    def passing_checks(question):
        return preferring(question, "ideal")

    assert not lined(2, passing_checks) and not lined(11, passing_checks)
    assert lined(12, passing_checks)
    assert lined(2, lambda question: (1, 0))


def test_random_tappers_are_seldom_named():
    scores = [STRATEGY.score(*answered(STRATEGY, IDEAL, "l1", seed, 1)) for seed in range(20)]
    assert [each["preferred"] for each in scores].count("none") >= 18


def test_the_posteriors_come_from_the_evidence_of_a_fit(monkeypatch):
    monkeypatch.setattr("strategies.fitting.tappers._MAX_TAPPERS", 1)
    person = answered(STRATEGY, IDEAL, "l2", slip=0.2)
    scores, fit = STRATEGY.score(*person), fit_poll([person]).fits[0]
    assert sum(value for name, value in scores.items() if name != "preferred") == pytest.approx(1)
    for name in (*CLASSES, *RIVALS):
        odds = scores[f"posterior_{name}"] / scores["posterior_none"]
        assert 10 * odds == pytest.approx(fit.candidate(name).evidence, rel=1e-3)


def test_pairs_are_clear_trade_offs_in_multiples_of_5():
    for ideal in (IDEAL, (95, 5, 0), *ideals(6, 2)):
        for question in answered(STRATEGY, ideal, "l1", slip=1).questions:
            if question.kind == "test":
                x, y = (np.array(option.years[0]) for option in question.options)
                nearer = abs(x - ideal) - abs(y - ideal)
                assert nearer.min() < 0 < nearer.max()
                assert abs(x - y).max() >= 10
                assert not (x % 5).any() and not (y % 5).any()


def test_even_lopsided_ideals_have_enough_pairs_for_the_longest_poll():
    small = (two for two in combinations_with_replacement(range(0, 20, 5), 2) if any(two))
    lopsided = [(100 - sum(two), *two) for two in small] + [(95, 5, *[0] * 6), (65, *[5] * 7)]
    assert min(design._pool(ideal)[1].shape[1] for ideal in lopsided) > 2 * MAX_PAIRS
    assert len(answered(create("adaptive", num_pairs=50), (95, 5, 0), "l1").answers) == 52


def test_a_changed_answer_changes_what_follows():
    _, questions, answers = answered(STRATEGY, IDEAL, "l2")
    changed = (
        next_question(STRATEGY, IDEAL, 0, questions[:n], (*answers[: n - 1], answers[n - 1][::-1]))
        != questions[n]
        for n in range(2, 11)
    )
    assert sum(changed) >= 6


def test_threads_and_another_process_ask_the_same_without_scipy():
    def asked(ideal):
        return interview(STRATEGY, ideal, 7, lambda question: (0, 1))[0]

    code = (
        "import sys; from strategies import create, interview; "
        "print(interview(create('adaptive'), (40, 30, 30), 7, lambda question: (0, 1))[0]); "
        "print('scipy' in sys.modules)"
    )
    elsewhere = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    design._pool.cache_clear()
    with ThreadPoolExecutor(4) as threads:
        runs = list(threads.map(asked, [IDEAL, (20, 30, 50)] * 2))
    assert runs[:2] == runs[2:]
    assert elsewhere == [repr(runs[0]), "False"]
