from urllib.parse import quote, unquote_to_bytes

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bot.errors import Problem
from bot.polls.parts.links import for_url, is_placeholder, read_payload, read_visit
from bot.polls.parts.panels import Panel

UNFILLED = """
    PANELID panel_id {{%PROLIFIC_PID%}} %SURVEY_CODE% [%RID%] [%RID% ${e://Field/id} {uid1}
    <id> undefined NULL XXXX YOUR_ID ##id## __ID__ $uid %7B%7B%25PROLIFIC_PID%25%7D%7D %ACCESS_ID%
"""
REAL = """5f5f5f5f5f5f5f5f5f5f5f5f 04217 0 U abc dana-levi {3F2504E0-4F89-11D3-9A0C-0305E82C3301}
    a@b.example YWJj+/== id7 xx __a9Zq31__ דנה"""


def id_of(value):
    return Panel().id_among(read_visit("p1", f"userID={value}")[1])


def test_an_unfilled_placeholder_is_no_id_in_a_link_or_at_the_web_entry():
    for value in UNFILLED.split():
        assert read_payload(f"p1-{value}").rest is None, value
        assert (id_of(value), id_of(quote(value))) == (None, None), value
    assert id_of("[object+Object]") is None
    assert Panel(id_parameter="who").id_among({"who": "WHO"}) is None


def test_real_ids_are_kept():
    for value in REAL.split():
        assert not is_placeholder(value), value
        assert id_of(quote(value)) == value


@pytest.mark.parametrize(
    ("path", "query", "more"),
    [
        ("p1", "a[]=1&<b>=2&=3&&userID=7", {}),
        ("p1", "?userID=7?", {}),
        ("p1", "s=1?userID=7", {"s": "1"}),
        ("p1/", "userID=7&amp;surveyID=2", {"surveyID": "2"}),
        ("P1&userID=7", "", {}),
        ("p1", "userID={id}&userid=7&USERID=", {}),
        (
            "p1",
            "userID=7&to=https://a.example/?b=1&q=why?not",
            {"to": "https://a.example/?b=1", "q": "why?not"},
        ),
        ("", "internalID=p1?userID=7", {"internalID": "p1"}),
    ],
)
def test_an_odd_address_still_brings_its_visitor(path, query, more):
    assert read_visit(path, query) == ("p1", {"userID": "7", **more})


@given(st.binary(min_size=1, max_size=8))
@example(b"\xff")
@example(b"%FF")
@example(b"%25FF")
def test_a_value_goes_back_byte_for_byte_so_no_two_can_merge(content):
    try:
        value = read_visit("p1", f"v={quote(content, safe='')}")[1]["v"]
    except Problem as problem:
        assert "must be text" in str(problem)
    else:
        assert unquote_to_bytes(for_url(value)) == content
