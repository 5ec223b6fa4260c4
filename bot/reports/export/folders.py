"""The files in a report's folder, private or public."""

import os
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path

from bot.envelopes import ReportRequest
from bot.errors import Problem
from bot.polls.reading.files import write_poll
from bot.reports.data.choice_rows import READ
from bot.reports.data.elsewhere import SheetStudy
from bot.reports.data.requests import LANGUAGE
from bot.reports.document import Document
from bot.reports.export.columns import WHO, Dataset, Row
from bot.reports.export.csv import codebook, write_csv
from bot.reports.export.datasets import consents_dataset, datasets, scores_dataset
from bot.reports.export.fits import fits_datasets
from bot.reports.export.group_budget import group_budget_datasets
from bot.reports.export.html import write_page
from bot.reports.export.images import Picture, write_charts
from bot.reports.export.latex import write_latex
from bot.reports.export.methods import write_methods
from bot.reports.export.public.notices import README
from bot.reports.export.public.poll_keys import write_public_poll
from bot.reports.export.xlsx import write_workbook
from bot.reports.kinds.all_polls import folder_of
from bot.reports.kinds.poll import poll_document
from bot.reports.stats.headlines import Analysis

# These read the CSV files with the codebook's types. load.py needs pandas, which the bot does not,
# so its template must not pass for a module.
_LOAD_SCRIPTS = {"load.R": "load.R", "load.py": "load.py.txt"}


def check_folder(folder: Path, is_public: bool) -> None:
    """Raise Problem if private files would come to lie among those that someone will deposit."""
    if is_public and folder.is_dir() and any(folder.iterdir()):
        raise Problem(
            f"{folder} is not empty, and what is in it could be deposited by mistake. "
            "Give --out a new folder."
        )
    if not is_public and (folder / README).exists():
        raise Problem(
            f"{folder} holds a public archive, and this report is private. "
            "Give --out another folder."
        )


def write_own_folder(
    request: ReportRequest, provenance: str, analysis: Analysis, top: Path
) -> None:
    """Write one poll's report, under the `top` folder of a report on several."""
    folder = top / folder_of(analysis.study)
    folder.parent.mkdir(exist_ok=True)
    folder.mkdir(exist_ok=True)
    document = poll_document(analysis)
    if request.public:
        document = document.public()
    pictures = list(write_charts(document, folder / "charts"))
    write_files(
        replace(request, subject="poll"), provenance, [analysis], document, pictures, folder
    )


def write_files(
    request: ReportRequest,
    provenance: str,
    analyses: Sequence[Analysis],
    document: Document,
    pictures: Sequence[Picture],
    folder: Path,
) -> None:
    """Write everything in one folder but its charts."""
    studies = [analysis.study for analysis in analyses]
    if request.subject == "poll" and not isinstance(studies[0], SheetStudy):
        comments = "".join(f"# {line}\n" for line in (provenance, document.warning) if line)
        keys = (write_public_poll if request.public else write_poll)(studies[0].poll)
        # Not poll.toml: with --out . that could be the researcher's own file.
        (folder / "poll-as-run.toml").write_text(comments + keys, encoding="utf-8")
    for name in ("fits.csv", "group_budget.csv"):  # an earlier report's, if this one has none
        (folder / name).unlink(missing_ok=True)
    data = _data(request, analyses)
    for dataset in data:
        write_csv(dataset, folder)
    for name, template in _LOAD_SCRIPTS.items():
        (folder / name).write_bytes((files(__package__) / "templates" / template).read_bytes())
    write_methods(analyses, folder / "methods.md")
    write_workbook(document, data, provenance, folder / "report.xlsx")
    write_page(document, pictures, provenance, folder / "report.html")
    write_latex(document, provenance, folder / "tables.tex")


def _data(request: ReportRequest, analyses: Sequence[Analysis]) -> list[Dataset]:
    studies = [analysis.study for analysis in analyses]
    data = [] if request.subject == "poll" else [scores_dataset(studies)]
    data += [*datasets(studies), *fits_datasets(analyses), *group_budget_datasets(studies)]
    if isinstance(studies[0], SheetStudy):
        data = [_without_unknowns(dataset, studies[0]) for dataset in data]
    else:
        data.append(consents_dataset(studies))
    if request.public:
        data = [_public(dataset, request.without) for dataset in data]
    return [*data, codebook(data)]


def _without_unknowns(dataset: Dataset, study: SheetStudy) -> Dataset:
    """The dataset with the fits' columns, and those of the sheet's that were read."""
    read = [x for x in dataset.columns if x.name in study.columns and READ.fullmatch(x.name)]
    copied = [replace(x, meaning="From the sheet, with any share in whole percents") for x in read]
    fitted = [x for x in dataset.columns if dataset.name == "fits" and x not in WHO]
    return replace(dataset, columns=copied + fitted)


def _public(dataset: Dataset, without: Sequence[str]) -> Dataset:
    """The dataset with its public columns, but for those that `without` names."""
    unwanted = {name if name == LANGUAGE else f"q_{name}" for name in without}
    if dataset.name != "participants":
        unwanted.clear()
    columns = [x for x in dataset.columns if x.is_public and x.name not in unwanted]
    return replace(dataset, columns=columns, rows=lambda: map(_rounded, dataset.rows()))


def _rounded(row: Row) -> Row:
    """The row with its response time, if it has one, to a tenth of a second."""
    seconds = row.get("response_seconds")
    return row | {"response_seconds": round(seconds, 1)} if isinstance(seconds, float) else row


def finish_public(readme: str, day: date, folder: Path) -> None:
    """Add the README, and date every file to the day alone."""
    (folder / README).write_text(readme, encoding="utf-8")
    midnight = time.mktime(day.timetuple())  # local, as a zip file's dates are
    for path in folder.rglob("*"):
        os.utime(path, (midnight, midnight))
