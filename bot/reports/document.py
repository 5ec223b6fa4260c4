"""A report's content, before it becomes a page, a workbook or LaTeX."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal
from itertools import tee
from math import floor
from unicodedata import bidirectional

from matplotlib.axes import Axes

from bot.reports.stats.inference import Estimate

SIMULATED = "SIMULATED answers: a program gave them, not people."
CITATION = (
    "Amster, Akirav, Gonen and Segal-Halevi, What Are People's Actual Utility Functions in Budget "
    "Aggregation? arXiv:2510.24872."
)
NOTHING = "–"
INTERVAL = "95% CI"  # the heading of a column that belongs to the one before it
MOST_CAUTIONS = 2  # in view; a reader skips a longer list


class Fractional(float):
    """A share, which a workbook shows as a percentage."""


@dataclass(frozen=True)
class Figures:
    """A cell's text, and the numbers in it by the suffix of their columns in the workbook."""

    text: str
    numbers: Mapping[str, float]

    def __str__(self) -> str:
        return self.text


Cell = str | int | Figures


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    footer: Sequence[Sequence[Cell]] = ()

    def is_text(self, column: int) -> bool:
        cells = [row[column] for row in self.rows]
        return all(isinstance(cell, str) for cell in cells) and not set(cells) <= {"", NOTHING}


@dataclass(frozen=True)
class Chart:
    title: str
    people: str  # whom it shows
    draw: Callable[[Axes], None]
    height: float = 4.5  # inches
    is_headed: bool = True  # False if `draw` writes its own title


@dataclass(frozen=True)
class Grids:
    """A small matrix per participant. Its cells are indices into the legend."""

    title: str
    heading: str
    issues: Sequence[str]
    legend: Sequence[str]
    matrices: Mapping[str, Sequence[Sequence[int]]]


@dataclass(frozen=True)
class Quotes:
    quotes: Sequence[tuple[str, str]]  # who, what
    title: str = ""


@dataclass(frozen=True)
class Finding:
    """What a poll found, in the order of reading. Each part is whole sentences, or empty."""

    answer: str  # to the question in the report's title: one plain sentence, with no brackets
    figure: str = ""  # with its interval and its baseline
    beside: Sequence[str] = ()  # how the people divide, and any further figure
    explanation: str = ""  # what the models that are named mean
    cautions: Sequence[str] = ()  # the gravest first
    details: Sequence[str] = ()
    point: tuple[str, Estimate] | None = None  # the figure and its label, unless it is the headline
    blind_spot: str = ""  # of the design: a caution that is always in view

    def __str__(self) -> str:
        return " ".join([self.answer, *self.evidence, *self.in_view, *self.folded])

    def reworded(self, reword: Callable[[str], str]) -> "Finding":
        """The finding with each sentence passed through `reword`."""
        return replace(
            self,
            answer=reword(self.answer),
            figure=reword(self.figure),
            beside=list(map(reword, self.beside)),
            cautions=list(map(reword, self.cautions)),
            details=list(map(reword, self.details)),
            blind_spot=reword(self.blind_spot),
        )

    @property
    def evidence(self) -> list[str]:
        """The paragraphs under the answer: the figures, and then the explanation."""
        figures = " ".join(filter(None, [self.figure, *self.beside]))
        return list(filter(None, [figures, self.explanation]))

    @property
    def in_view(self) -> list["Caution"]:
        """The cautions that nobody has to unfold."""
        return [Caution(x) for x in (self.blind_spot, *self.cautions[:MOST_CAUTIONS]) if x]

    @property
    def folded(self) -> list[str]:
        """The other cautions, and the details."""
        return [*self.cautions[MOST_CAUTIONS:], *self.details]


class Claimed(str):
    """An answer that claims something. Answers that differ only in strength have one `side`."""

    side: tuple[str, ...]  # the models that it speaks for, or other words for what it claims

    def __new__(cls, text: str, *side: str) -> "Claimed":
        claimed = super().__new__(cls, text)
        claimed.side = side
        return claimed


class Caution(str):
    """A sentence that stands out as a warning."""


class Labelled(str):
    """A line whose start, up to its first colon, stands out."""


Item = Table | Chart | Grids | Quotes | str
Summary = list[list[str]]  # blocks of lines; see also Folded


class Section:
    """A folded part of a report. Its `contents` may be a generator, run only as it is read."""

    def __init__(self, title: str, contents: Iterable[Item], is_public: bool = False) -> None:
        self.title, self.is_public = title, is_public
        [self._contents] = tee(contents, 1)  # each copy of this starts from the first item

    def __iter__(self) -> Iterator[Item]:
        return copy(self._contents)

    @property
    def items(self) -> list[Item]:
        return list(self)


@dataclass(frozen=True)
class Document:
    """A report before it has a format: the chat, the page, LaTeX and Excel all draw on it."""

    title: str
    subtitle: str
    source: str  # the polls' codes
    warning: str  # which answers are simulated, if any
    findings: Sequence[str]  # the first is the answer
    sections: Sequence[Section]
    links: Mapping[str, str] = field(default_factory=dict)
    details: Sequence[str] = ()  # of the findings, folded

    def public(self) -> "Document":
        """The document with only the sections that may be published."""
        return replace(self, sections=[x for x in self.sections if x.is_public])

    @property
    def items(self) -> Iterator[Item]:
        return (item for section in self.sections for item in section)

    @property
    def tables(self) -> list[Table]:
        return [item for item in self.items if isinstance(item, Table)]

    @property
    def charts(self) -> Iterator[Chart]:
        return (item for item in self.items if isinstance(item, Chart))


def percent_text(share: float, sign: str = "") -> str:
    """To one decimal, halves up as in print: 2 of 32 is 6.3%."""
    rounded = Decimal(f"{share * 100:.9f}").quantize(Decimal("0.1"), ROUND_HALF_UP)
    return f"{rounded:{sign}}%"


def chance_text(share: float) -> str:
    """A probability as a percentage, never rounded down to zero."""
    return "<0.1%" if 0 < share < 0.0005 else percent_text(share)


def interval_text(estimate: Estimate) -> str:
    """An interval such as "65.0–90.0%"."""
    return f"{percent_text(estimate.low)[:-1]}–{percent_text(estimate.high)}"


def round_text(share: float) -> str:
    """For a sentence: whole percents, unless that would round to a false 0% or 100%."""
    whole = floor(share * 100 + 0.5 + 1e-9)
    is_false_end = whole in (0, 100) and abs(share * 100 - whole) > 1e-9
    return chance_text(share) if is_false_end else f"{whole}%"


def ci_text(estimate: Estimate) -> str:
    """For a sentence: an interval such as "95% CI 65–90%"."""
    return f"{INTERVAL} {estimate.low * 100:.0f}–{estimate.high:.0%}"


def estimate_text(estimate: Estimate) -> str:
    """A share with its interval, for a sentence."""
    return f"{round_text(estimate.value)} ({ci_text(estimate)})"


def percent(share: float | None, as_text: Callable[[float], str] = percent_text) -> Cell:
    """A cell that reads as a percentage and keeps its number for spreadsheets."""
    return NOTHING if share is None else Figures(as_text(share), {"": Fractional(share)})


def estimated(estimate: Estimate | None) -> list[Cell]:
    """Two cells: the share and its interval."""
    if estimate is None:
        return [NOTHING, NOTHING]
    ends = {"from": Fractional(estimate.low), "to": Fractional(estimate.high)}
    return [percent(estimate.value), Figures(interval_text(estimate), ends)]


def count_of(hits: int, total: int, show_total: bool = False) -> Cell:
    """A cell such as "40.0% (12)", or "40.0% (12/30)" with the total."""
    if not total:
        return NOTHING
    numbers = {"": Fractional(hits / total), "count": hits} | ({"of": total} if show_total else {})
    counts = f"{hits}/{total}" if show_total else hits
    return Figures(f"{percent_text(hits / total)} ({counts})", numbers)


def number(value: float, decimals: int = 1) -> Cell:
    """Halves up, like the percentages."""
    return Figures(f"{value * (1 + 1e-14):,.{decimals}f}", {"": value})


def ideal_label(ideal: Sequence[float]) -> str:
    """An ideal's percents, with a decimal only where they have one: "33.3, 41.7, 25"."""
    return ", ".join(percent_text(share / 100)[:-1].removesuffix(".0") for share in ideal)


def count_text(count: int, one: str, several: str) -> str:
    """A count with its noun, such as "1 poll" or "1,200 polls"."""
    return f"{count:,} {one if count == 1 else several}"


def join_words(words: Sequence[str], last: str) -> str:
    """A list in a sentence, such as "a, b and c", with `last` as its conjunction."""
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final


def people_text(count: int) -> str:
    """A count of people, such as "1 person" or "30 people"."""
    return count_text(count, "person", "people")


def utc(moment: float | None) -> str | None:
    """A Unix time in ISO 8601, to the second."""
    return None if moment is None else time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(moment))


def in_words(code: str) -> str:
    """For a name that has no better label: failed_alertness becomes "Failed alertness"."""
    return code.replace("_", " ").capitalize()


def in_line(name: str) -> str:
    """A name for an English sentence. One in Hebrew or Arabic would draw what follows it along."""
    is_right_to_left = any(bidirectional(letter) in ("R", "AL") for letter in name)
    return f"{name}\u200e" if is_right_to_left else name
