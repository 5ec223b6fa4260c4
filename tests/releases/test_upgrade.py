"""The polls that 0.1.0 stored keep their questions, look and rules."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.sandbox import Sandbox
from bot.storage import connection
from bot.storage.records import polls
from tests.releases.make import IN_MID_RANKING
from tests.support.lab import Lab
from tests.support.phone import Phone

FIRST = Path(__file__).parent / "0.1.0" / "study.sqlite"
STAR = 'code = "star"\nstory = "government"\nstrategy.name = "star_shaped"'


async def test_old_defaults_stay_also_when_a_file_is_sent_again(tmp_path):
    database = shutil.copy(FIRST, tmp_path / "bot.db")
    with closing(sqlite3.connect(database)) as db, db:
        [definition] = db.execute("SELECT definition FROM polls WHERE code = 'gov'").fetchone()
        star = {"code": "star", "strategy": {"name": "star_shaped", "rounded": False}}
        db.execute(
            "INSERT INTO polls (code, definition, created_at) VALUES ('star', ?, 0)",
            (json.dumps(json.loads(definition) | star),),
        )
        query = "SELECT id, revision FROM participations WHERE picks != '[]'"
        [(id, revision)] = db.execute(query)
    async with Sandbox(flood_limits=False) as sandbox:
        lab, ranking = Lab(sandbox, database), Phone(sandbox, IN_MID_RANKING)
        await lab.start()
        await lab.settled()  # what the release left unhandled or unsent
        anchor = await ranking.send("/help")
        ordered = await ranking.press(f"s:{id}:{revision}:pick:0", anchor)
        assert (ordered.file, "1. Option B" in ordered.text, "2. Option A" in ordered.text) == (
            None,
            True,
            True,
        )
        assert "is as it was" in (await lab.upload(STAR)).text
        await lab.stop()
    with connection.reading(database) as db:
        stored = {one.poll.code: one.poll for one in polls.every(db)}
    rules = {(p.display, p.alertness.min_seconds, p.reserve_minutes) for p in stored.values()}
    assert rules == {("list", 0, 0)}
    assert (stored["city"].strategy.directions, stored["star"].strategy.shuffled) == ("any", False)
    assert {(p.introduction, p.probes, p.repeats) for p in stored.values()} == {(False, 0, 0)}


@pytest.mark.parametrize(
    ("shares", "labels", "ideal"),
    [
        ([45, 30, 25], ["Confirm"], (45, 30, 25)),
        ([45, 30, 40], ["The rest", "Confirm"], (45, 30, 25)),
    ],
)
async def test_whoever_was_left_at_minus_and_plus_keeps_their_shares(
    tmp_path, shares, labels, ideal
):
    database = shutil.copy(FIRST, tmp_path / "bot.db")
    with closing(sqlite3.connect(database)) as db, db:
        [(id, revision)] = db.execute(
            "UPDATE participations SET stage = 'adjust', drafts = ?, ideal = NULL, picks = '[]',"
            " position = 0 WHERE picks != '[]' RETURNING id, revision",
            (json.dumps([{"shares": shares, "rescaled": False}]),),
        )
        db.execute("DELETE FROM answers WHERE participation_id = ?", (id,))
        db.execute("DELETE FROM questions WHERE participation_id = ?", (id,))
    async with Sandbox(flood_limits=False) as sandbox:
        lab, phone = Lab(sandbox, database), Phone(sandbox, IN_MID_RANKING)
        await lab.start()
        await phone.press(f"s:{id}:{revision}:more:0", await phone.send("/help"))
        for label in labels:
            await phone.tap(label)
        await lab.stop()
    [(stored,)] = lab.rows("SELECT ideal FROM participations WHERE id = ?", id)
    assert tuple(json.loads(stored)) == ideal
