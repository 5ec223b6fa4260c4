"""One poll's data, read once from a snapshot."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from sqlite3 import Connection

import numpy as np

from bot.envelopes import ScoreFilter
from bot.polls.poll import Poll
from bot.reports.data.records import Record, make_record, plain_scores
from bot.reports.data.selection import matching
from bot.storage.records import finals, participations, people, polls, tickets
from bot.storage.records.finals import FinalResult
from bot.storage.records.polls import ConsentVersion, Edit, StoredPoll
from bot.survey.issue_order import IssueOrder
from bot.survey.standing import EXCLUDED
from bot.survey.state import Outcome
from strategies import AGGREGATION_RULES, Budget, Question, Scores, Strategy, aggregate, interview
from strategies.budgets import STEP, as_budgets
from strategies.fitting import can_fit
from strategies.formulas import Formula
from strategies.grids import Grid
from strategies.respondents import COMMON_IDEALS
from strategies.results import Results

_EXAMPLES = 200
_TRIAL_IDEALS = 200


@dataclass
class Layout:
    """The forms that a poll's questions and scores take, which decide the export's columns."""

    shapes: set[tuple[int, int]] = field(default_factory=set)  # options, years
    tags: dict[str, set[type]] = field(default_factory=lambda: defaultdict(set))
    scores: dict[str, set[type]] = field(default_factory=lambda: defaultdict(set))

    def note(self, questions: Sequence[Question], scores: Scores) -> None:
        for question in questions:
            self.shapes.add((len(question.options), len(question.options[0].years)))
            for name, tag in question.tags.items():
                self.tags[name].add(type(tag))
        for name, score in scores.items():
            self.scores[name].add(type(score))


@dataclass
class Study:
    """A poll with everyone who took part in it."""

    poll: Poll
    simulated: bool
    strategy: Strategy | None  # none once a plug-in's package is gone
    erased: int
    among: ScoreFilter | None
    by: str | None  # the name of the own question that splits the headline
    consents: list[ConsentVersion]
    is_open: bool = False
    is_final: bool = False  # closed even to those who had begun
    final: FinalResult | None = None  # of a vote, unless `among` has chosen a part of it
    edits: list[Edit] = field(default_factory=list)  # of the poll, after people had begun
    records: list[Record] = field(default_factory=list)
    filtered_out: list[Record] = field(default_factory=list)  # whom `among` left out
    layout: Layout = field(default_factory=Layout)
    arms: list[str] = field(default_factory=list)  # the codes of its split's polls
    members: int = 0  # who were sent a ticket, if nobody took part without one
    afterwards: tuple[Formula, ...] = ()  # fitted too, though chosen once the answers were in

    @property
    def name(self) -> str:
        return f"{self.poll.code} (simulated)" if self.simulated else self.poll.code

    @property
    def asks_ideal_only(self) -> bool:
        return self.strategy is not None and self.strategy.question_count(self.poll.size) == 0

    @property
    def is_self_selected(self) -> bool:
        """Whether `among` chose the people by a score of this very poll."""
        return bool(self.among and self.among.score and self.among.poll == self.poll.code)

    @cached_property
    def can_fit(self) -> bool:
        """Whether someone counts, and was asked about options of one year."""
        return bool(self.examples) and all(asked and can_fit(asked) for _, asked in self.examples)

    @cached_property
    def counted(self) -> list[Record]:
        return [record for record in self.records if record.counted]

    @cached_property
    def took_part(self) -> list[Record]:
        """Everyone but those whom a full quota turned away."""
        return [record for record in self.records if record.state.outcome is not Outcome.QUOTA_FULL]

    @cached_property
    def included(self) -> list[Record]:
        """Everyone whom no researcher has excluded, whatever their outcome."""
        return [record for record in self.records if record.left_out != EXCLUDED]

    @cached_property
    def examples(self) -> list[tuple[Budget, Sequence[Question]]]:
        """The ideals and questions of the first people who count."""
        first = self.counted[:_EXAMPLES]
        return [(record.state.grid_ideal, record.questions_and_answers()[0]) for record in first]

    @cached_property
    def group_budgets(self) -> dict[str, tuple[float, ...]]:
        """By rule, in percents. Empty until someone counts.

        A final result stands as it was stored. Once its ballots are not all there, what the other
        rules would have given is unknown.
        """
        ideals = [record.state.ideal for record in self.counted if record.state.ideal]
        budgets = {rule: aggregate(rule, ideals) for rule in AGGREGATION_RULES} if ideals else {}
        if self.final is None or (chosen := self.poll.chosen_rule) is None:
            return budgets
        decided = {chosen: self.final.budget} if self.final.votes else {}
        return budgets | decided if len(ideals) == self.final.votes else decided

    @property
    def votes(self) -> int:
        """How many ballots the group's budget comes from."""
        return self.final.votes if self.final else len(self.counted)

    @property
    def ballots_gone(self) -> int:
        """How many ballots of a final result have since been erased, or lost in a restore."""
        return max(0, self.final.votes - len(self.counted)) if self.final else 0

    @cached_property
    def declared(self) -> Results | None:
        """The finding and tables that the strategy asks for, if it does."""
        return self.strategy.results(self.poll.size) if self.strategy else None

    def name_issues(self, text: str) -> str:
        """The text with the issues' names in place of {issue_1} and so on."""
        names = {f"{{issue_{n}}}": name for n, name in enumerate(self.poll.issue_names(), 1)}
        return re.sub(r"\{issue_\d+\}", lambda match: names.get(match[0], match[0]), text)


def read_studies(
    db: Connection,
    chosen: Sequence[StoredPoll],
    among: ScoreFilter | None,
    by: str | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> list[Study]:
    """Reads and scores the chosen polls. `progress` is told the people done and their total."""
    wanted = matching(db, among) if among else None
    done, total = count(), polls.tally(db, *chosen).total()
    studies = []
    for stored in chosen:
        strategy, consents = _installed_strategy(stored.poll), polls.consents(db, stored.id)
        erased = polls.tally(db, stored)["erased"]
        study = Study(stored.poll, stored.simulated, strategy, erased, among, by, consents)
        study.is_open, study.is_final = stored.is_open, stored.is_final
        study.final = None if among else finals.result(db, stored)
        study.edits = polls.edits(db, stored.id)
        if stored.split:
            study.arms = [arm.poll.code for arm in polls.arms(db, stored.split)]
        _read_records(db, stored.id, study, wanted, lambda: progress(next(done), total))
        if not stored.split and all(record.state.has_ticket for record in study.counted):
            study.members = len(tickets.of_link(db, [stored]))
        studies.append(study)
    return studies


def _read_records(
    db: Connection, poll_id: int, study: Study, wanted: set[int] | None, tick: Callable[[], object]
) -> None:
    codes = people.participant_codes(db, poll_id)
    for state in participations.of_poll(db, poll_id):
        record = make_record(state, codes[state.person_id], study.strategy)
        if study.poll.shuffle_issues:
            record = replace(record, issue_order=IssueOrder.of(study.poll, state.seed).issues)
        study.layout.note(state.questions, record.scores)
        is_wanted = wanted is None or state.person_id in wanted
        (study.records if is_wanted else study.filtered_out).append(record)
        tick()
    if study.strategy and not (study.layout.scores or study.asks_ideal_only):
        _note_a_trial(study, study.strategy)


def _installed_strategy(poll: Poll) -> Strategy | None:
    try:
        return poll.strategy
    except ValueError:
        return None


def _note_a_trial(study: Study, strategy: Strategy) -> None:
    """Score a made-up participant, so that columns have their types before anyone finishes."""
    if ideal := next(filter(strategy.admits, _typical_ideals(study.poll.size)), None):
        questions, answers = interview(
            strategy, ideal, 0, lambda asked: range(len(asked.options)), **study.poll.drawing_keys
        )
        study.layout.note(questions, plain_scores(strategy, ideal, questions, answers))


def _typical_ideals(issues: int) -> Iterator[Budget]:
    """Unlike `trial_ideals`, not led by the even split, whose ties can leave a score empty."""
    yield from (ideal for ideal in COMMON_IDEALS if len(ideal) == issues)
    for floor in (2 * STEP, 0):
        yield from as_budgets(
            Grid([floor] * issues).sample(np.random.default_rng(0), _TRIAL_IDEALS)
        )
