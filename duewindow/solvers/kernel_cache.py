"""The folder in which compiled kernels are kept between runs, and whether it holds them all, undamaged."""

import contextlib
import hashlib
import logging
import os
import secrets
import sys
from functools import cache
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np
from numba.core.codegen import get_host_cpu_features

log = logging.getLogger(__name__)

_INVENTORY = "complete"
_CHECKSUM_BYTES = hashlib.sha256().digest_size

files_in_use: set[str] = set()  # the names of those that this process's kernels came from or went to


@cache
def cache_directory() -> Path:
    """The folder for this version of the kernels on this kind of processor. It may not exist or be writable.

    Numba only notices a change to the file that defines a kernel, not to those it calls. A folder
    named after all the sources keeps an upgrade from mixing old and new code.
    """
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__} {_processor()}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        if source.parent.name not in ("compiler", "milp"):  # which no kernel uses
            digest.update(source.name.encode() + source.read_bytes())
    try:
        root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    except RuntimeError:  # This user has no home, so nothing can be kept.
        root = os.devnull
    return Path(root, "duewindow", digest.hexdigest()[:16]).absolute()


def is_compiled() -> bool:
    """Whether every kernel can be loaded, so that none needs compiling."""
    directory = cache_directory()
    names = read_intact(directory / _INVENTORY)
    return bool(names and all(read_intact(directory / name) for name in names.decode().splitlines()))


def mark_compiled() -> None:
    """Lists the files that `is_compiled` looks for. Call it once every kernel has been called."""
    if not is_compiled():
        write_with_checksum(cache_directory() / _INVENTORY, "\n".join(sorted(files_in_use)).encode())


def read_intact(path: Path) -> bytes | None:
    """A file's content, or None if it is missing or damaged. Damaged machine code would crash or miscount."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    content, checksum = stored[:-_CHECKSUM_BYTES], stored[-_CHECKSUM_BYTES:]
    if hashlib.sha256(content).digest() != checksum:
        _warn_once(f"The solver's cache in {path.parent} has damaged files, which are compiled again.")
        return None
    return content


def write_with_checksum(path: Path, content: bytes) -> None:
    """Other processes see the old file or the new one, never a part."""
    draft = path.with_name(f"{secrets.token_hex(8)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content + hashlib.sha256(content).digest())
        draft.replace(path)
    except OSError as error:
        _warn_once(
            f"The solver's cache in {path.parent} cannot be written ({error.strerror}), so every start "
            "compiles again. Set NUMBA_CACHE_DIR to a writable folder."
        )
        with contextlib.suppress(OSError):
            draft.unlink()


@cache
def _warn_once(message: str) -> None:
    log.warning(message)


def _processor() -> str:
    """What numba compiles for: this processor, unless NUMBA_CPU_NAME or NUMBA_CPU_FEATURES say otherwise."""
    config = numba.config
    name = config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    return f"{llvmlite.binding.get_process_triple()} {name} {features}"
