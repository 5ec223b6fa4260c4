"""What each release wrote still opens, whole."""

import csv
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.envelopes import ReportRequest
from bot.polls.editing.replacing import replacement
from bot.polls.reading.one_line import changed
from bot.reports.build import write_report
from bot.sandbox import Sandbox
from bot.storage import connection
from bot.storage.records import polls
from tests.releases.make import IN_MID_RANKING, OWED, UNHANDLED
from tests.support.charts import plotted_but_blank
from tests.support.lab import Lab
from tests.support.phone import Phone
from tests.support.taking import finish, labels

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/study.sqlite"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@pytest.fixture
def database(release, tmp_path):
    path = shutil.copy(release / "study.sqlite", tmp_path / "bot.db")
    connection.upgrade(path)
    return path


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_schema_ends_up_as_a_new_databases(database, tmp_path):
    """Fails if a released migration is edited."""
    query = "SELECT name, sql FROM sqlite_schema ORDER BY name"
    with (
        closing(connection.connect(database)) as old,
        closing(connection.connect(tmp_path / "new.db")) as new,
    ):
        assert list(map(tuple, old.execute(query))) == list(map(tuple, new.execute(query)))


def test_the_poll_file_sent_again_changes_nothing(release, database, monkeypatch):
    monkeypatch.setenv("BUDGETPOLL_DB", str(database))
    with connection.reading(database) as db:
        before = polls.every(db)
    assert CliRunner().invoke(app, ["poll", "add", str(release / "poll.toml")]).exit_code == 0
    with connection.reading(database) as db:
        assert polls.every(db) == before


def test_the_exports_keep_every_column_and_value(release, database, tmp_path, monkeypatch):
    monkeypatch.setattr("bot.reports.export.images._write_chart", plotted_but_blank)
    write_report(database, ReportRequest("all"), tmp_path)
    for name in ("participants.csv", "answers.csv"):
        then, now = rows(release / name), rows(tmp_path / name)
        assert [{column: row[column] for column in then[0]} for row in now] == then


async def test_everyone_goes_on_from_where_they_were(database):
    async with Sandbox(flood_limits=False) as sandbox:
        lab = Lab(sandbox, database)
        ranking, unhandled, owed = (Phone(sandbox, id) for id in (IN_MID_RANKING, UNHANDLED, OWED))
        for phone in (unhandled, owed):
            phone.send_nowait("hello")  # the sandbox delivers only to a chat that has written
        await lab.start()
        await unhandled.expect(str(UNHANDLED))
        await owed.expect("An owed message")
        assert "How many issues" in (await lab.researcher.send("/newpoll")).text
        assert "1\ufe0f\u20e3 B" in labels(await ranking.send("/start"))
        await ranking.tap("Back")
        await finish(ranking)
        await lab.stop()
    assert lab.stored("ranks")[-1].outcome == "completed"


def test_a_poll_keeps_the_languages_that_it_offered(release, database):
    shipped = "en ar he ru" if release.name < "0.4" else "en ar de es fr he pl pt ru uk"
    with connection.reading(database) as db:
        old = [stored.poll for stored in polls.every(db) if isinstance(stored.poll.story, str)]
    assert old
    for poll in old:
        file = {key: value for key, value in poll.as_table().items() if key != "story_languages"}
        sent_again = replacement(file, poll, is_live=True)
        edited = changed(poll, {"quota": "900"}, is_live=True)
        for version in (poll, sent_again, edited):
            assert version.offered == tuple(shipped.split())
            assert version.translator_for(["de"]).language == ("de" if "de" in shipped else "en")
        assert "de" in changed(poll, {"story_languages": "en,ar,he,ru,de"}, is_live=True).offered
