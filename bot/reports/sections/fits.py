"""The section on utility models: the population's shares, then what fits each person."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from bot.markup import Bold
from bot.reports.data.fits import Fits, PersonFit
from bot.reports.data.study import Study
from bot.reports.document import (
    INTERVAL,
    Cell,
    Chart,
    Item,
    Section,
    Table,
    count_of,
    estimated,
    in_line,
    interval_text,
    number,
    people_text,
    percent,
    percent_text,
)
from bot.reports.sections import plots
from bot.reports.stats.inference import Estimate, pooled_share, proportion
from bot.reports.stats.rivals import WEIGHTED, Rivalry
from bot.reports.stats.verdicts import CANNOT_TELL, join_titles, join_words, verdict_counts
from strategies.fitting import RIVAL_DESCRIPTIONS, RIVALS, PopulationShare
from strategies.results import capitalized, model_title

FITS_FOLLOW = "The fits of utility models follow in a second archive, from the same data."
_TITLE, _GIST = "Utility models", "The population's shares, and each person's fit"
_METHOD = (
    "Each person who counts is fitted against the fixed models, four rules of thumb, and four "
    "families of distances, whose power r and weights are free. A richer family explains more "
    "answers by its freedom alone, so shares and verdicts go by evidence, which charges for that "
    "freedom. They weigh more candidates than a strategy's own scores, and can differ from those."
)
_VERDICTS = (
    "A verdict names the simplest candidates that no other clearly beats. Counting verdicts drops "
    "the undecided and leans toward simple models, so quote the estimated shares instead."
)
_MOST_CLASSES = 3  # of each poll, in a summary or an overview
_MOST_GROUPS = 10
_MOST_EXAMPLES = 8
SHARES_TITLE = "Estimated shares of the population"
_SHARES_HEADER = ["Who follows", "Share", INTERVAL, "Remark"]
_SHARES_NOTE = (
    "Estimated from everyone's answers, the undecided too. The shares are among these classes "
    "only: whoever follows something else is counted with the nearest. Intervals are credible "
    "intervals, and the fewer the people, the more the shares are pulled toward being equal."
)
_CLEAR = 0.1  # a class is named in a summary if its whole interval lies above this
_FEW = 30
_KINDS = {"unequal weights": WEIGHTED, "rules of thumb": RIVALS}


def fits_sections(study: Study) -> list[Section]:
    if not (fits := study.fits):
        return [Section(_TITLE, [FITS_FOLLOW])] if study.fits_follow and study.can_fit else []
    people = [_verdicts(fits), _explained(fits), *_indistinguishable(fits), _weights(study, fits)]
    return [Section(_TITLE, [*_shares_items(fits), _METHOD, *people], _GIST)]


def fits_overview(studies: Sequence[Study]) -> list[Section]:
    """For several polls."""
    rows: list[list[Cell]] = [
        [study.name, *_share_row(share)]
        for study in studies
        for share in (study.fits.shares[:_MOST_CLASSES] if study.fits else ())
    ]
    if not rows:
        awaited = any(study.fits_follow and study.can_fit for study in studies)
        return [Section(_TITLE, [FITS_FOLLOW])] if awaited else []
    note = f"Polls with different questions tell different models apart. {_SHARES_NOTE}"
    table = Table("Each poll's largest estimated shares", ["Poll", *_SHARES_HEADER], rows, note)
    return [Section(_TITLE, [table, _METHOD], "The population's shares")]


def fits_lines(study: Study) -> list[str]:
    return [Bold(SHARES_TITLE), *share_lines(study.fits, _MOST_CLASSES)] if study.fits else []


def _verdicts(fits: Fits) -> Table:
    everyone = len(fits.people)
    return Table(
        "Which utility model describes each person",
        ["Verdict", "People", "Share", INTERVAL, "Remark"],
        [
            [label, people, *estimated(proportion(people, everyone)), remark]
            for label, people, remark in verdict_counts(fits)
        ],
        _VERDICTS,
        [["All", everyone, "", "", ""]],
    )


def _explained(fits: Fits) -> Table:
    totals = [person.answers for person in fits.people]
    everyone, answers = len(totals), sum(totals)
    rows: list[list[Cell]] = []
    for n, (name, chance) in enumerate(fits.chances.items()):
        counts = [person.explained[n] for person in fits.people]
        whole = sum(count == total for count, total in zip(counts, totals, strict=True))
        shares = *estimated(pooled_share(counts, totals)), percent(chance / answers)
        rows.append([capitalized(model_title(name)), *shares, count_of(whole, everyone)])
    return Table(
        "Answers that each model explains",
        ["Candidate", "Share", INTERVAL, "Random tapping", "People fully explained"],
        rows,
        f"Of {answers / everyone:.3g} answers a person; indifference explains nothing. Random "
        "tapping is exact for a fixed model on fixed questions. Otherwise it is estimated from "
        f"{fits.tappers:,} seeded tappers, who are asked and fitted as people are.",
    )


def _indistinguishable(fits: Fits) -> Iterator[Table]:
    if groups := fits.indistinguishable.most_common(_MOST_GROUPS):
        yield Table(
            CANNOT_TELL.capitalize(),
            ["Candidates", "People with such questions"],
            [
                [capitalized(join_titles(x, "and")), count_of(n, len(fits.people))]
                for x, n in groups
            ],
            "A group allows the same preferences on a person's questions, whatever was answered. "
            "Everyone's groups are in fits.csv.",
        )


def _weights(study: Study, fits: Fits) -> Item:
    rivalry = Rivalry.of(fits)
    if not rivalry.weighted:
        return "Nobody's verdict needs unequal weights."
    if not rivalry.shows_weights:
        return "No more verdicts name unequal weights than luck with ties and slips could give."
    weighted = (x for x in fits.people if x.verdict and x.verdict[0] in WEIGHTED)
    return Table(
        "Example weights: one solution among many",
        ["Participant", "Family", "Explained", "Power r", "Weights of cuts", "Weights of gains"],
        list(map(_example, islice(weighted, _MOST_EXAMPLES))),
        "The first people whose verdict needs weights. A person's r and weights are one solution "
        "among many that explain as many answers. Quote them as an example, and do not average "
        "them. Everyone's are in fits.csv. The issues in order: "
        f"{', '.join(map(in_line, study.poll.issue_names()))}.",
    )


def _example(person: PersonFit) -> list[Cell]:
    best = person.fit.candidate(person.verdict[0])
    sides = (best.loss_weights, best.gain_weights)
    return [
        *(person.participant, model_title(best.name), f"{best.explained}/{person.answers}"),
        number(best.r or 0),
        *(", ".join(f"{weight:.2f}" for weight in weights) for weights in sides),
    ]


def _shares_items(fits: Fits) -> Iterator[Chart | Table]:
    points = [plots.Point(_brief(x.names), _estimate(x), None) for x in fits.shares]
    draw = partial(plots.intervals, points=points, axis="")
    yield Chart(SHARES_TITLE, people_text(len(fits.people)), draw, plots.intervals_height(points))
    yield Table(SHARES_TITLE, _SHARES_HEADER, list(map(_share_row, fits.shares)), _SHARES_NOTE)


def _share_row(share: PopulationShare) -> list[Cell]:
    remark = CANNOT_TELL if len(share.names) > 1 else RIVAL_DESCRIPTIONS.get(share.names[0], "")
    return [capitalized(join_titles(share.names, "or")), *estimated(_estimate(share)), remark]


def share_lines(fits: Fits, most: int) -> list[str]:
    """For the chat: the largest classes, as far as the answers show that they are there."""
    lines = []
    for share in [share for share in fits.shares if share.low > _CLEAR][:most]:
        remark = " (inseparable here)" if len(share.names) > 1 else ""
        figure = f"{percent_text(share.estimate)} (95% CI {interval_text(_estimate(share))})"
        lines.append(f"• {_brief(share.names)}{remark}: {figure}")
    if not lines:
        return [f"No class is clearly above {_CLEAR:.0%}."]
    if len(fits.people) < _FEW:
        lines.append("With so few people, these are pulled toward equal.")
    return lines


def _estimate(share: PopulationShare) -> Estimate:
    return Estimate(share.estimate, share.low, share.high)


def _brief(names: Sequence[str]) -> str:
    """Several of one kind go by the kind's name."""
    kinds = {
        name: kind
        for kind, members in _KINDS.items()
        for name in members
        if len(set(members) & set(names)) > 1
    }
    words = dict.fromkeys(kinds.get(name) or model_title(name) for name in names)
    return capitalized(join_words(list(words), "or"))
