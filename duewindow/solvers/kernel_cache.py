"""Where compiled kernels are kept between runs. Quick to import: it does not load numba."""

import hashlib
import os
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def cache_directory() -> Path | None:
    """A folder for this version of the kernels, or None where nothing is writable.

    Numba only notices a change to the file that defines a kernel, not to those it calls. A folder
    named after all the sources keeps an upgrade from mixing old and new code.
    """
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {Path(__file__).parent}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        if source.parent.name != "milp":  # which has no kernels
            digest.update(source.read_bytes())
    try:
        root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        directory = Path(root, "duewindow", digest.hexdigest()[:16])
        directory.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return directory if os.access(directory, os.W_OK) else None


def is_compiled() -> bool:
    directory = cache_directory()
    return directory is not None and (directory / "complete").exists()


def mark_compiled() -> None:
    if directory := cache_directory():
        (directory / "complete").touch()
