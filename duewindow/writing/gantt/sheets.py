"""The board for paper. Its time is cut into bands, which follow each other as the staves of a score do."""

from collections.abc import Iterator
from itertools import takewhile
from xml.etree.ElementTree import Element

from duewindow.writing.clock import Span
from duewindow.writing.gantt.axis import AXIS_HEIGHT, draw_axis
from duewindow.writing.gantt.board import Board
from duewindow.writing.gantt.chart import Group
from duewindow.writing.gantt.head import MARGIN, draw_head
from duewindow.writing.gantt.marks import INK, MUTED, Pen
from duewindow.writing.gantt.svg import add, text_width

SHEET_WIDTH, SHEET_HEIGHT = 1250, 860  # the shape of what a landscape A4 or Letter holds
_GAP, _MOST_STEPS = 10, 8
_SQUEEZE = 1.18  # A band may hold this much more than its share, to end at a round time.


def draw_sheets(root: Element, board: Board) -> tuple[int, int]:
    """Each sheet is a drawing of its own, with the title and the legend. Returns the size of them all."""
    chart, room = board.chart, SHEET_WIDTH - 2 * MARGIN - board.labels_width
    sheets = [_new_sheet(root, board, 0)]
    head = top = sheets[0][1]
    most = max((SHEET_HEIGHT - head - _GAP - AXIS_HEIGHT - MARGIN) // board.row_height, 1)
    spans = list(_bands(board, room))
    for span in spans:
        groups = chart.groups if span is spans[-1] else chart.lines  # The skipped jobs come once.
        for first in range(0, len(groups), most):
            some = groups[first : first + most]
            height = _GAP + AXIS_HEIGHT + len(some) * board.row_height
            if top > head and top + height > SHEET_HEIGHT - MARGIN:
                sheets.append(_new_sheet(root, board, len(sheets)))
                top = head
            _draw_band(sheets[-1][0], board, some, Pen(span, room), top + _GAP, span is spans[0])
            top += height
    last = min(top + MARGIN, SHEET_HEIGHT)
    for number, (sheet, _) in enumerate(sheets, 1):
        height = last if number == len(sheets) else SHEET_HEIGHT
        sheet.attrib |= {"height": str(height), "viewBox": f"0 0 {SHEET_WIDTH} {height}"}
        if len(sheets) > 1:
            words = f"{number} of {len(sheets)}"
            add(sheet, "text", words, x=SHEET_WIDTH - MARGIN, y=32, text_anchor="end", fill=MUTED)
        _fix(sheet)
    return SHEET_WIDTH, (len(sheets) - 1) * SHEET_HEIGHT + last


def _new_sheet(root: Element, board: Board, above: int) -> tuple[Element, int]:
    sheet = add(root, "svg", class_="sheet", y=above * SHEET_HEIGHT, width=SHEET_WIDTH, fill=INK)
    return sheet, draw_head(sheet, board.chart, board.colouring, SHEET_WIDTH)


def _bands(board: Board, room: float) -> Iterator[Span]:
    """They are equally long and begin at round times. Time in which nothing runs is passed over."""
    chart, (start, end) = board.chart, board.chart.horizon
    longest = (end - start) * room / board.plot_width * _SQUEEZE
    all_work = [work for line in chart.lines for work in line.work]
    parts = sorted(part for work in all_work for part in (*work.setup_parts, *work.parts))
    steps = list(takewhile(lambda step: step <= longest, chart.clock.steps()))
    if longest >= end - start or not (steps and parts):
        yield chart.horizon
        return
    day = chart.clock.day
    step = next(step for step in steps if step * _MOST_STEPS >= longest)
    step = max(step, day) if day and day <= longest else step
    count = int(longest / step)
    cuts = [tick.time for tick in chart.clock.ticks(start - 2 * step, end + (count + 1) * step, step)]
    place = 0
    for begins, ends in parts:
        while ends > cuts[place]:
            while cuts[place + 1] <= begins:
                place += 1
            yield cuts[place], cuts[place + count]
            place += count


def _draw_band(
    sheet: Element, board: Board, groups: list[Group], pen: Pen, top: float, is_first: bool
) -> None:
    chart, left, rows_top = board.chart, MARGIN + board.labels_width, top + AXIS_HEIGHT
    add(sheet, "text", chart.clock.caption, x=MARGIN, y=rows_top - 6, fill=MUTED)
    board.draw_labels(
        add(sheet, "g", transform=f"translate({MARGIN - 14} {rows_top})"), groups, with_figures=is_first
    )
    axis, plot = (add(sheet, "g", transform=f"translate({left} {y})") for y in (top, rows_top))
    height = len(groups) * board.row_height
    board.draw_ground(plot, groups, pen)
    draw_axis(axis, plot, chart.clock, pen, height, most_ticks=20)
    for scale in axis:  # A time at the right edge is named on the next band.
        scale[:] = [
            mark for mark in scale if float(mark.get("x", 0)) + text_width(mark.text or "") < pen.width
        ]
    pen.now(plot, chart.timeline.now, height)
    board.draw_bars(plot, groups, pen)


def _fix(sheet: Element) -> None:
    """Paper is not zoomed, and nothing on it is picked: what serves only for that is taken out."""
    for element in sheet.iter():
        element[:] = [child for child in element if child.get("display") != "none"]
        element.attrib.pop("id", None)
        if element.get("class") in ("job", "running", "done", "line"):
            element.set("class", f"printed-{element.get('class')}")
