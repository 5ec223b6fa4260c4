"""The walk-throughs' commands, sent as they stand, and the example poll files."""

import csv
import io
import re
import zipfile
from pathlib import Path

import pytest

from bot.polls.editing.cautions import cautions
from bot.polls.paper import paper_polls
from bot.polls.reading.files import read_poll
from tests.support.process import PATIENCE
from tests.support.taking import take

DOCS = Path(__file__).parents[1] / "docs"
EXAMPLES = sorted(DOCS.glob("examples/*.toml"))


class Reader:
    """Sends a page's commands in their order. None may be left out, or refused."""

    def __init__(self, lab, page):
        blocks = re.findall(r"```text\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
        self.commands = "".join(blocks).splitlines()
        self.phone = lab.researcher
        self.phone.timeout = PATIENCE

    async def next(self, command, reply):
        line = self.commands.pop(0)
        assert line.startswith(command)
        self.phone.send_nowait(line)
        return await self.phone.expect(reply)


def file_ending(suffix):
    return lambda message: message.file and message.file.name.endswith(suffix)


def unpacked(message):
    archive = zipfile.ZipFile(io.BytesIO(message.file.data))
    return {name: archive.read(name) for name in archive.namelist()}


async def test_replicating_the_paper(lab):
    reader = Reader(lab, "replicating.md")
    await reader.next("/selftest", "Every check passed")
    await reader.next("/paper", "polls are open: 17")
    await reader.next("/split", "510 people in all")
    await reader.next("/set", "Consent text")
    await reader.next("/printout", file_ending(".html"))
    await reader.next("/preview", "published without names")
    link = re.search(r"https://\S+", (await reader.next("/link", "start=study")).text)[0]
    lab.researcher.send_nowait("/set study min_seconds=0")  # scripted phones tap at once
    await lab.researcher.expect("min_seconds")
    await take(lab.phone(), f"{link}-secretid", "50 25 25")
    await reader.next("/status", "Started: 1")
    await reader.next("/show", "study")
    await reader.next("/close", "Closed")
    private = unpacked(await reader.next("/report", file_ending(".zip")))
    assert {"report.html", "methods.md", "tables.tex", "load.R", "load.py"} <= private.keys()
    public = unpacked(await reader.next("/report", file_ending(".zip")))
    assert (b"secretid" in private["participants.csv"], reader.commands) == (True, [])
    assert b"secretid" not in public["participants.csv"]


async def test_a_clubs_budget(lab):
    reader = Reader(lab, "club.md")
    assert "is open" in (await lab.upload((DOCS / "examples/club.toml").read_text("utf-8"))).text
    await reader.next("/preview", "Preview")
    sheet = (await reader.next("/tickets", file_ending(".csv"))).file.data.decode("utf-8-sig")
    links = [row["link"] for row in csv.DictReader(io.StringIO(sheet))]
    for link in links[:3]:
        member = lab.phone()
        await member.open(link)
        await member.tap("Start")
        await member.send("4000 2500 2500 1000 150 1850")
        assert "notice board" in (await member.tap("Confirm")).text
    await reader.next("/status", "3")
    await reader.next("/tickets", "4 to 60")
    await reader.next("/close", "final")
    result = await reader.next("/report", "Final result")
    assert ("€150 · Summer party" in result.text, len(links), reader.commands) == (True, 60, [])
    assert "3 out of 60 members" in result.text
    assert "Keep this archive" in (await lab.researcher.expect(file_ending(".zip"))).text


@pytest.mark.parametrize("page", ["replicating.md", "club.md"])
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
