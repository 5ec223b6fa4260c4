"""From a request to a folder of files, and from the folder to what the chat sends."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from bot.messages import ReportRequest
from bot.polls.files import write_poll
from bot.problem import Problem
from bot.reports.analysis import Analysis
from bot.reports.archives import pack
from bot.reports.bundle import Bundle
from bot.reports.charts import write_charts
from bot.reports.columns import Dataset
from bot.reports.comparison import Comparison
from bot.reports.csv_files import codebook, write_csv
from bot.reports.datasets import datasets
from bot.reports.document import Document, Summary
from bot.reports.latex import write_latex
from bot.reports.overview import folder_of, overview_document, overview_summary, scores_dataset
from bot.reports.page import write_page
from bot.reports.poll_report import poll_document, poll_summary
from bot.reports.records import utc
from bot.reports.study import read_studies
from bot.reports.workbook import write_workbook
from bot.screen import Line, compose
from bot.storage import polls
from bot.storage.schema import reading


@dataclass(frozen=True)
class Written:
    summary: Summary
    chart: Path | None
    simulated: bool


def bundle(database: Path, request: ReportRequest, folder: Path) -> Bundle:
    written = write_report(database, request, folder / "files")
    words = dict.fromkeys([*(request.codes or ["all"]), *["simulated"] * written.simulated])
    archives = pack(folder / "files", folder / f"{'-'.join(words)}-report.zip")
    blocks = [list[Line](block) for block in written.summary]
    parts = f"The archive comes in {len(archives)} parts. Unpack them all into one folder."
    return Bundle(compose(*blocks, parts if len(archives) > 1 else None), written.chart, archives)


def write_report(database: Path, request: ReportRequest, folder: Path) -> Written:
    with reading(database) as db:
        made = f"Made by budgetpoll {version('budgetpoll')} from the data of {utc(time.time())}."
        chosen = [polls.require(db, code) for code in request.codes] or polls.every(db)
        analyses = [Analysis(study) for study in read_studies(db, chosen, request.among)]
    if not analyses:
        raise Problem("There are no polls to report on. /newpoll opens one.")
    simulated = all(analysis.study.simulated for analysis in analyses)
    if request.subject == "poll":
        return Written(poll_summary(analyses[0]), _write_poll(analyses[0], made, folder), simulated)
    if request.subject == "compare":
        comparison = Comparison(analyses)
        document, summary = comparison.document(), comparison.summary()
    else:
        document, summary = overview_document(analyses), overview_summary(analyses)
    return Written(summary, _write_several(analyses, document, made, folder), simulated)


def _write_poll(analysis: Analysis, made: str, folder: Path) -> Path | None:
    document = poll_document(analysis)
    chart = _write(document, datasets([analysis.study]), made, folder)
    remarks = "".join(f"# {line}\n" for line in (made, document.warning) if line)
    # Not poll.toml: with --out . that could be the researcher's own file.
    target = folder / "poll-as-run.toml"
    target.write_text(remarks + write_poll(analysis.study.poll), encoding="utf-8")
    return chart


def _write_several(
    analyses: Sequence[Analysis], document: Document, made: str, folder: Path
) -> Path | None:
    for analysis in analyses:
        _write_poll(analysis, made, folder / folder_of(analysis.study))
    studies = [analysis.study for analysis in analyses]
    return _write(document, [scores_dataset(studies), *datasets(studies)], made, folder)


def _write(document: Document, data: Sequence[Dataset], made: str, folder: Path) -> Path | None:
    """Returns the first chart."""
    folder.mkdir(parents=True, exist_ok=True)
    data = [*data, codebook(data)]
    for dataset in data:
        write_csv(dataset, folder)
    pictures = write_charts(document, folder / "charts")
    write_page(document, pictures, made, folder / "report.html")
    write_latex(document, made, folder / "tables.tex")
    write_workbook(document, data, made, folder / "report.xlsx")
    return next(iter(pictures), None)
