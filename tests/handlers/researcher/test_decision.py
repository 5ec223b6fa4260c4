"""A club's vote, as its secretary runs it."""

import csv
import re

import pytest

from bot.errors import Problem
from bot.handlers.researcher.wizard.steps import poll_so_far
from tests.support.taking import begin

RESEARCH_WORDS = re.compile(
    r"story|panel|participa|demograph|research|strateg|issue|alertness|ideal|screened", re.I
)


def links(message):
    return [row["link"] for row in csv.DictReader(message.file.data.decode().splitlines())]


async def test_a_secretary_runs_a_vote_and_meets_no_research_words(lab, no_processes):
    phone = lab.researcher
    await phone.send("/newpoll")
    steps = [
        *("A group's decision", "English", ">Our year", "No text", ">Boats, boats", ">Boats, Roof"),
        *(">12k", ">€12,000", "EUR", "Median", ">See you in May.", ">many", ">4", ">club"),
    ]
    seen = [await (phone.send(x[1:]) if x[0] == ">" else phone.tap(x)) for x in steps]
    assert [x for x, reply in zip(steps, seen, strict=True) if "⚠" in reply.text] == [
        ">Boats, boats",
        ">12k",
        ">many",
    ]
    await phone.tap("Open the vote")
    tickets = links(await phone.expect(lambda message: message.file))
    assert "To divide: €12,000\nRule: Median" in phone.messages[-2].text
    assert "See you in May." in (await begin(lab.phone(), tickets[1], "9000 3000")).text
    late = lab.phone()
    await late.open(tickets[0])
    await late.tap("Start")
    await lab.phone().open("club")
    for line, said in [
        ("/status club", "Votes: 1\nOpened it, but did not vote: 1\n\nTickets used: 2 of 4"),
        ("/link club", "Only a ticket"),
        ("/polls", "Your polls"),
        ("/close club", "In the middle of it: 1"),
        ("/close club Final", "Cut off in the middle: 1"),
        ("/close club", "Closed, and final"),
        ("/open club", "stays closed"),
        ("/show club", "fastest first: 2"),
    ]:
        assert said in (await phone.send(line)).text, line
    assert "€9,000 Boats" in (await phone.tap("1")).text
    assert "closed before you finished" in (await late.send("6000 6000")).text
    assert "Unused: 3 to 4" in (await phone.send("/tickets club")).text
    assert links(await phone.expect(lambda message: message.file)) == tickets[2:]
    texts = " ".join(message.text for message in [*seen, *phone.messages])
    assert (RESEARCH_WORDS.findall(texts), "?start=" in texts) == ([], False)


@pytest.mark.parametrize(
    ("typed", "currency", "total"),
    [
        ("12.000", "EUR", 12000),
        ("12 000 €", "EUR", 12000),
        ("1,250.50", "EUR", 1250.5),
        ("99,5", "EUR", 99.5),
        ("750.125", "kwd", 750.125),
        ("1,750.125", "KWD", 1750.125),
        ("12,000", "KWD", 12000),
        ("1 2", "EUR", None),
    ],
)
def test_an_amount_is_read_with_either_mark_or_asked_for_again(typed, currency, total):
    answers = {"purpose": "decision", "total": typed, "currency": currency}
    if total:
        assert poll_so_far(answers).total == total
    else:
        with pytest.raises(Problem, match="just the number"):
            poll_so_far(answers)


async def test_tickets_for_a_poll_under_way_say_who_came_before(lab):
    await lab.open_poll()
    await lab.open_poll("p2 government biennial")
    send = lab.researcher.send
    await begin(lab.phone())
    assert "has no tickets" in (await send("/tickets p1")).text
    assert "from 1 to" in (await send("/tickets p1 0")).text
    assert "begun without a ticket: 1" in (await send("/tickets p1 2")).text
    assert "p1: 3\n" in (await send("/tickets p1 1")).text
    assert "needs a ticket" in (await send("/invite p1 among p2")).text
    assert "?start=" not in (await send("/set p1 quota=5")).text


async def test_a_poll_called_final_is_closed_as_any_other(lab):
    for code in ("p1", "final"):
        await lab.open_poll(f"{code} government biennial")
    state = "SELECT is_open, is_final FROM polls ORDER BY id"
    for line, expected in [
        ("/close p1 final", [(0, 0), (0, 0)]),
        ("/close p1 final final", [(0, 1), (0, 0)]),
    ]:
        await lab.researcher.send(line)
        assert lab.rows(state) == expected
