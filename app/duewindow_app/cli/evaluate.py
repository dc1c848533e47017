"""`duewindow evaluate`."""

from typing import Annotated

import typer

from duewindow_app.cli.inputs import File, Setups, read_request, read_sequence, with_reading_options
from duewindow_app.cli.terminal import CommandError, Exit, reporting_errors


@with_reading_options
def evaluate(
    file: File,
    setups: Setups = None,
    sequence: Annotated[
        str | None,
        typer.Option(
            metavar="IDS|FILE",
            help="A,B,C, JSON with a list for each line, or a file with the order. Left out: the order of "
            "the jobs in FILE.",
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the evaluation as JSON, not as a table.")
    ] = False,
    **reading_options: str | None,
) -> None:
    """Cost an order of your own, and list the rules that it breaks."""
    from duewindow.analysis.evaluation import evaluate as time_order
    from duewindow_app.cli.report import print_evaluation

    with reporting_errors():
        instance = read_request(file, setups, reading_options).request.instance
        if instance.machines and sequence is None:
            raise CommandError('with machines, give --sequence: a schedule, or {"LINE": ["A", "B"], ...}')
        order = [job.id for job in instance.jobs] if sequence is None else read_sequence(sequence)
        outcome = time_order(instance, order)
        if as_json:
            typer.echo(outcome.model_dump_json(indent=2).encode())
        else:
            print_evaluation(instance, outcome)
    raise typer.Exit(Exit.INFEASIBLE if outcome.violations else Exit.OK)
