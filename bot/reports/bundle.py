"""What a report hands to the chat. Importing this loads nothing heavy."""

from dataclasses import dataclass
from pathlib import Path

from bot.messages import ReportRequest
from bot.screen import Screen


@dataclass(frozen=True)
class Bundle:
    summary: Screen
    chart: Path | None
    archives: tuple[Path, ...]


def build_bundle(database: Path, request: ReportRequest, folder: Path) -> Bundle:
    """Runs in a worker process, and writes its files into `folder`."""
    from bot.reports.building import bundle

    return bundle(database, request, folder)
