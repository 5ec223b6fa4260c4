"""A participant's way through a poll, over HTTP against the real bot."""

from dataclasses import replace

import pytest

from bot.survey.state import LETTERS
from tests.support.lab import until
from tests.support.taking import (
    answer,
    attentive,
    begin,
    careless,
    finish,
    labels,
    read_question,
    take,
)

POLLS = [
    "model_comparison models=kl,l1",
    "model_comparison models=l2,leontief issues=5 normalization=linear",
    "star_shaped",
    "star_shaped_preference_test_rounded issues=4",
    "single_peaked issues=2",
    "peak_linear",
    "issue_symmetry",
    "sign_symmetry issues=4",
    "identical_issues",
    "issue_weights",
    "issue_weights issues=5",
    "issue_weights issues=4 display=list",
    "biennial display=list",
    "sign_weights",
    "biennial",
    "triangle issues=4",
]
IDEALS = {"2": "60 40", "3": "40 30 30", "4": "40 20 20 20", "5": "30 20 20 20 10"}


def letters(order):
    return "".join(LETTERS[index] for index in order)


@pytest.mark.parametrize("line", POLLS)
async def test_what_is_stored_is_what_was_seen_and_tapped(lab, line):
    await lab.open_poll(f"p1 government {line}")
    phone = lab.phone()
    ideal = IDEALS[line.partition("issues=")[2][:1] or "3"]
    given = await take(phone, budget=ideal)
    [state] = lab.stored()
    assert state.outcome == "completed"
    assert "You have finished" in phone.last.text
    assert [letters(order) for order in state.orders] == [order for _, order in given]
    assert [
        {LETTERS[n]: sum(option.years, ()) for n, option in enumerate(question.options)}
        for question in state.questions
    ] == [seen.options for seen, _ in given]
    assert sum(seen.check is not None for seen, _ in given) == 2
    assert {answer.display for answer in state.answers} == {"list" if "list" in line else "card"}
    await until(lambda: len(phone.messages) == 3)  # the story, the request and the ending


async def test_the_first_screen_tells_story_length_and_what_is_stored(lab):
    await lab.open_poll()
    screen = await lab.phone().open("P1")
    for text in ("government's budget", "Defense", "6 questions", "minutes", "/privacy"):
        assert text in screen.text
    assert labels(screen) == ["Start", "No thanks", "🌐 Change the language"]


async def test_one_button_leads_to_the_languages_of_its_own_poll(lab):
    await lab.open_poll("p1 government single_peaked languages=en,de,es,fr,he")
    await lab.open_poll("p2 government single_peaked languages=en,de,es,fr")
    phone = lab.phone()
    first = await phone.open("p1")
    assert labels(await phone.open("p2"))[2:] == ["Deutsch", "Español", "Français"]
    listed = await phone.tap("Change the language", first)
    assert labels(listed) == ["English", "Deutsch", "Español", "Français", "עברית"]
    german = await phone.tap("Deutsch", listed)
    assert (german.id, labels(german)[0]) == (first.id, "Starten")


async def test_an_unsuitable_ideal_ends_without_naming_the_rule(lab):
    await lab.open_poll()
    ending = await begin(lab.phone(), budget="100 0 0")
    assert ending.text == "Thank you!\nThis poll has no more questions for you."
    [state] = lab.stored()
    assert (state.outcome, state.reason) == ("screened_out", "one_funded_issue")


async def test_triangle_screens_out_whoever_balances_the_years(lab):
    await lab.open_poll("p1 government triangle")
    given = await take(lab.phone(), choose=lambda s: attentive(s) if s.check else careless(s))
    [state] = lab.stored()
    assert (len(given), state.outcome, state.reason) == (2, "screened_out", "balances_years")


async def test_back_redoes_the_previous_question(lab):
    await lab.open_poll()
    phone = lab.phone()
    assert labels(await begin(phone)) == ["Option A", "Option B", "❓ What do I do?"]
    seen, (chosen, _) = await answer(phone, careless)
    assert not phone.toast
    assert read_question(await phone.tap("Back")) == seen
    assert f"Your answer so far: Option {chosen}" in phone.last.text
    assert [label for label in labels(phone.last) if "✓" in label] == [f"✓ Option {chosen}"]
    await finish(phone)
    [state] = lab.stored()
    assert state.outcome == "completed"
    assert [given.redone for given in state.answers] == [True] + [False] * 5


async def test_back_steps_through_a_ranking_whose_options_keep_their_letters(lab):
    await lab.open_poll("p1 government issue_weights display=list")
    phone = lab.phone()
    whole = read_question(await begin(phone))
    rest = await phone.tap("Option C")
    assert read_question(rest).options == {letter: whole.options[letter] for letter in "AB"}
    assert list(read_question(await phone.tap("Option B")).options) == ["C", "B", "A"]
    assert (await phone.tap("Back")).text == rest.text
    assert list(read_question(await phone.tap("Option A")).options) == ["C", "A", "B"]
    assert lab.stored()[0].answers == ()
    await phone.tap("Confirm")
    assert lab.stored()[0].orders == [(2, 0, 1)]
    assert read_question(await phone.tap("Back")) == whole


async def test_a_double_tap_counts_once(lab):
    await lab.open_poll()
    phone = lab.phone()
    question = await begin(phone)
    phone.tap_nowait("Option A", question)
    await phone.tap("Option B", question)
    assert read_question(await phone.expect("Question 2")).number == 2
    assert lab.stored()[0].orders == [(0, 1)]


async def test_made_up_and_borrowed_buttons_change_nothing(lab):
    await lab.open_poll()
    phone, other = lab.phone(), lab.phone()
    theirs = (await begin(other)).buttons[0].data
    question = await begin(phone)

    def stored():
        return [
            replace(state, active_at=None, queued_at=None, shown_at=None, shown_in=None)
            for state in lab.stored()
        ]

    before = stored()
    own, seen = question.buttons[0].data, read_question(question)
    for data in (
        *(theirs, own[:-1] + "7", own.replace("pick", "confirm"), own.replace("pick", "back")),
        *(
            "s:9:9:pick:0",
            "x",
            "resume:1",
            "forget:",
            "invitable:yes:2",
            "/close p1",
            "s:" + "9" * 60,
        ),
    ):
        assert read_question(await phone.press(data)) == seen
    assert stored() == before


async def test_whoever_declined_may_come_back(lab):
    await lab.open_poll()
    phone = lab.phone()
    await phone.open("p1")
    await phone.tap("No thanks")
    assert lab.stored()[0].outcome == "declined"
    await phone.tap("Take part after all")
    await phone.tap("No thanks")
    await take(phone)
    assert [state.outcome for state in lab.stored()] == ["completed"]


async def test_comments_add_up(lab):
    await lab.open_poll()
    phone = lab.phone()
    await take(phone)
    for text in ("<i>fine</i>", "'); DROP TABLE answers; --"):
        await phone.tap("Add a comment")
        assert "comment is saved" in (await phone.send(text)).text
    assert lab.stored()[0].comment == "<i>fine</i>\n\n'); DROP TABLE answers; --"
