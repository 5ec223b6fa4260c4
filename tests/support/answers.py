"""Databases whose answers a test dictates, and the reports made from them."""

import csv
import itertools
from dataclasses import replace

from bot.polls.reading.one_line import poll_from_arguments
from bot.polls.reading.validation import make_poll
from bot.reports.data.study import read_studies
from bot.reports.document import Table
from bot.reports.kinds.poll import poll_document
from bot.reports.sections.contents import Kind, sections_of
from bot.reports.stats.headlines import Analysis
from bot.storage import connection
from bot.storage.records import participations, people, polls
from bot.survey.state import Outcome, Participation, Stage, StoredAnswer
from strategies import draw, interview
from strategies.respondents import Respondent
from tests.support.databases import create_if_missing
from tests.support.strategies import preferring, rng

START = 1_800_000_000.0
GENDER, WHY = {"name": "gender"}, {"name": "reason", "kind": "why"}
AGE = {"name": "age", "kind": "number", "text": "How old are you?"}
TRUST = {"name": "trust", "kind": "scale", "text": "Trust?", "high": "Fully"}
_accounts = itertools.count(7_431_900_001)


def poll_of(line):
    code, story, strategy, *words = line.split()
    return poll_from_arguments(code, story, strategy, words)


def asking(code, *questions, strategy="single_peaked", **keys):
    """A poll with own questions."""
    keys |= {"story": "government", "strategy": {"name": strategy}, "questions": list(questions)}
    return make_poll({"code": code, **keys})


def fill(database, poll, participants=(), simulated=False):
    """Add a poll (or a line of /newpoll), and a participation per rule or `person`."""
    poll = poll_of(poll) if isinstance(poll, str) else poll
    create_if_missing(database)
    with connection.writing(database) as db:
        stored = polls.add(db, poll, START, simulated)
        for seed, given in enumerate(participants):
            _add(db, stored, **{"seed": seed} | (person(given) if callable(given) else given))


def person(rule, **facts):
    """`rule` gets the test questions as shown, and returns an answer to each.

    Among the facts, `leaves` and `wavers` are how many probes and repeats go the other way.
    """
    return {"rule": rule, **facts}


def wins(role, count):
    """A rule: this role wins the first `count` pairs, and loses the others."""
    return lambda asked: [
        preferring(question, role)[:: 1 if n < count else -1] for n, question in enumerate(asked)
    ]


def each(rule):
    """A rule from a function that gives a question's roles, best first."""
    return lambda asked: [preferring(question, *rule(question)) for question in asked]


def following(model, ideal=(40, 30, 30)):
    """A rule: a flawless follower of a utility model."""
    return lambda asked: [Respondent(ideal, model).answer(question, rng()) for question in asked]


def always_a(asked):
    return [tuple(range(len(question.options))) for question in asked]


def _add(db, stored, rule, seed, account=None, ideal=(40, 30, 30), answered=None, **facts):
    who = people.meet(db, account or next(_accounts), None)
    new = participations.add(db, Participation(0, stored.id, who.id, seed, "en", opened_at=START))
    questions, orders = _put(
        stored.poll, ideal, seed, rule, facts.pop("leaves", 0), facts.pop("wavers", 0)
    )
    answers = tuple(StoredAnswer(order, 5.0, START + 60, False) for order in orders[:answered])
    done = {"stage": Stage.ENDED, "outcome": Outcome.COMPLETED, "finished_at": START + 90}
    state = replace(new, ideal=ideal, questions=questions, answers=answers, started_at=START)
    participations.save(db, new, replace(state, **done | facts))


def _put(poll, ideal, seed, rule, leaves, wavers):
    """A strategy that adapts shows the rule one question at a time."""
    if poll.is_exact:  # its ideals have decimals, and it has no questions
        return (), ()
    strategy, chosen = poll.strategy, []
    drawn = [question for question in draw(strategy, ideal, seed) if question.kind == "test"]
    planned = iter(() if strategy.adapts else rule(drawn))
    other_way = {"probe": iter(range(leaves)), "repeat": iter(range(wavers))}

    def respond(question):
        if question.kind == "test":
            answer = rule([question])[0] if strategy.adapts else next(planned)
        elif question.kind == "repeat":
            answer = chosen[question.tags["repeat_of"] - 1][::-1]  # its letters are swapped
        else:
            answer = preferring(question, "ideal")
        if question.kind in other_way and next(other_way[question.kind], None) is not None:
            answer = answer[::-1]
        chosen.append(answer)
        return answer

    return interview(strategy, ideal, seed, respond, probes=poll.probes, repeats=poll.repeats)


def analyse(database, *codes, among=None, by=None):
    with connection.reading(database) as db:
        chosen = [polls.require(db, code) for code in codes]
        return [Analysis(study) for study in read_studies(db, chosen, among, by)]


def report_on(folder, line, participants):
    fill(folder / "bot.db", line, participants)
    return poll_document(*analyse(folder / "bot.db", line.split()[0]))


def section(title, analysis):
    """A section of one poll's report."""
    return next(x for x in sections_of(Kind.POLL, [analysis]) if x.title == title)


def table(document, title):
    """The first table whose title begins so, as {first cell: {heading: text}}."""
    found = next(x for x in document.items if isinstance(x, Table) and x.title.startswith(title))
    return {
        str(row[0]): dict(reversed(list(zip(found.header, map(str, row), strict=True))))
        for row in (*found.rows, *found.footer)
    }


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
