"""Decorators that compile the solvers' inner loops with numba, and keep the compiled kernels on disk."""

import hashlib
import inspect
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from duewindow.solvers.kernel_cache import cache_directory, files_in_use, read_intact, write_with_checksum

Function = TypeVar("Function", bound=Callable[..., Any])

unsigned = cast(Callable[[Any], int], np.uint32)  # as an index, it spares the test for a negative one


def kernel(function: Function) -> Function:
    """Called from Python, and cached on disk. Releases the GIL, so that threads run side by side."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    compiled._cache = KernelFiles(function)  # in the place where cache=True puts numba's own
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Called from kernels only. Cannot allocate, which spares it counting references to its arrays."""
    return _internal(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A routine small and hot enough to be copied into its callers."""
    return _internal(function, forceinline=True)


def _internal(function: Function, *, forceinline: bool) -> Function:
    no_wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiler = numba.njit(error_model="numpy", _nrt=False, forceinline=forceinline, **no_wrappers)
    return cast(Function, compiler(function))


class KernelFiles:
    """One file for each signature of a function. Numba's dispatcher calls these methods as it compiles.

    It stands in for numba's own cache, which fails on a damaged or full disk.
    """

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
