"""The walk-throughs, followed tap by tap, and the example poll files."""

import asyncio
import csv
import io
import re
import shlex
import zipfile

import numpy as np
import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.handlers.researcher.opening.precision import likely_margin, widest_margin
from bot.polls.editing.cautions import cautions
from bot.polls.paper import paper_polls
from bot.polls.reading.files import read_poll
from bot.storage import connection
from bot.storage.records import polls
from strategies.formulas import Formula
from strategies.models import find_model, utilities
from strategies.respondents import common_ideal
from tests.support.answers import csv_rows
from tests.support.charts import plotted_but_blank
from tests.support.reader import DOCS, Reader
from tests.support.strategies import rng
from tests.support.taking import take

EXAMPLES = sorted(DOCS.glob("examples/*.toml"))


@pytest.fixture
def cheap_reports(no_processes, monkeypatch):
    """The club's walk-through has a real worker and real charts."""
    monkeypatch.setattr("bot.reports.export.images._write_chart", plotted_but_blank)


def file_ending(suffix):
    return lambda message: message.file and message.file.name.endswith(suffix)


def unpacked(message):
    archive = zipfile.ZipFile(io.BytesIO(message.file.data))
    return {name: archive.read(name) for name in archive.namelist()}


async def test_replicating_the_paper(lab, cheap_reports):
    phone = lab.researcher
    reader = Reader(phone, "replicating.md")
    await reader.follow_section()
    await phone.expect("Every check passed")
    opened = await reader.follow_section()
    assert "polls are open: 17" in opened and "510 people in all" in opened
    assert "published without names" in (await reader.follow_section()).rpartition("Preview")[2]
    assert any(map(file_ending("g3_kl_l1-printout.html"), phone.messages))
    await reader.follow_section()
    link = (await phone.expect(file_ending("study.png"))).text.split()[0]
    await phone.expect("Links for panels")
    await phone.send("/set study min_seconds=0")  # scripted phones tap at once
    await take(lab.phone(), f"{link}-secretid", "50 25 25")
    paying = await reader.follow_section()
    assert "fastest first: 1" in paying and "\nsecretid" in paying
    assert "study: 17 polls, closed" in await reader.follow_section()
    private = unpacked(await phone.expect(file_ending("study-report.zip")))
    assert {"report.html", "methods.md", "tables.tex", "load.R", "load.py"} <= private.keys()
    await reader.follow_section()
    public = unpacked(await phone.expect(file_ending("study-public-archive.zip")))
    assert (b"secretid" in private["participants.csv"], reader.left) == (True, [])
    assert b"secretid" not in public["participants.csv"]


def test_the_margins_that_a_replication_is_told_to_expect():
    assert 8 < likely_margin(30) < 9 and round(widest_margin(30)) == 17


async def test_your_own_study(lab, cheap_reports, tmp_path, monkeypatch):
    monkeypatch.setattr("bot.chat.report_delivery.in_worker", asyncio.to_thread)
    for name, small in {"POOL": 150, "POLLS": 10, "SECONDS": 1e9}.items():
        monkeypatch.setattr(f"bot.planning.plan.{name}", small)
    phone = lab.researcher
    reader = Reader(phone, "own-study.md")
    await reader.follow_section()
    await phone.upload("own-pairs.csv", (DOCS / "examples/own-pairs.csv").read_bytes())
    assert "Pair 1 turns away" in await reader.follow_section()
    assert "cuts1 is open" in await reader.follow_section()
    await reader.follow_section()
    plan = (await phone.expect(file_ending("plan.md"))).file.data.decode()
    assert "If all follow Loss-Averse" in plan and "No size will do" not in plan
    await phone.send("/set cuts1 min_seconds=0")  # scripted phones tap at once
    for _ in range(2):
        await take(lab.phone(), "cuts1", "50 30 20")
    await reader.follow_section()
    archive = await phone.expect(file_ending("cuts1-report.zip"))
    zipfile.ZipFile(io.BytesIO(archive.file.data)).extractall(tmp_path / "report")
    monkeypatch.chdir(tmp_path)
    [command] = re.findall("^budgetpoll (.*)", (DOCS / "own-study.md").read_text("utf-8"), re.M)
    said = CliRunner().invoke(app, shlex.split(command)).output
    methods = (tmp_path / "report/methods.md").read_text("utf-8")
    assert "issues in a random order" in methods and "fixed before anyone" in methods
    page = (tmp_path / "report/report.html").read_text("utf-8")
    for part in ("Pair 6", "Answers that each model explains", "Did the first place get more?"):
        assert part in page
    assert ("was chosen afterwards" in said, reader.left) == (True, [])
    first, again = (csv_rows(tmp_path / name / "fits.csv") for name in ("report", "again"))
    explained = [[row["loss_averse_explained"] for row in fits] for fits in (first, again)]
    assert explained[0] == explained[1] and len(again) == 2 and again[0]["only_cuts_explained"]


def test_the_own_studys_pairs_tell_its_formula_from_l2_but_not_from_kl():
    shifts = np.loadtxt(DOCS / "examples/own-pairs.csv", delimiter=",", skiprows=1)
    formula = Formula("loss_averse", "-sum(2.25*cut^2 + gain^2)")
    alike = []
    for ideal in {common_ideal(3, rng(seed)) for seed in range(50)}:
        if min(ideal) <= 10:  # turned away, or with a share of zero to choose from
            continue
        first, second = shifts[:, :3] + ideal, shifts[:, 3:] + ideal
        own, l2, kl = (
            np.sign(utilities(model, ideal, first) - utilities(model, ideal, second))
            for model in (formula, find_model("l2"), find_model("kl"))
        )
        assert own.all() and not l2.any()
        alike += list(own == kl)
    assert np.mean(alike) > 0.8


async def test_a_clubs_budget(lab):
    phone = lab.researcher
    reader = Reader(phone, "club.md")
    await reader.follow_section()
    with connection.reading(lab.database) as db:
        made = polls.require(db, "tennis").poll
    example = read_poll((DOCS / "examples/club.toml").read_bytes())
    assert (made.issue_names(), made.money) == (example.issue_names(), example.money)
    [sheet] = filter(file_ending(".csv"), phone.messages)
    links = [row["link"] for row in csv.DictReader(io.StringIO(sheet.file.data.decode()))]
    typed = ("4000 2500 2500 1000 150 1850", "3600 2250 2250 900 135 1665", "50 10 10 10 10 10")
    for link, text, first in zip(links, typed, ("€4,000", "€4,000", "€6,000"), strict=False):
        member = lab.phone()
        await member.open(link)
        await member.tap("Start")
        assert f"{first} Courts" in (await member.send(text)).text
        assert "notice board" in (await member.tap("Confirm")).text
    await member.send("12000 0 0 0 0 0")
    watching = await reader.follow_section()
    assert "Votes: 3 of 60" in watching and "Tickets for tennis: 61 to 62" in watching
    assert "Closed, and final" in await reader.follow_section()
    result = await phone.expect("Final result")
    assert ("€150 · Summer party" in result.text, len(links), reader.left) == (True, 60, [])
    assert "3 out of 60 members" in result.text
    amounts = re.findall(r"€([\d,]+) · ", result.text)
    assert sum(int(amount.replace(",", "")) for amount in amounts) == 12000
    archive = await phone.expect(file_ending(".zip"))
    files = unpacked(archive)
    ballots = csv.DictReader(io.StringIO(files["participants.csv"].decode()))
    assert sorted(round(float(row["ideal_1"])) for row in ballots) == [33, 33, 50]
    tickets = [link.rpartition("tennis-")[2].encode() for link in links[:3]]
    assert not any(ticket in data for ticket in tickets for data in files.values())
    assert "Keep this archive" in archive.text


@pytest.mark.parametrize("page", ["replicating.md", "own-study.md", "club.md"])
def test_a_walk_through_is_short(page):
    assert len((DOCS / page).read_text("utf-8").split()) <= 900


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_an_example_draws_no_warning(path):
    assert list(cautions(read_poll(path.read_bytes()))) == []


def test_the_example_of_one_of_the_papers_polls_has_its_settings():
    example = read_poll((DOCS / "examples/kl-against-l1.toml").read_bytes())
    published = paper_polls("government", "3", [])[0]
    assert example.strategy_table == published.strategy_table
    assert example.drawing_keys == published.drawing_keys
