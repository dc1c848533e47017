"""The `duewindow` command. Each command imports what it needs when it runs, so that --help is quick."""

import io
import sys
from typing import Annotated

import typer

from duewindow_app.cli.ask import ask
from duewindow_app.cli.compare import compare
from duewindow_app.cli.evaluate import evaluate
from duewindow_app.cli.generate import generate
from duewindow_app.cli.plans import plans, release, show
from duewindow_app.cli.revise import revise
from duewindow_app.cli.servers import serve, worker
from duewindow_app.cli.solve import solve
from duewindow_app.cli.template import template

# Plain help is quicker than rich's panels, and fits in 80 columns.
cli = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, add_completion=False, pretty_exceptions_enable=False
)
for command in (
    solve,
    revise,
    ask,
    compare,
    show,
    release,
    plans,
    evaluate,
    generate,
    template,
    serve,
    worker,
):
    cli.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        from duewindow.version import VERSION

        print(f"duewindow {VERSION}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Schedule production lines against due windows, with sequence-dependent setups."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # an id may hold what the locale cannot show
    cli(prog_name="duewindow")
