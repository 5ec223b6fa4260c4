import json
import re
import tomllib

from bot.handlers.researcher.table import COMMANDS
from tests.support.lab import until
from tests.support.taking import answer, attentive, begin, careless, finish, labels, take

FILE = """
code = "city26"
quota = 200
introduction = false
[story]
title = {en = "Parks & <pools>", he = "פארקים"}
issues = [{en = "Parks", he = "גנים"}, {en = "Pools", he = "בריכות"}, {en = "Paths", he = "שבילים"}]
[strategy]
name = "single_peaked"
num_pairs = 2
"""


async def test_newpoll_answers_with_a_link_that_works(lab):
    reply = await lab.researcher.send(
        "/newpoll KL1 government model_comparison models=kl,l1 issues=4"
    )
    [link] = re.findall(r"https://\S+", reply.text)
    assert link.endswith("?start=kl1")
    assert "Welfare" in (await lab.phone().open(link)).text


MISTAKES = [
    ("/newpoll p1 government biennial", "taken"),
    ("/newpoll p2 government", "a code, a story and a strategy"),
    ("/newpoll p-2 government biennial", "2 to 16"),
    ("/newpoll all government biennial", "/report all"),
    ("/newpoll p2 goverment biennial", "Did you mean government?"),
    ("/newpoll p2 government <b>", "star_shaped"),
    ("/newpoll p2 government model_comparison models=kl,l0x", "leontief"),
    ("/newpoll p2 government single_peaked pairs=3", "num_pairs"),
    ("/newpoll p2 government single_peaked issues=6", "only 5"),
    ("/newpoll p2 government triangle issues=2", "Valid numbers of issues"),
    ("/newpoll p2 government biennial quota=many", "quota: write a whole number"),
    ("/newpoll p2 government biennial quota", "="),
    ("/set p1 completed.url=http://localhost/x", "a dot in its host"),
    ("/set p1 code=p2", "cannot change"),
    ("/close p9", "/polls lists them"),
    ("/close p1 p2", 'no poll "p2"'),
    ("/close p", "To mean p1, write p*"),
    ("/link p1 p2", "/link POLLS"),
    ("/paper government 3 num_pairs=5", "In g3_star, num_pairs: there is no such key. This type"),
    ("/paper government 2", "have 3 to 5"),
    ("/paper issues=4", "/paper municipal 4"),
    ("/split both p1 P1", "two different polls"),
    ("/set p1 questions.age.text=Age", "questions"),
    ("/set p1 consent=Two words", "in quotes"),
    ("/set p1 consent=“Two words", "never closed"),
    ("/copy p1 p1", "taken"),
    ("/set p1 qouta=5", "Did you mean quota?"),
    ("/set p1 strategy=none", "name a strategy"),
    ("/paper mars", "government, municipal"),
]


async def test_a_mistake_names_its_fix_and_changes_nothing(lab):
    await lab.open_poll()
    before = lab.rows("SELECT * FROM polls")
    for line, said in MISTAKES:
        assert said in (await lab.researcher.send(line)).text, line
    assert lab.rows("SELECT * FROM polls") == before


async def test_everyone_else_is_refused_commands_buttons_and_files(lab):
    await lab.open_poll()
    before = lab.rows("SELECT * FROM polls")
    phone = lab.phone()
    for name in COMMANDS:
        assert "only for those who run" in (await phone.send(f"/{name} p1")).text
    assert "not in a poll" in (await phone.press("/close p1", phone.last)).text
    await phone.upload("poll.toml", FILE.encode())
    assert lab.rows("SELECT * FROM polls") == before


async def test_owners_add_and_remove_researchers(lab):
    colleague = lab.phone()
    await colleague.send("/whoami")
    await lab.researcher.send(f"/researchers add {colleague.user_id}")
    await colleague.expect("now a researcher")
    assert "newpoll" in colleague.menu
    assert "/report" in (await colleague.send("/help")).text
    assert "Only the owners" in (await colleague.send("/researchers add 5")).text
    setup = await colleague.send("/newpoll")
    await lab.researcher.send(f"/researchers remove {colleague.user_id}")
    await until(lambda: "newpoll" not in colleague.menu)
    assert "New poll" not in (await colleague.tap("Research", setup)).text
    assert "only for those who run" in (await colleague.send("/polls")).text
    assert "is an owner" in (await lab.researcher.send("/researchers remove 1")).text


async def test_a_poll_file_goes_in_and_comes_back(lab):
    reply = await lab.researcher.upload("city.txt", FILE.replace("\n", "\r\n").encode("utf-16"))
    assert "city26 is open" in reply.text
    consent = await lab.phone("ru").open("city26")
    assert consent.text.startswith("Parks & <pools>")
    assert labels(consent) == ["Start", "No thanks", "עברית"]
    fetched = (await lab.researcher.send("/file city26")).file.data.decode()
    assert tomllib.loads(fetched)["story"] == tomllib.loads(FILE)["story"]
    await lab.upload(fetched.replace("200", "50").replace("issues = [", 'issues = ["Trees",'))
    replaced = (await lab.researcher.tap("Replace it")).text
    assert "Quota: 200 → 50" in replaced
    assert "Issue 1 in English: Parks → Trees" in replaced
    assert "too large" in (await lab.upload("#" * 100_001)).text


async def test_what_shapes_the_answers_freezes_once_someone_has_begun(lab):
    await lab.upload(FILE)
    await lab.researcher.send("/preview city26")
    await lab.researcher.tap("Start")
    assert "changed" in (await lab.researcher.send("/set city26 num_pairs=3")).text
    await begin(lab.phone(), "city26")
    for words, key in [
        ("num_pairs=4", "How many pairs"),
        ("issues=2", "Number of issues"),
        ("block=no", "Block whoever fails"),
    ]:
        assert f"cannot change: {key}" in (await lab.researcher.send(f"/set city26 {words}")).text
    longer = FILE.replace("issues = [", 'issues = ["Trees",')
    assert "cannot change: Number of issues" in (await lab.upload(longer)).text
    assert "200 → none" in (await lab.researcher.send("/set city26 quota=none")).text


async def test_a_preview_counts_for_nothing_and_shows_the_scores(lab, no_processes):
    await lab.open_poll("p1 government single_peaked num_pairs=2 quota=1 require_id=true")
    await lab.researcher.send("/close p1")
    phone = lab.researcher
    for choose, result in [(careless, "consistency: 0"), (attentive, "consistency: 1")]:
        assert "nothing here counts" in (await phone.send("/preview p1")).text
        await phone.tap("Start")
        await phone.send("40 30 30")
        await phone.tap("Confirm")
        await finish(phone, choose)
        await phone.expect(result)
    assert (
        lab.stored() == lab.rows("SELECT * FROM blocks") == lab.rows("SELECT * FROM tallies") == []
    )


async def test_status_shows_the_funnel(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2 quota=4")
    await take(lab.phone())
    await take(lab.phone(), choose=careless)
    await lab.phone().open("p1")
    stalled = lab.phone()
    await begin(stalled)
    await answer(stalled)
    await stalled.send("/stop")
    status = (await lab.researcher.send("/status p1")).text
    for line in (
        *(
            "██░░░░░░░░ 1 of 4",
            "Opened the link: 4",
            "Started: 3",
            "Not finished: 1",
            "Completed: 1",
        ),
        *("Failed alertness checks: 1", "the first screen: 1\nquestion 2: 1", "Median time"),
    ):
        assert line in status


async def test_link_gives_a_qr_code_and_the_forms_for_panels(lab):
    await lab.open_poll()
    link = f"https://t.me/{lab.sandbox.username}?start=p1"
    picture = await lab.researcher.send("/link p1")
    assert (picture.text, picture.file.data[1:4]) == (link, b"PNG")
    assert link + "-{{%PROLIFIC_PID%}}" in (await lab.researcher.expect("Links for panels")).text


async def test_the_papers_polls_open_at_once_and_lists_come_in_pages(lab):
    for line in ("/paper", "/paper", "/paper municipal 4"):
        assert "_triangle" in (await lab.researcher.send(line)).text
    pages = [await lab.researcher.send("/polls")]
    while "Next ›" in labels(pages[-1]):
        pages.append(await lab.researcher.tap("Next"))
    codes = [label.split()[0] for page in pages for label in labels(page) if " · " in label]
    assert (len(pages), len(set(codes))) == (4, 34)
    assert (await lab.researcher.tap("Previous")).keyboard == pages[2].keyboard
    assert labels(await lab.researcher.send("/polls TRIANGLE")) == [
        "m4_triangle · 0 done",
        "g3_triangle · 0 done",
        "New poll",
    ]


async def test_a_command_without_its_code_offers_the_polls(lab):
    await lab.open_poll()
    await lab.open_poll("p2 municipal biennial")
    assert labels(await lab.researcher.send("/close")) == ["p2 · 0 done", "p1 · 0 done"]
    await lab.researcher.tap("p1")
    assert lab.rows("SELECT code FROM polls WHERE is_open") == [("p2",)]


async def test_a_change_says_what_it_undid_and_what_looks_unmeant(lab):
    await lab.upload(FILE)
    words = "require_id=true consent.he=כן completed.url=https://p.example/?id=XXXX&s={surveyID}"
    reply = await lab.researcher.send(f"/set city26 {words}")
    for text in (
        "Languages offered: English, Hebrew → Hebrew",
        "holds XXXX",
        "web entry fills these in the return URLs: surveyID",
    ):
        assert text in reply.text
    await lab.researcher.tap("Change city26")
    await lab.researcher.send("/link city26")
    assert "PROLIFIC" not in (await lab.researcher.expect("Links for panels")).text
    assert "Panel id required: yes → no" in (await lab.upload(FILE)).text


async def test_commands_are_read_as_a_phone_types_them(lab):
    send = lab.researcher.send
    line = "/Newpoll Dept1 government model-comparison models=kl, l2, quota = 100 language=Hebrew."
    assert "compare: kl, l2" in (await send(line)).text
    assert "of 100" in (await send("/Status Dept1.")).text
    assert "kl1 is open" in (await send("/newpoll kl1 municipal single peaked")).text
    assert "dept1 · 0 of 100" in labels(await send("/Polls."))
    await send("/set dept1 consent=“The board's study, of צה\"ל.” completed.code=“C1A2”")
    table = tomllib.loads((await send("/file dept1")).file.data.decode())
    assert (table["language"], table["consent"], table["panel"]["completed"]["code"]) == (
        "he",
        "The board's study, of צה\"ל.",
        "C1A2",
    )


async def test_close_and_open_take_several_codes_or_a_prefix(lab):
    for code in ("g3_a", "g3_b", "g33", "gx"):
        await lab.open_poll(f"{code} government biennial")
    for line, still_open in [
        ("/close g3", "g33 gx"),
        ("/open g3_b, G3_A", "g3_a g3_b g33 gx"),
        ("/close g3*", "gx"),
        ("/open g3_", "g3_a g3_b gx"),
    ]:
        await lab.researcher.send(line)
        rows = lab.rows("SELECT code FROM polls WHERE is_open ORDER BY id")
        assert " ".join(code for (code,) in rows) == still_open, line


async def test_a_copy_starts_afresh(lab):
    await lab.open_poll("p1 government single_peaked num_pairs=2 quota=7 questions=gender")
    await begin(lab.phone())
    await lab.researcher.send("/close p1")
    reply = await lab.researcher.send("/copy p1 Main num_pairs=3")
    for text in ("main is open", "Quota: 7", "to ask: 2 → 3", "after the budgets: gender"):
        assert text in reply.text
    assert (len(lab.stored()), lab.stored("main")) == (1, [])


async def test_the_summary_warns_when_questions_will_come_as_lists(lab):
    assert "⚠" not in (await lab.upload(FILE)).text
    other = FILE.replace("city26", "p2").replace("גנים", "גנים 🌳")
    assert "In Hebrew, questions will come as lists" in (await lab.upload(other)).text
    assert "⚠" not in (await lab.researcher.send("/set p2 display=list")).text


async def test_the_paper_is_replicated_under_one_link(lab):
    send = lab.researcher.send
    opened = (await send("/paper Government 3 quota = 30, questions=demographics")).text
    assert "They use the paper's published settings.\n" in opened
    assert "30 in each, 510 in all" in opened
    assert "⚠ g3_identical: The filter would turn away 88.3%" in opened  # 204 of 231
    assert "510 people in all" in (await send("/split study g3*")).text
    assert "start=study" in (await send("/link g3")).text
    await lab.researcher.expect("Links for panels")
    made = [json.loads(text) for (text,) in lab.rows("SELECT definition FROM polls")]
    assert [(x["quota"], len(x["questions"]), x["probes"], x["repeats"]) for x in made] == [
        (30, 4, 0, 0)
    ] * 17
    assert "except for: A check's other option." in (await send("/paper 4 distractor=far")).text
    assert (await send("/link g4*")).text.count("?start=g4_") == 17


async def test_a_change_to_many_polls_is_all_or_nothing(lab):
    await lab.open_poll("g3_a government single_peaked")
    await lab.open_poll("g3_b government single_peaked")
    await lab.open_poll("g3_c government biennial")
    send, before = lab.researcher.send, lab.rows("SELECT * FROM polls")
    assert "In g3_c," in (await send("/set g3* quota=5 num_pairs=3")).text
    await begin(lab.phone(), "g3_b")
    assert "taken part in g3_b" in (await send("/set g3* quota=5 display=list")).text
    assert lab.rows("SELECT * FROM polls") == before
    assert "3 of 3" in (reply := await send("/set g3* quota=5")).text
    assert reply.text.count("Quota: none → 5") == 1
    assert lab.rows("SELECT json_extract(definition, '$.quota') FROM polls") == [(5,)] * 3


async def test_no_reply_advertises_a_link_that_turns_everyone_away(lab):
    await lab.open_poll("p2 government biennial")
    await lab.open_poll("p3 government biennial")
    for line in (
        "/newpoll p1 government biennial require_id=true",
        "/set p2 require_id=true",
        "/copy p1 p4",
        "/split both p3 p4",
        "/link p1",
        "/link p*",
    ):
        reply = await lab.researcher.send(line)
        assert not re.search(r"start=\w+(\s|$)", reply.text), line
        assert "/link" in reply.text or "-PANELID" in reply.text, line


async def test_another_strategy_drops_the_old_ones_keys(lab):
    await lab.open_poll(
        "p1 government model_comparison models=kl,l1 num_pairs=4 probes=2 repeats=1"
    )
    same = (await lab.researcher.send("/copy p1 p2 strategy=Model-Comparison")).text
    assert re.search("to ask: 4.*2 of them set.*1 of them ask", same, re.DOTALL)
    for line in ("/copy p1 p3 strategy=single_peaked", "/set p1 strategy.name=single_peaked"):
        assert "ideal: 2 → 0\nPairs asked again: 1 → 0" in (await lab.researcher.send(line)).text
    assert "to ask: 4 → 10" in lab.researcher.last.text
    assert (
        "to ask: 4 → 3"
        in (await lab.researcher.send("/set p2 num_pairs=3 strategy=single_peaked")).text
    )
