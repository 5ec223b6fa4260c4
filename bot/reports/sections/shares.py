"""What part of the population follows each utility model, by the mixture over everyone's fits."""

from collections.abc import Iterator, Sequence
from functools import partial

from bot.reports.data.fits import Fits
from bot.reports.document import (
    INTERVAL,
    Cell,
    Chart,
    Table,
    estimated,
    interval_text,
    people_text,
    percent_text,
)
from bot.reports.sections import plots
from bot.reports.stats.inference import Estimate
from bot.reports.stats.rivals import WEIGHTED
from bot.reports.stats.verdicts import CANNOT_TELL, join_titles, join_words
from strategies.fitting import RIVAL_DESCRIPTIONS, RIVALS, PopulationShare
from strategies.results import capitalized, model_title

SHARES_TITLE = "Estimated shares of the population"
SHARES_HEADER = ["Who follows", "Share", INTERVAL, "Remark"]
SHARES_NOTE = (
    "Estimated from everyone's answers, the undecided too. The shares are among these classes "
    "only: whoever follows something else is counted with the nearest. Intervals are credible "
    "intervals, and the fewer the people, the more the shares are pulled toward being equal."
)
_CLEAR = 0.1  # a class is named in a summary if its whole interval lies above this
_FEW = 30
_KINDS = {"unequal weights": WEIGHTED, "rules of thumb": RIVALS}


def shares_items(fits: Fits) -> Iterator[Chart | Table]:
    points = [plots.Point(_brief(x.names), _estimate(x), None) for x in fits.shares]
    draw = partial(plots.intervals, points=points, axis="")
    yield Chart(SHARES_TITLE, people_text(len(fits.people)), draw, plots.intervals_height(points))
    yield Table(SHARES_TITLE, SHARES_HEADER, list(map(share_row, fits.shares)), SHARES_NOTE)


def share_row(share: PopulationShare) -> list[Cell]:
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
