"""From a request to a folder of files, and from the folder to what the chat sends."""

from pathlib import Path

from bot.messages import ReportRequest
from bot.reports.archives import pack
from bot.reports.bundle import Bundle
from bot.reports.csv_files import codebook, write_csv
from bot.reports.datasets import datasets
from bot.reports.study import read_studies
from bot.screen import compose
from bot.storage import polls
from bot.storage.schema import reading


def bundle(database: Path, request: ReportRequest, folder: Path) -> Bundle:
    summary = write_report(database, request, folder / "files")
    archives = pack(folder / "files", folder / f"{'-'.join(request.codes) or 'all'}.zip")
    return Bundle(compose(*summary), None, archives)


def write_report(database: Path, request: ReportRequest, folder: Path) -> list[str]:
    with reading(database) as db:
        chosen = [polls.require(db, code) for code in request.codes] or polls.every(db)
        studies = read_studies(db, chosen, request.among)
    folder.mkdir(parents=True, exist_ok=True)
    data = datasets(studies)
    for dataset in (*data, codebook(data)):
        write_csv(dataset, folder)
    return [f"{s.poll.code}: {len(s.records)} took part, {len(s.counted)} count." for s in studies]
