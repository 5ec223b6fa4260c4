"""What the chat asks of a worker process. The heavy modules load only inside the job."""

from pathlib import Path

from bot.envelopes import SendPlan
from bot.reports.jobs import JobNews
from bot.storage.connection import reading
from bot.storage.records import polls


def build_plan(database: Path, order: SendPlan, folder: Path) -> Path:
    """Tell the chat of the summary and the chart, and return plan.md. `folder` must exist."""
    from bot.planning import files
    from bot.planning.plan import make_plan

    with reading(database) as db:
        poll = polls.require(db, order.code).poll
    news, draft = JobNews(folder), folder / "plan.md"
    plan = make_plan(poll, order.request, news.progress)
    draft.write_text(files.preregistration(plan), encoding="utf-8")
    news.summary(files.summary(plan), files.write_chart(plan, folder / "charts"))
    return draft
