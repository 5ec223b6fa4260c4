"""The population's shares in words, in a table and in a chart."""

from collections.abc import Sequence

from bot.reports.data.shares import UNWEIGHTED, WEIGHTED, KindShares
from bot.reports.document import INTERVAL, Cell, Chart, Table, estimated, join_words, people_text
from bot.reports.sections import plots
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import Estimate
from strategies.fitting import MODELS, RIVALS, PopulationShare
from strategies.fitting.shares import NONE
from strategies.results import capitalized, model_title

TITLE = "Estimated shares of the population"
ALIKE = 'Models joined by "or" cannot be told apart by these questions.'
_NOTE = (
    f"{ALIKE} The intervals are credible intervals, and can be too narrow: very noisy people, and "
    "followers of an untried model, are counted with the nearest."
)
_CHARTED = 6
_WEIGHTS = "unequal weights"
# The usual titles would read as the sum of l1 and l2, and as proof that people were careless.
_TITLES = {"lp": "a distance with any power", NONE: "no model that these answers show"}
_MOST_ALIKE = 2  # models in one kind of people; a longer list tells nothing


def is_telling(kind: PopulationShare) -> bool:
    """Whether the questions set this kind apart from random tappers, and from most models."""
    return NONE not in kind.names and len(set(kind.names) & set(MODELS)) <= _MOST_ALIKE


def kind_title(shares: KindShares, kind: PopulationShare) -> str:
    """A few words, for within a sentence, that cover all the classes of a kind."""
    names = set(kind.names)
    if names <= set(WEIGHTED):
        return _WEIGHTS if shares.has_probes else f"{_WEIGHTS} or an imprecise ideal"
    if names == set(UNWEIGHTED):
        return model_title("lp")
    titles = {name: _TITLES.get(name) or model_title(name) for name in kind.names}
    if {"l1", "l2"} <= names:
        titles.pop("lp", None)
    for title, members in ((_WEIGHTS, WEIGHTED), ("rules of thumb", RIVALS)):
        if len(together := names.intersection(members)) > 1:
            titles.update(dict.fromkeys(together, title))
    return join_words(list(dict.fromkeys(titles.values())), "or")


def as_estimate(share: PopulationShare) -> Estimate:
    """The share as the tables and charts take it."""
    return Estimate(share.estimate, share.low, share.high)


def shares_chart(analysis: Analysis, shares: KindShares) -> Chart:
    """The largest kinds of people, with their intervals."""
    points = [
        plots.Point(capitalized(kind_title(shares, kind)), as_estimate(kind), None)
        for kind in shares.kinds[:_CHARTED]
    ]
    return plots.intervals_chart(TITLE, people_text(len(analysis.study.counted)), points)


def shares_table(shares: KindShares, kinds: Sequence[PopulationShare]) -> Table:
    """A row for each of these kinds."""
    rows: list[list[Cell]] = [
        [capitalized(kind_title(shares, kind)), *estimated(as_estimate(kind))] for kind in kinds
    ]
    return Table(TITLE, ["Who follows", "Share", INTERVAL], rows, _NOTE)
