"""The standing check: what every strategy's finding says of people whose behaviour is known."""

import re
from dataclasses import replace

import pytest

from bot.reports.document import INTERVAL, Table
from bot.reports.sections.findings import finding
from strategies import strategy_names
from strategies.fitting import RIVALS
from strategies.results import model_title
from tests.support.answers import analyse, fill, section, wins
from tests.support.populations import population

PEOPLE = 12
YES, NO = "^(Mostly y|Y)es", "^(Mostly n|N)o"
ALL = r".* 100% of the "
AS_TAPPERS = "indifferent in these questions, and would look like random"
OPEN = "^This poll cannot tell noise from asymmetry"
CAMPS, NO_WEIGHTS = "^People split into two camps", "show no need for unequal weights"
RIVAL = "fits the answers clearly better than"


# By poll: a pattern for the followers of L1, L2, Leontief and KL, then two camps and theirs.
SAYS = {
    "adaptive": (
        [
            f"people: {x} .*{NO_WEIGHTS}"
            for x in (*["an unweighted distance"] * 2, "Leontief", "KL")
        ],
        ("kl l2", "^Too few people count so far to tell which model"),
    ),
    "biennial": (
        [NO + ALL + "choices were for the ideal"] * 4,
        ("role:ideal role:mirror", CAMPS),
    ),
    "general_asymmetry": (
        [NO_WEIGHTS] * 4,
        ("l2 one_issue", f"For an estimated [45].*{RIVAL}"),
    ),
    "identical_issues": ([AS_TAPPERS] * 4, ("one_issue l2", RIVAL)),
    "issue_symmetry": ([YES, YES, OPEN, OPEN], ("l2 one_issue", "two firm camps")),
    "issue_weights": (
        [AS_TAPPERS, AS_TAPPERS, NO_WEIGHTS, "Ties would keep flawless followers of KL at about"],
        ("per_issue", "Unequal weights fit clearly better for an estimated"),
    ),
    "model_comparison models=kl,l1": (
        [
            ALL + "choices followed L1 rather than KL.*cannot tell L1 from simply",
            "followed L1 rather than KL",
            "followed KL rather than L1",
            ALL + "choices followed KL rather than L1.*KL from simply avoiding small shares",
        ],
        ("kl l1", f"{CAMPS}. 50% of .*Of 12 people, 12 keep to one side in 80% of"),
    ),
    "model_tournament": (
        [f"^{x}.* fits best for most people" for x in ("An unweighted", "L2", "Leontief", "KL")],
        ("kl l1", "some people, but this poll cannot tell which model leads.*KL 4"),
    ),
    "peak_linear": (
        [
            YES + ALL + "pairs",
            YES + ALL + "pairs",
            "Ties would keep flawless followers of Leontief",
            "KL lacks this property, yet its flawless followers would reach about 100%",
        ],
        ("l2 random", r"kept their choice in [67]\d%"),
    ),
    "sign_symmetry": ([YES, YES, OPEN, OPEN], ("l2 one_issue", "two firm camps")),
    "sign_weights": (
        [AS_TAPPERS, AS_TAPPERS, *["no: people prefer several small cuts"] * 2],
        ("satisfaction role:concentrated_gain", CAMPS),
    ),
    "single_peaked": (
        [YES + ALL, YES + ALL, "Ties would keep flawless followers of Leontief at about 9", YES],
        ("l2 role:far", CAMPS),
    ),
    "star_shaped": (
        [YES + ALL + "choices were for the budget moved"] * 4,
        ("l2 role:random", CAMPS),
    ),
    "triangle": (
        [
            AS_TAPPERS,
            "all in one year, which keeps the triangle inequality",
            " made in one year rather",
            "plit over two years, which breaks the triangle inequality",
        ],
        ("kl l2", CAMPS),
    ),
}
every_poll = pytest.mark.parametrize("line", SAYS)


@pytest.fixture(autouse=True)
def _few_runs(monkeypatch):
    monkeypatch.setattr("bot.reports.stats.followers.RUNS", 24)


def analysed(line, behaviours, slip=0.0, tappers=0):
    """As for the first chat message. Baselines that are simulated get so many tappers."""
    analysis = population(line, behaviours, 4 if line == "adaptive" else PEOPLE, slip)
    analysis.tapping = replace(analysis.tapping, runs=tappers)
    return analysis


def test_every_strategy_is_checked():
    assert {line.split()[0] for line in SAYS} | {"ideal_only", "own_pairs"} == set(strategy_names())


@every_poll
def test_each_models_followers(line, real_shares):
    for model, pattern in zip(("l1", "l2", "leontief", "kl"), SAYS[line][0], strict=True):
        said = str(finding(analysed(line, model)))
        assert re.search(pattern, said), (model, said)
        assert RIVAL not in said and "camps" not in said and "dissents" not in said, (model, said)


@every_poll
def test_a_rival_is_named_unless_nothing_is_claimed(line):
    for rival in RIVALS:
        analysis = analysed(line, rival)
        chance = analysis.expected(analysis.headline)
        is_claim = chance is None or analysis.is_above_chance(analysis.headline)
        said = str(finding(analysis))
        # Its ties make rank_order a mix of both sides there: the finding can only warn of others.
        is_mixed = rival == "rank_order" and line.startswith("model_comparison")
        assert ("cannot tell" if is_mixed else model_title(rival)) in said or not is_claim, said


@every_poll
def test_random_tappers_give_no_finding(line):
    said = str(finding(analysed(line, "random", tappers=10)))
    doubt = "^This poll|^Too few people|^Not for most people"
    assert re.search(doubt, said) and not re.search(YES, said)
    assert not re.search("camps|dissents|rule of thumb|questions cannot tell|Unequal", said)


@every_poll
def test_two_camps(line):
    behaviours, pattern = SAYS[line][1]
    assert re.search(pattern, str(finding(analysed(line, behaviours))))


@every_poll
def test_people_who_slip_raise_no_alarm_and_get_plain_tables(line):
    analysis = analysed(line, "kl", slip=0.2)
    said = str(finding(analysis))
    assert not re.search(rf"camps|dissents|{RIVAL}|weights fit clearly better", said)
    tables = [item for item in section("Results", analysis).items if isinstance(item, Table)]
    cells = [cell for x in tables for row in (x.header, *x.rows) for cell in (x.title, *row)]
    assert not re.search(r"\w_\w|\b(kl|l[12p]|leontief)\b|Amount \d", f"{said} {cells}")
    assert "(" not in finding(analysis).answer
    if line in ("adaptive", "general_asymmetry", "model_tournament"):
        return  # their figure is the estimated share, and no head count
    low, high = tables[0].rows[0][tables[0].header.index(INTERVAL)].numbers.values()
    baseline = "an evenly split crowd" if "model_comparison" in line else "random tapping"
    assert f"(95% CI {100 * low:.0f}–{high:.0%}; {baseline}" in said


@pytest.mark.parametrize(
    ("line", "role", "begins"),
    [
        (
            "biennial",
            "mirror",
            "After a year away from the ideal, 100% of the choices were for ma",
        ),
        ("single_peaked", "far", "100% of the choices were for the budget farther"),
        ("star_shaped", "random", "100% of the choices were against"),
    ],
)
def test_the_unexpected_side_is_named_when_it_wins(line, role, begins):
    assert finding(analysed(line, f"role:{role}")).figure.startswith(begins)


def test_a_small_firm_camp_is_called_a_minority():
    said = str(finding(population("triangle", "kl " * 9 + "l2", 40)))
    assert re.search("A minority dissents. Of 40 people, 36 prefer the split .* and 4 ", said)


def test_the_counts_of_people_add_up_to_those_who_count(database):
    people = [wins("kl", n) for n in (10, 9, 8, 7, 7, 6, 6, 5, 4, 3)]
    fill(database, "p1 government model_comparison models=kl,leontief", people)
    found = finding(*analyse(database, "p1"))
    assert found.beside[0] == "Of 10 people, 7 leaned to KL, 2 to Leontief and 1 to neither."
    assert found.explanation.startswith("KL: a cut hurts more the less is left. Leontief: ")


def test_one_lucky_person_is_not_taken_for_more_than_chance():
    analysis = population("identical_issues num_pairs=9", "role:favours_2" + " l2" * 29, 30)
    assert analysis.estimate(analysis.headline).low > analysis.expected(analysis.headline)
    assert "could give this result by luck" in str(finding(analysis))


def test_a_poll_without_questions_has_no_headline():
    analysis = population("ideal_only", "kl", 3)
    assert analysis.headline is None
    assert finding(analysis).answer.startswith("The group's budget: Defense")
    assert not section("Results", analysis).items
