"""Names the formats that are not read, so that none is taken for a table without jobs."""

import re
from collections.abc import Collection

_EXPORT = "export the table as CSV or xlsx"
_SAVE = "open it in a spreadsheet and save it as .xlsx or CSV"
_UNPACK = "unpack it, and send the file that is inside"
_FROM_SOURCE = f"{_EXPORT} from the program that made it"

_BY_FIRST_BYTES = {
    rb"(\xef\xbb\xbf)?\s*%PDF-\d": ("a PDF file", _FROM_SOURCE),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": ("a picture", _FROM_SOURCE),
    rb"\{\\rtf": ("an RTF document", _FROM_SOURCE),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": ("a compressed file", _UNPACK),
    rb"SQLite format 3\0|\0\x01\0\0Standard (Jet|ACE) DB": ("a database", _EXPORT),
    rb"PAR1\x15": ("a Parquet file", _EXPORT),
    rb"ID;P(WXL|CALCOOO)": ("a SYLK spreadsheet", _SAVE),
    rb"TABLE\r?\n0,1\r?\n": ("a DIF spreadsheet", _SAVE),
}
_BY_PART = {
    "xl/workbook.bin": ("an .xlsb workbook", _SAVE),
    "content.xml": ("an OpenDocument file, such as .ods", _SAVE),
    "Index/Document.iwa": ("a Numbers or Pages file", _FROM_SOURCE),
    "word/document.xml": ("a Word document", "copy its table into a spreadsheet and save that as .xlsx"),
}

_DECLARATION = re.compile(r"<\?xml|<!doctype|<!--", re.IGNORECASE)
_TAG = re.compile(r"<[^\W\d][^<>]*>(\s*<)?")
_WEB_ARCHIVE = re.compile(r"mime-version:|from: <saved by", re.IGNORECASE)
_HTML = re.compile(r"<(!doctype\s+html|html|head|body|meta|table|style|div)[\s>]", re.IGNORECASE)
_FIRST_ELEMENT = re.compile(r"<(!doctype|[^\W\d])", re.IGNORECASE)


def foreign_format(content: bytes, opening: str) -> str | None:
    """What the file is and what to do instead, if it is not read. `opening` is its beginning as text."""
    for signature, (name, advice) in _BY_FIRST_BYTES.items():
        if re.match(signature, content, re.DOTALL):
            return _not_read(name, advice)
    opening = opening.lstrip()
    if _WEB_ARCHIVE.match(opening):
        return _not_read("a web page (MHTML)", _SAVE)
    if not _is_markup(content, opening):
        return None
    if (root := _FIRST_ELEMENT.search(opening)) and _HTML.match(opening, root.start()):
        return _not_read("a web page (HTML)", _SAVE)
    if "urn:schemas-microsoft-com:office:spreadsheet" in opening:
        return _not_read("an XML Spreadsheet 2003", _SAVE)
    return _not_read("XML", f"{_EXPORT}, or send an instance as JSON")


def foreign_archive(parts: Collection[str]) -> str:
    """The same for a zip file that has these parts, and is no xlsx workbook."""
    known = (_BY_PART[part] for part in _BY_PART if part in parts)
    return _not_read(*next(known, ("a zip archive and not an xlsx workbook", _UNPACK)))


def _is_markup(content: bytes, opening: str) -> bool:
    """A table may begin with a title such as <Week 12> or <b>Orders</b>, so one tag does not tell."""
    if _DECLARATION.match(opening):
        return True
    if not ((tag := _TAG.match(opening)) and ("</" in opening or "/>" in opening)):
        return False
    return bool(tag[1]) or content[-1000:].rstrip(b"\0\x1a \t\r\n").endswith(b">")


def _not_read(name: str, advice: str) -> str:
    return f"this is {name}, which is not read; {advice}"
