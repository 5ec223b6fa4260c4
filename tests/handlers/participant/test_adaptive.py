"""Polls whose questions follow from the answers, and one that has none."""

from strategies import create, interview
from tests.support.taking import answer, attentive, begin, careless, finish, read_question, take

POLL = "p1 government adaptive num_pairs=6 probes=0"


def replayed(state):
    orders = iter(state.orders)
    questions, _ = interview(
        create("adaptive", num_pairs=6), state.ideal, state.seed, lambda _: next(orders)
    )
    return tuple(questions)


async def test_each_question_is_stored_before_it_is_seen_and_follows_from_the_answers(lab):
    await lab.open_poll(POLL)
    phone = lab.phone()
    await begin(phone)
    checks = []
    while seen := read_question(phone.last):
        stored = lab.stored()[0].question
        assert [option.years[0] for option in stored.options] == list(seen.options.values())
        checks += [(seen.number, seen.total)] if seen.check else []
        await answer(phone)
        if seen.number == 3:
            await lab.restart()
    [state] = lab.stored()
    assert (state.outcome, checks) == ("completed", [(1, 8), (5, 8)])
    assert state.questions == replayed(state)


async def test_after_back_only_a_changed_answer_replaces_what_followed(lab):
    await lab.open_poll(POLL)
    phone = lab.phone()
    await begin(phone)
    for _ in range(4):
        await answer(phone)
    [before] = lab.stored()
    for choose, kept in ((attentive, 4), (careless, 2)):
        while read_question(phone.last).number > 2:
            await phone.tap("Back")
        await answer(phone, choose)
        assert len(lab.stored()[0].answers) == kept
    await finish(phone)
    [state] = lab.stored()
    assert state.questions == replayed(state)
    assert state.questions[2:4] != before.questions[2:4]
    assert [given.redone for given in state.answers] == [False, True, *[False] * 6]


async def test_a_preview_adapts_and_shows_its_scores(lab):
    await lab.open_poll(POLL)
    phone = lab.researcher
    await phone.send("/preview p1")
    await phone.tap("Start")
    await phone.send("40 30 30")
    await phone.tap("Confirm")
    assert len(await finish(phone)) == 8
    await phone.expect("preferred: ")


async def test_ideal_only_admits_every_ideal_and_asks_nothing_more(lab):
    await lab.open_poll("p1 government ideal_only")
    phone = lab.phone()
    assert "\n\nIt takes about 1 minute." in (await phone.open("p1")).text
    assert await take(phone, budget="100 0 0") == []
    assert [(state.outcome, state.ideal) for state in lab.stored()] == [("completed", (100, 0, 0))]
