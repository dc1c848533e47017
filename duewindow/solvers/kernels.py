"""Decorators that compile the solvers' inner loops with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from duewindow.solvers.kernel_files import KernelFiles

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
