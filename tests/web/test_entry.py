"""The web entry, and the panel recipes in the manual, followed from link to return."""

import re
import time
import tomllib
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import aiohttp
import pytest
from yarl import URL

from bot.storage import connection
from bot.storage.records import web_entries
from tests.support.lab import free_port, running_lab
from tests.support.taking import begin, careless, labels, return_url, take

MANUAL = (Path(__file__).parents[2] / "docs/panels.md").read_text(encoding="utf-8")


@pytest.fixture
async def lab(tmp_path):
    async with running_lab(tmp_path, port=free_port()) as lab:
        yield lab


async def visit(lab, path):
    async with aiohttp.ClientSession(lab.settings.web_url) as web:
        response = await web.get(path, allow_redirects=False)
        return response.status, response.headers.get("Location") or await response.text()


async def recipe(lab, panel):
    """Open the recipe's poll, and return the link that it gives the panel."""
    section = MANUAL.split(f"### {panel}\n")[1]
    file, link = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)[:2]
    assert "is open" in (await lab.upload(file)).text
    await lab.researcher.send(f"/set {tomllib.loads(file)['code']} min_seconds=0")
    return (
        link.strip().replace("YOUR_BOT", lab.sandbox.username).removeprefix("https://polls.example")
    )


async def test_panel4all(lab):
    link = await recipe(lab, "Panel4All")
    ways = {
        "finish": take,
        "attentionfilter": lambda phone, link: take(phone, link, choose=careless),
        "filterout": lambda phone, link: begin(phone, link, "100 0 0"),
    }
    for n, (status, way) in enumerate(ways.items()):
        phone, user, survey = lab.phone(), str(n) * 32, "s" * 32
        _, telegram = await visit(lab, f"{link}?userID={user}&surveyID={survey}")
        await way(phone, telegram)
        query = parse_qs(urlsplit(return_url(phone.last)).query)
        assert query == {"userID": [user], "surveyID": [survey], "status": [status]}


async def test_prolific(lab):
    link, phone = await recipe(lab, "Prolific"), lab.phone()
    await take(phone, link.replace("{{%PROLIFIC_PID%}}", "5f" * 12))
    assert return_url(phone.last).endswith("?cc=C1A2B3")
    assert "C1A2B3" in phone.last.text
    assert lab.stored("prolific1")[0].panel_id == "5f" * 12


async def test_sona(lab):
    link, phone = await recipe(lab, "SONA"), lab.phone()
    await take(phone, link.replace("%SURVEY_CODE%", "04217"))
    assert return_url(phone.last).endswith("&survey_code=04217")


async def test_the_papers_link_form_and_values_that_need_encoding(lab):
    await lab.open_poll(
        "114 government biennial declined.url=https://p.example/?u={panel_id}&q={Q}"
    )
    phone = lab.phone()
    _, link = await visit(
        lab, "/take-survey/?userID=a%26b%3D1&surveyID=7&internalID=114&q=%D7%90+/%23"
    )
    assert len(parse_qs(urlsplit(link).query)["start"][0]) <= 64
    await phone.open(link)
    ending = await phone.tap("No thanks")
    assert return_url(ending) == "https://p.example/?u=a%26b%3D1&q=%D7%90%20%2F%23"
    assert lab.stored("114")[0].parameters == {
        "userID": "a&b=1",
        "surveyID": "7",
        "internalID": "114",
        "q": "א /#",
    }


async def test_a_token_belongs_to_the_first_account_that_brings_it(lab):
    await lab.open_poll("p1 government biennial id_parameter=who")
    _, link = await visit(lab, "/p/P1?userID=no&WHO=yes")
    phone = lab.phone()
    assert "Start" in labels(await phone.open(link))
    assert "already used" in (await lab.phone().open(link)).text
    assert "Start" in labels(await phone.open(link))
    assert "expired" in (await phone.open("-0000")).text
    assert [state.panel_id for state in lab.stored()] == ["yes"]


async def test_a_faulty_link_is_explained_and_stores_nothing(lab):
    way = "completed.url=https://p.example/?s={SURVEY}"
    await lab.open_poll(f"p1 government biennial require_id=true {way}")
    for path, status, said in [
        ("/p/nope?userID=1", 404, "unknown"),
        ("/p/p1", 400, "lacks your panel id"),
        ("/take-survey/?userID=1", 400, "internalID=CODE"),
        ("/p/p1?userID=1&userid=2", 400, "twice"),
        ("/p/p1?userID=" + "x" * 201, 400, "200 bytes"),
        ("/p/p1?userID=a%0Ab", 400, "must be text"),
        ("/p/p1?userID=undefined", 400, "lacks your panel id"),
        ("/p/p1?" + "&".join(f"a{n}=1" for n in range(21)), 400, "at most 20"),
        ("/p/p1?userID=1&Survey=" + "x" * 201, 400, "200 bytes"),
    ]:
        answer = await visit(lab, path)
        assert (answer[0], said in answer[1]) == (status, True), path
    assert lab.rows("SELECT * FROM entries") == []
    status = (await lab.researcher.send("/status p1")).text
    assert "Turned away\nno panel id, or an unfilled placeholder: 2\na faulty link: 5\n" in status
    assert "whole bot\na faulty link: 1\nan unknown code: 1\n" in status


async def test_a_long_value_that_the_poll_does_not_need_is_dropped(lab):
    await lab.open_poll("p1 government biennial require_id=true")
    await lab.phone().open((await visit(lab, f"/p/p1?PROLIFIC_PID=a&token={'x' * 700}"))[1])
    await lab.phone().send(f"{lab.settings.web_url}/p/p1?token={'x' * 3000}&PROLIFIC_PID=b")
    assert [state.parameters for state in lab.stored()] == [{"PROLIFIC_PID": id} for id in "ab"]


async def test_ids_that_are_not_utf8_stay_apart_and_go_back_as_they_came(lab):
    await lab.open_poll("p1 government biennial declined.url=https://p.example/?u={userID}")
    for id in ("%E0%E1", "%E2%E3"):
        phone = lab.phone()
        await phone.open((await visit(lab, URL(f"/p/p1?a[]=1&userID={id}", encoded=True)))[1])
        assert return_url(await phone.tap("No thanks")) == f"https://p.example/?u={id}"


async def test_a_pasted_address_follows_the_same_rules(lab):
    await lab.open_poll("p1 government biennial require_id=true")
    for query in (
        "userID=%E4",
        "userID=%E5",
        "a[]=1?userID=xא",
        "userID=xב.",
        "RID=[%RID%]",
        "a=%0A",
    ):
        await lab.phone().send(f"{lab.settings.web_url}/p/p1?{query}")
    assert [state.panel_id for state in lab.stored()] == ["%E4", "%E5", "xא", "xב"]
    status = (await lab.researcher.send("/status p1")).text
    assert "placeholder: 1\na faulty link: 1" in status


async def test_an_expired_link_is_counted_at_its_poll(lab):
    await lab.open_poll("p1 government biennial")
    _, link = await visit(lab, "/p/p1?userID=1")
    with connection.writing(lab.database) as db:
        web_entries.prune(db, time.time() + web_entries.KEEP_SECONDS + 1)
    assert "expired" in (await lab.phone().open(link)).text
    assert "Turned away\nan expired link: 1" in (await lab.researcher.send("/status p1")).text


async def test_the_return_goes_to_the_panels_latest_visit(lab):
    way = "completed.url=https://p.example/?u={userID}&s={surveyID}"
    await lab.open_poll(f"p1 government single_peaked num_pairs=2 {way}")
    phone = lab.phone()
    for query in (
        "utm=x&fbclid=" + "x" * 300,
        "userID=U&surveyID=1",
        "userID=U&surveyID=2",
        "utm=y",
    ):
        await phone.open((await visit(lab, f"/p/p1?{query}"))[1])
    await take(phone)
    ending = await phone.open((await visit(lab, "/p/p1?userID=U&surveyID=3"))[1])
    assert return_url(ending) == "https://p.example/?u=U&s=2"


async def test_a_visit_that_cannot_be_stored_is_asked_to_reload(lab, monkeypatch):
    await lab.open_poll()
    with monkeypatch.context() as patch, connection.writing(lab.database):
        patch.setattr("bot.web.entry.STORE_SECONDS", 0.05)
        status, said = await visit(lab, "/p/p1")
    assert (status, "Reload this page" in said) == (503, True)
    assert (await visit(lab, "/p/p1"))[0] == 302
