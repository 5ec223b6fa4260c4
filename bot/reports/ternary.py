"""Three-issue budgets as points in a triangle: the nearer a corner, the more for its issue."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import sqrt
from typing import TYPE_CHECKING

import numpy as np

from bot.reports.plots import BLUE, FAINT, GREY, INK
from strategies import Budget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CORNERS = np.array([(0.5, sqrt(3) / 2), (0, 0), (1, 0)])
_LARGEST_AREA = 420  # square points; neighbours on the grid of fives barely touch
_LABELLED = 3


def ternary(axes: Axes, ideals: Counter[Budget], issues: Sequence[str]) -> None:
    _frame(axes, issues)
    budgets, counts = zip(*ideals.most_common(), strict=True)
    points = _place(budgets)
    areas = np.maximum(8, _LARGEST_AREA * np.array(counts) / counts[0])
    x, y = points.T
    axes.scatter(x, y, s=areas, c=BLUE, alpha=0.8, edgecolors="white", linewidths=0.8, zorder=3)
    axes.text(1.1, 0.84, "Area: number of people", ha="right", fontsize="small", color=INK)
    # Highest first, so that the lines to the labels do not cross.
    commonest = sorted(range(min(_LABELLED, len(counts))), key=lambda n: -points[n][1])
    for row, n in enumerate(commonest):
        label = f"{', '.join(map(str, budgets[n]))}  ({counts[n]:,})"
        line = {"arrowstyle": "-", "color": INK, "linewidth": 0.6, "relpos": (0, 0.5)}
        axes.annotate(label, points[n], (0.82, 0.76 - 0.07 * row), arrowprops=line, zorder=4)


def _frame(axes: Axes, issues: Sequence[str]) -> None:
    axes.set(aspect="equal", xlim=(-0.15, 1.15), ylim=(-0.14, 0.98))
    axes.set_axis_off()
    # Each issue's scale runs along the side that ends in its corner.
    for issue, shift in enumerate(((0.045, 0.012), (-0.045, 0.012), (0, -0.035))):
        for share in range(20, 100, 20):
            ends = _place(np.roll([(share, 0, 100 - share), (share, 100 - share, 0)], issue, 1))
            axes.plot(*ends.T, color=FAINT, linewidth=1)
            x, y = ends[0] + shift
            axes.text(x, y, f"{share}%", ha="center", va="center", fontsize=9, color="#616e7c")
    axes.fill(*_CORNERS.T, fill=False, edgecolor=GREY)
    places = ((0.5, 0.93, "center"), (-0.1, -0.1, "left"), (1.1, -0.1, "right"))
    size = "large" if max(map(len, issues)) < 20 else "small"
    for name, (x, y, side) in zip(issues, places, strict=True):
        axes.text(x, y, name, ha=side, va="center", fontsize=size, fontweight="bold")


def _place(budgets: Sequence[Budget] | np.ndarray) -> np.ndarray:
    return np.asarray(np.array(budgets) / 100 @ _CORNERS)
