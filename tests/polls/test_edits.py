"""What an edit may change once people have answered, and what a file that replaces a poll keeps."""

from copy import deepcopy

import pytest

from bot.polls.editing.plan import frozen_changes, rewordings
from bot.polls.editing.replacing import replacement
from bot.polls.reading.one_line import changed_by_arguments, poll_from_arguments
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


def edited(line):
    return changed_by_arguments(POLL, line.split("|"))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("story.issues=Sport,Books,Meals", "order of the issues"),
        ("story.issues.1.he=sport.", "order of the issues"),
        ("story.issues=Books,Sport,Meals,Trips", "issues"),
        ("story=government", "story"),
        ("story.description=Imagine", "story"),
        ("story.title.he=none", "lose its Hebrew"),
        ("instructions=Think", "instructions"),
        ("introduction=false", "introduction"),
        ("probes=1", "probes"),
        ("repeats=1", "repeats"),
        ("questions.kid.options.2.code=nope", "questions"),
        ("questions.kid.accept.1=No", "questions"),
        ("questions.trust.low=Fully|questions.trust.high=Never", "order of the ends of trust"),
        ("questions.trust.max=7", "questions"),
        ("questions.trust.high=none", "questions"),
        ("questions.trust.when=before", "questions"),
        ("questions.age.kind=text|questions.age.max=none|questions.age.accept=none", "questions"),
        ("questions.age.name=years", "questions"),
        ("questions.age.required=true", "questions"),
    ],
)
def test_what_gives_an_answer_its_meaning_is_frozen(line, said):
    assert said in ", ".join(frozen_changes(POLL, edited(line)))


@pytest.mark.parametrize(
    ("line", "place", "language", "doubt"),
    [
        ("story.issues.2=Sports", "Issue 2", None, None),
        ("story.issues.2=Roads", "Issue 2", None, "other words"),
        ("story.issues.2=Meal", "Issue 2", None, "like issue 3"),
        ("story.title.ru=Клуб", "The title", "ru", None),
        ("questions.kid.options.1.en=Yes", "Option 1 of kid", "en", None),
        ("questions.age.text=Age in 2025?", "Question age", None, "other numbers"),
    ],
)
def test_wording_may_change_and_what_is_more_than_a_mend_is_doubted(line, place, language, doubt):
    assert frozen_changes(POLL, edited(line)) == []
    [found] = rewordings(POLL, edited(line))
    assert (found.place, found.language) == (place, language)
    assert doubt in found.doubt if doubt else found.doubt is None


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
    changed = replacement(with_options(*options), POLL, is_live=True)
    assert frozen_changes(POLL, changed) == ["questions"]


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
        after = changed_by_arguments(before, ["consent.he=כן?"])
    assert (before.offered, after.offered) == (("en",), ("en", "he"))
    assert (frozen_changes(before, after), rewordings(before, after)) == ([], [])
    assert after.own_questions[1].options[0].text == {"en": "Woman", "he": "אישה"}


def test_a_vote_keeps_its_rule_and_an_older_poll_its_grid():
    table = {"code": "p1", "story": "municipal", "strategy": {"name": "ideal_only"}}
    assert make_poll(table).as_table()["rule"] == "ladder"
    for line in ("rule=nash purpose=decision", "exact=false rule=none"):
        stored = changed_by_arguments(make_poll(table), line.split())
        assert replacement(table, stored, is_live=True).as_table() == stored.as_table()
    vote = changed_by_arguments(make_poll(table), ["purpose=decision", "total=9", "currency=eur"])
    study = changed_by_arguments(vote, ["strategy=biennial"])
    assert (study.purpose, study.total, study.rule) == ("research", None, None)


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
