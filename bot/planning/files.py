"""A plan for people to read: its summary, its chart, and the draft of a preregistration."""

from collections.abc import Iterator, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path

from matplotlib.axes import Axes

from bot.markup import Bold
from bot.planning.advice import ENOUGH, Advice, advise
from bot.planning.plan import SIZES, Plan
from bot.reports.document import Chart, Document, Section, Summary
from bot.reports.export.images import write_charts
from bot.reports.sections.procedure import design, exclusion_rules, plain

_SIMULATED = "SIMULATED people: real ones may be noisier, and some will drop out."


def summary(plan: Plan) -> Summary:
    """For the chat and the terminal."""
    sentences = [[advice.sentence] for advice in _advice(plan)]
    rough = f" This plan is rough: there was time for {plan.polls} polls of each size."
    heading = [Bold(f"📐 Plan: {plan.poll.code}"), _SIMULATED + (rough if plan.polls < 100 else "")]
    return [heading, *sentences]


def write_chart(plan: Plan, folder: Path) -> Path:
    """How often each crowd's finding would come, by size. Returns the PNG file."""
    chart = Chart("How often the report would find it", "", partial(_draw, plan))
    document = Document("", "", plan.poll.code, _SIMULATED, [], [Section("", [chart])])
    return next(write_charts(document, folder)).png


def tables(plan: Plan) -> Iterator[str]:
    """For each crowd, a Markdown table with a row for each finding and a column for each size."""
    for crowd, sizes in plan.crowds:
        findings = dict.fromkeys(text for size in reversed(sizes) for text in size.shares)
        rows = [
            ["People who count", *(str(size.people) for size in sizes)],
            ["---", *["---:"] * len(sizes)],
            ["People to recruit", *(str(size.recruit) for size in sizes)],
            *([plain(x), *(f"{size.shares.get(x, 0):.0%}" for size in sizes)] for x in findings),
        ]
        yield f"### If {plain(crowd.condition)}"
        yield "\n".join(f"| {' | '.join(row)} |" for row in rows)


def preregistration(plan: Plan) -> str:
    """The text of plan.md."""
    poll, request = plan.poll, plan.request
    results = poll.strategy.results(poll.size)
    question = results and results.question
    quota = poll.quota or "[the poll's quota, which is not set yet]"
    blocks = [
        f"# Preregistration draft: {poll.code}",
        f"Made by budgetpoll {version('budgetpoll')}. {_SIMULATED} The design is in the past "
        "tense, as the paper's methods will give it. Check every sentence before you register it.",
        "## Question",
        f"The study asked {question}." if question else plain(poll.strategy.summary),
        "## Design",
        " ".join(design(poll, poll.strategy)),
        "## Exclusions",
        " ".join(exclusion_rules(poll, poll.strategy)),
        "## Stopping rule",
        f"Recruitment stopped when the number of complete participations reached {quota}. "
        "Whoever had begun by then could finish. No result was used to decide when to stop.",
        "## Sample size, from simulated people",
        "\n".join(f"- {plain(advice.sentence)}" for advice in _advice(plan)),
        "Each column gives how often budgetpoll's report opened with each finding, in "
        f"{plan.polls} polls drawn from {plan.people:,} simulated people of the crowd "
        f"`{request.crowd or 'noisy'}` (seed {request.seed}). Luck in the draws alone can move a "
        f"share by {100 / plan.polls**0.5:.0f} points. The number to recruit allows for the "
        "strategy's filter and the alertness checks, but not for people who drop out or whom the "
        "researchers' own questions screen out.",
        *tables(plan),
    ]
    return "\n\n".join(blocks) + "\n"


def _advice(plan: Plan) -> Sequence[Advice]:
    return [advise(plan.poll, crowd, sizes) for crowd, sizes in plan.crowds]


def _draw(plan: Plan, axes: Axes) -> None:
    for (crowd, _), advice in zip(plan.crowds, _advice(plan), strict=True):
        is_alarm = crowd.lacks_property and advice.rates[-1] < ENOUGH
        label = f"{crowd.name}: false alarms" if is_alarm else crowd.name
        axes.plot(SIZES, advice.rates, "o:" if is_alarm else "o-", label=label, clip_on=False)
    axes.axhline(ENOUGH, color="black", linestyle="--", linewidth=1, label="Four times in five")
    axes.set(xscale="log", xlabel="People who count", ylabel="Share of polls", ylim=(0, 1))
    axes.set_xticks(SIZES, map(str, SIZES))
    axes.minorticks_off()
    axes.yaxis.set_major_formatter("{x:.0%}")
    axes.yaxis.grid()
