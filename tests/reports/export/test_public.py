"""The public archive. Everything private in these polls holds the word "secret"."""

import io
import re
import tomllib
from dataclasses import replace
from zipfile import ZipFile

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.envelopes import ReportRequest, ScoreFilter
from bot.polls.parts.own_questions import OwnOption, OwnQuestion
from bot.polls.parts.stories import Story
from bot.polls.poll import Alertness, Poll
from bot.polls.reading.files import read_poll
from bot.reports import build
from bot.reports.document import Section
from bot.reports.export import datasets
from bot.reports.export.columns import Column
from bot.reports.export.public.listed import POLL_KEYS
from bot.reports.export.zip import pack
from bot.reports.jobs import build_archives
from bot.reports.kinds.all_polls import all_polls_document
from bot.reports.kinds.comparison import Comparison
from bot.reports.kinds.poll import poll_document
from bot.storage import connection
from bot.storage.records import polls
from bot.survey.state import Outcome
from tests.support.answers import (
    AGE,
    GENDER,
    START,
    TRUST,
    WHY,
    asking,
    csv_rows,
    fill,
    person,
    wins,
)

PRIVATE_KEYS = {"panel", "thanks"}
PRIVATE_COLUMNS = {
    *("panel_id", "typed", "comment", "opened_at", "started_at", "finished_at", "answered_at"),
    *("duration_seconds", "seed", "param_secret_name", "other_parameters", "excluded_reason"),
    *("q_job", "q_reason", "q_reason_question", "since"),
}
JOB = {"name": "job", "kind": "text", "text": "Your job?"}
PANEL = {
    "id_parameter": "secret_name",
    "completed": {
        "code": "SECRET-CODE",
        "url": "https://secret.example/?cc=SECRET77&id={panel_id}",
    },
}
SEED = 271_828_182_845_000
IDEALS = [(40, 30, 30), (50, 30, 20), (20, 35, 45), (25, 25, 50), (60, 15, 25), (30, 45, 25)]
P1 = ReportRequest("poll", ("p1",), by="gender")
PEOPLE = 14


def poll(code, **keys):
    texts = {
        "consent": "Enter SECRET-CODE at https://secret.example/?cc=SECRET77&id=1 after.",
        "instructions": "Your code is SECRET77.",
        "thanks": "Write to secret@example.org.",
    }
    asked = (GENDER, AGE, TRUST, JOB, WHY)
    return asking(code, *asked, panel=PANEL, probes=1, repeats=1, **texts | keys)


def marked(n, **facts):
    """The nth to arrive, who is 20 + n years old."""
    own = {"gender": ("woman", "man")[n % 2], "age": 20 + n, "trust": 3, "job": "secret job"}
    return person(
        wins("near", 10 - n % 4),
        account=7_000_000_001 + n,
        seed=SEED + n,
        ideal=IDEALS[n % len(IDEALS)],
        panel_id=f"secret-id-{n}",
        parameters={"secret_name": "secret value"},
        typed="40 30 30 secret",
        comment="secret comment",
        own_answers=own | {"reason": "secret reason", "reason_question": 2},
        **facts,
    )


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    database = tmp_path_factory.mktemp("public") / "bot.db"
    others = [marked(12, excluded="secret cheat"), marked(13, outcome=Outcome.DECLINED)]
    fill(database, poll("p1"), [*map(marked, range(12)), *others])
    fill(database, poll("p2"), map(marked, range(6)))
    with connection.writing(database) as db:
        edited = poll("p1", consent="Now SECRET-CODE", instructions="Your code: SECRET77.")
        polls.change(db, polls.require(db, "p1"), edited, START + 30)
    return database


@pytest.fixture(scope="module")
def with_real_charts(database, tmp_path_factory):
    return archive_of(database, replace(P1, public=True), tmp_path_factory.mktemp("job"))


def archive_of(database, request, folder):
    folder.mkdir(exist_ok=True)
    [archive] = build_archives(database, request, folder)
    return archive


def unpacked(name, content):
    """Every name, date, comment and content in a file, and in the files inside it."""
    yield name, name.encode()
    if not content.startswith(b"PK"):
        yield name, content
        return
    with ZipFile(io.BytesIO(content)) as archive:
        yield name, archive.comment
        for entry in archive.infolist():
            clock = "{:02}:{:02}:{:02}".format(*entry.date_time[3:])
            yield name, clock.encode() + entry.comment + entry.extra
            yield from unpacked(f"{name}/{entry.filename}", archive.read(entry))


def leaks(archive, database):
    """What is private, by the last part of the name of each file that has some."""
    with connection.reading(database) as db:
        codes = [code for [code] in db.execute("SELECT code FROM people")]
    numbers = [rf"(?<![.\d]){str(n)[:-2]}\d\d" for n in (SEED, int(START), 7_000_000_001)]
    words = "|".join(["secret", *codes, *numbers])
    clock = r"|(?<![\d:])(?!00:00)\d\d:\d\d"  # only in text: a picture's bytes can look like one
    found = {}
    for name, content in unpacked(archive.name, archive.read_bytes()):
        pattern = words if name.endswith((".png", ".pdf")) else words + clock
        if match := re.search(pattern.encode(), content, re.IGNORECASE):
            found[name.split("/")[-1]] = match[0]
    return found


def write(database, folder, request):
    build.write_report(database, request, folder)
    return folder


def test_no_byte_of_a_polls_archive_is_private(database, with_real_charts):
    assert with_real_charts.name == "p1-by-gender-public-archive.zip"
    assert leaks(with_real_charts, database) == {}


def test_no_byte_of_a_comparisons_archive_is_private(database, tmp_path, rough):
    asked = ReportRequest("compare", ("p1", "p2"), ScoreFilter("p2"), by="age", public=True)
    assert leaks(archive_of(database, asked, tmp_path), database) == {}


def test_the_same_search_finds_the_markers_in_the_private_archive(database, tmp_path, rough):
    found = leaks(archive_of(database, P1, tmp_path), database)
    files = {"participants.csv", "answers.csv", "consents.csv", "fits.csv", "poll-as-run.toml"}
    assert set(found) > files | {"report.html", "tables.tex", "sheet1.xml", "sheet2.xml"}


def contents(document):
    tables = [(x.title, x.header, [list(map(str, row)) for row in x.rows]) for x in document.tables]
    return [document.findings, document.details, [x.title for x in document.charts], *tables]


def test_the_figures_are_the_private_reports(database, rough):
    """If a new section fails this, make it public in sections/contents.py, or name it here."""
    private, public = (
        build.read_snapshot(database, ReportRequest("all", by="gender", public=x)).analyses()
        for x in (False, True)
    )
    kinds = (lambda x: poll_document(x[0]), all_polls_document, lambda x: Comparison(x).document())
    reworded, titles = [], set()
    for kind in kinds:
        titles |= {section.title for section in kind(private).sections if not section.is_public}
        both = contents(kind(private)), contents(kind(public).public())
        reworded += [
            (ours[0], [row for row in ours[2] if row not in its[2]])
            for its, ours in zip(*both, strict=True)
            if its != ours
        ]
    assert titles == {"What people wrote"}
    reworded = dict(reworded)
    del reworded["The commonest ideals across polls"]  # without the one who withdrew
    assert reworded == {
        "Who took part": [["Excluded by a researcher. Not published", "7.1% (1)"]],
        "Edits while the poll ran": [
            ["Instructions", "Your code is ***.", "Your code: ***.", "2027-01-15", "12"]
        ],
    }


def test_a_groups_vote_keeps_its_money_rule_and_sections(tmp_path, rough):
    keys = {"purpose": "decision", "total": 1200, "currency": "EUR", "rule": "mean"}
    voters = [person(list, ideal=ideal) for ideal in IDEALS]
    fill(tmp_path / "bot.db", asking("club", AGE, strategy="ideal_only", **keys), voters)
    private, public = (
        poll_document(*build.read_snapshot(tmp_path / "bot.db", asked).analyses())
        for asked in (ReportRequest("all"), ReportRequest("all", public=True))
    )
    assert contents(public.public()) == contents(private)
    folder = write(
        tmp_path / "bot.db", tmp_path / "out", ReportRequest("poll", ("club",), public=True)
    )
    chosen = [row for row in csv_rows(folder / "group_budget.csv") if row["chosen"] == "true"]
    assert [float(row["amount"]) for row in chosen] == [450, 360, 390]


def test_rows_are_the_private_ones_under_fresh_codes_in_another_order(database, tmp_path, rough):
    """If a new column fails this, make it public, or name it in PRIVATE_COLUMNS."""
    private = write(database, tmp_path / "private", ReportRequest("all"))
    public = write(database, tmp_path / "public", ReportRequest("all", public=True))
    assert leaks(*pack(public, tmp_path / "all.zip"), database) == {}
    columns = [{x["column"] for x in csv_rows(y / "codebook.csv")} for y in (private, public)]
    assert columns[0] - columns[1] == PRIVATE_COLUMNS

    old, new = (
        {x["q_age"]: x["participant"] for x in csv_rows(y / "participants.csv")}
        for y in (private, public)
    )
    fresh = {old[age]: new[age] for age in new if age}
    for name in ("participants.csv", "answers.csv", "fits.csv", "scores.csv", "polls/p2/fits.csv"):
        rows = [row for row in csv_rows(public / name) if row["participant"] in fresh.values()]
        expected = [
            {column: row[column] for column in rows[0]} | {"participant": fresh[row["participant"]]}
            for row in csv_rows(private / name)
            if row["participant"] in fresh
        ]
        assert sorted(map(str, rows)) == sorted(map(str, expected))
        assert rows != expected or len(rows) < PEOPLE - 1  # a few may keep their order by chance

    [withdrawn] = (x for x in csv_rows(public / "participants.csv") if x["outcome"] == "declined")
    assert (withdrawn["ideal_1"], withdrawn["q_gender"], withdrawn["consistency"]) == ("", "", "")
    assert withdrawn["participant"] not in (public / "answers.csv").read_text("utf-8")


def test_each_archive_draws_its_own_codes_and_charts_get_people_shuffled(database, rough):
    one, other = (
        build.read_snapshot(database, replace(P1, public=True)).analyses()[0].study.counted
        for _ in range(2)
    )
    assert not {x.participant for x in one} & {x.participant for x in other}
    assert [x.state.own_answers for x in one] != [x.state.own_answers for x in other]


def test_the_poll_file_opens_and_has_no_panel(with_real_charts):
    content = ZipFile(with_real_charts).read("poll-as-run.toml")
    assert "panel" not in tomllib.loads(content.decode())
    expected = poll("p1", consent="Now ***", instructions="Your code: ***.")
    private = dict.fromkeys(PRIVATE_KEYS)
    assert read_poll(content).as_table() | private == expected.as_table() | private


def test_every_key_of_a_poll_is_listed_or_known_to_be_private():
    """An unlisted key is at its default in the public figures, so list one that they depend on."""
    models = [
        (Poll, POLL_KEYS.keys() | PRIVATE_KEYS),
        (Story, POLL_KEYS["story"]),
        (Alertness, POLL_KEYS["alertness"]),
        (OwnQuestion, POLL_KEYS["questions"]),
        (OwnOption, POLL_KEYS["questions"]["options"]),
    ]
    for model, known in models:
        assert {field.alias or name for name, field in model.model_fields.items()} == set(known)


def test_what_is_not_listed_stays_out(database, tmp_path, rough, monkeypatch):
    def with_a_new_section(analysis):
        document = poll_document(analysis)
        return replace(document, sections=[*document.sections, Section("New", ["secret"])])

    monkeypatch.setattr(build, "poll_document", with_a_new_section)
    monkeypatch.setattr(datasets, "WHO", [*datasets.WHO, Column("secret", "string", "New")])
    monkeypatch.delitem(POLL_KEYS, "reserve_minutes")
    archive = archive_of(database, replace(P1, public=True), tmp_path)
    assert leaks(archive, database) == {}
    assert b"reserve_minutes" not in ZipFile(archive).read("poll-as-run.toml")


def test_the_command_warns_and_never_mixes_public_with_private(
    database, tmp_path, rough, monkeypatch
):
    def run(*words):
        return CliRunner().invoke(app, ["report", "p2", "--out", *words])

    monkeypatch.setenv("BUDGETPOLL_DB", str(database))
    said = run("open", "--public").output
    assert "6 people could be recognised" in said and "public without gender age\n" in said
    assert "⚠" not in run("safe", "--public", "--without", "q_gender,age,language").output
    columns = csv_rows(tmp_path / "safe" / "participants.csv")[0].keys()
    assert columns & {"q_gender", "q_age", "q_trust", "language"} == {"q_trust"}
    tables = (tmp_path / "safe" / "tables.tex").read_text("utf-8")
    assert "Trust" in tables and not re.search("gender|Age &|How old", tables)
    assert "holds a public archive" in run("open").output
    assert "secret" not in (tmp_path / "open" / "participants.csv").read_text("utf-8")
    assert "is not empty" in run(str(database.parent), "--public").output


def test_the_ideal_of_someone_who_withdrew_is_in_no_public_file(tmp_path, rough):
    stopped = person(wins("near", 9), ideal=(85, 10, 5), outcome=Outcome.DECLINED)
    for code in ("p1", "p2"):
        fill(tmp_path / "bot.db", f"{code} government single_peaked", [wins("near", 9), stopped])
    for public in (False, True):
        request = ReportRequest("all", public=public)
        folder = write(tmp_path / "bot.db", tmp_path / f"{public}", request)
        files = (x for x in folder.rglob("*.*") if x.suffix in (".html", ".tex", ".csv", ".md"))
        found = [x.name for x in files if "85,10,5" in x.read_text("utf-8").replace(" ", "")]
        assert not found if public else "report.html" in found
