"""How often a poll's report would open with each finding, by crowd and number of people."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil
from time import process_time

from bot.envelopes import PlanRequest
from bot.errors import Problem
from bot.planning.crowds import Supposed, supposed_crowds, temperament_of
from bot.planning.pool import Pool
from bot.polls.poll import Poll
from bot.reports.data.watcher import Progress, silent
from bot.reports.document import Claimed
from bot.reports.sections.findings import answer_alone
from bot.reports.sections.model_findings import is_led_by_shares
from bot.reports.stats.headlines import Analysis

SIZES = (20, 35, 50, 100, 200, 400)
# The work ends at these numbers, or when its seconds of processor time are used up.
POOL, POLLS = 4000, 400  # people who count, of one behaviour; polls of each crowd and size
SECONDS, SECONDS_IF_ADAPTIVE = 13, 95
_LEAST_STARTED, _LEAST_POLLS = 100, 10  # however long they take
_LEAST_COUNTING = 0.02  # of those who start


@dataclass(frozen=True)
class Size:
    """The polls of one crowd in which so many `people` count, and how many had each finding."""

    people: int
    recruit: int
    findings: Counter[str] = field(default_factory=Counter)

    @property
    def shares(self) -> dict[str, float]:
        """Each finding's share of the polls, the commonest first."""
        return {text: count / self.findings.total() for text, count in self.findings.most_common()}


@dataclass(frozen=True)
class Plan:
    """What the simulation of a poll found, and how many people and polls that rests on."""

    poll: Poll
    request: PlanRequest
    crowds: Sequence[tuple[Supposed, Sequence[Size]]]
    people: int
    polls: int  # of each crowd and size


def make_plan(poll: Poll, request: PlanRequest, progress: Progress = silent) -> Plan:
    """Simulate a pool of people once, and ask the report about many polls drawn from it."""
    crowds = supposed_crowds(poll, request)
    seconds = SECONDS_IF_ADAPTIVE if poll.strategy.adapts else SECONDS
    deadline, pool = process_time() + seconds, Pool(poll, temperament_of(request), request.seed)
    # Where the finding rests on the population's shares, each poll costs far more.
    part = 0.25 if is_led_by_shares(pool.everyone.study) else 0.6
    _fill(pool, crowds, part * seconds, progress)
    planned = [(crowd, _sizes(pool, crowd)) for crowd in crowds]
    if not pool.everyone.results.headlines:
        raise Problem(
            f"{poll.strategy.name} has no headline share, so it has no finding to plan for. "
            "Its author can declare one in results()."
        )
    start, polls = process_time(), 0
    while polls < _LEAST_POLLS or (polls < POLLS and process_time() < deadline):
        for crowd, sizes in planned:
            for size in sizes:
                size.findings[_finding(pool.draw(crowd.mix, size.people))] += 1
        polls += 1
        _tell(progress, "Drawing polls", polls / POLLS, start, deadline)
    return Plan(poll, request, planned, len(pool.everyone.study.records), polls)


def _fill(pool: Pool, crowds: Sequence[Supposed], seconds: float, progress: Progress) -> None:
    """Each behaviour gets people, and time, by its largest share in any crowd."""
    behaviours = dict.fromkeys(name for crowd in crowds for name in crowd.mix)
    shares = {name: max(crowd.mix.get(name, 0) for crowd in crowds) for name in behaviours}
    start = deadline = process_time()
    for behaviour, share in shares.items():
        deadline += seconds * share / sum(shares.values())
        while pool.started[behaviour] < _LEAST_STARTED or (
            len(pool.counted[behaviour]) < POOL * share and process_time() < deadline
        ):
            pool.add(behaviour)
            done = len(pool.everyone.study.records) / POOL / sum(shares.values())
            _tell(progress, "Simulating people", done, start, start + seconds)


def _tell(progress: Progress, step: str, done: float, start: float, deadline: float) -> None:
    """A step has come as far as its work or its time, whichever is further."""
    used = (process_time() - start) / max(deadline - start, 1)
    progress(step, min(100, int(100 * max(done, used))), 100)


def _sizes(pool: Pool, crowd: Supposed) -> list[Size]:
    if (counting := sum(pool.counting(crowd.mix))) < _LEAST_COUNTING:
        raise Problem(
            f"If {crowd.condition}, hardly anyone would count: this poll screens them out, or "
            "they fail its alertness checks. Plan for another crowd, or change the poll."
        )
    return [Size(people, ceil(round(people / counting, 6))) for people in SIZES]


def _finding(drawn: Analysis) -> str:
    answer = _answer(drawn)
    text = drawn.study.name_issues(answer)
    return Claimed(text, *answer.side) if isinstance(answer, Claimed) else text


def _answer(drawn: Analysis) -> str:
    """The report's first sentence. Where that is only a figure, it is set against tapping."""
    if answer := answer_alone(drawn):
        return answer
    if not (leader := drawn.leader) or not drawn.estimate(leader.share):
        return "The headline share is undefined for everyone who counts."
    figure = leader.finding.replace("{}", "…%")
    if not drawn.differs_from_chance(leader.share):
        return f"{figure}, which random tapping could give."
    way = "more" if drawn.is_above_chance(leader.share) else "less"
    return Claimed(f"{figure}, {way} than random tapping gives.", leader.share.label, way)
