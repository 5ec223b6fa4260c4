"""What goes on a chart's axes. Matplotlib itself shapes and orders Hebrew and Arabic."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from bot.reports.document import percent_text
from bot.reports.intervals import Estimate

# Told apart under the common kinds of colour blindness.
BLUE, ORANGE, GREY, INK, FAINT = "#2b6cb0", "#e08a1e", "#aab2bd", "#1f2933", "#e4e7eb"
_COLOURS = (BLUE, ORANGE, GREY, "#009e73", "#cc79a7")
_CHANCE: dict[str, Any] = {
    "color": INK,
    "marker": "D",
    "markerfacecolor": "white",
    "clip_on": False,
}
_MAX_TICKS = 11
_LEGEND_WIDTH = 54  # characters


@dataclass(frozen=True)
class Point:
    label: str
    estimate: Estimate
    chance: float | None


def distribution(
    axes: Axes,
    labels: Sequence[str],
    stacks: Mapping[str, Sequence[int]],
    chance: Sequence[float | None],
    axis: str,
) -> None:
    """Stacked bars of people per level, with random tapping drawn over them."""
    places, people = np.arange(len(labels)), np.sum(list(stacks.values()), axis=0)
    everyone, top = max(1, people.sum()), np.zeros(len(labels))
    for (name, counts), colour in zip(stacks.items(), cycle(_COLOURS)):
        axes.bar(places, np.divide(counts, everyone), 0.78, top, color=colour, label=name)
        top = top + np.divide(counts, everyone)
    odds = np.array(chance, dtype=float)
    if not np.isnan(odds).all():
        axes.plot(
            places, odds, linestyle=(0, (2, 2)), linewidth=1, label="Random tapping", **_CHANCE
        )
    axes.set_ylim(0, 1.08 * np.nanmax([0.01, *top, *odds]))
    step = ceil(len(labels) / _MAX_TICKS)
    axes.set_xticks(places[::-step], [_short(label) for label in labels[::-step]])
    axes.set(xlabel=textwrap.fill(axis, 70), ylabel="Share of people")
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
    axes.grid(axis="y")
    _legend(axes)


def _short(label: str) -> str:
    return re.sub(r"[0-9]+\.[0-9](?=%)", lambda match: f"{float(match[0]):.0f}", label)


def intervals(axes: Axes, points: Sequence[Point], axis: str) -> None:
    _dots(axes, range(len(points)), [point.estimate for point in points], BLUE, "Share, 95% CI")
    if any(point.chance is not None for point in points):
        odds = np.array([point.chance for point in points], dtype=float)
        axes.plot(odds, range(len(points)), ls="", label="Random tapping", **_CHANCE)
    _share_axes(axes, [point.label for point in points])
    axes.set_ylabel(axis)


def paired_intervals(
    axes: Axes, pairs: Mapping[str, tuple[Estimate, Estimate]], names: Sequence[str]
) -> None:
    for side, (name, shift) in enumerate(zip(names, (-0.19, 0.19), strict=True)):
        places = [row + shift for row in range(len(pairs))]
        estimates = [pair[side] for pair in pairs.values()]
        _dots(axes, places, estimates, _COLOURS[side], f"Poll {name}, 95% CI")
    _share_axes(axes, list(pairs))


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
    axes.set_yticks(range(len(labels)), [textwrap.fill(label, 28) for label in labels])
    axes.set(xlim=(0, 1), ylim=(len(labels) - 0.5, -0.5), xticks=np.linspace(0, 1, 5))
    axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    axes.grid(axis="x")
    _legend(axes)


def bars(axes: Axes, counts: Mapping[str, int], total: int) -> None:
    drawn = axes.barh(list(counts), list(counts.values()), 0.7, color=BLUE)
    labels = [f"{count:,} ({count / total:.0%})" for count in counts.values()]
    axes.bar_label(drawn, labels, padding=6)
    axes.set(
        xticks=[], xlim=(0, 1.3 * max(counts.values())), ylim=(max(3, len(counts)) - 0.5, -0.5)
    )
    axes.spines["bottom"].set_visible(False)


def pace(axes: Axes, quartiles: Sequence[Sequence[float]]) -> None:
    low, median, high = quartiles
    places = range(1, len(median) + 1)
    axes.plot(places, median, "o-", color=BLUE, label="Median")
    axes.fill_between(
        places, low, high, color=BLUE, alpha=0.15, lw=0, label="Middle half of people"
    )
    axes.set(xlabel="Test question", ylabel="Seconds", ylim=(0, 1.15 * max(*high, 1)))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(axis="y")
    _legend(axes)


def _legend(axes: Axes) -> None:
    _, labels = axes.get_legend_handles_labels()
    columns = 4 if sum(map(len, labels)) <= _LEGEND_WIDTH else 2
    axes.figure.legend(
        loc="outside lower center", ncols=columns, columnspacing=1.4, handlelength=1.4
    )
