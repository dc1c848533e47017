"""The `serve` and `worker` commands. They import the service only when they run."""

from pathlib import Path
from typing import Annotated

import typer

_REDIS_HELP = "Such as redis://host:6379/0. To keep a password private, set DUEWINDOW_REDIS_URL instead."


def serve(
    host: Annotated[
        str | None,
        typer.Option(help="Address to listen on. Beyond loopback, needs keys.", show_default="127.0.0.1"),
    ] = None,
    port: Annotated[int | None, typer.Option(help="0 takes a free one.", show_default="8000")] = None,
    data_dir: Annotated[
        Path | None, typer.Option(help="Where solves are kept.", show_default="~/.local/share/duewindow")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(help="Solves at a time. 0 is the API alone.", show_default="2")
    ] = None,
    redis_url: Annotated[
        str | None, typer.Option(help=f"Your own Redis in place of the embedded one. {_REDIS_HELP}")
    ] = None,
    allow_no_keys: Annotated[
        bool, typer.Option("--allow-no-keys", help="Listen beyond loopback with no keys: anyone may use it.")
    ] = False,
) -> None:
    """Run the API, the page and the workers. Each option is also a DUEWINDOW_* variable."""
    from duewindow_app.processes.serving import run_command, run_service

    run_command(
        run_service,
        host=host,
        port=port,
        data_dir=data_dir,
        workers=workers,
        redis_url=redis_url,
        allow_no_keys=allow_no_keys or None,
    )


def worker(
    redis_url: Annotated[str | None, typer.Option(help=f"The Redis that the API uses. {_REDIS_HELP}")] = None,
    workers: Annotated[int | None, typer.Option(help="Solves at a time.", show_default="1")] = None,
) -> None:
    """Run workers alone, on any machine that reaches the service's Redis."""
    from duewindow_app.processes.serving import run_command, run_workers

    run_command(run_workers, redis_url=redis_url, workers=workers)
