"""Builds SVG elements, in which users' text can only ever be text."""

import re
from xml.etree.ElementTree import Element, SubElement

# What XML cannot hold, what breaks a line, and what reverses the text that follows it.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")

Attribute = str | float


def add(parent: Element, tag: str, /, *lines: str, **attributes: Attribute) -> Element:
    """Append an element. `font_size` is written as font-size, and `class_` as class."""
    written = {name.rstrip("_").replace("_", "-"): _write(value) for name, value in attributes.items()}
    element = SubElement(parent, tag, written)
    element.text = "\n".join(_UNPRINTABLE.sub(" ", line) for line in lines) or None
    return element


def shorten(text: str, letters: int) -> str:
    """Cut the middle out, as ids tend to differ at their ends."""
    if len(text) <= letters:
        return text
    tail = (letters - 1) // 2
    return f"{text[: letters - 1 - tail]}…{text[-tail:]}"


def _write(value: Attribute) -> str:
    return value if isinstance(value, str) else f"{value:.3f}".rstrip("0").rstrip(".")
