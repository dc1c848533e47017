"""Turns bytes into text, whichever encoding and line ends they were saved with."""

import codecs
import re

from duewindow.reading.foreign import foreign_format
from duewindow.reading.questions import QUESTION_FOR, optional
from duewindow.reading.source import Intake, Upload, refusal

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WESTERN = "cp1252"
_CODE_PAGES = [f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 932, 936, 949, 950)]
_WORD_BEYOND_ASCII = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]{0,40}")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Double-byte code pages make valid UTF-8 by chance, but always beside bytes that are not.
_STRAY_AMONG_OTHERS = re.compile("[\udc80-\udcff][\x80-\ud7ff]|[\x80-\ud7ff][\udc80-\udcff]")
_STRAYS_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode(_WESTERN, "replace") for byte in range(0x80, 0x100)}
_SAMPLE_BYTES = 1 << 20
_OPENING_BYTES = 1 << 16
# What Western text never holds: a run of accented letters, or a sign or a rare letter inside a word.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f]{4}|[¡-¿ŒœŸ][a-zà-ÿ]{2}(?<![¡¿«°µ\xb4]..)|[a-z][£¥¯³¹¼¾¿Ÿ][a-zà-ÿ]|\b[À-ÿ]{3}\b"
)


def unicode_text(content: bytes) -> str:
    """Decodes UTF-8, -16 or -32, with or without a mark. Raises UnicodeDecodeError for anything else."""
    return _tidy(content.decode(_marked_encoding(content) or _unmarked_encoding(content)))


def decode_text(file: Upload, encoding: str | None, intake: Intake, pointer: str = "/file") -> str:
    """The file's text. A code page cannot be told for sure, so one that was not named gets a warning."""
    marked = _marked_encoding(file.content)
    opening = file.content[:_OPENING_BYTES].decode(marked or _unmarked_encoding(file.content), "ignore")
    if foreign := foreign_format(file.content, _tidy(opening)):
        raise refusal(file.name, foreign, pointer)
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
        detail = f"a byte that is not UTF-8, as the rest is, is read as code page {_WESTERN}"
        intake.warn(_line_at(file, text, stray.start()), pointer, detail)
    return text.translate(_STRAYS_AS_WESTERN)


def _line_at(file: Upload, text: str, position: int) -> str:
    number = text.count("\n", 0, position) + 1
    return f"{file.name}, line {number}"


def _code_page_text(file: Upload, intake: Intake, pointer: str) -> str:
    words = _WORD_BEYOND_ASCII.findall(file.content[:_SAMPLE_BYTES])[:2000]
    code_page = _likely_code_page(b" ".join(words))
    try:
        text = file.content.decode(code_page)
    except UnicodeDecodeError:
        detail = "this is not text in a known encoding; save it as UTF-8, or set the option encoding"
        raise refusal(file.name, detail, pointer) from None
    sample = f", which gives {words[0].decode(code_page, 'replace')!r}" if words else ""
    advice = "If that is wrong, set the option encoding, or save the file as UTF-8"
    detail = f"not UTF-8, so read as code page {code_page}{sample}. {advice}"
    intake.ask(optional(QUESTION_FOR["encoding"]), file.name, detail, pointer)
    return text


def _likely_code_page(sample: bytes) -> str:
    """Statistics go astray on the few words of a table, so Western text is taken at face value."""
    western = sample.decode(_WESTERN, "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _WESTERN


def _tidy(text: str) -> str:
    """Drops byte-order marks and DOS's end-of-file mark, and makes every line end a line feed."""
    return (
        text.lstrip("\ufeff")
        .rstrip("\x1a\0")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
    )
