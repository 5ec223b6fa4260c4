"""/stop, /forget and what is never kept."""

import aiohttp

from tests.support.lab import free_port, running_lab
from tests.support.taking import answer, begin, finish, read_question, take


def on_disk(lab):
    found = lab.database.parent.rglob("bot*")
    return b"".join(path.read_bytes() for path in found if path.is_file())


async def test_no_name_is_kept(lab):
    await lab.open_poll()
    phone = lab.phone()
    await take(phone)
    assert b"40 30 30" in on_disk(lab)
    for name in (phone.first_name, phone.last_name, "zquill"):
        assert name.encode() not in on_disk(lab)


async def test_stop_leaves_the_poll_and_start_returns_to_the_same_question(lab):
    await lab.open_poll()
    phone = lab.phone()
    await begin(phone)
    await answer(phone)
    question = phone.last
    await phone.send("/stop")
    await phone.expect("no more messages")
    await phone.tap("Option A", question)
    assert [(state.outcome, len(state.answers)) for state in lab.stored()] == [("declined", 1)]
    await phone.send("/start")
    assert read_question(await phone.tap("Start")) == read_question(question)
    await finish(phone)
    assert lab.stored()[0].outcome == "completed"


async def test_forget_erases_everything_but_the_bar_to_a_second_time(lab):
    await lab.open_poll()
    phone, other = lab.phone(), lab.phone()
    await begin(other, budget="100 0 0")  # gets no questions, which might hold the same numbers
    await take(phone, "p1-panel77", "defense 45 education 35 health 20")
    await phone.tap("Add a comment")
    await phone.send("a secret remark")
    await phone.send("/forget")
    await phone.tap("No, keep")
    assert len(lab.stored()) == 2
    await phone.send("/forget")
    assert "erased" in (await phone.tap("Yes, erase")).text
    assert "cannot be taken twice" in (await phone.open("p1")).text
    assert "already used" in (await lab.phone().open("p1-panel77")).text
    assert [state.ideal for state in lab.stored()] == [(100, 0, 0)]
    assert lab.rows("SELECT * FROM answers") == []
    assert "Erased by /forget: 1" in (await lab.researcher.send("/status p1")).text
    await lab.stop()
    for trace in (b"secret remark", b"defense 45", b"[45,35,20]"):
        assert trace not in on_disk(lab)


async def test_an_old_erase_button_spares_what_was_answered_since(lab):
    await lab.open_poll()
    phone = lab.phone()
    asked = await phone.send("/forget")
    await take(phone)
    await phone.tap("Yes, erase", asked)
    assert len(lab.stored()[0].answers) == 6


async def test_whoever_is_forgotten_before_beginning_may_still_take_part(lab):
    await lab.open_poll()
    phone = lab.phone()
    await phone.open("p1")
    await phone.send("/forget")
    await phone.tap("Yes, erase")
    assert lab.stored() == []
    await take(phone)
    assert [state.outcome for state in lab.stored()] == ["completed"]
    assert lab.rows("SELECT outcome, count FROM tallies WHERE count") == [("completed", 1)]


async def test_a_passer_by_is_forgotten_whole(lab):
    phone = lab.phone()
    assert "prevents a second participation" in (await phone.send("/privacy")).text
    await phone.send("/forget")
    await phone.tap("Yes, erase")
    assert lab.rows("SELECT * FROM people") == []


async def test_forget_erases_what_the_panel_sent(tmp_path):
    async with running_lab(tmp_path, port=free_port()) as lab, aiohttp.ClientSession() as web:
        await lab.open_poll()
        address = f"{lab.settings.web_url}/p/p1?userID=u1&town=Quillborough"
        async with web.get(address, allow_redirects=False) as visit:
            phone = lab.phone()
            await take(phone, visit.headers["Location"])
        assert lab.stored()[0].parameters["town"] == "Quillborough"
        await phone.send("/forget")
        await phone.tap("Yes, erase")
    assert b"Quillborough" not in on_disk(lab)


async def test_a_double_tap_on_erase_leaves_its_confirmation_standing(lab):
    await lab.open_poll()
    phone = lab.phone()
    await take(phone)
    asked = await phone.send("/forget")
    await phone.tap("Yes, erase", asked)
    await phone.acknowledged(phone.tap_nowait("Yes, erase", asked))
    await phone.send("/help")
    assert "are erased" in phone.messages[-2].text
