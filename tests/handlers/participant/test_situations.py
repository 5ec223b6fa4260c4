"""Nothing strands a person."""

from dataclasses import replace

import pytest

from locales import get_translator
from tests.support.lab import until
from tests.support.taking import answer, begin, careless, finish, labels, read_question, take


async def test_anything_sent_in_mid_question_brings_the_question_back(lab):
    await lab.open_poll()
    phone = lab.phone()
    await begin(phone)
    await answer(phone)
    seen = read_question(phone.last)
    for send in (
        lambda: phone.send("A"),
        phone.sticker,
        phone.voice,
        lambda: phone.upload("a", b"a"),
    ):
        reply = await send()
        assert "Tap the option" in reply.text
        assert read_question(reply) == seen
    await finish(phone)
    assert lab.stored()[0].outcome == "completed"


async def test_start_resumes_at_every_point_after_a_deleted_chat_and_a_restart(lab):
    await lab.open_poll("p1 government issue_weights")
    phone = lab.phone()
    await phone.open("p1")
    for action in (
        "Start",
        "Use buttons",
        "40%",
        "30%",
        "The rest",
        "Confirm",
        "Option B",
        "Option A",
        "Confirm",
    ):
        shown = await phone.tap(action)
        await lab.restart()
        phone.clear()
        again = await phone.send("/start")
        assert (again.text, again.buttons) == (shown.text, shown.buttons)


async def test_a_tap_on_an_inaccessible_message_counts_and_gets_a_new_one(lab):
    await lab.open_poll()
    phone = lab.phone()
    question = await begin(phone)
    reply = await phone.tap("Option B", accessible=False)
    assert reply.id != question.id
    assert read_question(reply).number == 2


async def test_closing_stops_newcomers_and_lets_those_who_began_finish(lab):
    await lab.open_poll()
    begun, hesitant = lab.phone(), lab.phone()
    await begin(begun)
    consent = await hesitant.open("p1")
    await lab.researcher.send("/close p1")
    assert "closed" in (await hesitant.tap("Start", consent)).text
    assert "closed" in (await lab.phone().open("p1")).text
    await finish(begun)
    await lab.researcher.send("/open P1")
    await take(hesitant)
    assert [state.outcome for state in lab.stored()] == ["completed", "completed"]


async def test_a_second_poll_keeps_the_place_in_the_first(lab):
    await lab.open_poll()
    await lab.open_poll("p2 municipal single_peaked num_pairs=2")
    phone = lab.phone()
    await begin(phone)
    await answer(phone)
    place = read_question(phone.last)
    assert "another poll unfinished" in (await phone.open("p2")).text
    await take(phone, "p2", "20 20 60")
    assert read_question(await phone.tap("unfinished poll")) == place
    assert "You have finished" in phone.messages[-2].text, "it may hold the code for the panel"
    await finish(phone)
    assert [(s.ideal, s.outcome) for code in ("p1", "p2") for s in lab.stored(code)] == [
        ((40, 30, 30), "completed"),
        ((20, 20, 60), "completed"),
    ]


async def test_a_second_visit_shows_the_ending_again(lab):
    await lab.open_poll()
    phone = lab.phone()
    await take(phone)
    ending, before = phone.last, lab.stored()
    assert (await phone.open("p1")).text == (await phone.send("/start")).text == ending.text
    assert [replace(state, active_at=None) for state in lab.stored()] == [
        replace(before[0], active_at=None)
    ]


async def test_a_bare_start_offers_listed_polls_and_never_picks_one(lab):
    await lab.open_poll()
    phone = lab.phone()
    assert "open the link" in (await phone.send("/start")).text
    assert "unknown" in (await phone.open("nope")).text
    await lab.open_poll("p2 municipal single_peaked listed=true")
    assert labels(await phone.send("/start")) == ["Your city's budget"]
    assert lab.rows("SELECT * FROM participations") == []
    assert "Start" in labels(await phone.tap("Your city's budget"))


async def test_a_code_typed_alone_opens_its_poll(lab):
    await lab.open_poll()
    assert "Start" in labels(await lab.phone().send("P1"))


async def test_in_a_group_the_bot_only_points_to_its_chat(lab):
    await lab.open_poll()
    for group, phone, text in ((-1, lab.phone(), "/start p1"), (-2, lab.researcher, "/close p1")):
        reply = await phone.in_group(group).send(text)
        assert reply.buttons[0].url == f"https://t.me/{lab.sandbox.username}"
    assert lab.rows("SELECT is_open, (SELECT count(*) FROM participations) FROM polls") == [(1, 0)]


@pytest.mark.parametrize(
    ("telegram", "words", "spoken"),
    [
        ("iw", "", "he"),
        ("ru-RU", "", "ru"),
        ("it-ch", "language=ar", "ar"),
        (None, "", "en"),
        ("ru", "languages=he,en", "he"),
    ],
)
async def test_the_language_is_telegrams_or_else_the_polls(lab, telegram, words, spoken):
    await lab.open_poll(f"p1 government single_peaked {words}")
    consent = await lab.phone(telegram).open("p1")
    assert labels(consent)[0] == get_translator(spoken).gettext("Start")
    assert lab.stored()[0].language == spoken


async def test_the_language_changes_without_losing_the_place(lab):
    await lab.open_poll("p1 government issue_weights languages=en,ru")
    phone = lab.phone()
    await begin(phone)
    english = await phone.tap("Option C")
    assert labels(await phone.send("/language")) == ["English", "Русский"]
    russian = await phone.tap("Русский")
    assert "1. Вариант C" in russian.text
    assert [b.data for b in russian.buttons] == [b.data for b in english.buttons]


@pytest.mark.every_menu
async def test_everyone_has_help_and_a_menu_in_their_language(lab):
    phone = lab.phone("ru")
    assert "/forget" in (await phone.send("/help")).text
    assert (await phone.send("/whoami")).text.endswith(str(phone.user_id))
    assert "/start" in (await phone.send("/nonsense")).text
    await until(lambda: phone.menu.get("language") == "Сменить язык")
    assert list(phone.menu) == ["start", "language", "text", "privacy", "stop", "forget", "help"]


async def test_no_thanks_stands_and_the_other_polls_are_still_offered(lab):
    await lab.open_poll("p1 government biennial listed=true")
    await lab.open_poll("p2 municipal biennial listed=true")
    phone = lab.phone()
    await phone.open("p1")
    await phone.tap("No thanks")
    await phone.send("/start")
    assert labels(await phone.expect("open to you")) == ["Your city's budget"]
    assert lab.stored()[0].outcome == "declined"


async def test_no_poll_is_offered_to_someone_who_is_blocked(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2")
    await lab.open_poll("p2 municipal biennial listed=true")
    phone = lab.phone()
    await take(phone, choose=careless)
    await phone.send("/start")
    await phone.send("/help")
    assert not any("open to you" in message.text for message in phone.messages)


async def test_with_two_polls_in_hand_typing_goes_to_the_last_message(lab):
    await lab.open_poll()
    await lab.open_poll("p2 municipal biennial")
    phone = lab.phone()
    await phone.open("p1")
    first = await phone.tap("Start")
    await phone.open("p2")
    await phone.tap("Start")
    await phone.tap("Use buttons", first)
    assert phone.last.text.startswith("The government's budget")
    assert "Defense" in (await phone.send("50 25 25")).text


async def test_text_at_the_ending_is_a_comment_only_where_one_was_meant(lab):
    await lab.open_poll()
    await lab.open_poll("p2 municipal single_peaked num_pairs=2")
    phone = lab.phone()
    await take(phone, "p2")
    earlier = phone.last
    await take(phone)
    assert "not saved" in (await phone.send("hello")).text
    await phone.tap("Add a comment")
    await phone.tap("Invite me", earlier)
    await phone.send("one")
    await phone.send("two")
    await phone.tap("Add a comment")
    await phone.send("/stop")
    await phone.expect("no more messages")
    await phone.send("leave me alone")
    assert [lab.stored(code)[0].comment for code in ("p1", "p2")] == ["one\n\ntwo", None]


@pytest.mark.parametrize(
    "text",
    [
        "hospitals 20, army 50, schools 30",
        "здоровье 20, армия 50, образование 30",
        "צבא 50 בריאות 20 חינוך 30",
        "الصحة 20 الامن 50 التعليم 30",
        "health 20 def 50 edu 30",
    ],
)
async def test_built_in_issues_answer_to_everyday_names(lab, text):
    await lab.open_poll("p1 government single_peaked")
    assert read_question(await begin(lab.phone(), budget=text)).ideal == (50, 30, 20)


async def test_a_pasted_link_opens_its_poll_but_not_from_within_a_comment(lab):
    await lab.open_poll()
    await lab.open_poll("p2 municipal biennial")
    phone, link = lab.phone(), f"https://t.me/{lab.sandbox.username}?start="
    assert "government" in (await phone.send(f"Try this: {link}p1-id7.")).text
    assert lab.stored()[0].panel_id == "id7"
    await take(phone)
    await phone.tap("Add a comment")
    assert "comment is saved" in (await phone.send(f"I liked {link}p2 more")).text
    assert "city" in (await phone.send(f"{link}p2".removeprefix("https://"))).text


async def test_replies_stay_in_their_topic(lab):
    await lab.open_poll()
    phone, researcher = lab.phone().in_topic(7), lab.researcher.in_topic(9)
    await take(phone)
    assert {message.topic for message in phone.messages} == {7}
    assert (await researcher.send("/file p1")).topic == 9


async def test_a_language_chosen_after_the_end_is_not_stored_as_that_of_the_answers(lab):
    await lab.open_poll()
    phone = lab.phone()
    await take(phone)
    await phone.send("/language")
    assert "Спасибо" in (await phone.tap("Русский")).text
    assert lab.stored()[0].language == "en"
