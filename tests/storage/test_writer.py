import asyncio
import sqlite3
from contextlib import closing
from functools import partial

import pytest

from bot.envelopes import Incoming
from bot.storage import connection
from bot.storage.records import people, queues
from bot.storage.records.queues import Arrival
from bot.storage.writer import Database
from tests.support.lab import until


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bot.db"


@pytest.fixture
async def database(path):
    async with Database.open(path, path.with_name("ledger")) as database:
        yield database


def add(database, id):
    return database.run(partial(people.add_researcher, telegram_id=id))


def on_disk(path):
    with connection.reading(path) as db:
        return people.researchers(db)


async def test_commits_are_durable_and_keys_are_checked(database):
    query = "SELECT * FROM pragma_journal_mode, pragma_synchronous, pragma_foreign_keys"
    assert await database.run(lambda db: tuple(db.execute(query).fetchone())) == ("wal", 2, 1)


async def test_work_that_arrives_together_shares_one_commit(database, path):
    statements = []
    await database.run(lambda db: db.set_trace_callback(statements.append))
    statements.clear()
    first, *_ = [add(database, id) for id in range(50)]
    await first
    assert on_disk(path) == list(range(50))
    assert statements.count("COMMIT") == 1


async def test_faulty_work_is_undone_alone(database, path):
    def faulty(db):
        people.add_researcher(db, 2)
        raise KeyError

    futures = add(database, 1), database.run(faulty), add(database, 3)
    results = await asyncio.gather(*futures, return_exceptions=True)
    assert [type(result) for result in results] == [type(None), KeyError, type(None)]
    assert on_disk(path) == [1, 3]


async def test_work_waits_in_order_for_a_lock_unless_it_is_given_up(database, path):
    with closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN IMMEDIATE")
        kept, given_up = add(database, 1), add(database, 2)
        await until(lambda: database.stalled)
        later = database.run(people.researchers)
        given_up.cancel()
        await asyncio.sleep(0.01)
        assert not kept.done()
    assert await later == [1]
    assert not database.stalled


async def test_a_full_database_holds_work_back_and_loses_none(database, path):
    free = []

    def large(db):
        db.execute(f"PRAGMA max_page_count = {100_000 if free else 1}").fetchall()
        db.execute("INSERT INTO setups VALUES (1, ?)", ("x" * 100_000,))

    futures = asyncio.gather(add(database, 1), database.run(large))
    await until(lambda: database.stalled)
    assert on_disk(path) == []
    free.append(True)
    await futures
    assert on_disk(path) == [1]


def test_handled_updates_are_pruned_after_two_days_and_others_never(path):
    ages = (0, 0, 10)
    arrivals = [Arrival(id, 0, Incoming("text", 5, 5, at, "hello")) for id, at in enumerate(ages)]
    with connection.writing(path) as db:
        old, unfinished, recent = queues.store_updates(db, arrivals)
        queues.finish_update(db, old.id)
        queues.finish_update(db, recent.id)
        queues.prune_updates(db, queues.KEEP_SECONDS + 5)
        assert [id for (id,) in db.execute("SELECT id FROM inbox ORDER BY id")] == [
            unfinished.id,
            recent.id,
        ]
        assert [received.update for received in queues.unfinished_updates(db)] == [
            unfinished.update
        ]
