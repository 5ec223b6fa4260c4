"""The researcher's own questions, from the poll file to what is stored."""

import re

import pytest

from tests.support.lab import until
from tests.support.taking import attentive, begin, careless, confirm, finish, labels, read_question

POLL = """
code = "p1"
story = "government"
strategy = {name = "single_peaked", num_pairs = 2}
alertness.min_seconds = 0

[[questions]]
name = "tea"
kind = "choice"
text = {en = "Tea?", ru = "Чай?"}
options = [{en = "Yes", ru = "Да"}, {code = "n", en = "No", ru = "Нет"}]

[[questions]]
name = "age"
kind = "number"
text = "How old are you?"
when = "before"
min = 0
accept = [18, 120]

[[questions]]
name = "hard"
kind = "scale"
text = "How hard was it?"
low = "Easy"
required = true

[[questions]]
name = "reason"
kind = "why"

[[questions]]
name = "more"
kind = "text"
text = "Anything else?"
"""

AGE_AND_CHILDREN = """
code = "p1"
story = "government"
strategy.name = "single_peaked"
alertness.min_seconds = 0
questions = [
    {name = "age", kind = "number", text = "How old are you?", when = "before"},
    {name = "children", kind = "number", text = "Children?", when = "before", accept = [0, 9]},
]
"""


@pytest.fixture
async def phone(lab):
    """At the question about age."""
    assert "is open" in (await lab.upload(POLL)).text
    phone = lab.phone()
    await phone.open("p1")
    assert labels(await phone.tap("Start")) == []
    return phone


async def through_the_budgets(phone, choose=attentive):
    await phone.send("٣٤")
    await phone.send("40 30 30")
    await confirm(phone)
    return await finish(phone, choose)


async def test_they_are_asked_in_order_and_the_last_completes_the_participation(lab, phone):
    assert "one number" in (await phone.send("thirty or 40")).text
    assert "lowest possible answer is 0" in (await phone.send("-3")).text
    given = await through_the_budgets(phone)
    assert labels(phone.last) == ["Yes", "No", "Skip"]
    assert "use the buttons" in (await phone.send("sometimes")).text
    scale = await phone.send("yes")
    assert (labels(scale), "1: Easy" in scale.text) == ([*"12345", "↩ Back"], True)
    await phone.tap("Back")
    await phone.tap("No")
    assert "Your answer so far: No" in (await phone.tap("Back")).text
    await phone.tap("Keep it")
    why = await phone.tap("4")
    number, letter = re.search(r"Question (\d): you chose Option (\w)", why.text).groups()
    seen, order = given[int(number) - 1]
    assert (why.file is not None, seen.check, order[0]) == (True, None, letter)
    await phone.send("=1+1 <b>")
    assert lab.stored()[0].outcome == "in_progress"
    assert "You have finished" in (await phone.send("SKIP")).text
    [state] = lab.stored()
    assert (state.outcome, state.own_answers) == (
        "completed",
        {
            "age": 34,
            "tea": "n",
            "hard": 4,
            "reason": "=1+1 <b>",
            "reason_question": int(number),
            "more": None,
        },
    )
    await phone.send("/forget")
    await phone.tap("Yes, erase")
    assert lab.rows("SELECT own_answers, own_messages FROM participations") == [("{}", "{}")]


async def test_an_option_is_stored_by_its_code_in_any_language(lab, phone):
    await through_the_budgets(phone)
    assert labels(await phone.send("/language")) == ["English", "Русский"]
    await phone.tap("Русский")
    await phone.tap("Да")
    assert lab.stored()[0].own_answers["tea"] == "Yes"


async def test_an_answer_outside_accept_screens_out_without_naming_the_rule(lab, phone):
    assert "18" not in (await phone.send("17")).text
    [state] = lab.stored()
    assert (state.outcome, state.reason, state.own_answers) == (
        "screened_out",
        "q_age",
        {"age": 17},
    )


async def test_whoever_failed_alertness_is_not_asked_them(lab, phone):
    await through_the_budgets(phone, careless)
    [state] = lab.stored()
    assert (state.outcome, list(state.own_answers)) == ("failed_alertness", ["age"])


async def test_an_edit_changes_its_own_answer_and_nothing_else(lab, phone):
    await phone.send("34")
    age = phone.sent[-1]
    assert "changed that answer" in (await phone.edit(age, "35")).text
    assert (lab.stored()[0].known, lab.stored()[0].own_answers) == ((), {"age": 35})
    await phone.send("40 30 30")
    await lab.restart()
    phone.react(age)
    for unusable in ("almost 40", "-1", "back"):
        assert "nothing was changed" in (await phone.edit(age, unusable)).text
    await phone.edit(age, "36")
    await confirm(phone)
    await finish(phone)
    await phone.send("yes")
    await phone.edit(phone.sent[-1], "no")
    [state] = lab.stored()
    assert (state.ideal, state.own_answers) == ((40, 30, 30), {"age": 36, "tea": "n"})

    for text in ("4", "skip", "nothing"):
        await phone.send(text)
    assert "cannot change" in (await phone.edit(age, "17")).text
    assert (lab.stored()[0].outcome, lab.stored()[0].own_answers["age"]) == ("completed", 36)


async def test_an_edit_mends_a_refused_answer_and_can_screen_out(lab, phone):
    await phone.send("thirty or 40")
    await phone.edit(phone.sent[-1], "34")
    assert (lab.stored()[0].stage, lab.stored()[0].own_answers) == ("budget", {"age": 34})
    await phone.edit(phone.sent[-1], "17")
    assert (lab.stored()[0].outcome, lab.stored()[0].reason) == ("screened_out", "q_age")


async def test_a_buttons_words_work_on_every_screen_but_a_lone_letter_does_not(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2 display=list")
    phone = lab.phone()
    await phone.open("p1")
    for text in ("русский", "english", "start"):
        await phone.send(text)
    await until(lambda: not lab.rows("SELECT * FROM outbox"))
    for text in ("40 30 30", "confirm", "option a"):
        await phone.send(text)
        await until(lambda: not lab.rows("SELECT * FROM outbox"))
    asked_again = await phone.send("B")
    assert ("Tap the option" in asked_again.text, "Saved" in asked_again.text) == (True, False)
    assert lab.stored()[0].orders == [(0, 1)]


async def test_the_ready_set_survives_stop_and_a_restart(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2 questions=demographics")
    phone = lab.phone()
    assert read_question(await begin(phone))
    await finish(phone)
    await phone.tap("25 to 34")
    await phone.send("/stop")
    await phone.expect("no more messages")
    assert "your own questions: 1" in (await lab.researcher.send("/status p1")).text
    await lab.restart()
    await phone.send("/start")
    for label in ("Start", "Prefer not to say", "High school", "Center"):
        await phone.tap(label)
    assert lab.stored()[0].own_answers == {
        "age_group": "25_34",
        "gender": "prefer_not_to_say",
        "education": "secondary",
        "political_leaning": "center",
    }


async def test_typed_skip_skips_where_the_screen_has_another_way_on(lab):
    asked = '{name = "note", kind = "text", text = "?", when = "before"}, {name = "gender"'
    start = AGE_AND_CHILDREN.partition("questions")[0]
    await lab.upload(f'{start}questions = [{asked}, when = "before"}}]')
    phone = lab.phone()
    await phone.open("p1")
    await phone.tap("Start")
    assert "Skip" not in labels(await phone.send("my note"))
    assert "Skip" not in labels(await phone.tap("Back"))
    await phone.send("skip")
    await phone.send("Skip")
    assert lab.stored()[0].own_answers == {"note": "my note", "gender": None}


async def test_the_second_part_of_an_answer_in_words_does_not_answer_the_next_question(lab):
    asked = ", ".join(f'{{name = "{n}", kind = "text", text = "?", when = "before"}}' for n in "ab")
    await lab.upload(
        f'code = "p1"\nstory = "government"\nquestions = [{asked}]\n'
        'strategy.name = "biennial"\nalertness.min_seconds = 0'
    )
    phone = lab.phone()
    await phone.open("p1")
    await phone.tap("Start")
    lab.sandbox.faults.add("sendMessage", "delay", seconds=0.3)
    phone.send_nowait("one")
    phone.send_nowait("two")
    await phone.expect("added to your previous answer")
    assert lab.stored()[0].own_answers == {"a": "one\n\ntwo"}
    for edit in ("three", "four"):
        await phone.edit(phone.sent[-1], edit)
        assert lab.stored()[0].own_answers == {"a": f"one\n\n{edit}"}


async def test_an_answer_sent_again_while_the_bot_is_slow_does_not_answer_the_next_question(lab):
    await lab.upload(AGE_AND_CHILDREN)
    phone = lab.phone()
    await phone.open("p1")
    await phone.tap("Start")
    lab.sandbox.faults.add("sendMessage", "delay", seconds=0.3)
    phone.send_nowait("34")
    phone.send_nowait("34")
    assert "Children?" in (await phone.expect("was not saved")).text
    await until(lambda: not lab.rows("SELECT * FROM outbox"))
    await phone.send("2")
    [state] = lab.stored()
    assert (state.outcome, state.own_answers) == ("in_progress", {"age": 34, "children": 2})


async def test_a_number_among_words_is_stored_only_once_it_is_confirmed(lab, phone):
    assert "Is 18 your answer?" in (await phone.send("almost 18")).text
    assert "Type a number" in (await phone.tap("Type again")).text
    await phone.send("34 years")
    assert lab.stored()[0].own_answers == {}
    await lab.restart()
    await phone.tap("Yes, 34")
    assert lab.stored()[0].own_answers == {"age": 34}
