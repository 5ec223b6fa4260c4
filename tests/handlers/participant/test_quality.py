"""Alertness, blocks, quotas and the way back to a panel."""

import asyncio

import pytest

from bot.storage import connection
from tests.support.taking import attentive, begin, careless, finish, return_url, take

OUTCOMES = ["completed", "failed_alertness", "screened_out", "declined", "quota_full", "blocked"]


def failing_first(seen):
    return careless(seen) if seen.number == 1 else attentive(seen)


@pytest.mark.parametrize(
    ("words", "choose", "outcome", "answered", "blocked"),
    [
        ("", failing_first, "failed_alertness", 6, True),
        ("on_fail=end", failing_first, "failed_alertness", 1, True),
        ("block=false", careless, "failed_alertness", 6, False),
        ("max_failures=1 on_fail=end", failing_first, "completed", 6, False),
        ("max_failures=1", careless, "failed_alertness", 6, True),
    ],
)
async def test_alertness_rules(lab, words, choose, outcome, answered, blocked):
    await lab.open_poll(f"p1 government single_peaked num_pairs=4 {words}")
    await lab.open_poll("p2 government single_peaked")
    phone = lab.phone()
    given = await take(phone, "p1-id1", choose=choose)
    assert (lab.stored()[0].outcome, len(given)) == (outcome, answered)
    await phone.open("p2")
    await lab.phone().open("p2-id1")
    assert [s.outcome for s in lab.stored("p2")] == ["blocked" if blocked else "in_progress"] * 2


async def test_researchers_block_and_unblock(lab):
    await lab.open_poll()
    await lab.open_poll("p2 government single_peaked")
    phone = lab.phone()
    await take(phone, "p1-id1", choose=careless)
    [(code,)] = lab.rows("SELECT code FROM people WHERE telegram_id = ?", phone.user_id)
    assert "new panel id" in (await lab.researcher.send("/block <id2>")).text
    listing = (await lab.researcher.send("/blocked")).text
    assert f"{code} id1" in listing
    assert "failed alertness in p1" in listing
    assert "<id2>" in listing
    assert "not available" in (await phone.open("p2")).text
    await lab.researcher.send("/unblock id1 <id2>")
    assert "Nobody" in (await lab.researcher.send("/blocked")).text
    assert "government" in (await phone.open("p2")).text
    await lab.researcher.send(f"/block {code}")
    assert "not available" in (await phone.tap("Start")).text
    assert "not available" in (await lab.phone().open("p2-id1")).text


async def test_whoever_began_may_finish_past_the_quota_and_researchers_hear_once(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2 quota=2 reserve_minutes=0")
    phones, hesitant = [lab.phone() for _ in range(3)], lab.phone()
    await hesitant.open("p1")
    await asyncio.gather(*map(begin, phones))
    await asyncio.gather(*map(finish, phones))
    await hesitant.tap("Start")
    await lab.phone().open("p1")
    assert [s.outcome for s in lab.stored()] == ["quota_full", *["completed"] * 3, "quota_full"]
    await lab.researcher.send("/set p1 quota=4")
    assert sum("filled its quota" in message.text for message in lab.researcher.messages) == 1
    await take(hesitant)
    assert lab.stored()[0].outcome == "completed"


async def test_every_ending_has_its_own_way_back(lab):
    ways = " ".join(
        f"{outcome}.url=https://p.example/{n}?id={{panel_id}}&s={{outcome}} {outcome}.code=Code{n}"
        for n, outcome in enumerate(OUTCOMES)
    )
    await lab.open_poll(f"p1 government single_peaked num_pairs=2 quota=1 {ways}")
    await lab.researcher.send("/block a-blocked")
    phones = {outcome: lab.phone() for outcome in OUTCOMES}
    await take(phones["failed_alertness"], "p1-a-failed_alertness", choose=careless)
    await begin(phones["screened_out"], "p1-a-screened_out", "100 0 0")
    await phones["declined"].open("p1-a-declined")
    await phones["declined"].tap("No thanks")
    await take(phones["completed"], "p1-a-completed")
    for outcome in ("quota_full", "blocked"):
        await phones[outcome].open(f"p1-a-{outcome}")
    for n, (outcome, phone) in enumerate(phones.items()):
        assert return_url(phone.last) == f"https://p.example/{n}?id=a-{outcome}&s={outcome}"
        assert f"Code{n}" in phone.last.text
    assert {s.panel_id: s.outcome for s in lab.stored()} == {f"a-{o}": o for o in OUTCOMES}
    await lab.researcher.send("/close p1")
    assert return_url(await lab.phone().open("p1-z")) == "https://p.example/4?id=z&s=quota_full"


async def test_a_panel_id_serves_one_account_even_in_a_race(lab):
    await lab.open_poll("p1 government single_peaked require_id=true")
    assert "personal link" in (await lab.phone().open("p1")).text
    replies = await asyncio.gather(*(lab.phone().open("p1-Same") for _ in range(5)))
    assert sum("already used" in reply.text for reply in replies) == 4
    assert [state.panel_id for state in lab.stored()] == ["Same"]


async def test_the_latest_panel_id_counts_until_start_and_another_is_explained(lab):
    await lab.open_poll("p1 government single_peaked")
    phone = lab.phone()
    await lab.phone().open("p1-theirs")
    for payload in ("p1", "p1-PANELID", "p1-mine", "p1"):
        assert "⚠" not in (await phone.open(payload)).text
    assert "already used" in (await phone.open("p1-theirs")).text
    await phone.tap("Start")
    assert "another personal link" in (await phone.open("p1-spouse")).text
    assert [state.panel_id for state in lab.stored()] == ["theirs", "mine"]


async def test_a_panel_id_that_comes_late_dodges_no_block(lab):
    await lab.open_poll()
    await lab.open_poll("p2 government single_peaked")
    await lab.researcher.send("/block bad, worse")
    sly, careless_one = lab.phone(), lab.phone()
    await begin(sly)
    assert "cannot be used" in (await sly.open("p1-bad")).text
    await take(careless_one, choose=careless)
    await careless_one.open("p1-late")
    assert [state.panel_id for state in lab.stored()] == [None, "late"]
    assert "not available" in (await lab.phone().open("p2-late")).text


async def test_a_return_url_needs_the_id_that_it_asks_for(lab):
    await lab.open_poll("p1 government biennial declined.url=https://p.example/?u={userID}")
    urls = []
    for payload in ("p1", "p1-U3"):
        phone = lab.phone()
        await phone.open(payload)
        urls += [button.url for button in (await phone.tap("No thanks")).buttons if button.url]
    assert urls == ["https://p.example/?u=U3"]


async def test_whoever_began_and_stopped_may_finish_a_closed_poll_once_it_has_room(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2 quota=1 reserve_minutes=0")
    phone = lab.phone()
    await begin(phone)
    await phone.send("/stop")
    await take(lab.phone())
    await lab.researcher.send("/close p1")
    assert "has all the participants" in (await phone.send("/start")).text
    await lab.researcher.send("/set p1 quota=2")
    await phone.send("/start")
    await phone.tap("Start")
    await finish(phone)
    assert [state.outcome for state in lab.stored()] == ["completed"] * 2


def fall_silent(lab, minutes):
    with connection.writing(lab.database) as db:
        db.execute("UPDATE participations SET active_at = active_at - ?", (60 * minutes,))


async def test_starting_holds_a_place_so_that_a_rush_cannot_overshoot(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2 quota=5")
    phones = [lab.phone() for _ in range(30)]
    await asyncio.gather(*(phone.open("p1") for phone in phones))
    replies = await asyncio.gather(*(phone.tap("Start") for phone in phones))
    assert sum("Your ideal budget" in reply.text for reply in replies) == 5
    assert sum(state.outcome == "quota_full" for state in lab.stored()) == 25


async def test_a_hold_outlasts_stop_and_lapses_with_silence(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2 quota=1")
    holder, second = lab.phone(), lab.phone()
    await begin(holder)
    await holder.send("/stop")
    fall_silent(lab, 29)
    assert "try again later" in (await second.open("p1")).text
    fall_silent(lab, 2)
    await take(second)
    await holder.open("p1")
    assert [state.outcome for state in lab.stored()] == ["quota_full", "completed"]


async def test_whoever_a_full_arm_turns_away_takes_another_with_room(lab):
    for code, story in (("gov", "government"), ("city", "municipal")):
        await lab.open_poll(f"{code} {story} single_peaked num_pairs=2 quota=1")
    await lab.researcher.send("/split both gov city")
    phones = [lab.phone() for _ in range(4)]
    titles = [(await phone.open("both")).text.partition("\n")[0] for phone in phones]
    first, second = (phone for phone, title in zip(phones, titles, strict=True) if "city" in title)
    await first.tap("Start")
    assert "The government's budget" in (await second.tap("Start")).text
    assert "Defense" in (await second.tap("Start")).text
    late = next(phone for phone in phones if phone not in (first, second))
    assert "try again later" in (await late.tap("Start")).text
    await lab.researcher.send("/set city quota=2")
    assert "Your city's budget" in (await late.open("both")).text
    counts = "SELECT code, outcome, count FROM tallies JOIN polls ON id = poll_id WHERE count"
    assert sorted(lab.rows(counts)) == [("city", "in_progress", 2), ("gov", "in_progress", 2)]


async def test_so_does_whoever_was_assigned_to_an_arm_that_closes(lab):
    for code, story in (("gov", "government"), ("city", "municipal")):
        await lab.open_poll(f"{code} {story} single_peaked")
    await lab.researcher.send("/split both gov city")
    phone = lab.phone()
    assigned = "city" if "city" in (await phone.open("both")).text else "gov"
    await lab.researcher.send(f"/close {assigned}")
    assert "has room for you" in (await phone.tap("Start")).text
    assert lab.stored(assigned) == []
