"""Against the paper: a poll's figure beside the published one, for one poll or for several."""

from collections.abc import Sequence
from dataclasses import dataclass

from bot.polls.paper import departures
from bot.reports.data.published import Published, published_for
from bot.reports.document import (
    CITATION,
    INTERVAL,
    NOTHING,
    Cell,
    Chart,
    Item,
    Table,
    count_text,
    estimated,
    join_words,
    people_text,
    percent,
    round_text,
)
from bot.reports.sections import plots
from bot.reports.sections.across.poll_words import told_apart
from bot.reports.sections.contrasts import (
    INTERVAL_DISAGREES,
    Contrast,
    contrast_of,
    gap_cells,
    p_cell,
    points_cell,
)
from bot.reports.stats.headlines import Analysis, contribution, values_of
from bot.reports.stats.inference import SIGNIFICANT, Estimate, holm, mean_share
from strategies.results import Share

TITLE = "Against the paper"
_LIMITS = (
    "Differences are in percentage points, with a studentised permutation test. The paper's "
    "intervals are worked out from its tables, as this report's are. Its people were a panel that "
    "answered on a web page, so a difference mixes population, medium and question generator. "
    f"Source: {CITATION}"
)
_MEAN_ONLY = "The paper gives only a mean, whose own error is unknown, so there is no test."
_CHARTED = 25


@dataclass(frozen=True)
class _Match:
    analysis: Analysis
    published: Published
    share: Share
    here: Estimate
    contrast: Contrast | None  # none where the paper gives only a mean

    @property
    def there(self) -> Estimate:
        mean = self.published.mean
        return self.contrast.other if self.contrast else Estimate(mean, mean, mean)

    @property
    def size(self) -> int:
        return self.published.size or sum(self.published.people)

    @property
    def people_here(self) -> int:
        return len(values_of(self.share, self.analysis.study.counted))


def paper_lines(analysis: Analysis) -> list[str]:
    """A sentence that sets the paper's figure beside the poll's, if the paper has one."""
    if (match := _match(analysis)) is None:
        return []
    here = f"{match.share.label}: {round_text(match.here.value)} here. "
    if match.contrast and match.share == analysis.headline:
        here = ""  # the finding has just given it, and the verdict compares the two
    there = f"{round_text(match.there.value)} among {people_text(match.size)}"
    return [f"{here}The paper found {there}{_verdict(match)}"]


def _verdict(match: _Match) -> str:
    """How the sentence ends. A bare mean gets no verdict, since its own error is unknown."""
    if match.contrast is None or not match.contrast.has_enough_people:
        return "."
    if match.contrast.p >= SIGNIFICANT:
        return ", and the difference is within chance."
    doubt = f" {INTERVAL_DISAGREES}" if match.contrast.includes_zero else ""
    unlike = ", though with other settings" if departures(match.analysis.study.poll) else ""
    return f"{unlike}, and the difference is beyond chance.{doubt}"


def paper_summary(analyses: Sequence[Analysis]) -> list[str]:
    """A sentence on how many of several polls differ from the paper's."""
    adjusted = _adjusted(_matches(analyses))
    if not adjusted:
        return []
    differing = sum(p < SIGNIFICANT for p in adjusted.values())
    polls = count_text(len(adjusted), "poll", "polls")
    if not differing:
        return [f"{TITLE}: no difference is shown in the {polls} that can be tested."]
    return [f"{TITLE}: a difference shows in {differing} of the {polls} that can be tested."]


def paper_items(analyses: Sequence[Analysis]) -> list[Item]:
    """One table and one chart of every poll that matches a published one."""
    withheld: list[Item] = [
        f"{x.study.name}: Nothing is compared with the paper, since {published.withheld}."
        for x in analyses
        if (published := published_for(x.study.poll)) and published.withheld and x.study.counted
    ]
    if not (matches := _matches(analyses)):
        return withheld
    is_one = len(analyses) == 1
    sides = [match.analysis for match in matches]
    labels = [x.share.label for x in matches]
    labels = labels if is_one else told_apart(sides, labels)
    notes = [
        ("" if is_one else f"{match.analysis.study.name}: ") + " ".join(remarks)
        for match in matches
        if (remarks := _remarks(match))
    ]
    chart = [] if is_one else [_chart(matches, labels)]
    return [*chart, _table(matches, labels), *notes, *withheld]


def _matches(analyses: Sequence[Analysis]) -> list[_Match]:
    return list(filter(None, map(_match, analyses)))


def _match(analysis: Analysis) -> _Match | None:
    """On the finding's own figure if the paper has it, or else on the first that it has."""
    study, published = analysis.study, published_for(analysis.study.poll)
    if published is None or published.withheld or analysis.headline is None:
        return None
    scores, shares = published.scores, (analysis.headline, *analysis.results.headlines)
    # A bare mean is of the score itself.
    usable = (x for x in shares if published.people or (x.is_mean and not x.complement))
    share = next((x for x in usable if x.score in scores), None)
    if share is None or (here := analysis.estimate(share)) is None:
        return None
    theirs = {f"paper {n}": contribution(share, x) for n, x in enumerate(scores[share.score])}
    estimates = (here, mean_share(list(theirs.values())))
    contrasts = contrast_of(share.label, estimates, (values_of(share, study.counted), theirs))
    return _Match(analysis, published, share, here, next(contrasts, None))


def _remarks(match: _Match) -> list[str]:
    """What makes the comparison less fair."""
    study, remarks = match.analysis.study, []
    if keys := departures(study.poll):
        remarks.append(f"The settings differ from the published ones in {join_words(keys, 'and')}.")
    if study.among:
        remarks.append("Only some of this poll's people are counted.")
    if not match.contrast:
        remarks.append(_MEAN_ONLY)
    return [*remarks, *filter(None, [match.published.note])]


def _adjusted(matches: Sequence[_Match]) -> dict[str, float]:
    """Holm's p by the poll's code, for the polls that have a test and enough people."""
    tested = {
        x.analysis.study.poll.code: x.contrast.p
        for x in matches
        if x.contrast and x.contrast.has_enough_people
    }
    return dict(zip(tested, holm(list(tested.values())), strict=True))


def _table(matches: Sequence[_Match], labels: Sequence[str]) -> Table:
    header = ["Measure", "Here", INTERVAL, "Paper", INTERVAL, "Difference", INTERVAL, "p"]
    adjusted = _adjusted(matches)
    rows: list[list[Cell]] = []
    for match, label in zip(matches, labels, strict=True):
        row = [label, *estimated(match.here), *_published_cells(match)]
        if len(adjusted) > 1:
            p = adjusted.get(match.analysis.study.poll.code)
            row.append(NOTHING if p is None else p_cell(p))
        rows.append([*row, match.people_here, match.size])
    holms = ["p (Holm)"] if len(adjusted) > 1 else []
    return Table(TITLE, [*header, *holms, "People here", "People in the paper"], rows, _LIMITS)


def _published_cells(match: _Match) -> list[Cell]:
    """The paper's figure and the difference, each with its interval, and p."""
    if match.contrast:
        return [*estimated(match.there), *gap_cells(match.contrast.gap), p_cell(match.contrast.p)]
    gap = points_cell(match.here.value - match.there.value)
    return [percent(match.there.value), NOTHING, gap, NOTHING, NOTHING]


def _chart(matches: Sequence[_Match], labels: Sequence[str]) -> Chart:
    shown = list(zip(labels, matches, strict=True))[-_CHARTED:]
    pairs = {label: (match.here, match.there) for label, match in shown}
    return plots.paired_chart(TITLE, "", pairs, names=("Here", "The paper"))
