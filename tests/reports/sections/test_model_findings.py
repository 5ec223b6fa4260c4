"""The findings that rest on the population's shares, on people whose truth is known."""

import re

import pytest

from bot.markup import compose
from bot.reports.data.shares import estimate_shares
from bot.reports.kinds.poll import poll_summary
from bot.reports.sections.cautions import IMPRECISE_IDEAL
from bot.reports.sections.findings import finding
from strategies import create
from strategies.fitting.fits import weigh_people
from tests.support.crowds import interviews
from tests.support.populations import crowd_population, population

CLEARLY = "Unequal weights fit clearly better"
PROBED = "general_asymmetry probes=6"


def shares_of(people, models=()):
    return estimate_shares(weigh_people(answered for _, answered in people)[0], models)


def test_flawless_followers_get_one_figure_whose_interval_holds_the_truth():
    analysis = population("model_tournament", "kl", 30)
    assert finding(analysis).answer == "KL fits best for most people."
    [figure] = re.findall(r"[\d.]+% \(95% CI .*?\)", compose(*poll_summary(analysis)).html)
    assert re.fullmatch(r"9\d% \(95% CI [89]\d–100%\)", figure)


@pytest.mark.parametrize("people", [35, 300])
def test_noisy_followers_of_kl_are_not_given_to_other_classes(people):
    strategy = create("model_tournament")
    crowd = interviews(strategy, "noisy", people, {"kl": 7, "l2": 3}, issues=4, draws=4)
    truth = [behaviour for behaviour, _ in crowd].count("kl") / people
    first = shares_of(crowd, strategy.models).kinds[0]
    assert first.names == ("kl",) and first.low < truth < first.high


@pytest.mark.parametrize("people", [35, 300])
def test_with_probes_an_imprecise_ideal_is_not_taken_for_weights(people):
    crowd = interviews(create("general_asymmetry"), "imprecise", people, draws=2, probes=6)
    shares = shares_of(crowd)
    assert shares.kinds[0].names == ("shifted_ideal",) and shares.weights.low < 0.02


@pytest.mark.parametrize("crowd", ["exact", "imprecise"])
def test_with_probes_true_weights_are_found(crowd):
    found = finding(crowd_population(PROBED, crowd, 35, {"strong_weights": 1}, draws=2))
    assert found.answer.startswith("Yes, for") and CLEARLY in found.figure
    assert IMPRECISE_IDEAL not in str(found)


@pytest.mark.parametrize(
    ("line", "answer"),
    [("general_asymmetry probes=0", "^Perhaps"), ("model_tournament", "or an imprecise ideal")],
)
def test_without_probes_weights_come_with_what_else_could_give_them(line, answer):
    analysis = crowd_population(line, "imprecise", 35, {"l2": 1}, draws=2)
    found = finding(analysis)
    assert re.search(answer, found.answer) and found.cautions.count(IMPRECISE_IDEAL) == 1
    assert "weights or an imprecise ideal" in found.point[0]


@pytest.mark.parametrize(
    ("line", "who", "people", "answer"),
    [
        ("model_tournament", "l1 kl", 30, "^People differ: some follow KL and some L1"),
        (
            "model_tournament",
            "random",
            30,
            "^No model shows: most people's answers are too close to",
        ),
        ("model_tournament", "kl", 3, "^Too few people"),
        ("general_asymmetry", "l2", 12, "^Not for most people"),
    ],
)
def test_the_first_sentence_answers_the_question(line, who, people, answer):
    assert re.search(answer, finding(population(line, who, people, 0.1)).answer)


def test_the_true_model_is_not_left_out_of_a_comparison_of_two_others():
    analysis = population("model_comparison models=kl,leontief", "l2", 30)
    assert {"l2", "kl"} <= set(analysis.rivalry.shares.kinds[0].names)
