"""What every command shares: safe text for the terminal, exit codes, and errors without tracebacks."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from enum import IntEnum
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from duewindow.model import Fault

# Control characters could move the cursor or retitle the window; bidirectional ones reorder a line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Exit(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_SCHEDULE = 4
    INTERRUPTED = 130


class CommandError(Exception):
    def __init__(self, message: str, code: Exit = Exit.BAD_INPUT) -> None:
        super().__init__(message)
        self.code = code


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def figure(number: float) -> str:
    """A number in full, with no exponent and no trailing zeros."""
    return f"{Decimal(str(number)).normalize():,f}"


def percent(gap: float) -> str:
    """A gap that is still open never shows as 0."""
    return "under 0.01%" if 0 < gap < 0.0001 else f"{gap:.2%}"


def say(line: str, *, err: bool = False) -> None:
    """Colour reaches only a terminal, and only one that wants it."""
    is_plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    typer.echo(line, file=sys.stderr if err else sys.stdout, color=False if is_plain else None)


def tell(message: str, label: str = "", colour: str | None = None) -> None:
    """A line on standard error, which leaves standard output to the result."""
    lead = typer.style(f"{label}: ", fg=colour, bold=True) if label else ""
    say(lead + printable(message), err=True)


def as_flags(detail: str) -> str:
    """The library's "the option time_zone" is --time-zone here."""
    return re.sub(r"\b[Tt]he option (\w+)", lambda match: "--" + match[1].replace("_", "-"), detail)


def warn_of(warnings: "list[Fault]") -> None:
    for warning in warnings[:10]:
        tell(as_flags(warning.detail), "warning", "yellow")
    if len(warnings) > 10:
        tell(f"and {len(warnings) - 10} more", "warning", "yellow")


@contextmanager
def reporting_errors(pointed: str = "/instance/") -> Iterator[None]:
    """A fault shows its pointer if that begins as `pointed` does."""
    from duewindow.check import CheckFailed
    from duewindow.model import InvalidInput

    try:
        yield
    except InvalidInput as error:
        for fault in error.faults:
            # A table's faults name their cell. In JSON, the pointer is what leads to the value.
            unplaced = fault.pointer.startswith(pointed) and not re.search(r", (row|line) \d", fault.detail)
            tell(as_flags(fault.detail) + (f" (at {fault.pointer})" if unplaced else ""), "error", "red")
        raise typer.Exit(Exit.BAD_INPUT) from None
    except CommandError as error:
        tell(str(error), "error", "red")
        raise typer.Exit(error.code) from None
    except CheckFailed as error:
        tell(f"the result failed its check, which is a bug in duewindow: {error}", "error", "red")
        raise typer.Exit(Exit.FAILED) from None
    except KeyboardInterrupt:
        raise typer.Exit(Exit.INTERRUPTED) from None
