"""/pay."""

from bot.survey.state import Outcome
from tests.support.answers import fill, person, wins
from tests.support.taking import take

POLL = "p1 government single_peaked"


def came(panel_id, **facts):
    return person(wins("near", 9), panel_id=panel_id, **facts)


def copyable(message):
    spans = [(x.offset, x.offset + x.length) for x in message.entities if x.type == "code"]
    return [message.text[start:end] for start, end in spans]


async def test_each_outcome_has_a_list_to_copy(lab):
    failed, screened = Outcome.FAILED_ALERTNESS, Outcome.SCREENED_OUT
    people = [came("f1", outcome=failed), came("<b>"), came("x1", excluded=""), came("007")]
    fill(lab.database, POLL, [*people, came(None), came("s1", outcome=screened)])
    reply = await lab.researcher.send("/pay p1")
    assert copyable(reply) == ["<b>\n007", "x1", "f1", "s1"]
    assert "Completed: 2" in reply.text and "in no list: 1" in reply.text


async def test_a_long_list_comes_whole_as_a_file(lab):
    ids = [f"{number:024x}" for number in range(45)]
    fill(lab.database, POLL, map(came, ids))
    fill(lab.database, "p2 government single_peaked", [came(ids[0])])
    assert "owed for each: 1" in (await lab.researcher.send("/pay all")).text
    file = (await lab.researcher.expect(lambda message: message.file)).file
    assert (file.name, file.data.decode().splitlines()) == ("all-completed.txt", ids)


async def test_whoever_erased_their_answers_is_still_paid_but_a_preview_is_not(lab):
    await lab.open_poll(f"{POLL} num_pairs=2")
    await take(phone := lab.phone(), "p1-U7")
    await phone.send("/forget")
    await phone.tap("Yes")
    await lab.researcher.send("/preview p1")
    assert copyable(await lab.researcher.send("/pay p1")) == ["U7"]
