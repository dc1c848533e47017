"""Log lines that name solves by id and hold nothing of an instance or a key."""

import logging
import time
import traceback


def start_logging(level: str, role: str) -> None:
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(
        format=f"%(asctime)s %(levelname)s {role}[%(process)d] %(message)s",
        datefmt="%Y-%m-%dT%H:%M:%SZ",
        level=logging.WARNING,
    )
    # Only our own loggers follow the setting: libraries log addresses and bodies below WARNING.
    for package in ("duewindow_app", "duewindow_worker"):
        logging.getLogger(package).setLevel(level.upper())
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)


def describe_error(error: BaseException) -> str:
    """Its type and where it was raised. Its message is left out, as it may quote the instance."""
    frames = traceback.extract_tb(error.__traceback__)[-4:]
    places = " < ".join(f"{frame.filename}:{frame.lineno}" for frame in reversed(frames))
    return f"{type(error).__name__} at {places}"
