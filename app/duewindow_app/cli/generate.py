"""`duewindow generate`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from duewindow_app.cli.outputs import write
from duewindow_app.cli.terminal import CommandError, reporting_errors


def generate(
    jobs: Annotated[int, typer.Option("--jobs", "-n", help="How many.")] = 12,
    seed: Annotated[int, typer.Option(help="The same seed gives the same instance.")] = 0,
    tardiness_factor: Annotated[float, typer.Option(help="From 0 to 1; higher makes windows earlier.")] = 0.3,
    window_range: Annotated[
        float, typer.Option(help="How far windows spread, as a share of all work.")
    ] = 0.7,
    triangle: Annotated[
        bool,
        typer.Option("--triangle", help="Keep to the triangle inequality that IT needs. Rare from 50 jobs."),
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="A .json file, in place of standard output."),
    ] = None,
) -> None:
    """Make a random instance by the paper's recipe, as JSON."""
    from duewindow.generation import generate as draw

    with reporting_errors():
        if output and output.suffix.lower() != ".json":
            raise CommandError(f"the instance is JSON; end the name {output} in .json")
        instance = draw(
            jobs, seed=seed, tardiness_factor=tardiness_factor, window_range=window_range, triangle=triangle
        )
        content = _readable_json(instance.model_dump(mode="json", exclude_unset=True)).encode()
        if output:
            write(output, content)
        else:
            typer.echo(content, nl=False)


def _readable_json(fields: dict[str, Any]) -> str:
    """A line for each job and for each row of the matrix."""

    def spread(value: object) -> str:
        if not isinstance(value, list):
            return json.dumps(value)
        return "[\n" + ",\n".join(f"    {json.dumps(entry)}" for entry in value) + "\n  ]"

    return "{\n" + ",\n".join(f'  "{name}": {spread(value)}' for name, value in fields.items()) + "\n}\n"
