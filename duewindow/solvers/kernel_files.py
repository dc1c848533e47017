"""Loads and saves one kernel. It stands in for numba's own cache, which fails on a damaged or full disk."""

import hashlib
import inspect
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from duewindow.solvers.kernel_cache import cache_directory, files_in_use, read_intact, write_with_checksum


class KernelFiles:
    """One file for each signature of a function. Numba's dispatcher calls these methods as it compiles."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self.cache_path = str(cache_directory())

    def load_overload(self, signature: object, target_context: Any) -> CompileResult | None:
        path = self._path(signature)
        files_in_use.add(path.name)
        content = read_intact(path)
        if content is None:
            return None
        target_context.refresh()
        return CompileResult._rebuild(target_context, *pickle.loads(content))

    def save_overload(self, signature: object, compiled: CompileResult) -> None:
        if compiled.library.has_dynamic_globals:  # Its code holds addresses that only this process has.
            return
        write_with_checksum(self._path(signature), dumps(compiled._reduce()))

    def _path(self, signature: object) -> Path:
        function = self._function
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        digest = hashlib.sha256(f"{function.__module__} {signature}".encode() + dumps(enclosed))
        digest.update(Path(inspect.getfile(function)).read_bytes())
        return Path(self.cache_path, f"{function.__name__}-{digest.hexdigest()[:16]}.nbc")
