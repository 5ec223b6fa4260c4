"""The section on utility models: the population's shares, and the answers that each explains."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from bot.reports.data.fits import Fits
from bot.reports.document import INTERVAL, Cell, Item, Table, estimated, percent
from bot.reports.sections.model_findings import is_led_by_shares
from bot.reports.sections.shares import is_telling, shares_table
from bot.reports.stats.headlines import Analysis
from strategies.results import capitalized, model_title


def models_items(analysis: Analysis) -> Iterator[Item]:
    """Nothing for a poll that cannot be fitted."""
    if analysis.models and not is_led_by_shares(analysis.study):
        yield from _clear_shares(analysis)
    if analysis.fits:
        yield _explained(analysis, analysis.fits)


def _clear_shares(analysis: Analysis) -> Iterator[Table]:
    """Only the shares that the poll supports.

    Its questions were not made to tell all kinds of people apart, so it takes those for random
    tappers whose model has little to say about them.
    """
    shares = analysis.rivalry.shares
    if shares and (kinds := list(filter(is_telling, shares.clear))):
        table = shares_table(shares, kinds)
        # Without this row, a minority that stands out would pass for the main result.
        rest = percent(1 - sum(kind.estimate for kind in kinds))
        yield replace(table, footer=[["The rest, whose model this poll cannot tell", rest, ""]])


def _explained(analysis: Analysis, fits: Fits) -> Table:
    totals = [person.answers for person in fits.people]
    rows: list[list[Cell]] = []
    for name, share in analysis.explained.items():
        mark = " (chosen afterwards)" if name in analysis.study.afterwards else ""
        title = capitalized(model_title(name)) + mark
        rows.append([title, *estimated(share), percent(fits.chances[name] / fmean(totals))])
    return Table(
        "Answers that each model explains",
        ["Model", "Share", INTERVAL, "Random tapping"],
        rows,
        "Indifference explains nothing. Where a power or weights are fitted to each person, their "
        "freedom alone explains more, so compare each row with its random tapping. Everyone's "
        "fits are in fits.csv.",
    )
