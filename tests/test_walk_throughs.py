"""The walk-throughs, followed tap by tap, and the example poll files."""

import asyncio
import csv
import io
import re
import shlex
import zipfile

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.polls.editing.cautions import cautions
from bot.polls.paper import paper_polls
from bot.polls.reading.files import read_poll
from bot.storage import connection, polls
from tests.support.answers import csv_rows
from tests.support.reader import DOCS, Reader
from tests.support.taking import take

EXAMPLES = sorted(DOCS.glob("examples/*.toml"))


def file_ending(suffix):
    return lambda message: message.file and message.file.name.endswith(suffix)


def unpacked(message):
    archive = zipfile.ZipFile(io.BytesIO(message.file.data))
    return {name: archive.read(name) for name in archive.namelist()}


async def test_replicating_the_paper(lab):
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


async def test_your_own_study(lab, tmp_path, monkeypatch):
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
    assert ("was chosen afterwards" in said, reader.left) == (True, [])
    first, again = (csv_rows(tmp_path / name / "fits.csv") for name in ("report", "again"))
    explained = [[row["loss_averse_explained"] for row in fits] for fits in (first, again)]
    assert explained[0] == explained[1] and len(again) == 2 and again[0]["only_cuts_explained"]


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
    for link in links[:3]:
        member = lab.phone()
        await member.open(link)
        await member.tap("Start")
        await member.send("4000 2500 2500 1000 150 1850")
        assert "notice board" in (await member.tap("Confirm")).text
    watching = await reader.follow_section()
    assert "Votes: 3 of 60" in watching and "Tickets for tennis: 61 to 62" in watching
    assert "Closed, and final" in await reader.follow_section()
    result = await phone.expect("Final result")
    assert ("€150 · Summer party" in result.text, len(links), reader.left) == (True, 60, [])
    assert "3 out of 60 members" in result.text
    assert "Keep this archive" in (await phone.expect(file_ending(".zip"))).text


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
