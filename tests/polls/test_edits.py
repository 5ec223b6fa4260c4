"""What an edit may change once people have answered, and what a file that replaces a poll keeps."""

import re
from contextlib import suppress
from copy import deepcopy

import pytest

from bot.errors import Problem
from bot.polls.editing.cautions import cautions
from bot.polls.editing.plan import frozen_changes, plan_edit, rewordings
from bot.polls.editing.replacing import replacement
from bot.polls.poll import Poll
from bot.polls.reading.files import read_table, write_poll
from bot.polls.reading.one_line import changed, poll_from_arguments, read_values
from bot.polls.reading.validation import make_poll
from tests.support.plugin import install

TABLE = {
    "code": "p1",
    "story": {"title": {"en": "Club", "he": "חוג"}, "issues": ["Books", "Sport", "Meals"]},
    "strategy": {"name": "star_shaped"},
    "questions": [
        {"name": "kid", "kind": "choice", "text": "A parent?", "options": ["Yess", "No", "Soon"]}
        | {"accept": ["Yess"]},
        {"name": "trust", "kind": "scale", "text": "Trust?", "low": "Never", "high": "Fully"},
        {"name": "age", "kind": "number", "text": "Age in 2026?", "max": 99, "accept": [18, 99]},
        "gender",
    ],
}
POLL = make_poll(TABLE)


def edited(line, poll=POLL, is_live=True):
    return changed(poll, read_values(line.split("|")), is_live)


MAY_CHANGE = re.compile(
    r"(story_)?languages?|consent|instructions|thanks|quota|reserve_minutes|listed|recontact"
    r"|remind_after_hours|panel|story\.(title|description|issues)|questions.*\.(text|low|high)"
)
OTHER_WORDS = ("list", "end", "near", "before", "USD", "nash", "research", "decision", "why", "he")


def variants(value, path=()):
    """Each key of a table, with copies of the table in which only that key has another value."""
    if isinstance(value, dict | list):
        for place in value if isinstance(value, dict) else range(len(value)):
            for key, others in variants(value[place], (*path, str(place))):
                copies = [deepcopy(value) for _ in others]
                for one, other in zip(copies, others, strict=True):
                    one[place] = other
                yield key, copies
    elif isinstance(value, str):
        yield ".".join(path), [word for word in (value + "s", *OTHER_WORDS) if word != value]
    else:
        yield ".".join(path), [not value] if isinstance(value, bool) else [value + 1, value - 1]


def first_valid(tables):
    for table in tables:
        with suppress(ValueError):
            return Poll.model_validate(table)
    return None


def test_every_key_is_frozen_but_for_those_listed_here():
    study = edited("quota=5|consent=Yes|instructions=Think|completed.code=C1|remind_after_hours=2")
    vote = {"code": "p1", "story": "municipal", "strategy": {"name": "ideal_only"}}
    vote = make_poll(
        vote | {"purpose": "decision", "total": 900, "currency": "EUR", "thanks": "Bye"}
    )
    tried = set()
    for poll in (study, vote):
        for key, tables in variants(poll.as_table()):
            if other := first_valid(tables):
                assert bool(frozen_changes(poll, other)) != bool(MAY_CHANGE.match(key)), key
                tried.add(key)
    assert {"currency", "total", "rule", "purpose", "alertness.on_fail", "quota"} <= tried
    assert {"strategy.rounded", "questions.0.options.1.code", "questions.2.accept.0"} <= tried


def test_a_key_that_nobody_has_marked_is_frozen():
    class Later(Poll):
        new_idea: int = 0

    before, after = (Later.model_validate(POLL.as_table() | {"new_idea": n}) for n in (0, 1))
    assert frozen_changes(before, after) == ["New idea"]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("story.issues=Sport,Books,Meals", "The order of the issues"),
        ("story.issues.1.he=sport.", "The order of the issues"),
        ("story.issues=Books,Sport,Meals,Trips", "Number of issues; Issue 4"),
        ("story=government", "Story"),
        ("story.description=Imagine", "Description"),
        ("story.title.he=none", "Title (it would lose its Hebrew)"),
        ("instructions=Think", "Instructions"),
        ("questions.kid.accept.1=No", "Accepted answers to kid"),
        ("questions.trust.low=Fully|questions.trust.high=Never", "The order of the ends of trust"),
        ("questions.trust.max=7", "Highest answer to trust"),
        ("questions.trust.high=none", "High end of trust"),
        ("questions.age.name=years", "Own questions"),
    ],
)
def test_no_text_may_come_go_or_move(line, said):
    assert "; ".join(frozen_changes(POLL, edited(line))) == said


@pytest.mark.parametrize(
    ("line", "label", "doubt"),
    [
        ("story.issues.2=Sports", "Issue 2", None),
        ("story.issues.2=Roads", "Issue 2", "other words"),
        ("story.issues.2=Meal", "Issue 2", "like issue 3"),
        ("story.issues.2.he=ספורט", "Issue 2 in Hebrew", None),
        ("story.title.ru=Клуб", "Title in Russian", None),
        ("questions.kid.options.1.en=Yes", "Option 1 of kid in English", None),
        ("questions.age.text=Age in 2025?", "Question age", "other numbers"),
    ],
)
def test_wording_may_change_and_what_is_more_than_a_mend_is_doubted(line, label, doubt):
    plan = plan_edit(POLL, edited(line), is_live=True)
    [found] = plan.rewordings
    assert (plan.frozen, found.label) == ([], label)
    assert doubt in found.doubt if doubt else found.doubt is None
    unused = plan_edit(POLL, edited(line), is_live=False)
    assert (unused.must_ask, unused.changes[0].doubt) == (False, None)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("consent=New", "Consent text is now in English, Hebrew"),
        ("story.title=Club", "write story.title.en=…"),
        ("consent.he=none", "Consent text would lose its Hebrew"),
        ("consent=none|thanks=none", "removed: Consent text, Closing text."),
        ("story=municipal", "removed: Title, Issue 1, Issue 2, Issue 3."),
        ("questions.trust=none", "removed: Question trust, Low end of trust, High end of trust."),
        ("thanks=Farewell|consent.en=New|questions.gender=none|quota=none", None),
    ],
)
def test_every_loss_of_a_text_or_a_translation_is_asked_about(line, said):
    before = edited("consent.en=Agree?|consent.he=מסכימים?|thanks=Bye|quota=4")
    plan = plan_edit(before, edited(line, before), is_live=False)
    assert plan.must_ask == bool(said)
    assert said is None or said in " ".join(plan.losses)


def test_a_translation_is_offered_once_it_is_whole_and_raises_no_alarm():
    story = {"title": "Club", "issues": ["Books", "Sport", "Meals"]}
    poll = make_poll(TABLE | {"story": story, "questions": ["gender"], "thanks": "Bye"})
    keys = ["story.title", *(f"story.issues.{n}" for n in (1, 2, 3)), "thanks"]
    lacking = ["Title", "Issue 1", "Issue 2", "Issue 3", "Closing text"]
    for key, words in zip(keys, ["חוג", "ספרים", "ספורט", "אוכל", "תודה"], strict=True):
        assert poll.offered == ("en",)
        plan = plan_edit(poll, poll := edited(f"{key}.he={words}", poll), is_live=True)
        assert not any([plan.frozen, plan.losses, *(one.doubt for one in plan.rewordings)])
        del lacking[0]
        said = " ".join(cautions(poll))
        assert f"lacks: {', '.join(lacking)}." in said if lacking else said == ""
    assert plan.lines() == [
        "Languages offered: English → English, Hebrew",
        "Closing text in Hebrew: none → תודה",
    ]


def test_a_change_is_told_in_words_and_shows_where_long_texts_differ():
    text = "consent=This study was approved by the board of the university, and pays {} dollars."
    before = edited(text.format(5))
    line = f"{text.format(2)}|listed=true|strategy=single_peaked|questions.kid.options.1=Yes"
    assert plan_edit(before, edited(line, before), is_live=False).lines() == [
        "Offered without a link: no → yes",
        "Type of poll: Star shaped → Single peaked",
        "Consent text: …sity, and pays 5 dollars. → …sity, and pays 2 dollars.",
        "Option 1 of kid: Yess → Yes",
        'Option 1 of kid is still exported as "Yess"',
    ]


@pytest.mark.parametrize("by_file", [False, True])
def test_before_anyone_begins_an_option_is_exported_under_its_new_words(by_file):
    before = edited("questions.kid.options.3.code=later")
    if by_file:
        text = write_poll(before).replace("Yess", "Not a member").replace("Soon", "In time")
        after = replacement(read_table(text.encode()), before, is_live=False)
    else:
        line = "questions.kid.options.1=Not a member|questions.kid.options.3=In time"
        after = edited(line, before, is_live=False)
    question = after.own_questions[0]
    assert question.values == ["Not a member", "No", "later"]
    assert list(filter(question.accepts, question.values)) == ["Not a member"]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("title=Club", "Did you mean story.title?"),
        ("title.he=חוג", "Did you mean story.title.he?"),
        ("stroy.title=Club", "Did you mean story.title?"),
        ("question.age.text=Age?", "Did you mean questions.age.text?"),
        ("round=true", "Did you mean rounded?"),
        ("remind=4", "Did you mean remind_after_hours?"),
        ("xyz=1", "no such key. This type of poll adds: rounded, shuffled."),
    ],
)
def test_an_unknown_key_gets_the_nearest_real_one(line, said):
    with pytest.raises(Problem, match=re.escape(said)):
        edited(line)


def with_options(*options):
    table = deepcopy(TABLE)
    table["questions"][0] |= {"options": list(options), "accept": ["Yes"]}
    return table


def test_a_mended_option_keeps_the_code_that_its_answers_have():
    mended = replacement(with_options("Yes", "No", "Soon"), POLL, is_live=True)
    assert (mended.own_questions[0].values[0], frozen_changes(POLL, mended)) == ("Yess", [])
    unused = replacement(with_options("Yes", "No", "Soon"), POLL, is_live=False)
    assert unused.own_questions[0].values[0] == "Yes"


@pytest.mark.parametrize("options", [("Yes", "Soon", "No"), ("Yes", "No"), ("No", "Yes", "Soon")])
def test_other_options_or_another_order_are_refused(options):
    after = replacement(with_options(*options), POLL, is_live=True)
    assert "Export code" in " ".join(frozen_changes(POLL, after))


def test_the_same_file_changes_nothing_though_a_ready_question_reads_otherwise_by_now():
    stored = edited("questions.gender.text.he=מגדר?")
    assert replacement(TABLE, stored, is_live=True) == stored


def test_a_file_keeps_the_keys_that_are_younger_than_it_may_be_and_resets_the_others():
    younger = "display=list|introduction=false|probes=2|repeats=1|reserve_minutes=0|min_seconds=0"
    younger += "|distractor=near|shuffled=false"
    older = "quota=5|listed=true|recontact=false|max_failures=1|block=false|on_fail=end"
    older += "|require_id=true|completed.code=C1|rounded=true|consent=Yes|languages=en"
    stored = edited(f"{younger}|{older}")
    assert replacement(TABLE, stored, is_live=False).as_table() == edited(younger).as_table()
    other = replacement(TABLE | {"strategy": {"name": "biennial"}}, stored, is_live=False)
    assert (other.probes, other.repeats, other.display) == (0, 0, "list")


@pytest.mark.parametrize("by_file", [False, True])
def test_ready_questions_follow_the_consent_into_a_new_language(by_file):
    table = TABLE | {"story": "government", "consent": {"en": "Yes?"}, "questions": "demographics"}
    before = make_poll(table)
    if by_file:
        after = replacement(table | {"consent": {"en": "Yes?", "he": "כן?"}}, before, is_live=True)
    else:
        after = edited("consent.he=כן?", before)
    assert (before.offered, after.offered) == (("en",), ("en", "he"))
    assert (frozen_changes(before, after), rewordings(before, after)) == ([], [])
    assert after.own_questions[1].options[0].text == {"en": "Woman", "he": "אישה"}


def test_a_vote_keeps_its_rule_and_an_older_poll_its_grid():
    table = {"code": "p1", "story": "municipal", "strategy": {"name": "ideal_only"}}
    assert make_poll(table).as_table()["rule"] == "ladder"
    for line in ("rule=nash purpose=decision", "exact=false rule=none"):
        stored = edited(line.replace(" ", "|"), make_poll(table))
        assert replacement(table, stored, is_live=True).as_table() == stored.as_table()
    vote = edited("purpose=decision|total=9|currency=eur", make_poll(table))
    study = edited("strategy=biennial", vote)
    assert (study.purpose, study.total, study.rule) == ("research", None, None)


@pytest.mark.parametrize("key", ["story.title", "story.issues.2"])
def test_a_built_in_story_is_replaced_whole_or_not_at_all(key):
    poll = poll_from_arguments("p1", "government", "biennial", [])
    with pytest.raises(Problem, match="built-in story"):
        changed(poll, {key: "Schools"}, is_live=False)
    own = changed(poll, {"story.title": "Ours", "story.issues": "A,B,C"}, is_live=False)
    assert own.title() == "Ours"


def test_only_a_translation_that_was_given_is_called_whole_but_not_offered():
    words = ["languages=en,he", "thanks.en=Bye", "thanks.he=ביי"]
    poll = poll_from_arguments("p1", "government", "biennial", words)
    for key, is_said in [("thanks.ru", True), ("thanks", False)]:
        plan = plan_edit(poll, changed(poll, {key: "Ciao"}, is_live=False), is_live=False)
        assert ("language limit" in str(plan.lines())) == is_said


OLDER_PLUG_IN = """
from strategies.builtin.single_peaked import SinglePeaked

class Older(SinglePeaked):
    name = "older"
    repeats: int = 1
    rule: str = "strict"
"""


def test_a_plug_ins_parameter_may_be_called_like_a_younger_key(tmp_path, monkeypatch):
    points = {"budgetpoll.strategies": {"older": "older_polls:Older"}}
    project = {"name": "older-polls", "version": "1", "entry-points": points}
    monkeypatch.syspath_prepend(install(tmp_path / "site", project, OLDER_PLUG_IN))
    poll = poll_from_arguments("p1", "government", "older", ["repeats=3", "rule=lax"])
    assert (poll.strategy.repeats, poll.strategy.rule, poll.repeats) == (3, "lax", 0)
    assert make_poll(poll.as_table()).as_table() == poll.as_table()
