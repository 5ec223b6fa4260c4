"""What goes on a chart's axes. Whatever is given a label gets into the legend.

Matplotlib itself shapes and orders Hebrew and Arabic.
"""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bot.reports.document import Chart, percent_text
from bot.reports.stats.inference import Estimate

# Told apart under the common kinds of colour blindness.
BLUE, ORANGE, GREY, INK, FAINT = "#2b6cb0", "#e08a1e", "#aab2bd", "#1f2933", "#e4e7eb"
SOFT = "#616e7c"
_COLOURS = (BLUE, ORANGE, "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#5d3a9b")
_DARK = (BLUE, "#009e73", "#d55e00", "#5d3a9b")
_CHANCE: dict[str, Any] = {
    "color": INK,
    "marker": "D",
    "markerfacecolor": "white",
    "clip_on": False,
}
_MAX_TICKS = 11
_LABELLED_SHARE = 8  # percent: a narrower part of a bar has no room for its number
_LABEL_WIDTH = 32  # characters


@dataclass(frozen=True)
class Point:
    label: str
    estimate: Estimate
    chance: float | None
    people: int | None = None  # whom it rests on, if not simply on all who count


def distribution(
    axes: Axes,
    labels: Sequence[str],
    people: Sequence[int],
    chance: Sequence[float | None],
    axis: str,
    ordered: bool,
) -> None:
    """Bars of people per level, with random tapping drawn over them.

    Levels without an order have names, which need the room of bars that lie flat.
    """
    places, top = np.arange(len(labels)), np.divide(people, max(1, sum(people)))
    (axes.bar if ordered else axes.barh)(places, top, 0.78, color=BLUE, label="Participants")
    odds = np.array(chance, dtype=float)
    if not np.isnan(odds).all():
        points, line = ((places, odds), (0, (2, 2))) if ordered else ((odds, places), "")
        axes.plot(*points, linestyle=line, linewidth=1, label="Random tapping", **_CHANCE)
    reach = (0, 1.08 * np.nanmax([0.01, *top, *odds]))
    if ordered:
        step = ceil(len(labels) / _MAX_TICKS)
        axes.set_xticks(places[::-step], [_short(label) for label in labels[::-step]])
        axes.set(xlabel=textwrap.fill(axis, 60), ylim=reach)
    else:
        axes.set_yticks(places, [textwrap.fill(label, 30) for label in labels], linespacing=0.9)
        axes.set(xlim=reach, ylim=(max(3, len(labels)) - 0.5, -0.5))
    shares = axes.yaxis if ordered else axes.xaxis
    shares.set_label_text("Share of people")
    shares.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    shares.set_major_formatter("{x:.0%}")
    shares.grid()


def _short(label: str) -> str:
    return re.sub(r"[0-9]+\.[0-9](?=%)", lambda match: f"{float(match[0]):.0f}", label)


def intervals_chart(title: str, people: str, points: Sequence[Point], axis: str = "") -> Chart:
    """A chart with each point as a dot with its interval, and a mark for random tapping."""
    labels = [point.label for point in points]

    def draw(axes: Axes) -> None:
        _dots(axes, range(len(points)), [point.estimate for point in points], BLUE, "Share, 95% CI")
        if any(point.chance is not None for point in points):
            odds = np.array([point.chance for point in points], dtype=float)
            axes.plot(odds, range(len(points)), ls="", label="Random tapping", **_CHANCE)
        _share_axes(axes, labels)
        axes.set_ylabel(axis)

    return Chart(title, people, draw, 1.6 + len(points) * (0.16 + 0.2 * _most_lines(labels)))


def paired_chart(
    title: str, people: str, pairs: Mapping[str, tuple[Estimate, Estimate]], names: Sequence[str]
) -> Chart:
    """A chart with two estimates on each row, in the colours of the two groups with these names."""

    def draw(axes: Axes) -> None:
        for side, (name, shift) in enumerate(zip(names, (-0.19, 0.19), strict=True)):
            places = [row + shift for row in range(len(pairs))]
            estimates = [pair[side] for pair in pairs.values()]
            _dots(axes, places, estimates, _COLOURS[side], f"{name}, 95% CI")
        _share_axes(axes, list(pairs))

    return Chart(title, people, draw, 2 + len(pairs) * max(0.55, 0.1 + 0.2 * _most_lines(pairs)))


def _most_lines(labels: Iterable[str]) -> int:
    return max(1, *(len(textwrap.wrap(label, _LABEL_WIDTH)) for label in labels))


def _dots(
    axes: Axes, places: Sequence[float], estimates: Sequence[Estimate], colour: str, label: str
) -> None:
    values, lows, highs = np.array([(x.value, x.low, x.high) for x in estimates]).T
    axes.hlines(places, lows, highs, colour, linewidth=2.5)
    axes.plot(values, places, "o", color=colour, markersize=8, label=label, clip_on=False)
    for place, value in zip(places, values, strict=True):
        look: dict[str, Any] = {"ha": "right", "va": "center", "textcoords": "offset points"}
        axes.annotate(percent_text(value), (1, place), (58, 0), color=colour, **look)


def _share_axes(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), [textwrap.fill(label, _LABEL_WIDTH) for label in labels])
    axes.set(xlim=(0, 1), ylim=(len(labels) - 0.5, -0.5), xticks=np.linspace(0, 1, 5))
    axes.xaxis.set_major_formatter("{x:.0%}")
    axes.grid(axis="x")


def budgets(axes: Axes, rows: Mapping[str, Sequence[float]], issues: Sequence[str]) -> None:
    """A bar for each budget, divided among the issues."""
    starts, names = np.zeros(len(rows)), [textwrap.fill(name, 12) for name in rows]
    for issue, shares, colour in zip(
        issues, np.array(list(rows.values())).T, _COLOURS, strict=False
    ):
        drawn = axes.barh(names, shares, 0.72, starts, color=colour, edgecolor="white")
        drawn.set_label(f" {issue}")  # a legend skips any label that begins with an underscore
        labels = [f"{share:.0f}%" if share >= _LABELLED_SHARE else "" for share in shares]
        ink = "white" if colour in _DARK else INK
        axes.bar_label(drawn, labels, label_type="center", color=ink, fontsize=11)
        starts = starts + shares
    axes.set(xticks=[], xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5))
    axes.spines["bottom"].set_visible(False)
