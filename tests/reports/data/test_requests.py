import pytest

from bot.envelopes import ReportRequest, ScoreFilter
from bot.errors import Problem
from bot.reports.data.requests import read_request
from bot.storage import connection
from bot.storage.records import polls
from tests.support.answers import AGE, GENDER, WHY, asking, fill

AMONG = ScoreFilter("p2", "consistency", ">=", "0,9")
OUT = ("age", "gender")


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    database = tmp_path_factory.mktemp("requests") / "bot.db"
    fill(database, asking("p1", AGE, GENDER, WHY))
    for code in ("p2", "p3", "by"):
        fill(database, f"{code} government single_peaked")
    with connection.writing(database) as db:
        polls.join_in_split(db, "both", [2, 3])
    with connection.reading(database) as db:
        yield db


@pytest.mark.parametrize(
    ("line", "asked"),
    [
        ("P1.", ReportRequest("poll", ("p1",))),
        ("p1 p1", ReportRequest("poll", ("p1",))),
        ("by", ReportRequest("poll", ("by",))),
        ("p3, p1 and both", ReportRequest("all", ("p3", "p1", "p2"))),
        ("P* by age", ReportRequest("all", ("p1", "p2", "p3"), by="age")),
        ("all by q_age", ReportRequest("all", by="age")),
        ("p1 By Age among p2 consistency => 0,9.", ReportRequest("poll", ("p1",), AMONG, "age")),
        ("p1 among p2 consistency≥0,9 by age", ReportRequest("poll", ("p1",), AMONG, "age")),
        ("p1 Public.", ReportRequest("poll", ("p1",), public=True)),
        ("all without age and q_gender public", ReportRequest("all", (), None, None, True, OUT)),
        ("public p1", ReportRequest("poll", ("p1",), public=True)),
        ("both, public", ReportRequest("all", ("p2", "p3"), public=True)),
        ("all public by age", ReportRequest("all", by="age", public=True)),
        ("p1 by age public", ReportRequest("poll", ("p1",), by="age", public=True)),
        ("p1 among p2 consistency>=0,9 public", ReportRequest("poll", ("p1",), AMONG, public=True)),
    ],
)
def test_what_is_asked(db, line, asked):
    assert read_request(db, line.split()) == asked


def test_a_comparison_takes_a_split_but_no_single_poll(db):
    assert read_request(db, ["both"], compare=True) == ReportRequest("compare", ("p2", "p3"))
    with pytest.raises(Problem, match="two different polls"):
        read_request(db, ["p1", "P1"], compare=True)


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("p1 without age", "Add public"),
        ("p1 public without", "Without what"),
        ("p1 public without gendre", "Did you mean gender?"),
        ("p1 public by age without age", "Drop the by"),
        ("public", "Name a poll first"),
        ("p1 nope", 'no poll "nope"'),
        ("p", "write p\\*"),
        ("q*", "begins with"),
        ("p1 all", "Write it alone"),
        ("p1 consistency>=0.9", "write: among p1 consistency>=0.9"),
        ("p1 among", "Choose people like this"),
        ("p1 by", "Choose from: age, gender."),
        ("p1 by gendre", "Did you mean gender?"),
        ("p1 by age by gender", "stands twice"),
        ("p1 by reason", "free text, which forms no groups"),
        ("p2 by age", "p2 has no own question"),
    ],
)
def test_a_mistake_gets_its_fix(db, line, says):
    with pytest.raises(Problem, match=says):
        read_request(db, line.split())


@pytest.mark.parametrize(
    ("line", "how", "codes", "is_public"),
    [
        ("public", {}, "public", False),
        ("public public", {}, "public", True),
        ("public p1", {}, "public p1", False),
        ("p1 and public", {}, "p1 public", False),
        ("p1 public", {}, "p1", True),
        ("p1 public public", {}, "p1 public", True),
        ("p1 among public", {}, "p1", False),
        ("p1 by public", {}, "p1", False),
        ("p1 by public public", {}, "p1", True),
        ("p1 public", {"compare": True}, "p1 public", False),
        ("p1 public public", {"compare": True}, "p1 public", True),
        ("p1 public", {"public": False}, "p1 public", False),
        ("public", {"public": True}, "public", True),
    ],
)
def test_a_poll_or_a_question_may_be_called_public(database, line, how, codes, is_public):
    for code in ("p1", "public"):
        fill(database, asking(code, AGE | {"name": "public"}))
    with connection.reading(database) as db:
        request = read_request(db, line.split(), **how)
    assert (request.codes, request.public) == (tuple(codes.split()), is_public)
