"""How each thing looks. Shape and texture say all that colour says, so a grey print loses nothing."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from duewindow.writing.gantt.svg import Attribute, add
from duewindow.writing.stops import Span

INK, MUTED, RULE = "#1b2733", "#5b6875", "#dfe4e9"
COLOURS = {"early": "#1f66c1", "on-time": "#1d6b5a", "late": "#c2410c", "skipped": "#7a3e9d"}

# Attributes rather than a style sheet: office programs read them, and a strict security policy allows them.
_BOXES: dict[str, tuple[float, dict[str, Attribute]]] = {
    "early": (12, {"fill": "#e6f0fd", "stroke": COLOURS["early"], "stroke_width": 1.5}),
    "on-time": (12, {"fill": COLOURS["on-time"], "stroke": COLOURS["on-time"]}),
    "late": (12, {"fill": "url(#gantt-hatch)", "stroke": COLOURS["late"]}),
    "window": (18, {"fill": "#f6e7b4", "fill_opacity": 0.6, "stroke": "#b8962e"}),
    "before": (16, {"fill": "#8b96a2", "fill_opacity": 0.25, "stroke": MUTED, "stroke_dasharray": "3 2"}),
    "setup": (5, {"fill": "#66727f"}),
    "downtime": (16, {"fill": "url(#gantt-closed)"}),
}
_LINES: dict[str, dict[str, Attribute]] = {
    "idle": {"stroke": MUTED, "stroke_width": 2, "stroke_dasharray": "2 3"},
    "early": {"stroke": COLOURS["early"]},
    "late": {"stroke": COLOURS["late"]},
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
}


def define_marks(root: Element) -> None:
    defs = add(root, "defs")
    for name, ground, stripe in (("hatch", COLOURS["late"], "#ffe3d1"), ("closed", "#eceff2", "#c6cdd5")):
        pattern = add(defs, "pattern", id=f"gantt-{name}", width=5, height=5, patternUnits="userSpaceOnUse")
        pattern.set("patternTransform", "rotate(45)" if name == "hatch" else "rotate(-45)")
        add(pattern, "rect", width=5, height=5, fill=ground)
        add(pattern, "rect", width=1.6, height=5, fill=stripe)
    for name, (outline, colour) in _SIGNS.items():
        add(defs, "path", id=f"gantt-{name}", d=outline, fill=colour)


def sign(parent: Element, kind: str, x: float, y: float) -> None:
    add(parent, "use", href=f"#gantt-{kind}", x=x, y=y)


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

    def box(self, parent: Element, kind: str, span: Span, y: float, height: float | None = None) -> None:
        if not self.shows(span):
            return
        usual_height, look = _BOXES[kind]
        height = height or usual_height
        left, right = map(self.x, span)
        width = max(right - left, 0.01)  # With no width at all, not even the outline is drawn.
        add(parent, "rect", class_=kind, x=left, y=y - height / 2, width=width, height=height, **look)

    def line(self, parent: Element, kind: str, span: Span, y: float) -> None:
        if self.shows(span):
            add(
                parent,
                "line",
                class_=kind,
                x1=self.x(span[0]),
                x2=self.x(span[1]),
                y1=y,
                y2=y,
                **_LINES[kind],
            )
