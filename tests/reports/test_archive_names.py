"""Archives of different reports do not overwrite each other in a downloads folder."""

from bot.reports.build import read_snapshot
from bot.reports.data.requests import read_request
from bot.storage import connection
from bot.storage.records import polls
from tests.support.answers import GENDER, asking, fill

NAMES = {
    "p1": "p1-report",
    "p1 public": "p1-public-archive",
    "p1 public without gender": "p1-without-gender-public-archive",
    "p1 by gender": "p1-by-gender-report",
    "p1 among p2": "p1-among-p2-report",
    "p1 among p2 consistency>=90%": "p1-among-p2-consistency-from-90_-report",
    "p1 among p2 consistency<0.9": "p1-among-p2-consistency-under-0.9-report",
    "both": "both-report",
    "p1 p3": "p1-p3-report",
    "all": "all-report",
}


def test_each_kind_of_archive_has_a_name_of_its_own(tmp_path):
    database = tmp_path / "bot.db"
    for code in ("p1", "p2", "p3"):
        fill(database, asking(code, GENDER))
    with connection.writing(database) as db:
        polls.join_in_split(db, "both", [1, 2])
        requests = {line: read_request(db, line.split()) for line in NAMES}
        comparison = read_request(db, ["both"], compare=True)
    assert {x: read_snapshot(database, requests[x]).archive_name for x in NAMES} == NAMES
    assert read_snapshot(database, comparison).archive_name == "both-compared-report"
