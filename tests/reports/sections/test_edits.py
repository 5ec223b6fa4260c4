from bot.polls.reading.one_line import changed, read_values
from bot.polls.reading.validation import make_poll
from bot.reports.sections.edits import edits_items, edits_note
from bot.storage import connection
from bot.storage.records import polls
from tests.support.answers import START, analyse, fill, person, wins


def test_each_edit_is_listed_with_its_day_and_the_people_before_it(tmp_path):
    story = {"title": "Club", "issues": ["Bokos", "Sport", "Meals"]}
    poll = make_poll({"code": "p1", "story": story, "strategy": {"name": "single_peaked"}})
    people = [person(wins("near", 9), started_at=START + delay) for delay in (0, 0, 7200)]
    fill(tmp_path / "bot.db", poll, people)
    with connection.writing(tmp_path / "bot.db") as db:
        for hours, word in enumerate(
            ["quota=5", "story.issues.1=Books", "", "story.title.he=חוג languages=en,he"]
        ):
            stored = polls.require(db, "p1")
            after = changed(stored.poll, read_values(word.split()), is_live=True)
            polls.change(db, stored, after, START + 3600 * hours)
        edits = polls.edits(db, stored.id)
    [analysis] = analyse(tmp_path / "bot.db", "p1")
    [listed] = edits_items(analysis)
    assert listed.rows == [
        ["Issue 1", "Bokos", "Books", "2027-01-15", 2],
        ["Languages offered", "English", "English, Hebrew", "2027-01-15", 3],
        ["Title in Hebrew", "–", "חוג", "2027-01-15", 3],
    ]
    assert edits_note(edits).startswith("One text was reworded")
    assert edits_note(edits[1:]) is None
