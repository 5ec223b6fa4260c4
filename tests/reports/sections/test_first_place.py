"""What the report says and exports of a poll that shuffles its issues."""

import numpy as np
import pytest

from bot.reports.export.datasets import datasets
from bot.reports.export.public.studies import public_studies
from bot.reports.sections.procedure import design
from bot.survey.issue_order import IssueOrder
from tests.benchmarks.first_place import rates, stated_ideal
from tests.support.answers import analyse, fill, person, poll_of, section

POLL = poll_of("p1 government ideal_only shuffle_issues=true")


def analysis_of(database, people, effect):
    rng = np.random.default_rng(1)
    firsts = [IssueOrder.of(POLL, seed).issues[0] for seed in range(people)]
    fill(database, POLL, [person(None, ideal=stated_ideal(rng, 3, x, effect)) for x in firsts])
    return analyse(database, "p1")[0]


@pytest.mark.parametrize(
    ("people", "effect", "said"),
    [
        (300, 5, "The first place got more"),
        (300, -5, "The first place got less"),
        (300, 0, "no clear sign"),
        (35, 0, "no clear sign"),
        (9, 20, "Too few people"),
    ],
)
def test_the_report_says_whether_the_first_place_got_more(database, people, effect, said):
    analysis = analysis_of(database, people, effect)
    assert said in section("Did the first place get more?", analysis).items[0]


def test_rounding_errors_are_no_effect(database):
    fill(database, POLL, [person(None, ideal=(160 / 3, 100 / 3, 40 / 3))] * 12)
    said = section("Did the first place get more?", *analyse(database, "p1")).items[0]
    assert "no clear sign" in said and "-0.0" not in said


def test_the_estimate_is_the_effect_and_its_interval_holds_it():
    mean, _, covered = rates(people=35, issues=3, effect=5, polls=200)
    assert (mean, covered) == (pytest.approx(5, abs=0.6), pytest.approx(0.95, abs=0.04))


def test_the_order_is_exported_also_in_public_and_is_in_the_methods(database):
    study = analysis_of(database, 3, 0).study
    for one in (study, *public_studies([study])):
        participants = datasets([one])[0]
        assert "issue_order" in [column.name for column in participants.columns]
        orders = sorted(row["issue_order"] for row in participants.rows())
        assert orders == ["2 1 3", "3 1 2", "3 2 1"]
        assert "in a random order" in " ".join(design(one.poll, one.strategy))
