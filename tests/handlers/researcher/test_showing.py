"""/show and /printout."""

import base64
import re

from bot.storage import connection
from locales import languages
from tests.support.answers import fill, person, wins
from tests.support.taking import answer, begin, careless, finish, labels, read_question


async def page_of(phone):
    return (await phone.expect(lambda message: message.file)).file.data.decode()


async def test_the_page_has_the_pictures_and_the_words_that_the_person_saw(lab):
    await lab.upload(
        'code = "p1"\nintroduction = false\nalertness.min_seconds = 0\n'
        'strategy = {name = "single_peaked", num_pairs = 2}\n'
        'story = {title = "<i>Club</i>", issues = ["Bokos", "Sport", "Meals"]}'
    )
    phone, researcher, pictures, letters = lab.phone(), lab.researcher, [], []
    await begin(phone, "p1-U7")
    while seen := read_question(phone.last):
        pictures.append(phone.last.file.data)
        letters.append((await answer(phone, careless))[1][0])
        if seen.number == 1:
            await phone.send("/text")
            letters += [order[0] for _, order in await finish(phone)]
    await researcher.send("/set p1 story.issues.1=Books")
    await researcher.expect("Change p1?")
    await researcher.tap("Change p1")
    summary = (await researcher.send("/show p1 U7")).text
    for part in ("Outcome: failed alertness", "40% Books", "consistency: 1", "alertness check"):
        assert part in summary
    page = await page_of(researcher)
    assert list(map(base64.b64decode, re.findall(r'base64,([^"]+)', page))) == pictures
    assert re.findall(r'class="chosen">Option (\w)', page) == letters
    assert "<i>Club" not in page
    assert "Books" not in page.partition("<h2>Questions")[2]
    await phone.send("/forget")
    await phone.tap("Yes")
    assert "has erased" in (await researcher.send("/show p1 U7")).text


async def test_people_are_listed_fastest_first_to_tap(lab, no_processes):
    people = [person(wins("near", 10), panel_id=f"id{number}") for number in range(1, 13)]
    fill(lab.database, "p1 government single_peaked display=list", people)
    with connection.writing(lab.database) as db:
        db.execute("UPDATE answers SET seconds = 13 - participation_id")
    phone = lab.researcher
    listed = await phone.send("/show p1")
    assert "1 · ⚡ 1.0 s a question, counts\n2 · 2.0 s a question" in listed.text
    assert "12 · 12.0 s" in (await phone.tap("Slower")).text
    await phone.tap(labels(await phone.tap("Faster"))[0])
    assert "Panel id: id12" in (await phone.expect("Too fast to have read")).text
    await phone.tap("Every answer")
    assert (await page_of(phone)).count("<mark>too fast</mark>") == 12
    assert "fastest first" in (await phone.tap("People")).text


async def test_the_printout_comes_as_a_file(lab, no_processes):
    await lab.open_poll("p1 government ideal_only")
    await lab.researcher.send("/printout p1")
    assert (await page_of(lab.researcher)).count('data-stage="consent"') == len(languages())


async def test_the_printout_can_be_of_one_language(lab, no_processes):
    await lab.open_poll("p1 government ideal_only languages=en,de")
    assert "English, German" in (await lab.researcher.send("/printout p1 French")).text
    await lab.researcher.send("/printout p1 German")
    page = await page_of(lab.researcher)
    assert page.count('data-stage="consent"') == 1 and "Nein, danke" in page
