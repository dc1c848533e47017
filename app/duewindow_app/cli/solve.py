"""`duewindow solve`."""

from duewindow_app.cli.inputs import File, Setups, input_files, read_request, with_reading_options
from duewindow_app.cli.options import SolveOptions, with_solve_options
from duewindow_app.cli.outputs import require_writable
from duewindow_app.cli.terminal import reporting_errors


@with_reading_options
@with_solve_options
def solve(file: File, setups: Setups = None, *, options: SolveOptions, **reading_options: str | None) -> None:
    """Find the cheapest schedule. Ctrl-C stops early and keeps the best so far.

    Exit codes: 0 a schedule, 1 a failure, 2 bad input, 3 infeasible, 4 no schedule in time, 130 stopped.
    """
    from duewindow.model import InvalidInput
    from duewindow.reading.options import as_text
    from duewindow_app.cli.running import hand_over, run_request

    with reporting_errors():
        require_writable(options, input_files(file, setups, reading_options))
        fields = {name: as_text(value) for name, value in options.request_fields().items()}
        reading = read_request(file, setups, {**fields, **reading_options}, for_service=bool(options.url))
        try:
            outcome = run_request(reading.request, options)
        except InvalidInput as error:
            raise InvalidInput(map(reading.locate, error.faults)) from None
        hand_over(outcome, options)
