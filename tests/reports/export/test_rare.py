"""Who could be recognised in a public archive."""

from bot.markup import without_tags
from bot.reports.export.public.notices import public_summary
from bot.reports.export.public.studies import public_studies
from bot.reports.jobs import as_message
from tests.support.answers import AGE, GENDER, TRUST, WHY, analyse, asking, fill, person, wins


def answering(count, first_account=None, language="en", **answers):
    accounts = range(first_account, first_account + count) if first_account else [None] * count
    facts = {"own_answers": answers, "language": language}
    return [person(wins("near", 10), account=account, **facts) for account in accounts]


def summary(database, *codes):
    studies = public_studies([analysis.study for analysis in analyse(database, *codes)])
    return without_tags(as_message(public_summary(studies)).html)


def test_four_are_too_few_and_five_are_enough(database):
    women = answering(5, gender="woman", trust=1, reason="words are not published")
    men = [*answering(4, gender="man", trust=1), *answering(1, gender="man", trust=2)]
    fill(database, asking("p1", GENDER, TRUST, WHY), [*women, *men])
    said = summary(database, "p1")
    assert "5 people could be recognised" in said and " public without trust\n" in said
    assert said.endswith("• gender man, trust 2: 1\n• gender man, trust 1: 4")


def test_whoever_skipped_hides_among_those_who_match_the_rest(database):
    people = [*answering(5, gender="man", age=30), *answering(1, gender="man"), *answering(1)]
    fill(database, asking("p1", GENDER, AGE), people)
    said = summary(database, "p1")
    assert "shared by 5 people or more" in said and "⚠" not in said


def test_one_code_joins_a_persons_answers_in_several_polls(database):
    genders = [*answering(5, 100, gender="man"), *answering(5, 105, gender="woman")]
    fill(database, asking("p1", GENDER), genders)
    fill(database, asking("p2", AGE), answering(6, 100, age=30))
    assert "⚠" not in summary(database, "p1") + summary(database, "p2")
    said = summary(database, "p1", "p2")
    assert "1 person could be recognised" in said and "• age 30, gender woman: 1 in p1" in said


def test_a_rare_language_is_named(database):
    fill(database, asking("p1"), [*answering(5), *answering(1, language="ar")])
    said = summary(database, "p1")
    assert "in a poll used Arabic." in said and " public without language\n" in said
