"""The section of results: the main figures, then the tables that the strategy declares."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bot.reports.data.fits import answered
from bot.reports.data.shares import KindShares, estimate_shares
from bot.reports.data.study import Study
from bot.reports.document import (
    INTERVAL,
    Cell,
    Grids,
    Item,
    Table,
    chance_text,
    estimated,
    percent,
)
from bot.reports.sections.breakdowns import breakdown_items
from bot.reports.sections.exclusions import lifted, lifted_rows
from bot.reports.sections.levels import chance_note, levels_chart, levels_table, sides_table
from bot.reports.sections.model_findings import is_led_by_shares
from bot.reports.sections.pairs import pairs_chart
from bot.reports.sections.shares import shares_chart, shares_table
from bot.reports.stats.headlines import Analysis, values_of
from bot.reports.stats.inference import mean_share
from strategies.builtin.own_pairs import OwnPairs
from strategies.fitting.fits import weigh_people
from strategies.results import Breakdown, Matrices, Share, Sides


def results_items(analysis: Analysis) -> Iterator[Item]:
    """The main figures, then the strategy's own tables and charts."""
    study = analysis.study
    if isinstance(study.strategy, OwnPairs) and study.counted:
        yield pairs_chart(analysis)
    if not is_led_by_shares(study):
        yield from _headlines(analysis)
    elif shares := analysis.rivalry.shares:
        yield shares_chart(analysis, shares)
        yield _shares_with_everyone(analysis, shares)
    if study.counted:
        for item in _declared(analysis):
            yield _named(study, item) if isinstance(item, Table) else item


def _shares_with_everyone(analysis: Analysis, shares: KindShares) -> Table:
    """The table of shares, with a column in which the inattentive count too."""
    table, groups = shares_table(shares, shares.kinds), list(lifted(analysis.study).values())
    if not groups:
        return table
    models, added = analysis.models, (x for x in groups[-1] if not x.counted)
    weighed, _ = weigh_people(map(answered, added), models)
    everyone = estimate_shares([*analysis.evidence.weighed, *weighed], models)
    assert everyone
    cells = (percent(everyone.population.share(kind.names).estimate) for kind in shares.kinds)
    rows = [[*row, cell] for row, cell in zip(table.rows, cells, strict=True)]
    return replace(table, header=[*table.header, "With the inattentive"], rows=rows)


def _headlines(analysis: Analysis) -> Iterator[Table]:
    """The finding's share, then the same with more people counted, then the other figures."""
    study, first = analysis.study, analysis.headline
    if first is None or not (study.counted or lifted(study)):
        return
    others = [share for share in analysis.results.headlines if share != first]
    rows = []
    for share in (first, *others):
        rows.append(_headline_row(analysis, share))
        if share == first or isinstance(study.strategy, OwnPairs):  # its pairs are equals
            rows += [*_everyone_row(analysis, share), *lifted_rows(analysis, share)]
    rows += _extras_rows(analysis)
    header = ["Measure", "Share", INTERVAL, "Random tapping", "People counted"]
    note = chance_note(analysis, *(share.score for share in (first, *others)))
    yield _named(study, Table("The main figures", header, rows, note))


def _headline_row(analysis: Analysis, share: Share) -> list[Cell]:
    chance = percent(analysis.expected(share), chance_text)
    people = len(values_of(share, analysis.study.counted))
    return [share.label, *estimated(analysis.estimate(share)), chance, people]


def _everyone_row(analysis: Analysis, share: Share) -> Iterator[list[Cell]]:
    """The share without the report's `among`, if it has one."""
    study = analysis.study
    if study.among:
        everyone = [*study.counted, *(record for record in study.filtered_out if record.counted)]
        cells = estimated(analysis.estimate(share, everyone))
        yield ["With those who were not chosen", *cells, "", len(values_of(share, everyone))]


def _extras_rows(analysis: Analysis) -> Iterator[list[Cell]]:
    extras, invariance = analysis.extras, analysis.results.invariance
    measures = {
        "Probes in which people left their own ideal": extras.left_ideal,
        "Repeats in which people agreed with themselves": extras.same_pair,
    }
    if invariance:
        measures[f"Agreement with the same pairs {invariance.change}"] = extras.changed_pair
    for label, shares in measures.items():
        if shares:
            yield [label, *estimated(mean_share(list(shares.values()))), percent(0.5), len(shares)]


def _declared(analysis: Analysis) -> Iterator[Item]:
    """The strategy's tables in its order, each after its chart. A score is charted only once."""
    charted = set()
    for declared in analysis.results.tables:
        if isinstance(declared, Breakdown):
            yield from breakdown_items(analysis.study, declared)
        elif isinstance(declared, Matrices):
            yield _grids(analysis.study, declared)
        else:
            wants_chart = isinstance(declared, Sides) or declared.chart
            if wants_chart and declared.score not in charted:
                charted.add(declared.score)
                yield levels_chart(analysis, declared)
            if isinstance(declared, Sides):
                yield sides_table(analysis, declared)
            else:
                yield levels_table(analysis, declared)


def _grids(study: Study, declared: Matrices) -> Grids:
    index = {role: n for n, role in enumerate(declared.legend)}
    scores: dict[str, Any] = {r.participant: r.scores[declared.score] for r in study.counted}
    return Grids(
        study.name_issues(declared.title),
        declared.heading,
        study.poll.issue_names(),
        list(declared.legend.values()),
        {who: [[index[role] for role in row] for row in rows] for who, rows in scores.items()},
    )


def _named(study: Study, table: Table) -> Table:
    """The table with the issues' names in place of {issue_1} and so on."""
    return replace(
        table,
        title=study.name_issues(table.title),
        header=list(map(study.name_issues, table.header)),
        rows=[[study.name_issues(str(label)), *cells] for label, *cells in table.rows],
    )
