"""`budgetpoll report` and `budgetpoll simulate`."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.polls.reading.files import write_poll
from bot.reports.kinds.poll import poll_document
from bot.simulation import Crowd, read_mix, simulate
from bot.storage import connection
from tests.support.answers import AGE, analyse, asking, csv_rows, fill, person, poll_of, wins

pytestmark = pytest.mark.usefixtures("rough")

LINE = "p1 government model_comparison models=kl,l1"
DOCS = Path(__file__).parents[2] / "docs" / "report-reference.md"


@pytest.fixture
def database(tmp_path, monkeypatch):
    monkeypatch.setenv("BUDGETPOLL_DB", str(tmp_path / "bot.db"))
    fill(tmp_path / "bot.db", LINE, [wins("kl", 10), person(wins("kl", 2), parameters={"a": "1"})])
    return tmp_path / "bot.db"


def run(*words):
    return CliRunner().invoke(app, list(words))


def simulated(database, line, crowd):
    with connection.writing(database) as db:
        simulate(db, poll_of(line), crowd, 1_800_000_000)
    return analyse(database, "p1")[0]


def answers_of(analysis):
    return [record.questions_and_answers() for record in analysis.study.records]


def test_report_writes_documented_files_and_columns(database, tmp_path):
    done = run("report", "P1", "--out", "out", "--among", "p1 preferred=l1")
    assert "80% of the choices followed L1 rather than KL" in done.output
    assert [row["share_kl"] for row in csv_rows(tmp_path / "out" / "participants.csv")] == ["0.2"]
    docs = DOCS.read_text(encoding="utf-8")
    assert [path.name for path in (tmp_path / "out").iterdir() if path.name not in docs] == []
    varying = ("ideal_", "param_", "tag_", "option_", "share_", "consistency", "preferred")
    columns = [row["column"] for row in csv_rows(tmp_path / "out" / "codebook.csv")]
    candidates = [x.removesuffix("_explained") for x in columns if x.endswith("_explained")]
    prefix = f"^({'|'.join(sorted(candidates, key=len, reverse=True))})_"
    columns = [re.sub(prefix, "NAME_", re.sub(r"weight_\d", "weight_1", x)) for x in columns]
    assert [x for x in columns if f"`{x}`" not in docs and not x.startswith(varying)] == []


def test_report_compares_and_splits_several_polls(database, tmp_path):
    fill(database, asking("p2", AGE), [person(wins("near", 9), own_answers={"age": 30})])
    done = run("report", "p1", "p2", "--compare", "--by", "age", "--out", "out")
    assert "p1 against p2" in done.output
    assert "by age: no test" in (tmp_path / "out/polls/p2/report.html").read_text(encoding="utf-8")


def test_simulate_reads_what_the_first_release_left(tmp_path, monkeypatch):
    for name in ("old.db", "simulated.db"):
        shutil.copy(Path(__file__).parents[1] / "releases/0.1.0/study.sqlite", tmp_path / name)
    monkeypatch.setenv("BUDGETPOLL_DB", "old.db")
    assert "2 took part" in run("simulate", "ranks", "--people", "2", "--out", ".").output


def test_a_report_leaves_nothing_of_an_earlier_one(database, tmp_path):
    fill(database, "p2 government triangle")
    run("report", "p1", "--out", "out")
    (tmp_path / "out" / "charts" / "1-mine.svg").write_text("<svg/>")
    run("report", "p2", "--out", "out")
    assert [path.name for path in (tmp_path / "out").glob("charts/*")] == ["1-mine.svg"]
    assert not (tmp_path / "out" / "fits.csv").exists()


def test_unfinished_work_stays_in_the_folder_and_the_next_run_clears_it(
    database, tmp_path, monkeypatch
):
    left = tmp_path / "out" / ".budgetpoll-unfinished"
    left.mkdir(parents=True)
    (left / "rows").write_text("from a run that was killed")
    with monkeypatch.context() as patch:
        patch.setattr("tempfile.tempdir", str(tmp_path / "missing"))  # any use of it fails
        assert run("report", "p1", "--out", "real").exit_code == 0
        assert run("simulate", "p1", "--people", "2", "--out", "out").exit_code == 0
    assert not left.exists()


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("report nope --out out", 'There is no poll "nope"'),
        ("report p1 --out bot.db/out", "Choose another --out"),
        ("report p1 --out out --among p1>", "Choose people like this"),
        ("simulate missing.toml", "Cannot read missing.toml"),
        ("simulate p1 --models l1,magic", "Or random"),
        ("simulate p1 --models l1=-1", "is no weight"),
        ("simulate p1 --models l1=nan", "is no weight"),
        ("simulate p1 --error-rate 10", "from 0 to 1"),
        ("simulate p1 --people 1 --out bot.db/out", "Check --out"),
    ],
)
def test_bad_input_gets_one_clear_line(database, line, says):
    done = run(*line.split())
    assert (done.exit_code, done.output.count("\n")) == (1, 1)
    assert says in done.output


def test_simulate_marks_everything_and_leaves_the_real_database_alone(database, tmp_path):
    before = database.read_bytes()
    done = run("simulate", "p1", "--people", "12", "--models", "kl", "--error-rate", "0")
    assert "SIMULATED" in done.output and "100% of the choices followed KL" in done.output
    assert database.read_bytes() == before
    out = tmp_path / "simulated-p1"
    for path in (out / "report.html", out / "tables.tex", *out.glob("*.toml")):
        assert "SIMULATED" in path.read_text(encoding="utf-8")
    assert "SIMULATED" in pd.read_excel(out / "report.xlsx").iloc[0, 0]
    for name in ("participants.csv", "answers.csv"):
        assert {row["simulated"] for row in csv_rows(out / name)} == {"true"}


def test_simulate_takes_a_file_and_replaces_only_an_earlier_simulation(tmp_path, monkeypatch):
    (tmp_path / "poll.toml").write_text(write_poll(poll_of(LINE)), encoding="utf-8")
    (tmp_path / "again").mkdir()
    fill(tmp_path / "again" / "simulated.db", LINE, simulated=True)
    assert "2 took part" in run("simulate", "poll.toml", "--people", "2", "--out", "again").output
    fill(tmp_path / "real" / "simulated.db", LINE)
    assert "holds real polls" in run("simulate", "poll.toml", "--out", "real").output
    (tmp_path / "participants.csv").touch()
    assert "holds another report" in run("simulate", "poll.toml", "--out", ".").output
    monkeypatch.setenv("BUDGETPOLL_DB", "again/simulated.db")
    assert "the bot's own database" in run("simulate", "poll.toml", "--out", "again").output


def test_the_mix_of_models_shows_in_the_scores(tmp_path):
    crowd = Crowd(60, read_mix("KL=3, l1"), error_rate=0)
    study = simulated(tmp_path / "s.db", LINE, crowd).study
    assert {record.scores["consistency"] for record in study.records} == {1}
    leaning = [record.scores["preferred"] for record in study.counted]
    assert leaning.count("kl") == pytest.approx(45, abs=9)


def test_random_tappers_mostly_fail_the_checks(tmp_path):
    study = simulated(tmp_path / "s.db", LINE, Crowd(60, {"random": 1}, 0)).study
    assert len(study.counted) == pytest.approx(15, abs=9)


@pytest.mark.parametrize("line", ["issue_weights issues=5", "triangle", "peak_linear"])
def test_the_same_seed_gives_the_same_answers(tmp_path, line):
    crowd = Crowd(5, {"l2": 1}, error_rate=0, seed=3)
    one, other = (simulated(tmp_path / n, f"p1 government {line}", crowd) for n in "ab")
    assert answers_of(one) == answers_of(other)
    assert {record.failed_checks for record in one.study.records} == {0}
    assert poll_document(one).findings == poll_document(other).findings


def test_the_demo_has_a_simulated_poll_and_nothing_heavy_loads(tmp_path):
    script = (
        "import pathlib, sys, bot.cli.demo, bot.service;"
        "bot.cli.demo._add_samples(pathlib.Path('demo.db'));"
        "print([x for x in ('matplotlib', 'scipy', 'xlsxwriter', 'jinja2') if x in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
    [analysis] = analyse(tmp_path / "demo.db", "simulated")
    assert analysis.study.simulated and len(analysis.study.counted) > 30
