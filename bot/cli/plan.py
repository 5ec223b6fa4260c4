"""`budgetpoll plan`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.report import Terminal
from bot.cli.simulate import CROWD_HELP, MODELS_HELP, PollArgument, find_poll
from bot.envelopes import PlanRequest
from bot.errors import Problem
from strategies.crowds import CROWDS


def plan(
    poll: PollArgument,
    crowd: Annotated[
        str | None, typer.Option(metavar="|".join(CROWDS), help=CROWD_HELP, show_default="noisy")
    ] = None,
    models: Annotated[
        str | None,
        typer.Option(help=MODELS_HELP, show_default="what matters for the poll, or --crowd's mix"),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Another seed gives other people.")] = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write plan.md and a chart there.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the tables as JSON.")] = False,
) -> None:
    """Find how many people a poll needs, by simulating it."""
    from bot.planning import files
    from bot.planning.plan import make_plan

    terminal = Terminal()
    with terminal.bar:
        made = make_plan(find_poll(poll), PlanRequest(models, crowd, seed), terminal.progress)
    if as_json:
        crowds = [
            {
                "name": supposed.name,
                "sizes": [
                    {"people": size.people, "recruit": size.recruit, "findings": size.shares}
                    for size in sizes
                ],
            }
            for supposed, sizes in made.crowds
        ]
        typer.echo(json.dumps({"crowds": crowds}, ensure_ascii=False))
    else:
        typer.echo("\n\n".join([*files.tables(made), *map("\n".join, files.summary(made))]))
    if out:
        try:
            out.mkdir(parents=True, exist_ok=True)
            (out / "plan.md").write_text(files.preregistration(made), encoding="utf-8")
            files.write_chart(made, out / "plan-chart")
        except OSError as error:
            raise Problem(f"Cannot write {out}: {error.strerror}. Choose another --out.") from None
