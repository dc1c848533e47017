"""Starts the CBC process, listens to it, and kills it on time."""

import os
import pickle
import signal
import socket
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from duewindow.solvers.milp.messages import Failed, Finished, Message, Task, TrailTask

_POLL_SECONDS = 0.02
_LARGEST_MESSAGE = 2**17


def run_cbc(task: Task | TrailTask, halted: Callable[[], bool]) -> Generator[Message]:
    """CBC's messages, until it has finished or failed, or `halted` says so. Closing this kills CBC."""
    # Datagrams arrive whole, although the child and its copies share the socket.
    with ExitStack() as stack:
        try:
            ours, theirs = map(stack.enter_context, socket.socketpair(type=socket.SOCK_DGRAM))
            child = stack.enter_context(_child(task, theirs))
        except OSError as error:
            yield Failed(f"its process could not start ({error.strerror})")
            return
        ours.settimeout(_POLL_SECONDS)
        while not halted():
            exit_code = child.poll()
            try:
                message: Message = pickle.loads(ours.recv(_LARGEST_MESSAGE))
            except TimeoutError:
                if exit_code is None:
                    continue
                message = Failed(_describe(exit_code))
            yield message
            if isinstance(message, Finished | Failed):
                return


@contextmanager
def _child(task: Task | TrailTask, channel: socket.socket) -> Iterator[subprocess.Popen[bytes]]:
    """A fresh interpreter: a fork would inherit locks that the parent's threads hold."""
    with tempfile.TemporaryFile() as task_file:
        pickle.dump(task, task_file)
        task_file.seek(0)
        descriptors = (task_file.fileno(), channel.fileno())
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", "duewindow.solvers.milp.child", *map(str, descriptors)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=descriptors,
            env=_environment(),
            process_group=0,  # one kill ends its copies too, and Ctrl-C is left to the parent
        )
    with child:
        try:
            yield child
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)


def _environment() -> dict[str, str]:
    """The child imports this very package, wherever the parent found it, and stays on one thread."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    root = str(Path(__file__).parents[3])
    if root != sysconfig.get_path("purelib"):
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
    return environment


def _describe(exit_code: int) -> str:
    if exit_code == -signal.SIGABRT:
        return "its process aborted, as it does on outgrowing the memory budget"
    if exit_code < 0:
        return f"its process ended on signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"its process ended with code {exit_code}"
