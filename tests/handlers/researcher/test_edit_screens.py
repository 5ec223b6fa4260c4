"""The console's Edit."""

from bot.storage import connection
from bot.storage.records import polls
from tests.support.taking import labels

FILE = """
code = "p1"
strategy.name = "single_peaked"
story = {title = "The club", issues = ["Bokos", "Sport", "Meals"]}
questions = [{name = "member", kind = "choice", text = "A member?", options = ["Yes", "No"]}]
"""


def stored(lab, code="p1"):
    with connection.reading(lab.database) as db:
        return polls.require(db, code).poll


async def walk(phone, *steps):
    """Tap each label, and type what follows a >."""
    for step in steps:
        reply = await (phone.send(step[1:]) if step[0] == ">" else phone.tap(step))
    return reply


async def begin(lab, code="p1"):
    phone = lab.phone()
    await phone.open(code)
    await phone.tap("Start")


async def test_a_typo_is_mended_by_taps_and_the_design_is_frozen_once_someone_begins(lab):
    await lab.upload(FILE)
    phone = lab.researcher
    design = await walk(phone, ">/poll p1", "Edit", "Design")
    assert "Shown as: card" in design.text
    assert "Shown as" in labels(design)
    await begin(lab)
    assert "cannot change: Shown as" in (await walk(phone, "Shown as", "list")).text
    design = await walk(phone, ">/set p1", "Frozen design")
    assert "Frozen, since people have begun:\n• Shown as: card" in design.text
    assert labels(design) == ["‹ Edit", "‹ p1"]

    refused = await walk(phone, "‹ Edit", "Issue 1", ">" + "x" * 33)
    assert refused.text.startswith("⚠ Issue 1: the text has 33")
    asked = await phone.send("Books")
    assert "Issue 1\nwas: Bokos\nnow: Books" in asked.text
    assert stored(lab).issue_names()[0] == "Bokos"
    await lab.restart()
    assert (await phone.tap("Save")).text == "p1 is changed\nIssue 1: Bokos → Books"
    assert "Issue 1: Books" in (await phone.tap("‹ Edit")).text


async def test_a_choice_brings_along_what_it_cannot_do_without(lab):
    await lab.open_poll("p1 government single_peaked language=he")
    phone = lab.researcher
    await walk(phone, ">/edit p1", "Settings", "Language limit", "Russian", "Save")
    assert stored(lab).offered == ("ru",)
    await walk(phone, ">/edit p1", "Design", "Type of poll", "Model comparison", "Save")
    assert stored(lab).strategy.models == ("kl", "l1")
    assert stored(lab).strategy.normalization == "fair"


async def test_a_text_is_taken_as_typed_and_a_setting_as_meant(lab):
    await lab.upload(FILE)
    phone, consent = lab.researcher, 'A "study", quota=3.\n\nAgree?'
    await walk(phone, ">/edit p1", "Consent text", f">{consent}", "Save", "‹ Edit")
    await walk(phone, "Quota", ">30", "Save", "‹ Edit", "Settings", "Offered without", ">Yes")
    await walk(phone, "Save", ">/edit p1")
    await walk(phone, "Question member", "Option 2", ">None", "Save")
    poll = stored(lab)
    assert (poll.consent, poll.quota, poll.listed) == (consent, 30, True)
    assert poll.own_questions[0].values == ["Yes", "None"]
    asked = await walk(phone, ">/edit p1", "Consent text", "Remove the text")
    assert "would be removed: Consent text" in asked.text
    await phone.tap("Cancel")
    assert stored(lab) == poll


async def test_a_consent_that_is_too_long_to_show_is_not_cut_unnoticed(lab):
    await lab.upload(f'consent = "{"word " * 1000}"{FILE}')
    assert "only its start" in (await walk(lab.researcher, ">/edit p1", "Consent text")).text
    assert "4,999 characters, and then 4" in (await lab.researcher.send("word")).text


async def test_a_translation_is_typed_text_by_text(lab):
    await lab.upload(FILE.partition("questions")[0])
    await begin(lab)
    phone = lab.researcher
    assert "to translate: Sport" in (await walk(phone, ">/edit p1", "Translations", "Russian")).text
    for label, words in {"Title": "Клуб", "Issue 1": "Книги", "Issue 2": "Спорт"}.items():
        assert "other words" not in (await walk(phone, label, f">{words}")).text
        saved = (await phone.tap("Save")).text
        await phone.tap("‹ Edit")
    assert "It still lacks: Issue 3." in saved
    assert "English → English, Russian" in (await walk(phone, "Issue 3", ">Еда", "Save")).text
    assert stored(lab).issue_names("en") == ["Bokos", "Sport", "Meals"]


async def test_a_split_is_edited_as_one_and_keeps_its_other_translations(lab):
    await lab.open_poll("a1 government star_shaped quota=5 thanks.en=Bye thanks.he=שלום")
    await lab.open_poll("a2 government single_peaked quota=9 thanks.en=Bye thanks.he=שלום")
    phone = lab.researcher
    listed = await walk(phone, ">/split both a1 a2", ">/edit both")
    assert "Quota: differs, 5 / 9" in listed.text
    assert "a1: Quota: 5 → 7\na2: Quota: 9 → 7" in (await walk(phone, "Quota", ">7")).text
    await walk(phone, "Save", "‹ Edit", "Closing text", ">Thanks", "Save", "‹ Edit")
    await walk(phone, "Design", "How many pairs", ">4", "Save")
    first, second = stored(lab, "a1"), stored(lab, "a2")
    assert (first.quota, second.quota, second.strategy.num_pairs) == (7, 7, 4)
    assert first.thanks == second.thanks == {"en": "Thanks", "he": "שלום"}

    for line in ("/set both thanks=Bye", "/copy a1 a3 thanks=Bye"):
        assert "is now in English, Hebrew" in (await phone.send(line)).text
    assert (stored(lab, "a1"), lab.rows("SELECT count(*) FROM polls")) == (first, [(2,)])
    assert "Closing text in Hebrew: שלום → Bye" in (await phone.tap("Open a3")).text
