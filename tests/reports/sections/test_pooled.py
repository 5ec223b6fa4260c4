"""The tables across polls, with counts from the paper's."""

from bot.reports.kinds.all_polls import all_polls_document
from bot.survey.state import Outcome
from tests.support.answers import always_a, analyse, fill, person, table, wins


def test_model_comparisons_stand_in_one_table(database):
    counts = {6: 2, 7: 4, 8: 2, 9: 1, 5: 4, 4: 7, 3: 4, 2: 6, 1: 1}
    people = [wins("l1", n) for n, count in counts.items() for _ in range(count)]
    fill(database, "p1 government model_comparison models=l1,l2", people)
    fill(database, "p2 government model_comparison models=kl,l1 num_pairs=9", [wins("kl", 5)])
    report = all_polls_document(analyse(database, "p1", "p2"))
    assert table(report, "Each poll's")["p1: Choices for L2 over L1"]["People"] == "31"
    rows = table(report, "Model against model")
    levels = ("60%", "70%", "80%", "90%", "People in the poll")
    assert [rows["L2 over L1 (p1)"][level] for level in levels] == [
        *("22.6% (7)", "12.9% (4)", "19.4% (6)", "3.2% (1)", "31")
    ]
    assert rows["L1 over L2 (p1)"]["Any level"] == "29.0% (9)"
    assert rows["KL over L1 (p2)"]["50%"] == "100.0% (1)"


def test_sizes_ideals_and_exclusions_without_the_simulated(database):
    failed = person(wins("near", 5), outcome=Outcome.FAILED_ALERTNESS)
    excluded = failed | {"excluded": ""}
    four = person(wins("near", 8), ideal=(25,) * 4)
    fill(database, "p4 government single_peaked issues=4", [four])
    fill(database, "p3 government single_peaked", [wins("near", 10), failed, always_a, excluded])
    fill(database, "star government star_shaped", [wins("mix", 9)])
    fill(database, "fake government single_peaked", [failed] * 2, simulated=True)
    report = all_polls_document(analyse(database, "p4", "p3", "star", "fake"))
    near = table(report, "Single peaked, by number")["Nearer budget chosen"]
    assert (near["3 issues (p3)"], near["4 issues (p4)"]) == ("100.0%", "80.0%")
    ideal = table(report, "The commonest ideals across")["40, 30, 30"]
    assert (ideal["Of those who count"], ideal["Of all who gave one"]) == (
        "100.0% (2)",
        "100.0% (4)",
    )
    failures = {k: x["Failed alertness checks"] for k, x in table(report, "Exclusions by").items()}
    assert failures == {"3 issues": "25.0% (1)", "4 issues": "0.0% (0)", "All": "20.0% (1)"}
