"""`duewindow template`."""

from pathlib import Path
from typing import Annotated

import typer

from duewindow_app.cli.outputs import write
from duewindow_app.cli.terminal import CommandError, reporting_errors


def template(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="Where to write it.")] = Path("plan.xlsx"),
) -> None:
    """Write a workbook to fill in. It solves as it is."""
    from duewindow.writing.template import template_xlsx

    with reporting_errors():
        if file.suffix.lower() != ".xlsx":
            raise CommandError(f"the template is a workbook; end the name {file} in .xlsx")
        if file.exists():
            raise CommandError(f"{file} exists, and may hold someone's plan; choose another name")
        write(file, template_xlsx())
