"""methods.md: paragraphs to adapt for a paper, made from the polls' designs and their records.

It has counts and days, and nothing that a person wrote or that tells one from another.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from statistics import median

from bot.reports.data.elsewhere import SheetStudy
from bot.reports.data.pace import TOO_FAST
from bot.reports.data.published import published_for
from bot.reports.data.records import Record
from bot.reports.data.study import Study
from bot.reports.document import CITATION, count_text, join_words, people_text
from bot.reports.kinds.elsewhere import sheet_sentences
from bot.reports.sections.edits import edits_note
from bot.reports.sections.participants import moved_lines, simulation_warning
from bot.reports.sections.procedure import defined, design, exclusion_rules, plain
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.permutation import SHUFFLES
from bot.survey.standing import REASONS
from locales import english_name
from strategies.builtin.own_pairs import OwnPairs
from strategies.results import model_title

_ADVICE = (
    "*A draft to adapt. Add how people were recruited and paid, and who approved the study. "
    "poll-as-run.toml has every setting. Work on a copy: the next report into this folder "
    "replaces this file.*"
)
_SHEET_ADVICE = (
    "*A draft to adapt, from the file alone. Add who was asked, when and how, how the options were "
    "made and ordered, and who was left out before the file was saved.*"
)
_FEWEST_TIMED = 5  # people; the median of fewer would say too much about one
_FORMS = {"card": "as pictures", "list": "as text"}
_BOUNDS = {">=": "at least ", "<=": "at most ", ">": "above ", "<": "below ", "=": ""}


def write_methods(analyses: Sequence[Analysis], target: Path) -> None:
    """Write the procedure, the participants and the statistics. A group's vote has no methods."""
    analyses = [analysis for analysis in analyses if not analysis.study.poll.is_decision]
    if not (studies := [analysis.study for analysis in analyses]):
        return
    first, warning = studies[0], simulation_warning(studies)
    paragraphs = [
        *("# Methods", warning and f"**{plain(warning)}**"),
        *(_of_sheet(analyses[0], first) if isinstance(first, SheetStudy) else _of_polls(studies)),
        *("## Analysis", " ".join(_statistics(analyses))),
        *("## Reference", CITATION),
    ]
    target.write_text("\n\n".join(filter(None, paragraphs)) + "\n", encoding="utf-8")


def _of_polls(studies: Sequence[Study]) -> Iterator[str]:
    yield from (_ADVICE, "## Procedure", *_said_once(studies), "## Participants", _overlap(studies))
    yield from (_label([study], studies) + " ".join(_participants(study)) for study in studies)


def _of_sheet(analysis: Analysis, study: SheetStudy) -> Iterator[str]:
    yield from (_SHEET_ADVICE, "## Data", " ".join(sheet_sentences(study)))
    yield f"The candidates were: {'; '.join(map(model_title, analysis.explained))}."
    yield from map(defined, study.poll.formulas.values())
    yield from _afterwards(study)


def _afterwards(study: Study) -> Iterator[str]:
    for formula in study.afterwards:
        yield f"{defined(formula)} It was chosen afterwards, so its fit is exploratory."


def _said_once(studies: Sequence[Study]) -> Iterator[str]:
    """A paragraph for each set of polls that have something in common, the largest set first."""
    holds_in = defaultdict(list)
    for number, study in enumerate(studies):
        for text in _procedure(study):
            holds_in[text].append(number)
    paragraphs = defaultdict(list)
    for text, numbers in holds_in.items():
        paragraphs[tuple(numbers)].append(text)
    for some in sorted(paragraphs, key=lambda some: (-len(some), some)):
        yield _label([studies[n] for n in some], studies) + " ".join(paragraphs[some])


def _label(some: Sequence[Study], studies: Sequence[Study]) -> str:
    """What a paragraph about `some` of the polls begins with."""
    if len(some) == len(studies):
        return "**All polls.** " if len(studies) > 1 else ""
    names = join_words([plain(study.poll.code) for study in some], "and")
    return f"**{'Polls' if len(some) > 1 else 'Poll'} {names}.** "


def _procedure(study: Study) -> Iterator[str]:
    yield from _days(study)
    if study.arms:
        yield (
            f"Participants were randomly assigned among {len(study.arms)} polls "
            f"({join_words(list(map(plain, study.arms)), 'and')}): each newcomer went to the poll "
            "with room that had received the fewest people, with ties broken at random."
        )
    yield from design(study.poll, study.strategy)
    yield from _as_seen(study.counted)
    if edits_note(study.edits):
        yield "Some of the wording was changed after people had begun."
    yield from exclusion_rules(study.poll, study.strategy)
    yield from _afterwards(study)
    if among := study.among:
        score = f" with a score ({among.score}) of {_BOUNDS[among.operator]}{among.value}"
        chosen = plain(among.poll + (score if among.score else ""))
        yield f"The analysis was further restricted to those retained in the poll {chosen}."


def _days(study: Study) -> Iterator[str]:
    """From the first start to the last outcome."""
    states = (x.state for x in (*study.records, *study.filtered_out) if x.state.started_at)
    if moments := [x for state in states for x in (state.started_at, state.finished_at) if x]:
        first, last = (time.strftime("%Y-%m-%d", time.gmtime(f(moments))) for f in (min, max))
        days = f"on {first}" if first == last else f"from {first} to {last}"
        so_far = ", and the poll was still open" if study.is_open else ""
        yield f"Data were collected {days} (UTC){so_far}."


def _as_seen(counted: Sequence[Record]) -> Iterator[str]:
    """The languages and the form of the questions, which a person or a fault can change."""
    languages = Counter(english_name(x.state.language) for x in counted if x.state.language)
    if languages:
        yield f"Those in the analysis took part in {_tallied(languages)}."
    shown = [record.displays for record in counted if record.displays]
    if forms := Counter(_FORMS[x[0]] if len(x) == 1 else "in both forms" for x in shown):
        yield f"Questions were shown {_tallied(forms)}."


def _tallied(people: Counter[str]) -> str:
    """Each kind with its number of people, which goes without saying if there is one kind."""
    if len(people) == 1:
        return next(iter(people))
    commonest_first = sorted(people, key=lambda kind: (-people[kind], kind))
    return join_words([f"{kind} ({people_text(people[kind])})" for kind in commonest_first], "or")


def _overlap(studies: Sequence[Study]) -> str:
    if len(studies) == 1:
        return ""
    polls_of = Counter(record.participant for study in studies for record in study.counted)
    several = sum(polls > 1 for polls in polls_of.values())
    in_several = f"{several:,} of them" if several else "none of them"
    return f"The analysis covers {people_text(len(polls_of))}, {in_several} in more than one poll."


def _participants(study: Study) -> Iterator[str]:
    everyone = [*study.records, *study.filtered_out]
    reasons = Counter(record.left_out for record in everyone)
    counts = [f"{why.in_methods} ({reasons[x]:,})" for x, why in REASONS.items() if reasons[x]]
    left_out = count_text(len(everyone) - reasons[None], "was", "were")
    why = f"{left_out} left out, for {join_words(counts, 'or')}" if counts else "none was left out"
    arrived = "were assigned to the poll" if study.arms else "opened the link"
    yield f"Of {people_text(len(everyone))} who {arrived}, {why}."
    if study.among:
        yield f"The restriction removed {reasons[None] - len(study.counted):,} more."
    yield f"This left {people_text(len(study.counted))} in the analysis."
    durations = [record.duration for record in study.counted if record.duration is not None]
    if len(durations) >= _FEWEST_TIMED:
        yield f"They took a median of {median(durations) / 60:.1f} minutes."
    if too_fast := sum(record.too_fast for record in study.counted):
        yield f"They include {people_text(too_fast)} who answered very fast."
    yield from moved_lines(study)
    if study.erased:
        yield f"These figures omit {people_text(study.erased)} who had their data erased."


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
    if any(analysis.even_crowd for analysis in analyses):
        yield (
            "A model was said to predict better only if its interval also lay above what an evenly "
            "split crowd would give on the same pairs, calculated for two kinds of simulated "
            "people: noisy ones, and ones whose stated ideal is imprecise."
        )
    if any(isinstance(study.strategy, OwnPairs) for study in studies):
        yield (
            "A pair was said to have a clear favourite by a two-sided binomial test at 5%, with "
            "Bonferroni's adjustment for the number of pairs."
        )
    if any(record.too_fast for study in studies for record in study.counted):
        yield f"People are called very fast if {TOO_FAST}."
    if any(x.results.invariance and x.extras.changed_pair for x in analyses):
        yield (
            "Symmetry was tested by whether people agreed more with a repeated pair than with its "
            f"variants, in a one-sided paired {shuffles}."
        )
    published = published_for(studies[0].poll)
    if len(studies) > 1 or studies[0].by or (published and published.people):
        yield (
            f"Where two samples are compared, the test is a two-sided {shuffles}, with Holm's "
            "adjustment within a table, and the difference has Newcombe's interval."
        )
    if any(study.can_fit for study in studies):
        yield (
            "Where shares of the population are given, they are posterior means, with 95% credible "
            "intervals, from a Bayesian mixture of utility models, rules of thumb and random "
            "tapping."
        )
