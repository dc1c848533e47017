"""Schedules production lines against due windows. These names are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duewindow.analysis.evaluation import evaluate
    from duewindow.books import read_orders
    from duewindow.generation import generate
    from duewindow.model import Instance, InvalidInput, Limits, Result
    from duewindow.questions import ask
    from duewindow.reading import read
    from duewindow.revising import compare, preview, revise, whole_schedule
    from duewindow.solving import solve
    from duewindow.writing import chart, export
    from duewindow.writing.delivery import delivery

__all__ = [
    "Instance",
    "InvalidInput",
    "Limits",
    "Result",
    "ask",
    "chart",
    "compare",
    "delivery",
    "evaluate",
    "export",
    "generate",
    "preview",
    "read",
    "read_orders",
    "revise",
    "solve",
    "whole_schedule",
]

_HOMES = {
    "ask": "questions",
    "compare": "revising",
    "preview": "revising",
    "revise": "revising",
    "whole_schedule": "revising",
    "delivery": "writing.delivery",
    "evaluate": "analysis.evaluation",
    "generate": "generation",
    "read": "reading",
    "read_orders": "books",
    "solve": "solving",
    "chart": "writing",
    "export": "writing",
}


def __getattr__(name: str) -> object:
    """Imports on first use, so that reading a file does not wait for numba."""
    if name not in __all__:
        raise AttributeError(f"module 'duewindow' has no attribute {name!r}")
    return getattr(import_module(f"duewindow.{_HOMES.get(name, 'model')}"), name)
