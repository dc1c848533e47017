"""The words on the board's bars. The wider a bar is drawn, the more it says: first upright, then flat."""

from itertools import pairwise
from xml.etree.ElementTree import Element

from duewindow.writing.clock import Span
from duewindow.writing.gantt.marks import Pen
from duewindow.writing.gantt.svg import BOLD, Attribute, add, text_width

LABEL_LINE, _SIZE = 12, 11


def label_width(text: str) -> float:
    return text_width(text) * _SIZE / 12 * BOLD


def draw_label(job: Element, lines: list[str], span: Span, pen: Pen, y: float, ink: str) -> None:
    """The first two lines may stand upright. Blank ones are left out."""
    upright, flat = [text for text in lines[:2] if text], [text for text in lines if text]
    flat_width = max(map(label_width, flat)) + 6
    widths = [width for count in range(len(upright)) if (width := (count + 1) * LABEL_LINE - 1) < flat_width]
    x = pen.x(sum(span) / 2)
    for count, (least, most) in enumerate(pairwise([*widths, flat_width]), 1):
        _write(pen.fitting(job, span, least, most), upright[:count], x, y, ink, transform="rotate(-90)")
    _write(pen.fitting(job, span, flat_width), flat, x, y, ink)


def draw_upright(job: Element, text: str, span: Span, pen: Pen, y: float, ink: str) -> None:
    _write(pen.fitting(job, span, LABEL_LINE), [text], pen.x(sum(span) / 2), y, ink, transform="rotate(-90)")


def _write(label: Element, lines: list[str], x: float, y: float, ink: str, **turn: Attribute) -> None:
    # An inner drawing has an x that can be stretched, as a rotation about a point has not.
    frame = add(label, "svg", x=x, y=y, overflow="visible", text_anchor="middle", fill=ink)
    for place, text in enumerate(lines):
        size, weight = (_SIZE - 1, 400) if place else (_SIZE, 600)
        below = (place - (len(lines) - 1) / 2) * LABEL_LINE + 4
        add(frame, "text", text, y=below, font_size=size, font_weight=weight, **turn)
