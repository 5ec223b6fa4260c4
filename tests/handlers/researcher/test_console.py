"""The runner and the console: what holds for every command, and for every button."""

import time

import pytest

from bot.handlers.researcher.base.command import Role
from bot.handlers.researcher.table import COMMANDS
from bot.storage import connection
from bot.storage.records import people
from tests.support.answers import GENDER, asking, fill, person, poll_of, wins
from tests.support.taking import begin, labels, take

LONG = "sixteen_letters1"


async def taps(phone, *wanted):
    for label in wanted:
        await phone.tap(label)
    return phone.last


async def colleague_of(lab):
    await (colleague := lab.phone()).send("/whoami")
    await lab.researcher.send(f"/researchers add {colleague.user_id}")
    await colleague.expect("now a researcher")
    return colleague


async def test_the_list_has_open_polls_first_and_a_split_as_one_entry(lab):
    recent = [person(wins("near", 9), finished_at=time.time() - 250)]
    fill(lab.database, "kl1 government single_peaked quota=30", recent)
    for code in ("gov", "city", "old"):
        fill(lab.database, f"{code} government biennial quota=5")
    phone = lab.researcher
    await phone.send("/split both gov city")
    await phone.send("/close old")
    listed = await phone.send("/start")
    assert labels(listed) == [
        "both · 0 of 10 · 2 polls",
        "kl1 · 1 of 30 · 4 min ago",
        "old · closed · 0 of 5",
        "New poll",
    ]
    screen = await taps(phone, "both", "Close", "‹ both")
    assert (screen.id, screen.text.splitlines()[0]) == (listed.id, "both: 2 polls, closed")
    assert {"Open again", "Close"} & set(labels(screen)) == {"Open again"}
    assert labels(await phone.send("/close")) == ["kl1 · 1 of 30 · 4 min ago"]


async def test_a_command_without_its_poll_pages_through_all_of_them(lab):
    for number in range(12):
        fill(lab.database, f"p{number} government biennial")
    await lab.researcher.send("/close")
    await taps(lab.researcher, "Next", "p0")
    assert lab.rows("SELECT code FROM polls WHERE NOT is_open") == [("p0",)]


async def test_start_goes_on_with_a_poll_that_the_researcher_is_in(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2")
    phone = lab.researcher
    summary = phone.last
    assert (await phone.tap("Try it")).id > summary.id  # which keeps its link
    assert "Preview" in (await phone.send("/start")).text
    for wanted in ("Your polls", "Taking part is your choice"):
        phone.send_nowait("/stop")
        await phone.expect("To come back")
        phone.send_nowait("/start")
        await phone.expect(wanted)
        if wanted == "Your polls":
            await begin(phone)


async def test_no_button_of_the_console_is_refused_or_too_long(lab, no_processes):
    """Taps whatever can be reached from the list, but for what ends a poll or takes long."""
    question = GENDER | {"name": "a" * 30, "kind": "choice", "text": "?", "options": ["A", "B"]}
    fill(lab.database, asking(LONG, question), [person(wins("near", 9), panel_id="U7")])
    fill(lab.database, "club municipal ideal_only purpose=decision")
    for code in ("gov", "city"):
        fill(lab.database, poll_of(f"{code} government biennial"))
    phone = lab.researcher
    await phone.send("/split both gov city")
    message, waiting, seen = await phone.send("/polls"), ["/polls"], set()
    skipped = (
        "confirm",
        "newpoll",
        "preview",
        "report",
        "compare",
        "printout",
        "close",
        "edit",
        "plan",
    )
    while waiting:
        seen.add(data := waiting.pop())
        reply = await phone.press(data, message)
        assert not reply.text.startswith("⚠"), data
        assert reply.buttons or reply.file or phone.last.buttons, f"{data} is a dead end"
        for sent in {button.data for button in phone.last.buttons + reply.buttons} - seen:
            words = sent[1:].split()
            is_new_poll = words[0] == "copy" and len(words) > 2
            if words[0] not in skipped and not is_new_poll and sent not in waiting:
                waiting.append(sent)
    assert {"/pay both", f"/delete {LONG}", "/close_final club", "/poll gov"} <= seen


async def test_report_offers_the_public_archive_and_a_split_by_each_question(lab):
    words = {"name": "remark", "kind": "text", "text": "Anything else?"}
    fill(lab.database, asking("p1", GENDER, words))
    await lab.researcher.send("/polls")
    screen = await taps(lab.researcher, "p1", "Report")
    sent = ["/report p1", "/report p1 public", "/report p1 by gender", "/poll p1"]
    assert [button.data for button in screen.buttons] == sent


async def test_a_final_close_asks_only_when_it_is_tapped(lab):
    for code in ("v1", "v2"):
        fill(lab.database, f"{code} municipal ideal_only purpose=decision")
    phone, final = lab.researcher, "SELECT code FROM polls WHERE is_final"
    await phone.send("/close v1 final")
    await phone.send("/polls")
    await taps(phone, "v2", "End the vote", "Cancel", "‹ v2", "End the vote")
    assert lab.rows(final) == [("v1",)]
    await phone.tap("End the vote")
    assert lab.rows(final) == [("v1",), ("v2",)]


async def test_a_plan_is_applied_once_however_late_the_second_tap(lab, no_processes):
    phone = lab.researcher
    question = await phone.send("/backup")
    await phone.tap("Send the copy")
    await phone.expect(lambda message: message.file)
    await lab.restart()
    phone.tap_nowait("Send the copy", question)
    assert "is over" in await phone.acknowledged()
    assert lab.rows("SELECT * FROM outbox WHERE content LIKE '%\"backup\"%'") == []
    assert sum(bool(message.file) for message in phone.messages) == 1


async def test_a_plan_is_shown_again_if_its_prefix_has_gained_a_poll(lab):
    fill(lab.database, "g3_a government biennial")
    question = await lab.researcher.send("/delete g3*")
    fill(lab.database, "g3_b government biennial")
    assert "changed since I asked" in (await lab.researcher.tap("Delete", question)).text
    assert len(lab.rows("SELECT * FROM polls")) == 2


async def test_what_is_for_owners_is_neither_offered_to_others_nor_done_for_them(lab):
    fill(lab.database, "p1 government biennial")
    colleague = await colleague_of(lab)
    await colleague.send("/polls")
    assert "Delete" not in labels(await taps(colleague, "p1", "More"))
    guarded = [name for name, command in COMMANDS.items() if command.role is not Role.RESEARCHER]
    assert {"delete", "backup", "researchers"} <= set(guarded)
    for name in guarded:
        assert "Only the owners" in (await colleague.send(f"/{name} p1")).text


async def test_a_prompt_waits_through_a_mistake_and_a_restart_but_not_another_command(lab):
    fill(lab.database, "p1 government biennial")
    phone = lab.researcher
    await phone.send("/copy p1")
    assert "taken" in (await phone.send("p1")).text
    await lab.restart()
    assert "main is open" in (await phone.send("Main.")).text
    await phone.send("/copy p1")
    await phone.send("/status p1")
    await phone.send("other")
    assert lab.rows("SELECT code FROM polls ORDER BY id") == [("p1",), ("main",)]


async def test_a_person_is_excluded_and_blocked_by_taps(lab, no_processes):
    await lab.open_poll("p1 government single_peaked num_pairs=2")
    await take(lab.phone(), "p1-U7")
    phone = lab.researcher
    await phone.send("/polls")
    await taps(phone, "p1", "People", "1", "Exclude")
    await phone.send('my "cousin", 2 times')
    assert lab.stored()[0].excluded == 'my "cousin", 2 times'
    screen = await taps(phone, "‹ p1", "People", "1")
    await taps(phone, "Block", "Block")
    assert lab.rows("SELECT panel_id FROM blocks") == [("U7",)]
    for label in ("Count again", "Block"):  # the same button asks to unblock whoever is blocked
        await phone.tap(label, screen)
    await phone.tap("Unblock")
    assert (lab.rows("SELECT * FROM blocks"), lab.stored()[0].excluded) == ([], None)


async def test_a_split_is_made_by_taps(lab):
    for code in ("gov", "city"):
        fill(lab.database, f"{code} government biennial")
    await lab.researcher.send("/split")
    await lab.researcher.send("both")
    await taps(lab.researcher, "gov", "city", "Join them")
    assert lab.rows("SELECT split FROM polls") == [("both",)] * 2


async def test_all_names_every_poll_wherever_several_can_be_named(lab):
    for code in ("gov", "city"):
        fill(lab.database, f"{code} government biennial")
    send, slow = lab.researcher.send, ("report", "compare")
    for name, command in COMMANDS.items():
        if command.summary and command.usage.startswith("POLLS") and name not in slow:
            assert not (await send(f"/{name} all")).text.startswith("⚠"), name
    await send("/close ALL")
    assert lab.rows("SELECT is_open FROM polls") == [(0,)] * 2
    fill(lab.database, "all_1 government biennial")  # which "all" used to name
    assert "all_*" in (await send("/close all final")).text


async def test_the_menu_and_help_are_short_and_reach_every_command(lab):
    overview = (await lab.researcher.send("/help")).text
    named = [name for name, command in COMMANDS.items() if command.summary]
    assert all(f"/{name}" in overview for name in named) and len(overview) < 700
    assert "/close POLLS ... [final]" in (await lab.researcher.send("/help /Close")).text
    assert "Did you mean report?" in (await lab.researcher.send("/help repot")).text
    assert "polls" in lab.researcher.menu and len(lab.researcher.menu) <= 10


@pytest.mark.parametrize("data", ["/invite_send 1", "/backup no"])
async def test_a_button_that_is_no_more_says_so(lab, data):
    assert (
        "out of date" in (await lab.researcher.press(data, await lab.researcher.send("/help"))).text
    )


async def test_a_deletion_that_the_last_release_asked_about_is_asked_again(lab):
    fill(lab.database, "p1 government biennial")
    with connection.writing(lab.database) as db:
        asked = {"delete": [1], "counts": [0, 0]}
        id = people.add_confirmation(db, lab.researcher.user_id, asked, time.time())
    await lab.researcher.press(f"/confirm {id} yes", await lab.researcher.send("/polls page=2"))
    await lab.researcher.tap("Delete p1")
    assert lab.rows("SELECT * FROM polls") == []


async def test_inviting_by_a_score_that_a_poll_lacks_gets_a_sentence(lab):
    fill(lab.database, "p1 government ideal_only")
    fill(lab.database, "p2 government biennial")
    reply = (await lab.researcher.send("/invite p2 among p1 consistency>=0.9")).text
    assert "p1 has no scores" in reply and "Choose from" not in reply
