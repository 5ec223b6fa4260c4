"""The ideal budgets that people gave."""

from collections import Counter
from functools import partial

import numpy as np

from bot.reports import plots
from bot.reports.document import Cell, Chart, Section, Table, count_of, number, people_text
from bot.reports.study import Study
from bot.reports.ternary import ternary
from strategies import Budget

_LISTED = 15
_CHARTED = 8


def ideals_section(study: Study) -> Section:
    given = Counter(record.state.ideal for record in study.records if record.state.ideal)
    counted = Counter(record.state.ideal for record in study.counted if record.state.ideal)
    if not given:
        return Section("Ideal budgets", ["Nobody has confirmed an ideal yet."])
    items: list[Chart | Table] = (
        [_chart(study, counted), _by_issue(study, counted)] if counted else []
    )
    return Section("Ideal budgets", [*items, _commonest(counted, given)])


def _chart(study: Study, ideals: Counter[Budget]) -> Chart:
    people = people_text(ideals.total())
    if study.poll.size == 3:
        draw = partial(ternary, ideals=ideals, issues=study.poll.issue_names())
        return Chart("Ideal budgets", people, draw, 6.2)
    counts = {_label(ideal): count for ideal, count in ideals.most_common(_CHARTED)}
    draw = partial(plots.bars, counts=counts, total=ideals.total())
    return Chart("The commonest ideal budgets", people, draw, 1.4 + 0.4 * max(3, len(counts)))


def _by_issue(study: Study, ideals: Counter[Budget]) -> Table:
    by_issue = zip(study.poll.issue_names(), np.array(list(ideals.elements())).T, strict=True)
    rows: list[list[Cell]] = [
        [name, n, number(x.mean()), number(float(np.median(x))), int(x.min()), int(x.max())]
        for n, (name, x) in enumerate(by_issue, 1)
    ]
    header = ["Issue", "Number", "Mean", "Median", "Least", "Most"]
    return Table("Each issue's share of the ideal, in percent", header, rows)


def _commonest(counted: Counter[Budget], given: Counter[Budget]) -> Table:
    ideals = sorted(given, key=lambda ideal: (-counted[ideal], -given[ideal], ideal))
    return Table(
        "The commonest ideals",
        ["Ideal", "Of those who count", "Of all who gave one"],
        [
            [_label(x), count_of(counted[x], counted.total()), count_of(given[x], given.total())]
            for x in ideals[:_LISTED]
        ],
        f"Shares are in the order of the issues. Different ideals in all: {len(given):,}.",
    )


def _label(ideal: Budget) -> str:
    return ", ".join(map(str, ideal))
