"""Every ballot of a vote, with enough working to check its rule by hand."""

from collections.abc import Sequence

from bot.reports.document import Cell, Item, Table, count_text, number
from bot.reports.stats.headlines import Analysis
from strategies.aggregation import nash_slices, phantoms_of

_MEDIAN = (
    "The rule adds {added} extra amounts to the {ballots}, the same ones for every item. {spacing} "
    "Each item gets the middle number of its column, which a spreadsheet calls MEDIAN. The extra "
    "amounts are set just high enough for the items to add up to the whole budget, and every "
    "setting that adds up gives the same result."
)
_SPACING = {
    "ladder": "They fall in steps of the budget divided by the number of ballots, and stop at 0.",
    "median_phantom": "Each is the whole budget or 0, except for one at most.",
    "independent_markets": "They rise from 0 in equal steps, and stop at the whole budget.",
}
_STEPS = {
    "mean": "Add up each column, and divide by the {ballots}.",
    **dict.fromkeys(_SPACING, _MEDIAN),
    "nash": (
        "Each ballot has an equal slice of the budget, and the slices add up to the result. For "
        "each item that a ballot asks for, divide the result by the ballot's amount. Its slice "
        "goes only to the items where that is smallest. No other budget can be sliced like this."
    ),
}
_ROUNDED = "The final amounts are rounded to add up: those with the largest remainders round up."
_GONE = "These are no longer the ballots of the final close, so they do not give its result."


def working_items(analysis: Analysis) -> list[Item]:
    """How to check the result of a chosen rule, and the table to check it on."""
    study, rule = analysis.study, analysis.study.poll.chosen_rule
    if not (rule and study.counted and study.group_budgets):
        return []
    ballots = sorted((x.state.ideal for x in study.counted if x.state.ideal), reverse=True)
    money, budget = study.poll.money, study.group_budgets[rule]
    total, decimals = (money.total, max(2, money.decimals)) if money else (100, 2)

    def row(label: str, percents: Sequence[float]) -> list[Cell]:
        return [label, *(number(x * total / 100, decimals) for x in percents)]

    title = f"The ballots, in {money.currency if money else 'percent'}"
    header = ["Row", *study.poll.issue_names()]
    rows = [row(f"Ballot {n}", ballot) for n, ballot in enumerate(ballots, 1)]
    if len(ballots) != study.votes:
        return [_GONE, Table(title, header, rows)]
    added = phantoms_of(rule, ballots)
    rows += [row(f"Extra {n}", [x] * len(budget)) for n, x in enumerate(added, 1)]
    if rule == "nash":
        slices = nash_slices(ballots, budget).tolist()
        rows += [row(f"Slice {n}", spent) for n, spent in enumerate(slices, 1)]
    counted = count_text(len(ballots), "ballot", "ballots")
    steps = _STEPS[rule].format(ballots=counted, added=len(added), spacing=_SPACING.get(rule))
    note = "The ballots are sorted by their amounts. report.xlsx has this table too."
    table = Table(title, header, rows, note, [row("Result", budget)])
    return [f"{steps} {_ROUNDED}" if money else steps, table]
