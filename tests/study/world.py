"""The polls of a study, and what an onlooker can read of it at one moment."""

import json
from dataclasses import dataclass
from functools import cached_property

from bot.envelopes import ReportRequest
from bot.reports.build import read_snapshot
from bot.reports.export.datasets import datasets
from bot.reports.export.group_budget import group_budget_datasets
from bot.reports.export.public.studies import public_studies
from bot.storage.records import participations, polls

COMPLETION_CODE = "PAID4IT"
RESERVE_SECONDS = 1800
REMINDER_SECONDS = 3600

# Every poll keeps the default min_seconds, so the guard against double taps is on.
_RESEARCH = f"""
story = "government"
display = "list"
probes = 0
repeats = 0
remind_after_hours = {REMINDER_SECONDS / 3600}
reserve_minutes = {RESERVE_SECONDS / 60}
panel = {{require_id = true, completed = {{code = "{COMPLETION_CODE}"}}}}
"""
_DRAWN = 'strategy = {name = "single_peaked", num_pairs = 2}\n'
# The first option is one of the ideals that people type, and the second pair turns some away.
OWN_PAIRS = [[(50, 30, 20), (20, 30, 50)], [(25, -25, 0), (-5, 0, 5)]]
_OWN_DESIGN = f"""
strategy = {{name = "own_pairs", pairs = {json.dumps(OWN_PAIRS)}}}
models = {{mine = "-sum(2*cut^2 + gain^2)"}}
"""
_OWN_QUESTIONS = """
[[questions]]
name = "member"
kind = "choice"
text = "Are you a member?"
options = ["Yes", "No"]
when = "before"

[[questions]]
name = "view"
kind = "text"
text = "What do you think?"
"""
_VOTE = f"""
story = "government"
purpose = "decision"
total = 12000
currency = "EUR"
remind_after_hours = {REMINDER_SECONDS / 3600}
strategy = {{name = "ideal_only"}}
"""
_SHUFFLED = "shuffle_issues = true\n"
_ARM = f"quota = 1\nintroduction = false\n{_RESEARCH}"

# By the code of their link: the files of the polls, and the commands that follow them.
STUDIES = {
    "paid": ({"paid": f"quota = 1\n{_SHUFFLED}{_RESEARCH}{_DRAWN}{_OWN_QUESTIONS}"}, []),
    "both": (
        {"left": _ARM + _DRAWN, "right": _SHUFFLED + _ARM + _OWN_DESIGN},
        ["/split both left right"],
    ),
    "club": ({"club": _SHUFFLED + _VOTE}, ["/tickets club 4"]),
}


class Stored:
    """What the database holds at one moment."""

    def __init__(self, db):
        self.polls = {stored.id: stored for stored in polls.every(db)}
        people = db.execute("SELECT id, telegram_id, code FROM people").fetchall()
        self.codes = {user: code for _, user, code in people}
        users = {id: user for id, user, _ in people}
        self.stopped = {x for (x,) in db.execute("SELECT telegram_id FROM people WHERE stopped")}
        rows = db.execute("SELECT id, person_id, erased FROM participations WHERE NOT preview")
        self.states, self.users, self.erased = {}, {}, set()  # by participation
        for id, person, erased in rows.fetchall():
            self.states[id], self.users[id] = participations.get(db, id, person), users[person]
            if erased:
                self.erased.add(id)
        blocks = db.execute("SELECT person_id, panel_id FROM blocks").fetchall()
        self.blocked = {name for person, id in blocks for name in (users.get(person), id) if name}
        self.tickets = {row["token"]: dict(row) for row in db.execute("SELECT * FROM tickets")}
        self.tallies = {id: polls.tally(db, polls.get(db, id)) for id in self.polls}

    def of_user(self, user):
        return [state for id, state in self.states.items() if self.users[id] == user]

    def of_poll(self, poll_id):
        """Without the erased."""
        states = self.states.values()
        return [x for x in states if x.poll_id == poll_id and x.id not in self.erased]


@dataclass
class Exports:
    """A report's data as they are now, read when first asked for."""

    database: object
    has_polls: bool

    @cached_property
    def studies(self):
        """By the poll's code."""
        if not self.has_polls:
            return {}
        studies = read_snapshot(self.database, ReportRequest("all")).studies
        return {study.poll.code: study for study in studies}

    @cached_property
    def rows(self):
        """Of participants.csv and answers.csv."""
        studies = list(self.studies.values())
        return [row for dataset in (datasets(studies) if studies else []) for row in dataset.rows()]

    @cached_property
    def public_rows(self):
        """The same files' rows in a public archive."""
        studies = public_studies(list(self.studies.values()))
        return [row for dataset in (datasets(studies) if studies else []) for row in dataset.rows()]

    def result(self, code):
        """Each issue's amount by the chosen rule, in group_budget.csv."""
        files = group_budget_datasets([self.studies[code]])
        return [row["amount"] for file in files for row in file.rows() if row["chosen"]]
