"""Charts as files: PNG for the chat, SVG for the page and for slides, and PDF for a paper."""

import re
import textwrap
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib import rcParams, style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from bot.fonts import fallback_files
from bot.reports.document import Chart, Document
from bot.reports.sections.plots import FAINT, GREY, INK, SOFT

WIDTH, _MARGIN = 7, 0.15  # inches, like every length here
_LEGEND_WIDTH = 50  # characters in a line
_CREATOR = "budgetpoll"
_FONT = "DejaVu Sans"  # ships with Matplotlib, and has Hebrew, Arabic, Cyrillic and mathematics
_MISSING_LETTER = "Glyph .* missing"
_STYLE: dict[str, Any] = {
    "figure.dpi": 160,
    "font.family": _FONT,
    "font.size": 12.5,
    "text.parse_math": False,  # a researcher's $ is a dollar sign
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), INK),
    **dict.fromkeys(("axes.spines.top", "axes.spines.right", "axes.spines.left"), False),
    **dict.fromkeys(("xtick.bottom", "ytick.left", "legend.frameon"), False),
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "axes.labelpad": 8,
    "axes.titley": 1,  # or each drawing measures every label again, to place a title
    "grid.color": FAINT,
    "legend.fontsize": 11.5,
    "svg.hashsalt": "budgetpoll",
}


@dataclass(frozen=True)
class Picture:
    png: Path
    svg: Path
    height: float  # without the heading


def write_charts(document: Document, folder: Path) -> Iterator[Picture]:
    """In the document's order, each as soon as it is written."""
    _remove_earlier(folder)
    for number, chart in enumerate(document.charts, 1):
        folder.mkdir(exist_ok=True)
        name = "-".join([str(number), *re.findall("[a-z0-9]+", chart.title.lower())])[:60]
        yield _write_in_any_script(chart, document, folder / name)


def _write_in_any_script(chart: Chart, document: Document, stem: Path) -> Picture:
    """Write a chart, and again with the cards' fonts if Matplotlib's own lacks a letter.

    Offering them all from the start would make every chart a fifth slower.
    """
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("error", _MISSING_LETTER, UserWarning)
        with suppress(UserWarning):
            return _write_chart(chart, document, stem)
        rcParams["font.family"] = [_FONT, *map(_family, fallback_files())]
        # An emoji in an issue's name becomes a box, which is no reason to fill the log.
        warnings.filterwarnings("ignore", _MISSING_LETTER)
        return _write_chart(chart, document, stem)


@cache
def _family(font: Path) -> str:
    """Make a font known by its path, so that no font of the machine can take its place."""
    for weight in ("normal", "bold"):
        fontManager.ttflist.append(
            FontEntry(str(font), name=str(font), weight=weight, size="scalable")
        )
    return str(font)


def _remove_earlier(folder: Path) -> None:
    """An earlier report's charts may have other names, and would pass for this one's."""
    for path in folder.glob("[0-9]*.svg"):
        if f">{_CREATOR}<".encode() in path.read_bytes():
            for suffix in (".svg", ".png", ".pdf"):
                path.with_suffix(suffix).unlink(missing_ok=True)


def _write_chart(chart: Chart, document: Document, stem: Path) -> Picture:
    figure = Figure((WIDTH, chart.height))
    FigureCanvasAgg(figure)  # one renderer for all measuring
    height = _draw(figure, chart, document.warning)
    heading = _add_heading(figure, chart, document.source) if chart.is_headed else []
    png, svg, pdf = map(stem.with_suffix, (".png", ".svg", ".pdf"))
    figure.savefig(png, pil_kwargs={"compress_level": 3})  # quicker than the usual 6
    figure.savefig(svg, metadata={"Date": None, "Creator": _CREATOR})
    for text in heading:
        text.remove()
    _resize(figure, height)
    # As outlines, since many publishers refuse the Type 3 fonts that Matplotlib embeds.
    for text in figure.findobj(Text):
        text.set_path_effects([Normal()])
    figure.savefig(pdf, metadata={"CreationDate": None, "Creator": _CREATOR})
    return Picture(png, svg, height)


def _draw(figure: Figure, chart: Chart, warning: str) -> float:
    """From the bottom up: the warning, the legend and the axes. Returns the height that it took.

    Labels are measured once; Matplotlib's layout engines draw a figure several times over.
    """
    axes = figure.add_subplot()
    chart.draw(axes)
    bottom = _MARGIN
    if warning:
        lines = textwrap.fill(warning, 80)
        _write(figure, lines, bottom, color="#b42318", fontsize=10)
        bottom += 0.1 + 0.17 * len(lines.splitlines())
    height = chart.height + bottom - 4 * _MARGIN
    bottom += _add_legend(figure, axes, bottom)
    figure.set_figheight(height)
    room = Bbox.from_extents(_MARGIN, bottom, WIDTH - _MARGIN, height - _MARGIN)
    _place(axes, room)
    labelled = _in_inches(figure, axes.get_tightbbox(for_layout_only=True) or axes.bbox)
    overhang = Bbox.union([room, labelled]).get_points() - room.get_points()
    _place(axes, Bbox(room.get_points() - overhang))
    return height


def _add_legend(figure: Figure, axes: Axes, bottom: float) -> float:
    """Of whatever the chart has labelled. Returns its height."""
    handles, labels = axes.get_legend_handles_labels()
    if not labels:
        return 0
    lengths = list(map(_length, labels))
    in_one_line = sum(length + 3 for length in lengths) <= _LEGEND_WIDTH
    legend = figure.legend(
        *(handles, labels),
        loc="lower center",
        bbox_to_anchor=(WIDTH / 2, bottom),
        bbox_transform=figure.dpi_scale_trans,
        ncols=len(labels) if in_one_line else 1 + (2 * max(lengths) <= _LEGEND_WIDTH),
        borderaxespad=0,
        columnspacing=1.4,
        handlelength=1.4,
    )
    return _in_inches(figure, legend.get_window_extent()).height + _MARGIN / 2


def _length(label: str) -> int:
    """A label's width in Latin letters: a Chinese character takes two, and an accent none."""
    spacing = (character for character in label if unicodedata.category(character) != "Mn")
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in spacing)


def _add_heading(figure: Figure, chart: Chart, source: str) -> list[Text]:
    top = figure.get_figheight()
    title = textwrap.fill(chart.title, 52)
    _resize(figure, top + 0.5 + 0.26 * len(title.splitlines()))
    subtitle = " · ".join(filter(None, (source, chart.people)))
    return [
        _write(figure, subtitle, top + 0.08, color=SOFT, fontsize=11),
        _write(figure, title, top + 0.34, fontsize=15, fontweight="bold"),
    ]


def _resize(figure: Figure, height: float) -> None:
    """At the top only: what is drawn stays where it is."""
    [axes] = figure.axes
    place = _in_inches(figure, axes.get_position(original=True).transformed(figure.transFigure))
    figure.set_figheight(height)
    _place(axes, place)


def _write(figure: Figure, text: str, bottom: float, **look: Any) -> Text:
    return figure.text(_MARGIN, bottom, text, va="bottom", transform=figure.dpi_scale_trans, **look)


def _place(axes: Axes, inches: Bbox) -> None:
    axes.set_position(inches.transformed(axes.figure.dpi_scale_trans - axes.figure.transFigure))


def _in_inches(figure: Figure, pixels: Bbox) -> Bbox:
    return pixels.transformed(figure.dpi_scale_trans.inverted())
