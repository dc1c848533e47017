"""Looks inside an xlsx file for what calamine, which reads its cells, would not survive or would hide.

calamine unpacks without limit, allocates the whole rectangle up to the farthest cell, shows a
formula's error as an empty cell, and knows nothing of a format that shows 7 as 007 or strikes a cell out.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree

from duewindow.model import Limits, TooLarge
from duewindow.reading.foreign import foreign_archive
from duewindow.reading.source import Upload, fault_at, refusal
from duewindow.reading.table import UNCOMPUTED

_CELL = rb"<(?:\w+:)?c\s"
_ADDRESS = rb"""(?=[^<>]*?\br=["']([A-Za-z]+)(\d+)["'])"""
_STYLE = rb'(?=[^<>]*\bs="(\d+)")'
_FILLED = re.compile(_CELL + _ADDRESS + rb"[^<>]*(?<!/)>(?!</)")
_VALUE = rb"<(?:\w+:)?v>([^<]+)"
_FORMULA = rb"<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?"
_ERROR = re.compile(_CELL + rb'(?=[^<>]*\bt="e")' + _ADDRESS + rb"[^<>]*>(?:" + _FORMULA + rb")?" + _VALUE)
_UNCOMPUTED = re.compile(
    _CELL + rb'(?![^<>]*\bt="str")' + _ADDRESS + rb"[^<>]*>" + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>"
)
_SHARED_TEXT = re.compile(rb'\bt="s"[^<>]*><(?:\w+:)?v>(\d{1,9})<')
_BYTES_PER_CELL = 8  # of the size limit: far less than a filled cell takes, so only sparse sheets pass it


class Archive:
    def __init__(self, file: Upload, pointer: str, limits: Limits) -> None:
        self._name, self._pointer, self._limit = file.name, pointer, limits.max_body_bytes
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if (size := sum(entry.file_size for entry in archive.infolist())) > self._limit:
                raise self._too_large(file.name, f"unpacks to {size:,} bytes,")
            # Reading by the declared size keeps an entry that understates it from unpacking any further.
            self._parts = {
                entry.filename.replace("\\", "/"): archive.open(entry).read(entry.file_size + 1)
                for entry in archive.infolist()
            }
        if "xl/workbook.xml" not in self._parts:
            raise refusal(file.name, foreign_archive(self._parts), pointer)

    def repacked(self) -> io.BytesIO:
        """The parts as they were checked here."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in self._parts.items():
                archive.writestr(name, content)
        buffer.seek(0)
        return buffer

    def require_bounded(self, sheet: str, where: str) -> None:
        xml = self._sheet_xml(sheet)
        addresses = _FILLED.findall(xml)
        rows = max(map(int, {row for _, row in addresses}), default=0)
        columns = max(map(_column, {letters for letters, _ in addresses}), default=0) + 1
        if rows * columns * _BYTES_PER_CELL > self._limit:
            raise self._too_large(
                where, f"spans {rows:,} rows and {columns:,} columns; delete stray cells. It unpacks"
            )
        lengths = list(map(len, re.split(rb"</(?:\w+:)?si>", self._parts.get("xl/sharedStrings.xml", b""))))
        indices = map(int, _SHARED_TEXT.findall(xml))
        if sum(lengths[index] for index in indices if 0 < index < len(lengths)) > 2 * self._limit:
            raise self._too_large(where, "repeats long texts, and unpacks")

    def hidden_texts(self, sheet: str) -> Iterator[tuple[int, int, str]]:
        """The row and column, from 0, and the text of each cell that calamine would misreport."""
        xml = self._sheet_xml(sheet)
        found = _ERROR.findall(xml) if b't="e"' in xml else []
        if b"<f" in xml:
            found += [(letters, row, UNCOMPUTED.encode()) for letters, row in _UNCOMPUTED.findall(xml)]
        if widths := self._zero_padded_styles():
            styled = _CELL + rb'(?![^<>]*\bt="[^n])' + _STYLE + _ADDRESS + rb"[^<>]*><v>(\d+)<"
            cells = re.findall(styled, xml)
            found += [(c, r, digits.zfill(widths[style])) for style, c, r, digits in cells if style in widths]
        for letters, row, text in found:
            yield int(row) - 1, _column(letters), text.decode(errors="replace")

    def struck_cells(self, sheet: str) -> set[tuple[int, int]]:
        """The row and column, from 0, of each cell that is struck out."""
        strikes = [font.find("{*}strike") for font in self._styles.iterfind("{*}fonts/*")]
        fonts = {
            str(index)
            for index, strike in enumerate(strikes)
            if strike is not None and strike.get("val") not in ("0", "false")
        }
        styles = enumerate(self._styles.iterfind("{*}cellXfs/*"))
        struck = {b"%d" % index for index, style in styles if style.get("fontId") in fonts}
        cells = re.findall(_CELL + _STYLE + _ADDRESS, self._sheet_xml(sheet)) if struck else []
        return {(int(row) - 1, _column(letters)) for style, letters, row in cells if style in struck}

    @cached_property
    def _styles(self) -> ElementTree.Element:
        return ElementTree.fromstring(self._parts.get("xl/styles.xml", b"<styleSheet/>"))

    def _zero_padded_styles(self) -> dict[bytes, int]:
        styles = self._styles
        codes = {code.get("numFmtId"): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/*")}
        formats = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*")]
        return {
            b"%d" % index: len(code) for index, code in enumerate(formats) if re.fullmatch("0{2,30}", code)
        }

    def _sheet_xml(self, sheet: str) -> bytes:
        sheets = ElementTree.fromstring(self._parts["xl/workbook.xml"]).iterfind("{*}sheets/*")
        [entry] = [entry for entry in sheets if entry.get("name") == sheet]
        [link] = [value for key, value in entry.items() if key.endswith("}id")]
        links = ElementTree.fromstring(self._parts["xl/_rels/workbook.xml.rels"])
        [target] = [entry.get("Target", "") for entry in links if entry.get("Id") == link]
        return self._parts[posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")]

    def _too_large(self, where: str, what: str) -> TooLarge:
        return TooLarge(
            [fault_at(where, self._pointer, f"this {what} past the limit of {self._limit:,} bytes")]
        )


def _column(letters: bytes) -> int:
    return int(
        sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters.upper()[:8][::-1])) - 1
    )
