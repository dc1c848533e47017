"""How each thing looks. Shape and texture say all that colour says, so a grey print loses nothing."""

import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from duewindow.writing.clock import Span
from duewindow.writing.gantt.svg import Attribute, add
from duewindow.writing.timeline import Work

INK, MUTED, RULE = "#1b2733", "#5b6875", "#dfe4e9"
COLOURS = {"early": "#1f66c1", "on-time": "#1d6b5a", "late": "#c2410c", "skipped": "#7a3e9d"}
SMALL: dict[str, Attribute] = {"fill": MUTED, "font_size": 11}
_NOW, _RESET, _VALUE = "#0b57d0", "#44318d", "#16508f"

# Attributes rather than a style sheet: office programs read them, and a strict security policy allows them.
_BOXES: dict[str, tuple[float, dict[str, Attribute]]] = {
    "early": (12, {"fill": "#e6f0fd", "stroke": COLOURS["early"], "stroke_width": 1.5}),
    "on-time": (12, {"fill": COLOURS["on-time"], "stroke": COLOURS["on-time"]}),
    "late": (12, {"fill": "url(#gantt-hatch)", "stroke": COLOURS["late"]}),
    "window": (18, {"fill": "#f6e7b4", "fill_opacity": 0.6, "stroke": "#b8962e"}),
    "before": (16, {"fill": "#8b96a2", "fill_opacity": 0.25, "stroke": MUTED, "stroke_dasharray": "3 2"}),
    "setup": (5, {"fill": "#66727f"}),
    "reset": (14, {"fill": _RESET, "stroke": _RESET, "stroke_width": 1.5}),
    "closed": (16, {"fill": "#e6eaee"}),
    "stop": (16, {"fill": "url(#gantt-stopped)"}),
    # The board's: a bar there has the colour of its family, and these say the rest.
    "bar": (12, {"stroke": MUTED, "stroke_width": 0.6}),
    "late-cap": (8, {"fill": "url(#gantt-hatch)", "stroke": COLOURS["late"], "stroke_width": 1.5}),
    "early-foot": (3, {"fill": COLOURS["early"]}),
    "running": (12, {"fill": "#fff", "stroke": INK, "stroke_width": 2.5}),
    "done": (12, {"fill": "#b5d0ee", "fill_opacity": 0.3, "stroke": MUTED, "stroke_dasharray": "1 2"}),
    "row": (12, {"fill": "none"}),
    # The profile's.
    "value-area": (12, {"fill": _VALUE, "fill_opacity": 0.14}),
    "wear": (12, {"fill": "#a99bd6"}),
    "reset-band": (12, {"fill": _RESET, "fill_opacity": 0.1, "stroke": _RESET, "stroke_opacity": 0.5}),
}
_LINES: dict[str, dict[str, Attribute]] = {
    "idle": {"stroke": MUTED, "stroke_width": 2, "stroke_dasharray": "2 3"},
    "early": {"stroke": COLOURS["early"]},
    "late": {"stroke": COLOURS["late"]},
    "rule": {"stroke": RULE},
    "value": {"stroke": _VALUE, "stroke_width": 2.5},
    "step": {"stroke": _VALUE},
    "limit": {"stroke": INK, "stroke_dasharray": "5 3"},
}
_SIGNS = {
    "early": ("M4 -4.5V4.5L-4.5 0Z", COLOURS["early"]),
    "on-time": ("M-5 0.5L-3.5 -1L-1.5 1L3.5 -4.5L5 -3L-1.5 4Z", COLOURS["on-time"]),
    "late": ("M-4 -4.5V4.5L4.5 0Z", COLOURS["late"]),
    "skipped": (
        "M-4.5 -3L-3 -4.5L0 -1.5L3 -4.5L4.5 -3L1.5 0L4.5 3L3 4.5L0 1.5L-3 4.5L-4.5 3L-1.5 0Z",
        COLOURS["skipped"],
    ),
    "deadline": ("M0 -5L4 0L0 5L-4 0Z", INK),
    "reset": ("M0 -4.5A4.5 4.5 0 1 0 4.5 0H2.7A2.7 2.7 0 1 1 0 -2.7V-0.8L3.6 -3.6L0 -6.4Z", _RESET),
}


def define_marks(root: Element) -> None:
    defs = add(root, "defs")
    for name, ground, stripe in (("hatch", COLOURS["late"], "#ffe3d1"), ("stopped", "#eceff2", "#9ba6b2")):
        pattern = add(defs, "pattern", id=f"gantt-{name}", width=5, height=5, patternUnits="userSpaceOnUse")
        pattern.set("patternTransform", "rotate(45)" if name == "hatch" else "rotate(-45)")
        add(pattern, "rect", width=5, height=5, fill=ground)
        add(pattern, "rect", width=1.6, height=5, fill=stripe)
    for name, (outline, colour) in _SIGNS.items():
        add(defs, "path", id=f"gantt-{name}", d=outline, fill=colour)


def look_of(kind: str) -> dict[str, Attribute]:
    return _BOXES[kind][1]


def sign(parent: Element, kind: str, x: float, y: float, shift: float = 0) -> None:
    """`shift` is in pixels at any zoom."""
    use = add(parent, "use", href=f"#gantt-{kind}", x=x, y=y)
    if shift:
        use.set("transform", f"translate({shift} 0)")


@dataclass(frozen=True)
class Pen:
    """Draws stretches of time across `width` pixels, cut off at the horizon. `y` is a mark's middle."""

    horizon: Span
    width: float

    def x(self, time: float) -> float:
        start, end = self.horizon
        return (min(max(time, start), end) - start) / (end - start) * self.width

    def shows(self, span: Span) -> bool:
        return span[1] >= self.horizon[0] and span[0] <= self.horizon[1]

    def overlaps(self, span: Span) -> bool:
        return span[1] > self.horizon[0] and span[0] < self.horizon[1]

    def visible(self, span: Span) -> Span:
        return max(span[0], self.horizon[0]), min(span[1], self.horizon[1])

    def box(
        self, parent: Element, kind: str, span: Span, y: float, height: float | None = None, **own: Attribute
    ) -> None:
        if not self.shows(span):
            return
        usual_height, look = _BOXES[kind]
        height = height or usual_height
        left, right = map(self.x, span)
        width = max(right - left, 0.01)  # With no width at all, not even the outline is drawn.
        look = {"class_": kind} | look | own
        add(parent, "rect", x=left, y=y - height / 2, width=width, height=height, **look)

    def fitting(self, parent: Element, span: Span, least: float, most: float | None = None) -> Element:
        """A group that shows while the span is drawn so many pixels wide, at this width or at the page's."""
        times = (self.horizon[1] - self.horizon[0]) / (span[1] - span[0])
        look: dict[str, Attribute] = {"data_min_width": least * times}
        look |= {"data_max_width": most * times} if most else {}
        look |= {} if least * times <= self.width < (most or math.inf) * times else {"display": "none"}
        return add(parent, "g", class_="fits", **look)

    def now(self, plot: Element, time: float | None, height: float) -> None:
        if time is not None and self.shows((time, time)):
            x = self.x(time)
            add(plot, "line", class_="now", x1=x, x2=x, y2=height, stroke=_NOW, stroke_width=2)
            add(
                plot,
                "text",
                "now",
                x=x,
                dx=-4,
                y=10,
                text_anchor="end",
                fill=_NOW,
                font_weight="bold",
                font_size=11,
            )

    def line(self, parent: Element, kind: str, span: Span, y: float, to_y: float | None = None) -> None:
        if self.shows(span):
            ends = {"x1": self.x(span[0]), "x2": self.x(span[1]), "y1": y, "y2": y if to_y is None else to_y}
            add(parent, "line", class_=kind, **ends, **_LINES[kind])

    def setup(self, parent: Element, work: Work, y: float, heights: tuple[float, float]) -> None:
        """The first height is for a changeover, and the second for a reset, which may take no time."""
        if work.row.reset:
            for part in filter(self.overlaps, work.setup_parts or [work.reset_span]):
                self.box(parent, "reset", part, y, heights[1])
        else:
            for part in filter(self.overlaps, work.setup_parts):
                self.box(parent, "setup", part, y, heights[0])
