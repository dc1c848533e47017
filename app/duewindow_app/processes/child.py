"""Where the supervisor's children start. The arguments are `api SOCKET` or `worker`."""

import json
import os
import socket
import sys

from duewindow_app.processes.serving import CHILD_SETTINGS
from duewindow_app.settings import Settings
from duewindow_worker.logs import start_logging


def main() -> None:
    role, *shared_files = sys.argv[1:]
    settings = Settings(**json.loads(os.environ.pop(CHILD_SETTINGS)))
    start_logging(settings.log_level, role)
    # Each imports only its own half: the API has no use for the compiler, nor a worker for HTTP.
    if role == "api":
        from duewindow_app.api.application import run_api

        listener = socket.socket(fileno=int(shared_files[0]))
        listener.set_inheritable(False)
        run_api(settings, listener)
    else:
        from duewindow_worker.running.work_loop import run_worker

        run_worker(settings)


if __name__ == "__main__":
    main()
