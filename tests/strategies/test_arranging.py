from collections import Counter
from itertools import product

import pytest

from strategies import create, draw, fails_check, straight_lined
from tests.support.strategies import preferring

IDEAL = (40, 30, 30)
RANKINGS = [draw(create("issue_weights"), IDEAL, seed) for seed in range(300)]


def test_only_putting_the_ideal_first_passes_a_check():
    check, test = RANKINGS[0][:2]
    assert not fails_check(check, preferring(check, "ideal"))
    assert fails_check(check, preferring(check, "other"))
    assert not any(fails_check(test, answer) for answer in [(0, 1, 2), (1, 2, 0), (2, 0, 1)])


def test_one_first_letter_in_every_test_question_is_straight_lining():
    shown = RANKINGS[0]
    answers = [(1, 0, 2) if q.kind == "test" else preferring(q, "ideal") for q in shown]
    assert straight_lined(shown, answers)
    assert straight_lined(shown, [*answers[:-1], (1, 2, 0)])
    assert not straight_lined(shown, [*answers[:-1], (0, 1, 2)])
    assert not straight_lined(shown, answers[:-1])


def test_one_test_question_is_no_line():
    assert not straight_lined(draw(create("single_peaked", num_pairs=1), IDEAL, 0), [(0, 1)] * 3)


def test_whoever_ranks_gains_alike_and_losses_alike_is_never_flagged():
    for shown, (gain, loss) in product(RANKINGS[:100], product((1, 2, 3), repeat=2)):
        best = {1: f"issue_{gain}", -1: f"issue_{loss}", None: "ideal"}
        assert not straight_lined(shown, [preferring(q, best[q.tags.get("sign")]) for q in shown])


def test_a_consistent_person_is_never_flagged_in_a_short_poll():
    for seed in range(40):
        shown = draw(create("single_peaked", num_pairs=3), IDEAL, seed)
        assert not straight_lined(shown, [preferring(q, "near", "ideal") for q in shown])


@pytest.mark.parametrize("position", range(6))
def test_a_role_is_about_equally_likely_on_each_letter(position):
    letters = Counter(preferring(shown[position], "ideal", "issue_1")[0] for shown in RANKINGS)
    assert all(70 < letters[letter] < 130 for letter in range(3))


def test_one_letter_does_not_give_away_the_next():
    letters = {tuple(preferring(q, "issue_1")[0] for q in shown[1:3]) for shown in RANKINGS}
    assert len(letters) == 9
