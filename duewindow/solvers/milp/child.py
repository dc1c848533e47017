"""The CBC process: reads a task from a file, and answers over a socket until it ends or is killed."""

import os
import pickle
import resource
import signal
import socket
import sys
import threading

from duewindow.solvers.milp.messages import Failed, Message, Task, TrailTask

_INTERPRETER_MB = 384  # mostly reserved by libraries, and never touched


def main(task_file: int, channel: socket.socket) -> None:
    def send(message: Message) -> None:
        channel.send(pickle.dumps(message))

    threading.Thread(target=_die_with_the_parent, daemon=True).start()
    try:
        with open(task_file, "rb") as file:
            task: Task | TrailTask = pickle.load(file)
        from duewindow.solvers.milp import cbc  # here, so that a CBC that does not load is reported

        _limit(resource.RLIMIT_CORE, 0)
        _limit(resource.RLIMIT_DATA, (task.memory_mb + _INTERPRETER_MB) * 2**20)
        cbc.solve(task, send)
    except Exception as error:
        send(Failed(f"{type(error).__name__}: {error}".removesuffix(": ")))


def _die_with_the_parent() -> None:
    """The parent writes nothing to our input, which ends when the parent does."""
    os.read(0, 1)
    os.killpg(0, signal.SIGKILL)


def _limit(kind: int, most: int) -> None:
    soft, hard = resource.getrlimit(kind)
    if soft == resource.RLIM_INFINITY or most < soft:
        resource.setrlimit(kind, (most, hard))


if __name__ == "__main__":
    main(int(sys.argv[1]), socket.socket(fileno=int(sys.argv[2])))
    os._exit(0)  # freeing a large model takes seconds
