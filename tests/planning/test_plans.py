"""What a plan finds, and what it says."""

import json
import re
from collections import Counter
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot import simulation
from bot.cli import app
from bot.envelopes import PlanRequest
from bot.errors import Problem
from bot.planning import files
from bot.planning.advice import advise
from bot.planning.crowds import supposed_crowds
from bot.planning.plan import SIZES, Size, make_plan
from bot.planning.pool import Pool
from bot.polls.reading.files import write_poll
from bot.reports.document import Claimed
from bot.reports.sections.findings import answer_alone, finding
from bot.reports.stats.headlines import Analysis
from bot.storage import connection
from strategies.crowds import CROWDS
from tests.support.answers import analyse, poll_of
from tests.support.plugin import install_example

FAIR = "model_comparison models=kl,l1 normalization=fair"


def poll(line):
    return poll_of(f"p1 government {line}")


def sentences(line, models=None):
    return [block[0] for block in files.summary(make_plan(poll(line), PlanRequest(models)))[1:]]


def pool_of(line, behaviours, people):
    pool = Pool(poll(line), CROWDS["noisy"], seed=0)
    for behaviour in behaviours * people:
        pool.add(behaviour)
    return pool


@pytest.mark.parametrize(
    ("line", "asked", "names"),
    [
        (FAIR, {}, ["70% follow KL", "70% follow L1"]),
        (FAIR, {"crowd": "Imprecise"}, ["People follow the usual mix of models"]),
        (FAIR, {"models": "kl=3,random"}, ["75% follow KL and 25% tap at random"]),
        ("star_shaped", {}, ["People follow the usual mix of models", "All tap at random"]),
        ("issue_symmetry", {}, ["All have a weight for each issue", "All follow L2"]),
        ("sign_weights", {}, ["All weigh cuts more than gains", "All follow L2"]),
    ],
)
def test_the_crowds_are_those_asked_for_or_those_that_matter(line, asked, names):
    crowds = supposed_crowds(poll(line), PlanRequest(**asked))
    assert [crowd.name for crowd in crowds] == names
    assert all(sum(crowd.mix.values()) == pytest.approx(1) for crowd in crowds)


@pytest.mark.parametrize("line", ["triangle", "star_shaped alertness.max_failures=1"])
def test_as_many_count_in_the_pool_as_in_the_real_conversation(line, tmp_path):
    crowd = simulation.Crowd(100, {"random": 1}, 0, 0, CROWDS["noisy"])
    with connection.writing(tmp_path / "bot.db") as db:
        simulation.simulate(db, poll(line), crowd, now=1e9)
    [whole] = analyse(tmp_path / "bot.db", "p1")
    [counting] = pool_of(line, ["random"], 300).counting({"random": 1})
    assert counting == pytest.approx(len(whole.study.counted) / 100, abs=0.1)


@pytest.mark.parametrize(
    ("line", "behaviour"),
    [(FAIR, "l1"), ("issue_symmetry", "one_issue"), ("model_tournament", "leontief")],
)
def test_a_drawn_poll_opens_as_its_own_report_would(line, behaviour):
    drawn = pool_of(line, [behaviour], 50).draw({behaviour: 1}, 60)
    assert len({record.participant for record in drawn.study.counted}) == 60  # more than the pool
    answer = answer_alone(drawn)
    assert isinstance(answer, Claimed) and answer == finding(Analysis(drawn.study)).answer


def test_a_design_that_cannot_find_a_majority_says_what_can():
    [said] = sentences("model_comparison models=l1,l2", "l2=7,l1=3")
    assert "No size will do: try four issues and normalization=fair." in said


def test_a_strong_effect_needs_few_and_tappers_seldom_give_a_finding():
    present, absent = sentences("star_shaped")
    assert re.search("recruit (25|30) to get this finding.*[Yy]es", present)
    assert int(re.search(r"tap at random, the chance of a false alarm is (\d+)%", absent)[1]) <= 30


def test_the_number_to_recruit_lies_between_two_sizes_and_counts_only_the_right_side():
    right, wrong = Claimed("KL leads.", "kl"), Claimed("L1 leads.", "l1")
    sizes = [
        Size(people, 2 * people, Counter({right: hits, wrong: 10 - hits}))
        for people, hits in zip(SIZES, (1, 8, 5, 7, 9, 10), strict=True)
    ]
    crowd = supposed_crowds(poll(FAIR), PlanRequest())[0]
    assert advise(poll(FAIR), crowd, sizes).sentence == (  # halfway from √100 to √200 is √146
        "If 70% follow KL, recruit 295 to find it four times in five. About 148 of them will count."
    )


def test_a_plugin_that_words_no_answer_is_set_against_random_tapping(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(install_example(tmp_path / "site"))
    [(_, sizes)] = make_plan(poll("who_pays"), PlanRequest("kl")).crowds
    said = {text for size in sizes for text in size.findings}
    ways = ("more than random tapping gives", "which random tapping could give")
    assert said == {f"Mean share_largest: …%, {way}." for way in ways}


@pytest.mark.parametrize(
    ("line", "asked", "said"),
    [
        ("ideal_only", {}, "no finding to plan for"),
        (FAIR, {"models": "whim"}, "per_issue, per_sign"),
        (FAIR, {"crowd": "calm"}, "noisy or imprecise"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_the_cause(line, asked, said):
    with pytest.raises(Problem, match=said):
        make_plan(poll(line), PlanRequest(**asked))


def test_the_command_prints_json_and_writes_the_draft():
    Path("p.toml").write_text(write_poll(poll(f"{FAIR} quota=90")), "utf-8")
    result = CliRunner().invoke(app, ["plan", "p.toml", "--json", "--out", "out"])
    crowds = json.loads(result.stdout)["crowds"]
    assert [crowd["name"] for crowd in crowds] == ["70% follow KL", "70% follow L1"]
    for size, people in zip(crowds[0]["sizes"], SIZES, strict=True):
        assert size["people"] == people and size["recruit"] == pytest.approx(
            people / 0.74, rel=0.15
        )
        assert sum(size["findings"].values()) == pytest.approx(1)
        assert not any(text.startswith("L1") for text in size["findings"])
    draft = Path("out/plan.md").read_text("utf-8")
    for words in (
        "SIMULATED",
        "10 questions",
        "alertness check",
        "reached 90",
        "| People to recruit",
    ):
        assert words in draft
