"""methods.md: paragraphs to adapt for a paper, made from each poll as it ran.

It has counts and days, and nothing that a person wrote or that tells one from another.
"""

import re
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from statistics import median

from bot.reports.data.pace import TOO_FAST
from bot.reports.data.study import Study
from bot.reports.document import CITATION, count_text, in_line, people_text
from bot.reports.sections.edits import edits_note
from bot.reports.sections.participants import moved_lines, simulation_warning
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.permutation import SHUFFLES
from bot.reports.stats.verdicts import join_words
from bot.survey.standing import REASONS
from strategies import AGGREGATION_RULES
from strategies.registry import as_typed

_ADVICE = (
    "*A draft to adapt. Add how people were recruited and paid, and who approved the study. Work "
    "on a copy: the next report into this folder replaces this file.*"
)
_FEWEST_TIMED = 5  # people; the median of fewer would say too much about one
_MARKDOWN = re.compile(r"[\\`*_\[\]<>&#|~$]")


def write_methods(analyses: Sequence[Analysis], target: Path) -> None:
    """Write the procedure and the participants of each poll, then the statistics of all.

    A group's decision is no research, and has no methods.
    """
    analyses = [analysis for analysis in analyses if not analysis.study.poll.is_decision]
    if not analyses:
        return
    warning = simulation_warning([analysis.study for analysis in analyses])
    paragraphs = ["# Methods", *([f"**{_plain(warning)}**"] if warning else []), _ADVICE]
    for analysis in analyses:
        paragraphs += [
            f"## Poll {_plain(analysis.study.name)}",
            " ".join(_procedure(analysis)),
            " ".join(_participants(analysis.study)),
        ]
    paragraphs += ["## Statistics", " ".join(_statistics(analyses)), "## Reference", CITATION]
    target.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")


def _plain(text: str) -> str:
    """A researcher's text on one line, with nothing that Markdown would act on."""
    return _MARKDOWN.sub(r"\\\g<0>", " ".join(text.split()))


def _procedure(analysis: Analysis) -> Iterator[str]:
    study, poll = analysis.study, analysis.study.poll
    issues = join_words([in_line(_plain(name)) for name in poll.issue_names()], "and")
    grid = "" if poll.is_exact else ", in multiples of 5"
    yield f"The poll ran {_days(study)}in a Telegram chat with the bot budgetpoll."
    yield (
        f'In the story "{in_line(_plain(poll.title()))}", each participant stated an ideal budget: '
        f"a division of 100% among {poll.size} issues ({issues}){grid}."
    )
    if poll.chosen_rule:
        rule = AGGREGATION_RULES[poll.chosen_rule].title
        yield f"The ideals were combined by a rule that was chosen beforehand ({rule})."
    if not study.asks_ideal_only:
        yield from _questions(analysis)
    if poll.own_questions:
        own = count_text(len(poll.own_questions), "further question", "further questions")
        yield f"The poll also had {own} of the researchers' own."
    if edits_note(study.edits):
        yield "Some of its wording was changed after people had begun."


def _days(study: Study) -> str:
    """From the first start to the last outcome, with a space after it. Empty until then."""
    states = (record.state for record in study.records if record.state.started_at)
    moments = [x for state in states for x in (state.started_at, state.finished_at) if x]
    if not moments:
        return ""
    first, last = (time.strftime("%Y-%m-%d", time.gmtime(x)) for x in (min(moments), max(moments)))
    return f"on {first} (UTC) " if first == last else f"from {first} to {last} (UTC) "


def _questions(analysis: Analysis) -> Iterator[str]:
    study, poll = analysis.study, analysis.study.poll
    parameters = dict(poll.strategy_table)
    name = parameters.pop("name")
    settings = "".join(f", {key}={as_typed(value)}" for key, value in parameters.items())
    count = f"{study.strategy.question_count(poll.size)} " if study.strategy else ""
    practice = "After a practice question, they" if poll.introduction else "They then"
    yield f"{practice} answered {count}questions built from that ideal (`{name}{settings}`)."
    if analysis.results.procedure:
        yield analysis.results.procedure
    shown = "pictures" if poll.display == "card" else "text"
    yield f"Questions came as {shown}, with the options in random order, and a choice was forced."
    allowed = poll.alertness.max_failures
    rule = {0: "failing either meant exclusion", 1: "failing both meant exclusion"}
    yield (
        "Two added alertness checks offered the ideal itself against "
        f"{'nearby' if poll.alertness.distractor == 'near' else 'distant'} budgets; "
        f"{rule.get(allowed, 'failing them excluded nobody')}."
    )
    if poll.probes:
        probes = count_text(poll.probes, "probe", "probes")
        yield f"Afterwards, {probes} set the ideal against a budget with 5 points moved."
    if poll.repeats:
        pairs = count_text(poll.repeats, "pair was", "pairs were")
        yield f"At the end, {pairs} asked again with the options swapped."


def _participants(study: Study) -> Iterator[str]:
    started = [record for record in study.records if record.state.started_at is not None]
    yield f"Of {people_text(len(study.records))} who opened the link, {len(started):,} started."
    reasons = Counter(record.left_out for record in started)
    counts = [f"{why.in_methods} ({reasons[x]:,})" for x, why in REASONS.items() if reasons[x]]
    if counts:
        left_out = count_text(len(started) - reasons[None], "was", "were")
        yield f"Of those, {left_out} left out, for {join_words(counts, 'or')}."
    yield f"The results count {people_text(len(study.counted))}."
    yield from moved_lines(study)
    if study.among:
        yield f"These figures cover only people chosen by the poll {_plain(study.among.poll)}."
    if study.erased:
        yield f"The data of {people_text(study.erased)} more were erased at their request."
    durations = [record.duration for record in study.counted if record.duration is not None]
    if len(durations) >= _FEWEST_TIMED:
        yield f"They took a median of {median(durations) / 60:.1f} minutes."
    if too_fast := sum(record.too_fast for record in study.counted):
        yield f"The results include {people_text(too_fast)} who answered very fast: {TOO_FAST}."


def _statistics(analyses: Sequence[Analysis]) -> Iterator[str]:
    studies = [analysis.study for analysis in analyses]
    shuffles = f"studentised permutation test with {SHUFFLES:,} seeded shuffles"
    yield f"The analysis was made with budgetpoll {version('budgetpoll')}, after Amster et al."
    if any(study.asks_ideal_only and not study.poll.is_exact for study in studies):
        yield "A group's budget is the mean of its ideals, unless another rule is named."
    if not all(study.asks_ideal_only for study in studies):
        yield (
            "The participant is the unit of analysis. Shares have 95% Wilson intervals; for a "
            "share of answers, at the effective sample size that the spread between people "
            "implies. Each is compared with what random answers would give after the same "
            "exclusions."
        )
    if any(x.results.invariance and x.extras.changed_pair for x in analyses):
        yield (
            "Symmetry was tested by whether people agreed more with a repeated pair than with its "
            f"variants, in a one-sided paired {shuffles}."
        )
    if len(studies) > 1 or studies[0].by:
        yield (
            f"Differences between groups or polls were tested by a two-sided {shuffles}, with "
            "Holm's adjustment within a table, and have Newcombe's intervals."
        )
    if any(study.can_fit for study in studies):
        yield (
            "Shares of the population are posterior means, with 95% credible intervals, from a "
            "Bayesian mixture of utility models, rules of thumb and random tapping."
        )
