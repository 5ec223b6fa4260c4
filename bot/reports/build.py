"""From a request to a folder of files.

The database is read once, into a snapshot, and nothing after that needs it. The summary and its
chart are handed over first. The fits and the files take longer, and follow.

A public archive takes the same steps, on a snapshot that holds only what may be published.
"""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import partial
from importlib.metadata import version
from itertools import islice
from pathlib import Path

from bot.envelopes import ReportRequest
from bot.errors import Problem
from bot.polls.parts.formulas import read_formulas
from bot.reports.data.elsewhere import SheetStudy, read_sheet
from bot.reports.data.study import Study, read_studies
from bot.reports.data.watcher import Progress, Watcher, silent
from bot.reports.document import Document, Summary, utc
from bot.reports.export.folders import check_folder, finish_public, write_files, write_own_folder
from bot.reports.export.images import write_charts
from bot.reports.export.public.notices import public_summary, readme
from bot.reports.export.public.studies import public_studies
from bot.reports.kinds.all_polls import all_polls_document, all_polls_summary
from bot.reports.kinds.comparison import Comparison
from bot.reports.kinds.elsewhere import sheet_report
from bot.reports.kinds.poll import poll_document, poll_summary
from bot.reports.stats.headlines import Analysis
from bot.storage.connection import reading
from bot.storage.records import polls

_READING, _WRITING = "Reading the answers", "Writing the files"
_COMPARISONS = {">=": "from", "<=": "up_to", ">": "over", "<": "under", "=": "is"}
_NAMED_POLLS, _MAX_NAME = 3, 150


@dataclass(frozen=True)
class Snapshot:
    """What one report is made from: its polls, all read at one moment."""

    request: ReportRequest
    read_at: float
    studies: list[Study]
    split: str | None = None  # its code, if the polls are the whole of a split

    @property
    def provenance(self) -> str:
        """A line with the program's version and the time of reading, or in public its day."""
        if isinstance(self.studies[0], SheetStudy):  # whose data have no known date
            return f"Made by budgetpoll {version('budgetpoll')} on {self.day:%Y-%m-%d}."
        when = f"{self.day:%Y-%m-%d}" if self.request.public else utc(self.read_at)
        return f"Made by budgetpoll {version('budgetpoll')} from the data of {when}."

    @property
    def day(self) -> date:
        """Of the reading, in UTC."""
        return datetime.fromtimestamp(self.read_at, UTC).date()

    @property
    def archive_name(self) -> str:
        """The zip file's name without its suffix. No private one ends as a public one does."""
        request = self.request
        words = [self.split] if self.split else list(request.codes or ["all"])
        if len(words) > _NAMED_POLLS:
            words = [f"{len(words)}-polls"]
        if request.subject == "compare":
            words.append("compared")
        if request.by:
            words += ["by", request.by]
        if among := request.among:
            test = [among.score, _COMPARISONS[among.operator], among.value] if among.score else []
            words += ["among", among.poll, *(re.sub(r"[^a-z0-9_.]", "_", word) for word in test)]
        if request.without:
            words += ["without", *request.without]
        if all(study.simulated for study in self.studies) and "simulated" not in words:
            words.append("simulated")
        return "-".join(words)[:_MAX_NAME] + ("-public-archive" if request.public else "-report")

    def analyses(self, progress: Progress = silent) -> list[Analysis]:
        """One for each poll. Each works out a figure when it is first asked for it."""
        return [Analysis(study, progress) for study in self.studies]


def write_report(
    database: Path, request: ReportRequest, folder: Path, watcher: Watcher | None = None
) -> None:
    """Read the polls, and write their report into a folder, which is made if need be."""
    watcher = watcher or Watcher()
    check_folder(folder, request.public)
    snapshot = read_snapshot(database, request, watcher.progress)
    folder.mkdir(parents=True, exist_ok=True)
    write_snapshot(snapshot, folder, watcher)


def write_sheet_report(file: Path, models: Sequence[str], folder: Path, watcher: Watcher) -> None:
    """Fit a sheet of answers from elsewhere, and any further `models`, and write the report."""
    if folder.resolve() == file.resolve().parent or (folder / "consents.csv").exists():
        raise Problem(f"{folder} holds the sheet, or a poll's report. Give --out another folder.")
    watcher.progress(_READING, 0, 1)
    study = read_sheet(file)
    study.afterwards = read_formulas(models, study.poll.formulas)
    folder.mkdir(parents=True, exist_ok=True)
    write_snapshot(Snapshot(ReportRequest("poll"), time.time(), [study]), folder, watcher)


def read_snapshot(database: Path, request: ReportRequest, progress: Progress = silent) -> Snapshot:
    """Read and score the polls that were asked for, all at one moment."""
    with reading(database) as db:
        now = time.time()
        chosen = [polls.require(db, code) for code in request.codes] or polls.every(db)
        if not chosen:
            raise Problem("There are no polls to report on. /newpoll opens one.")
        studies = read_studies(db, chosen, request.among, request.by, partial(progress, _READING))
        split = chosen[0].split
        is_split = split and len(chosen) > 1 and polls.arms(db, split) == chosen
    if request.public:
        studies = public_studies(studies, request.without)
    for study in studies:
        study.afterwards = read_formulas(request.models, study.poll.formulas)
    return Snapshot(request, now, studies, split if is_split else None)


def write_snapshot(snapshot: Snapshot, folder: Path, watcher: Watcher) -> None:
    """Tell the watcher the summary, and then write every file."""
    # No mkdir below may make parents: a worker whose folder was cleared must fail, not remake it.
    folder.mkdir(exist_ok=True)
    request, analyses = snapshot.request, snapshot.analyses(watcher.progress)
    document, summary = _compose(request, analyses)
    # A section is made when it is first read, so the summary waits only for the first chart.
    drawing = write_charts(document, folder / "charts")
    pictures = [] if request.public else list(islice(drawing, 1))
    watcher.summary(summary, pictures[0].png if pictures else None)
    pictures += drawing

    own_folders = [] if request.subject == "poll" else analyses
    for done, analysis in enumerate(own_folders):
        watcher.progress(_WRITING, done, len(own_folders) + 1)
        write_own_folder(request, snapshot.provenance, analysis, folder)
    watcher.progress(_WRITING, len(own_folders), len(own_folders) + 1)
    write_files(request, snapshot.provenance, analyses, document, pictures, folder)
    if request.public:
        text = readme(snapshot.studies, snapshot.provenance, request.without)
        finish_public(text, snapshot.day, folder)


def _compose(request: ReportRequest, analyses: Sequence[Analysis]) -> tuple[Document, Summary]:
    if isinstance(study := analyses[0].study, SheetStudy):
        return sheet_report(analyses[0], study)
    if request.subject == "poll":
        document, summary = poll_document(analyses[0]), poll_summary(analyses[0])
    elif request.subject == "compare":
        comparison = Comparison(analyses)
        document, summary = comparison.document(), comparison.summary()
    else:
        document = all_polls_document(analyses, request.codes)
        summary = all_polls_summary(analyses, request.codes)
    if request.public:
        return document.public(), public_summary([x.study for x in analyses], request.without)
    return document, summary
