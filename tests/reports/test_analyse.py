"""`budgetpoll analyse`: answers from elsewhere, and our own exports again."""

import re

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.envelopes import ReportRequest
from bot.errors import Problem
from bot.reports.build import write_report
from bot.reports.data.elsewhere import read_sheet
from bot.reports.sections.model_findings import shares_finding
from bot.reports.stats.headlines import Analysis
from bot.survey.state import Outcome
from strategies.crowds import Temperament
from tests.benchmarks.elsewhere import sheet
from tests.support.answers import always_a, csv_rows, fill, following, person

HEADER = (
    "participant,ideal_1,ideal_2,ideal_3,option_a_share_1,option_a_share_2,option_a_share_3,"
    "option_b_share_1,option_b_share_2,option_b_share_3,choice"
)
ROWS = ["ann,50,30,20,60,20,20,30,30,40,A", "ann,50,30,20,10,45,45,40,40,20,B"]


@pytest.fixture
def saved(tmp_path):
    def save(*lines, encoding="utf-8"):
        (tmp_path / "mine.csv").write_text("\n".join(lines), encoding)
        return tmp_path / "mine.csv"

    return save


def run(file, out, *more):
    return CliRunner().invoke(app, ["analyse", str(file), "--out", str(out), *more])


def as_read(file):
    records = read_sheet(file).records
    return [(x.participant, x.state.ideal, x.questions_and_answers()) for x in records]


def exported(folder, line, people, public=False):
    fill(folder / "bot.db", line, people, simulated=True)
    write_report(folder / "bot.db", ReportRequest("poll", ("p1",), public=public), folder / "ours")
    return folder / "ours"


@pytest.mark.parametrize(
    ("strategy", "public"),
    [
        ("adaptive num_pairs=4 probes=2", False),
        ("peak_linear", False),  # rankings
        ("model_comparison models.cuts=-sum(cut^2) models=cuts,l3 repeats=2 probes=2", True),
    ],
)
def test_our_own_export_gives_the_same_fits(tmp_path, rough, strategy, public):
    people = [following("l2"), following("kl"), person(always_a, outcome=Outcome.FAILED_ALERTNESS)]
    ours = exported(tmp_path, f"p1 government {strategy}", people, public)
    said = run(ours / "answers.csv", tmp_path / "again").output
    assert csv_rows(tmp_path / "again/fits.csv") == csv_rows(ours / "fits.csv")
    assert "left out 1 person marked as not counted" in said
    assert re.search(r"alertness \(4\).* were not fitted", said)
    for name in ("report.html", "methods.md", "tables.tex"):
        assert "SIMULATED" in (tmp_path / "again" / name).read_text("utf-8")
    assert "Defense" in (tmp_path / "again/report.html").read_text("utf-8")


def test_an_export_is_never_written_over_nor_half_read(tmp_path, rough, saved):
    ours = exported(tmp_path, "p1 government star_shaped", [following("l2")])
    assert "Give --out another folder" in run(ours / "answers.csv", ours).output
    assert "Give --out another folder" in run(saved(HEADER, *ROWS), ours).output
    assert "Give --out another folder" in run(saved(HEADER, *ROWS), tmp_path).output
    (ours / "participants.csv").unlink()
    assert "put participants.csv beside" in run(ours / "answers.csv", tmp_path / "new").output
    assert not (tmp_path / "new").exists()


def test_options_of_two_years_are_refused(tmp_path, rough):
    ours = exported(tmp_path, "p1 government biennial", [always_a])
    assert "of two years" in run(ours / "answers.csv", tmp_path / "again").output


def test_a_foreign_sheet_gets_nothing_that_it_lacks(tmp_path, rough, saved):
    bob = ["bob,99.3,0.4,0.3,60,20,20,30,30,40,a", "bob,99.3,0.4,0.3,60,20,20,30,30,40,Option A"]
    file, out = saved(f"{HEADER},Age", *ROWS, *bob), tmp_path / "out"
    said = run(file, out, "--model", "cuts=-sum(cut^2)").output
    assert "4 answers by 2 people" in said and "earlier question were fitted too (1)" in said
    assert "1 person who chose the same letter" in said and "more than 1.3 points" in said
    _, bob = csv_rows(out / "participants.csv")
    assert bob == {"participant": "bob", "ideal_1": "98", "ideal_2": "1", "ideal_3": "1"}
    assert [row["cuts_explained"] for row in csv_rows(out / "fits.csv")] == ["2", "2"]
    assert {*csv_rows(out / "answers.csv")[0]} < {*HEADER.split(",")}
    page, methods = ((out / name).read_text("utf-8") for name in ("report.html", "methods.md"))
    assert "not read: age." in page and "`-sum(cut^2)`" in methods and "afterwards" in methods
    invented = "Telegram|alertness|SIMULATED|are shuffled|minutes|link|the data of|multiples of 5"
    assert not re.findall(invented, said + methods + re.sub(r'src="[^"]*"', "", page))
    assert not {"poll-as-run.toml", "consents.csv"} & {file.name for file in out.iterdir()}


def test_a_sheet_is_read_as_people_save_it(saved):
    plain = as_read(saved(HEADER, *ROWS))
    header = HEADER.replace("_", " ").title().replace(",", ";")
    percents = "ann;50,0%;30%;20 %;60;20;20;30;30;40;a"
    fractions = "ann;0,5;0,3;0,2;0,1;0,45;0,45;0,4;0,4;0,2;B"
    assert as_read(saved("Wave 1", header, percents, ";;", fractions, encoding="utf-16")) == plain


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",50,30,20,60,20,20,30,30,40,A", "participant is empty"),
        ("bob,50,30,20,60,20,20,30,30,40,", 'choice is "". Write A or B'),
        ("bob,50,30,20,60,20,20,30,30,40,1", 'choice is "1"'),
        ("bob,50,30,20,60,20,20,30,30,40,C", 'choice is "C"'),
        ("bob,50,NA,20,60,20,20,30,30,40,A", 'ideal_2 is "NA"'),
        ("bob,50,30,20,60,50,-10,30,30,40,A", 'option_a_share_3 is "-10"'),
        ("bob,50,30,25,60,20,20,30,30,40,A", "ideal_1 to ideal_3 add up to 105"),
        ("bob,50,30,20,60,40,,30,30,40,A", "the ideal has 3 shares, and an option"),
        ("bob,50,50,,60,40,,30,70,,A", "the number of issues differs from row 2"),
        ("bob,50,30,20,60,20,20,60.1,19.9,20,A", "two options are the same"),
        ("ann,40,40,20,60,20,20,30,30,40,A", "the ideal differs from this participant's row 2"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(saved, row, cause):
    with pytest.raises(Problem, match=f"^Row 5: {cause}.*\n1 of the 3 rows"):
        read_sheet(saved(HEADER, *ROWS, "", row))


@pytest.mark.parametrize(
    ("column", "cells", "cause"),
    [
        ("simulated", ["true", "false"], "Row 3: simulated differs from row 2"),
        ("counted", ["TRUE", "0"], "Row 3: counted differs"),
        ("counted", ["no", "no"], "nobody to fit"),
        ("kind", ["test", "filler"], 'Row 3: kind is "filler"'),
        ("kind", ["alertness", "probe"], "Row 2: this participant has 0 choices"),
        ("poll", ["kl1", "kl2"], "several polls"),
        ("note", ["x"] * 52, "Row 2: this participant has 52 choices"),
    ],
)
def test_a_sheet_that_cannot_be_fitted_whole_is_refused(saved, column, cells, cause):
    rows = (f"{ROWS[n % 2]},{cell}" for n, cell in enumerate(cells))
    with pytest.raises(Problem, match=cause):
        read_sheet(saved(f"{HEADER},{column}", *rows))


def test_a_ranking_counts_toward_the_limit_by_its_steps(saved):
    header = f"{HEADER},option_c_share_1,option_c_share_2,option_c_share_3"
    row = "ann,50,30,20,60,20,20,30,30,40,C > A > B,10,10,80"
    assert as_read(saved(header, *[row] * 25))[0][2][1][0].order == (2, 0, 1)
    with pytest.raises(Problem, match="has 52 choices"):
        read_sheet(saved(header, *[row] * 26))


def test_the_finding_names_the_model_that_noisy_people_follow(saved):
    careful = Temperament({}, noise=0.15, spread=0.26, growth=0.53)
    study = read_sheet(saved(sheet(35, 3, ["kl"], seed=0, crowd=careful)))
    assert shares_finding(Analysis(study)).answer == "KL fits best for most people."


def test_pairs_that_every_model_answers_alike_name_no_model(saved):
    pairs = [f"{49 - n},{30 + n},21,{20 - n},{20 + n},60,A" for n in range(8)]
    study = read_sheet(saved(HEADER, *(f"p{n},50,30,20,{x}" for n in range(20) for x in pairs)))
    assert "cannot tell which model describes" in shares_finding(Analysis(study)).answer
