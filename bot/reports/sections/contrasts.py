"""One share in two polls, and how its difference is written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bot.reports.document import Cell, Figures, Fractional, estimated, percent_text
from bot.reports.stats.inference import FEW, Estimate, Values, difference
from bot.reports.stats.permutation import p_value

INTERVAL_DISAGREES = "Take it with care: the interval, more cautious than the test, includes 0."


@dataclass(frozen=True)
class Contrast:
    """One measure in two groups, with their difference and its p-value."""

    label: str
    one: Estimate
    other: Estimate
    gap: Estimate
    p: float
    people: int  # in the smaller group

    @property
    def has_enough_people(self) -> bool:
        """Whether a sentence may say that the groups differ, or that no difference is shown."""
        return self.people >= FEW

    @property
    def includes_zero(self) -> bool:
        """Whether the interval of the difference includes 0."""
        return self.gap.low <= 0 <= self.gap.high


def contrast_of(
    label: str,
    estimates: Sequence[Estimate | None],
    values: Sequence[Values],
    is_rough: bool = False,
) -> Iterator[Contrast]:
    """Yields the contrast of two groups, or nothing if either has no estimate."""
    one, other = estimates
    if one and other:
        gap = difference(one, other, *values)
        p = p_value(values, is_rough)
        yield Contrast(label, one, other, gap, p, people=min(map(len, values)))


def contrast_row(contrast: Contrast) -> list[Cell]:
    """The label, both shares and their difference, each with its interval, and p."""
    shares = (*estimated(contrast.one), *estimated(contrast.other))
    return [contrast.label, *shares, *gap_cells(contrast.gap), p_cell(contrast.p)]


def gap_cells(gap: Estimate) -> list[Cell]:
    """Two cells: a difference in points, and its interval."""
    ends = {"from": Fractional(gap.low), "to": Fractional(gap.high)}
    return [points_cell(gap.value), Figures(gap_interval(gap), ends)]


def points_cell(share: float) -> Cell:
    """A difference between two shares, in points."""
    return Figures(points_text(share), {"": Fractional(share)})


def points_text(share: float) -> str:
    """A difference of shares in signed percentage points, such as "+4.5"."""
    return percent_text(share, "+")[:-1].replace("-", "−")


def gap_interval(gap: Estimate) -> str:
    """The interval of a difference, such as "−2.0 to +11.0"."""
    return f"{points_text(gap.low)} to {points_text(gap.high)}"


def p_text(p: float, equals: str = "") -> str:
    """A p-value to three decimals after `equals`, or "< 0.001"."""
    return "< 0.001" if p < 0.001 else f"{equals}{p:.3f}"


def p_cell(p: float) -> Cell:
    """A cell with a p-value, which spreadsheets get unrounded."""
    return Figures(p_text(p), {"": p})
