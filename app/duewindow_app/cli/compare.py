"""`duewindow compare`."""

from typing import Annotated

import typer

from duewindow_app.cli.options import Key
from duewindow_app.cli.terminal import reporting_errors


def compare(
    old: Annotated[
        str, typer.Argument(metavar="OLD", help="A file from --save, or with --url the id of a solve.")
    ],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The same for the later plan.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the changes as JSON.")] = False,
    url: Annotated[
        str | None, typer.Option("--url", metavar="URL", help="The service that holds the solves.")
    ] = None,
    key: Key = None,
) -> None:
    """Say what has changed between two plans, and list the jobs that moved."""
    from duewindow import revising
    from duewindow_app.cli.changes import print_changes
    from duewindow_app.cli.lookup import find_solve

    with reporting_errors():
        before, after = find_solve(old, url, key), find_solve(new, url, key)
        if as_json:
            typer.echo(revising.compare(*before, *after).model_dump_json(indent=2).encode())
        else:
            print_changes(before, after, with_moves=True)
