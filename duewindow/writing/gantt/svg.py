"""Builds SVG elements, in which users' text can only ever be text."""

import re
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element, SubElement

# What XML cannot hold, what breaks a line, and what reverses the text that follows it.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # the first kind alone

Attribute = str | float
BOLD = 1.08  # Bold text is this much wider.


def add(parent: Element, tag: str, /, *lines: str, **attributes: Attribute) -> Element:
    """Append an element. `font_size` is written as font-size, and `class_` as class."""
    written = {name.rstrip("_").replace("_", "-"): _write(value) for name, value in attributes.items()}
    element = SubElement(parent, tag, written)
    element.text = "\n".join(_UNPRINTABLE.sub(" ", line) for line in lines) or None
    return element


def writable(text: str) -> str:
    return _UNWRITABLE.sub(" ", text)


def shorten(text: str, letters: int) -> str:
    """Cut the middle out, as ids tend to differ at their ends."""
    if len(text) <= letters:
        return text
    tail = (letters - 1) // 2
    return f"{text[: letters - 1 - tail]}…{text[-tail:]}"


def text_width(text: str) -> float:
    """About how many pixels the text takes at the chart's size, in whichever font the reader has."""
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in "MWmw…" or east_asian_width(letter) in "WF":
        return 12
    return 4 if letter in " -.,:fijlrtI" else 8.6 if letter.isupper() else 6.9


def _write(value: Attribute) -> str:
    return writable(value) if isinstance(value, str) else f"{value:.3f}".rstrip("0").rstrip(".")
