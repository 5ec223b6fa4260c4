"""A participant is told the story and the task, and no stray tap lands on another button."""

from dataclasses import replace

import pytest

from bot.markup import without_tags
from bot.polls.reading.one_line import poll_from_arguments
from bot.survey.state import CHOOSING_STAGES, Stage
from locales import get_translator, languages
from tests.support.machine import screen_of, walk
from tests.support.taking import answer, begin, confirm, finish, labels, read_question

INTRODUCED = "p1 municipal single_peaked num_pairs=2 introduction=true"
SHAPES = ["single_peaked", "issue_weights", "biennial"]


def choosing(strategy, language="en", words=()):
    poll = poll_from_arguments("p1", "government", strategy, words)
    return poll, [s for s in walk(poll, language, "40 30 30") if s.stage in CHOOSING_STAGES]


async def to_confirmation(lab, line=INTRODUCED):
    await lab.open_poll(line)
    phone = lab.phone()
    await phone.open("p1")
    await phone.tap("Start")
    await phone.send("40 30 30")
    return phone


async def test_the_story_and_the_consent_stay_in_the_chat_and_the_request_names_the_story(lab):
    await lab.open_poll('p1 municipal single_peaked consent="A study by the school board."')
    phone = lab.phone()
    agreed = (await phone.open("p1")).text
    await phone.tap("Start")
    story, request = phone.messages
    assert (story.text, story.buttons, "school board" in agreed) == (agreed, (), True)
    assert request.text.startswith("Your city's budget\n")


async def test_the_introduction_and_the_practice_come_once_and_leave_nothing_stored(lab):
    phone = await to_confirmation(lab)
    introduction = await phone.tap("Confirm")
    for said in ("even if you like neither", "attention", "keyboard"):
        assert said in introduction.text
    assert labels(introduction) == ["Begin"]
    practice = await phone.tap("Begin")
    assert ("Practice" in practice.text, read_question(practice)) == (True, None)
    first = await phone.tap("Option B")
    assert (read_question(first).number, "practice is over" in first.text) == (1, True)
    assert lab.stored()[0].answers == ()
    await answer(phone)
    assert read_question(await phone.tap("Back")).number == 1
    given = await finish(phone)
    [state] = lab.stored()
    assert (state.outcome, len(given), len(state.questions)) == ("completed", 4, 4)


async def test_a_new_poll_has_an_introduction_unless_it_has_no_questions(lab):
    await lab.researcher.send("/newpoll p1 government ideal_only")
    assert "introduction = true" in (await lab.researcher.send("/file p1")).file.data.decode()
    assert "You have finished" in (await begin(lab.phone())).text


async def test_a_double_tap_on_confirm_does_not_skip_the_introduction(lab):
    phone = await to_confirmation(lab, f"{INTRODUCED} min_seconds=60")
    await phone.tap("Confirm")
    phone.tap_nowait("Begin")
    assert "Please read it" in await phone.acknowledged()
    assert lab.stored()[0].stage == "introduction"


@pytest.mark.parametrize("strategy", SHAPES)
def test_the_practice_has_the_polls_shape_and_never_offers_the_ideal(strategy):
    _, (practice, *_) = choosing(strategy)
    like = practice.questions[0]
    assert [len(o.years) for o in practice.question.options] == [len(o.years) for o in like.options]
    for seed in range(100):
        plans = [option.years for option in replace(practice, seed=seed).question.options]
        assert len(set(plans)) == len(plans)
        assert all(sum(year) == 100 and year != practice.ideal for plan in plans for year in plan)


@pytest.mark.parametrize("text", ["What do you mean?", "neither", "A", "50 30 20"])
async def test_any_text_at_a_question_gets_the_task_and_the_question_again(lab, text):
    await lab.open_poll()
    phone = lab.phone()
    seen = read_question(await begin(phone))
    reply = await phone.send(text)
    assert "Tap the option that you prefer, even if you like neither." in reply.text
    assert "attention" not in reply.text  # the others in this poll were not told either
    assert (read_question(reply), lab.stored()[0].answers) == (seen, ())


async def test_text_switches_a_person_between_cards_and_lists_and_the_export_follows(lab):
    phone = await to_confirmation(lab)
    await phone.tap("Confirm")
    as_in_0_3_0 = f"text:yes:{lab.stored()[0].id}"
    assert "now come as text" in (await phone.press(as_in_0_3_0)).text
    assert (await phone.tap("Begin")).file is None
    await phone.tap("Option A")
    await answer(phone)
    seen = read_question(phone.last)
    card = await phone.send("/text")
    assert (card.file is not None, read_question(card)) == (True, seen)
    await answer(phone)
    assert (await phone.send("/text")).file is None
    await finish(phone)
    assert [a.display for a in lab.stored()[0].answers] == ["list", "card", "list", "list"]
    await lab.open_poll("p2 government single_peaked")
    assert (await begin(phone, "p2")).file is None


async def test_text_cannot_give_cards_in_a_poll_of_lists(lab):
    phone = await to_confirmation(lab, f"{INTRODUCED} display=list")
    assert (await confirm(phone)).file is None
    assert "always come as text" in (await phone.send("/text")).text


async def test_no_toast_comes_with_a_card(lab):
    await lab.open_poll("p1 government issue_weights")
    phone = lab.phone()
    old = (await begin(phone)).buttons[0].data
    toasts = []
    for tap in (phone.tap("Option A"), phone.tap("A"), phone.press(old), phone.tap("Option B")):
        await tap
        toasts.append(phone.toast)
    await phone.tap("Confirm")
    assert ([*toasts, phone.toast], lab.stored()[0].orders) == ([""] * 5, [(0, 1, 2)])


@pytest.mark.parametrize("strategy", SHAPES)
@pytest.mark.parametrize("display", ["card", "list"])
def test_every_question_has_its_options_in_the_same_row_and_places(strategy, display):
    poll, states = choosing(strategy, words=[f"display={display}"])
    for state in states:
        options, _ = screen_of(poll, state).buttons
        assert [button.label[-1] for button in options] == list("ABC"[: len(options)])


def test_a_ranking_keeps_its_picture_and_shows_the_places_on_its_buttons():
    poll, states = choosing("issue_weights", words=["introduction=false"])
    steps = [screen_of(poll, state) for state in states[:4]]
    assert steps[0].card == steps[1].card == steps[2].card != steps[3].card
    assert [[b.label.replace("\ufe0f\u20e3", "") for b in s.buttons[0]] for s in steps[:3]] == [
        ["Option A", "Option B", "Option C"],
        ["1 A", "Option B", "Option C"],
        ["1 A", "2 B", "3 C"],
    ]


@pytest.mark.parametrize("language", languages())
def test_two_year_options_are_explained_until_the_first_answer(language):
    poll, states = choosing("biennial", language)
    said = get_translator(language).gettext(
        "Each option is two budgets: this year's and next year's."
    )
    screens = [screen_of(poll, state) for state in states]
    expected = [True, True] + [False] * (len(states) - 2)  # the practice, and the first question
    assert [said in screen.html for screen in screens] == expected
    assert [said in screen.caption.partition("</blockquote>")[2] for screen in screens] == expected


def test_the_card_names_the_story_and_the_question_and_its_quote_opens_with_no_share():
    poll, (practice, first, second, *_) = choosing("single_peaked")
    assert (practice.stage, first.stage) == (Stage.PRACTICE, Stage.QUESTION)
    screens = [screen_of(poll, state) for state in (practice, first, second)]
    assert [(s.card.title, s.card.progress) for s in screens] == [
        ("The government's budget", number) for number in ("Practice", "1 of 12", "2 of 12")
    ]
    lines = without_tags(screens[2].caption).split("\n")
    assert lines[:3] == ["The same numbers as text.", "Tap here to open them.", ""]
    assert lines[-1] == "Which do you prefer?"
