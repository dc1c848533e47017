"""Turns bytes into text, whichever encoding and line ends they were saved with."""

import codecs
import re

from duewindow.model.faults import listing
from duewindow.reading.code_pages import WESTERN, decodings, is_beyond_doubt
from duewindow.reading.foreign import foreign_format
from duewindow.reading.questions import choice, optional
from duewindow.reading.source import Intake, Upload, refusal

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Double-byte code pages make valid UTF-8 by chance, but always beside bytes that are not.
_STRAY_AMONG_OTHERS = re.compile("[\udc80-\udcff][\x80-\ud7ff]|[\x80-\ud7ff][\udc80-\udcff]")
_STRAYS_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode(WESTERN, "replace") for byte in range(0x80, 0x100)}
_OPENING_BYTES = 1 << 16


def unicode_text(content: bytes) -> str:
    """Decodes UTF-8, -16 or -32, with or without a mark. Raises UnicodeDecodeError for anything else."""
    return _tidy(content.decode(_marked_encoding(content) or _unmarked_encoding(content)))


def decode_text(file: Upload, encoding: str | None, intake: Intake, pointer: str = "/file") -> str:
    """The file's text. A code page cannot be told for sure, so it is warned of or asked for."""
    marked = _marked_encoding(file.content)
    opening = file.content[:_OPENING_BYTES].decode(marked or _unmarked_encoding(file.content), "ignore")
    if foreign := foreign_format(file.content, _tidy(opening)):
        raise refusal(file.name, foreign, pointer)
    if encoding and not encoding.lower().startswith("utf") and _is_utf8_beyond_ascii(file.content):
        encoding = None  # The option is for another of the files.
    try:
        text = _tidy(file.content.decode(encoding)) if encoding and not marked else unicode_text(file.content)
    except UnicodeError as error:
        if encoding or marked:
            raise refusal(file.name, f"this is not {marked or encoding} text ({error})", pointer) from None
        text = _tidy(_patched_utf8(file, intake, pointer) or _code_page_text(file, intake, pointer))
    if (zero := text.find("\0")) >= 0:
        detail = "a NUL character, so this is neither text nor a workbook; send JSON, CSV, xlsx or .dat"
        raise refusal(_line_at(file, text, zero), detail, pointer)
    if not text.strip():
        raise refusal(file.name, "the file is empty", pointer)
    return text


def _is_utf8_beyond_ascii(content: bytes) -> bool:
    return not content.isascii() and content.decode(errors="ignore").encode() == content


def _marked_encoding(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)


def _unmarked_encoding(content: bytes) -> str:
    """Wide encodings show in where the zero bytes of ASCII characters fall."""
    sample = content[:400]
    zeros = tuple(sample[offset::4].count(0) * 8 > len(sample) for offset in range(4))
    return {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }.get(zeros, "utf-8")  # type: ignore[arg-type]


def _patched_utf8(file: Upload, intake: Intake, pointer: str) -> str | None:
    """UTF-8 into which a few Western characters were pasted. A code page would garble all the rest."""
    text = file.content.decode(errors="surrogateescape")
    sound = len(file.content.decode(errors="ignore"))
    strays, accents = len(text) - sound, sound - len(text.encode("ascii", "ignore"))
    if strays > accents or _STRAY_AMONG_OTHERS.search(text):
        return None
    if stray := _STRAY_BYTE.search(text):
        detail = f"a byte that is not UTF-8, as the rest is, is read as code page {WESTERN}"
        intake.warn(_line_at(file, text, stray.start()), pointer, detail)
    return text.translate(_STRAYS_AS_WESTERN)


def _line_at(file: Upload, text: str, position: int) -> str:
    number = text.count("\n", 0, position) + 1
    return f"{file.name}, line {number}"


def _code_page_text(file: Upload, intake: Intake, pointer: str) -> str:
    if not (found := decodings(file.content)):
        detail = "this is not text in a known encoding; save it as UTF-8, or set the option encoding"
        raise refusal(file.name, detail, pointer)
    best, is_sure = found[0], is_beyond_doubt(*found)
    labels = {each.code_page: f"{each.region}: {each.sample}" for each in found}
    question = choice("encoding", "Which of these shows the file's letters rightly?", **labels)
    if is_sure:
        detail = f"not UTF-8, so read as code page {best.code_page}, which gives {best.sample!r}"
        advice = ". If that is wrong, set the option encoding, or save the file as UTF-8"
    else:
        samples = listing([f"{each.code_page} for {each.sample!r}" for each in found], most=4)
        detail = "not UTF-8, and the letters are in doubt"
        advice = f"; set the option encoding, such as to {samples}"
    intake.ask(optional(question) if is_sure else question, file.name, detail, pointer, advice=advice)
    return file.content.decode(best.code_page)


def _tidy(text: str) -> str:
    """Drops byte-order marks and DOS's end-of-file mark, and makes every line end a line feed."""
    return (
        text.lstrip("\ufeff")
        .rstrip("\x1a\0")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
    )
