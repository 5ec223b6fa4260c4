"""From the request for the ideal to its confirmation."""

import pytest

from tests.support.taking import SHARE, labels, read_question


@pytest.fixture
async def phone(lab):
    """At the request for a budget of Defense, Education and Health."""
    await lab.open_poll()
    phone = lab.phone()
    await phone.open("p1")
    await phone.tap("Start")
    return phone


def to_confirm(message):
    assert "✓ Confirm" in labels(message), message.text
    return " ".join(SHARE.findall(message.text))


@pytest.mark.parametrize(
    ("messages", "budget"),
    [
        ("20 > 45 > 35", "20 45 35"),
        ("Defense 20 > Education 45 Health 35", "20 45 35"),
        ("health 35 > 20 > the rest", "20 45 35"),
        ("20 45 > hello > 35", "20 45 35"),
        ("Defense 20 > education 45, the rest health", "20 45 35"),
        ("Defense 20 > Education 45 > health the rest", "20 45 35"),
        ("Defense 20 > the rest equally", "20 40 40"),
        ("100 > 50 > 50", "50 25 25"),
        ("defense 60 > health 40 > 0", "60 0 40"),
        ("50 health 50 education", "0 50 50"),
        ("50 30 20 > yes", "50 30 20"),
        ("50 30 20 > no, 20 30 50", "20 30 50"),
        ("20 > 50 > oops 40 > 40", "20 40 40"),
        ("50 30 20 > sorry, health 30 and defense 40", "40 30 30"),
        ("40 30 20 > health 30", "40 30 30"),
        ("Defense 20 because it is enough, education 45, health 35", "20 45 35"),
        ("20 45 35 lol", "20 45 35"),
        ("half, a quarter, a quarter", "50 25 25"),
    ],
)
async def test_messages_add_up_to_a_budget(lab, phone, messages, budget):
    for text in messages.split(" > "):
        reply = await phone.send(text)
    assert to_confirm(reply) == budget
    assert ("rescaled" in reply.text) == messages.startswith("100")
    await phone.tap("Confirm")
    assert lab.stored()[0].ideal == tuple(map(int, budget.split()))


async def test_unreadable_text_gets_its_cause_and_keeps_what_is_sure(phone):
    for text, cause, asked in [
        ("<b>&", "no right answer", "Defense"),
        ("60 -10 50", "negative", "Defense"),
        ("0 0 0", "more than zero", "Defense"),
        ("40 30 20 10", "I found 4 numbers, but I need 3", "Defense"),
        ("5000", "from 0 to 100", "Defense"),
        ("police 50 health 30 defense 20", "“police”", "Education"),
    ]:
        reply = await phone.send(text)
        assert cause in reply.text
        assert f"How much for “{asked}”?" in reply.text
    assert "Total so far: 50 of 100" in reply.text


async def test_the_keypad_takes_one_tap_an_issue_and_offers_every_key_for_each(lab, phone):
    await phone.tap("Use buttons")
    assert labels(await phone.tap("85%")) == [*(f"{n}%" for n in range(0, 101, 5)), "↩ Back"]
    assert "Total so far: 0 of 100" in (await phone.tap("Back")).text
    await phone.tap("20%")
    await phone.tap("45%")
    assert to_confirm(await phone.tap("The rest: 35%")) == "20 45 35"
    await phone.tap("Change")
    assert to_confirm(await phone.tap("Back")) == "20 45 35"
    await phone.tap("Change")
    await phone.tap("60%")
    assert "You may go over 100" in (await phone.tap("40%")).text
    assert to_confirm(await phone.tap("100%")) == "30 20 50"
    await phone.tap("Confirm")
    assert (lab.stored()[0].ideal, lab.stored()[0].typed) == ((30, 20, 50), None)


async def test_after_an_unread_change_the_old_confirm_is_dead_until_the_budget_is_kept(lab, phone):
    old = await phone.send("50 30 20")
    asked = await phone.send("swap defense and health")
    assert ("nothing was changed" in asked.text, labels(asked)) == (True, ["✎ Change", "Keep it"])
    assert labels(await phone.tap("Confirm", old)) == labels(asked)
    assert lab.stored()[0].ideal is None
    assert to_confirm(await phone.tap("Keep it", asked)) == "50 30 20"


@pytest.mark.parametrize("messages", ["Health 1, Education 2, Defense 3", "3 2 1", "3 > 2 > 1"])
async def test_numbers_that_may_be_a_ranking_are_asked_about(phone, messages):
    for choice in ("A ranking", "Shares"):
        for text in messages.split(" > "):
            reply = await phone.send(text)
        assert labels(reply) == ["Shares", "A ranking"]
        reply = await phone.tap(choice)
        assert choice == "Shares" or "How much for “Defense”?" in reply.text
    assert to_confirm(reply) == "50 35 15"


async def test_a_total_that_is_not_100_is_said_and_retyping_is_one_tap(phone):
    reply = await phone.send("50 300 20")
    assert "add up to 370, not 100" in reply.text
    assert labels(reply) == ["✓ Confirm", "✎ Type again"]
    assert "Send 3 numbers" in (await phone.tap("Type again")).text


async def test_an_edit_replaces_the_share_that_its_message_gave(lab, phone):
    await phone.send("20")
    await phone.send("40")
    assert "How much for “Health”?" in (await phone.edit(phone.sent[-1], "45")).text
    await phone.send("30")
    assert to_confirm(await phone.edit(phone.sent[-1], "35")) == "20 45 35"


async def test_a_reaction_an_old_edit_and_a_pin_get_no_reply_and_change_nothing(phone):
    await phone.send("50 30 20")
    await phone.send("10 10 80")
    old, latest = phone.sent[-2:]
    await phone.tap("Change")
    count = len(phone.messages)
    phone.react(old)
    phone.react(latest)
    phone.edit_nowait(old, "60 20 20")
    phone.pin(latest)
    phone.set_auto_delete()
    assert "How much for “Defense”?" in (await phone.send("/start")).text
    assert len(phone.messages) == count + 1


async def test_a_budget_is_shown_as_understood_and_may_be_retyped(lab, phone):
    assert not SHARE.search(phone.last.text)
    first = await phone.send("91 4 1")
    assert SHARE.findall(first.text) == ["90", "5", "5"]
    assert "rescaled" in first.text
    second = await phone.send("health 50, defense 20, education 30")
    assert "20% Defense" in second.text
    assert "rescaled" not in second.text
    assert "Is this your ideal" in (await phone.tap("Confirm", first)).text
    await phone.tap("Confirm", second)
    [state] = lab.stored()
    assert (state.ideal, state.typed) == ((20, 30, 50), "health 50, defense 20, education 30")


async def test_text_with_two_readings_is_asked_about(lab, phone):
    asked = await phone.send("2, 3 and 5 million")
    assert labels(asked) == ["Budget 1", "Budget 2"]
    chosen = await phone.tap("Budget 2")
    assert SHARE.findall(chosen.text) == SHARE.findall(asked.text)[3:]


async def test_an_edit_retypes_the_budget_until_it_is_confirmed(lab, phone):
    await phone.send("40 30 30")
    assert "50% Defense" in (await phone.edit(phone.sent[-1], "50 25 25")).text
    await phone.tap("Confirm")
    late = await phone.edit(phone.sent[-1], "60 20 20")
    assert "cannot change" in late.text
    assert read_question(late).ideal == lab.stored()[0].ideal == (50, 25, 25)


@pytest.mark.parametrize(("text", "reply"), [("1,20 2,45 3,35", "2"), ("3 2 1", "they are shares")])
async def test_a_typed_reply_to_a_question_about_the_numbers_is_no_share(phone, text, reply):
    asked = await phone.send(text)
    assert labels(await phone.send(reply)) == labels(asked)
