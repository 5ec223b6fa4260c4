"""Which utility model fits each person, in the report."""

import pandas as pd
import pytest

from bot.envelopes import ReportRequest, ScoreFilter
from bot.reports.build import read_snapshot, silent, write_snapshot
from bot.reports.data.watcher import Watcher
from bot.reports.export.csv import write_csv
from bot.reports.export.fits import fits_datasets
from bot.reports.kinds.poll import poll_document
from bot.survey.state import Outcome
from strategies import create
from strategies.respondents import Respondent
from tests.support.answers import always_a, fill, person, section, table, wins
from tests.support.populations import crowd_population, population
from tests.support.strategies import rng, weighted

P1 = ReportRequest("poll", ("p1",))


def following(model):
    return lambda asked: [Respondent((40, 30, 30), model).answer(q, rng()) for q in asked]


def in_full(database, request=P1, progress=silent):
    return read_snapshot(database, request).analyses(progress)


def fits_csv(analyses, folder):
    [data] = fits_datasets(analyses)
    write_csv(data, folder)
    return pd.read_csv(folder / "fits.csv")


def test_those_who_count_are_fitted_with_the_polls_own_models(database, tmp_path):
    failed = person(wins("kl", 10), outcome=Outcome.FAILED_ALERTNESS)
    people = [wins("kl", 10), failed, wins("kl", 3), always_a, wins("kl", 0)]
    fill(database, "p1 government model_comparison models=kl,l3", people)
    steps = []
    analyses = in_full(database, progress=lambda *step: steps.append(step))
    fits = fits_csv(analyses, tmp_path)
    fitting = [done / total for step, done, total in steps if step.startswith("Fitting")]
    assert fitting == sorted(fitting) and fitting[-1] == 1
    assert fits[["kl_explained", "l3_explained"]].to_numpy().tolist() == [[10, 0], [3, 7], [0, 10]]
    assert list(fits["participant"]) == [x.participant for x in analyses[0].study.counted]
    row = table(poll_document(*analyses), "Answers that each model")["KL"]
    assert (row["Share"], row["Random tapping"]) == ("43.3%", "50.0%")


def test_models_that_the_questions_cannot_tell_apart(database, tmp_path):
    fill(database, "p1 government model_comparison models=kl,l1", [wins("kl", 10), wins("kl", 5)])
    fits = fits_csv(in_full(database), tmp_path)
    assert list(fits["verdict"]) == ["leontief+kl+evenness", "none"]
    assert "leontief+kl+evenness" in fits["indistinguishable"][0]


def test_inseparable_classes_have_one_share():
    analysis = population("model_comparison models=kl,l1", "kl kl kl l1", 60, slip=0.1)
    label, _, interval = section("Utility models", analysis).items[0].rows[0]
    assert label == "KL, Leontief or avoiding small shares"
    assert interval.numbers["from"] < 0.75 < interval.numbers["to"]


@pytest.mark.parametrize(
    ("line", "who", "people"),
    [
        ("model_comparison models=kl,l1", "l1 kl random", 3),  # only the prior would speak
        ("model_comparison models=kl,l1", "random", 20),
        ("model_comparison models=kl,leontief", "l2", 20),  # half the models would share a row
        ("sign_weights", "l2", 12),  # these flawless people would pass for random tappers
    ],
)
def test_shares_that_a_poll_cannot_support_are_left_out(line, who, people):
    [explained] = section("Utility models", population(line, who, people)).items
    assert explained.title == "Answers that each model explains"


def test_one_persons_weights_explain_their_rankings(database, tmp_path):
    model = weighted(1, (9, 3, 1), (9, 3, 1))
    fill(database, "p1 government issue_weights", [following(model)])
    analyses = in_full(database)
    [fit] = fits_csv(analyses, tmp_path).to_dict("records")
    assert fit["per_issue_explained"] == fit["test_answers"] == 4
    assert fit["per_issue_loss_weight_1"] > fit["per_issue_loss_weight_3"]


def test_all_polls_among_some_people(database, tmp_path):
    people = [person(wins("near", n), account=n) for n in (10, 4)]
    fill(database, "p1 government single_peaked", people, simulated=True)
    fill(database, "years government biennial", [person(wins("ideal", 12), account=10)])
    fill(database, "empty government star_shaped")
    analyses = in_full(
        database, ReportRequest("all", among=ScoreFilter("p1", "consistency", "=", "1"))
    )
    assert fits_csv(analyses, tmp_path)[["poll", "simulated"]].to_numpy().tolist() == [["p1", True]]


def test_the_summary_waits_for_no_fit_and_the_files_need_no_database(database, tmp_path):
    fill(database, "p1 government general_asymmetry num_pairs=16", [following("kl")] * 2, True)
    snapshot, steps, watcher = read_snapshot(database, P1), [], Watcher()
    database.unlink()
    watcher.progress = lambda step, done, total: steps.append(step)
    watcher.summary = lambda blocks, chart: steps.append("Summary")
    write_snapshot(snapshot, tmp_path / "out", watcher)
    assert set(steps[: steps.index("Summary")]) == {"Weighing the models in p1"}
    assert "Fitting each person in p1" in steps
    assert len(pd.read_excel(tmp_path / "out" / "report.xlsx", "fits")) == 2


def test_a_long_poll_has_few_tappers():
    assert create("general_asymmetry", num_pairs=16).results(3).tappers == 200
    assert create("general_asymmetry", num_pairs=50).results(3).tappers == 23


def test_with_probes_the_export_has_the_shifted_ideal(tmp_path):
    analysis = crowd_population("single_peaked probes=6", "imprecise", 4)
    peaks = fits_csv([analysis], tmp_path).filter(like="shifted_ideal_peak")
    assert list(peaks.sum(axis=1)) == pytest.approx([100] * 4)


def test_a_minority_that_stands_out_is_shown_beside_the_rest(database):
    people = [person(following(model)) for model in ["kl"] * 20 + ["leontief"] * 10]
    fill(database, "p1 government model_comparison models=kl,leontief", people)
    [analysis] = in_full(database)
    shares = table(poll_document(analysis), "Estimated shares of the population")
    minority, rest = shares
    assert (minority.startswith("Leontief"), rest.startswith("The rest")) == (True, True)
    assert 60 < float(shares[rest]["Share"].rstrip("%")) < 72
