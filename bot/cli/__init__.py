"""The `budgetpoll` command. Each subcommand loads what it needs when it runs."""

import io
import sys
from importlib.metadata import version
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from bot.cli import language, plan, polls, questions, report, serving, simulate
from bot.errors import Problem
from bot.settings import export_folders


class _ExplainingGroup(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except Problem as problem:
            typer.echo(problem, err=True)
            raise typer.Exit(1) from None


# Typer's own tracebacks can show local variables, the token among them.
app = typer.Typer(
    cls=_ExplainingGroup, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(version("budgetpoll"))
        raise typer.Exit


@app.callback()
def main(
    _: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """A Telegram bot for research on how people compare budgets."""
    # Windows writes redirected output in a legacy code page, which may lack a poll's letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    export_folders()


app.command()(serving.demo)
app.command()(serving.run)
app.command()(serving.health)
app.add_typer(polls.app, name="poll")
app.add_typer(language.app, name="language")
app.command()(questions.questions)
app.command()(report.report)
app.command()(report.analyse)
app.command()(simulate.simulate)
app.command()(plan.plan)
app.command()(serving.backup)
app.command()(serving.restore)
