"""Tells which code pages could have given some bytes, by whether the words fit a language.

Statistics go astray on the few words of a table, but a word seldom fits a second language by chance.
"""

import re
from contextlib import suppress
from typing import NamedTuple

WESTERN = "cp1252"

_WORD_BEYOND_ASCII = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]*")
_SAMPLE_BYTES = 1 << 20
_SAMPLE_WORDS = 500
_LETTERS = re.compile(r"[^\W\d_ºªµ²³¹¼½¾]+")
_SIGN_IN_A_WORD = re.compile(r"[£¥¦¨¯³¹¼¾][^\W\d_]|[^\W\d_]{2}[£¥¦¨¯¹¼¾¿]|[^\W\d_]{3}³|[©®±¶][a-z]{2}")
_ONLY_ACCENTS = re.compile(r"[^\0-\x7f]{4}|^[À-ÿ]{3}$")


class _CodePage(NamedTuple):
    region: str
    alphabets: str  # a pattern for the words of each language, in lower case, with spaces between
    core: str | None = None  # of a double-byte code page, the part that everyday text stays within


def _latin(*letters: str) -> str:
    return " ".join(f"[a-z{each}]+" for each in letters)


_CODE_PAGES = {
    WESTERN: _CodePage(
        "Western",
        _latin("äöüßé", "àâçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "åäöé", "æøåé", "àéèíòóúç")
        + " [a-z]+[ìòù]",
    ),
    "cp1250": _CodePage(
        "Central European",
        _latin("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    ),
    "cp1254": _CodePage("Turkish", _latin("âçğıîöşûü\N{COMBINING DOT ABOVE}")),
    "cp1257": _CodePage("Baltic", _latin("ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž")),
    "cp1251": _CodePage("Cyrillic", "[\u0430-\u045f\u0491]+"),
    "cp1253": _CodePage("Greek", "[\u03ac-\u03c1\u03c3-\u03ce\u0390]+\u03c2?"),
    "cp1255": _CodePage("Hebrew", "[\u05d0-\u05ea]+"),
    "cp1256": _CodePage("Arabic", "[\u0621-\u06d2]+"),
    "gbk": _CodePage("Chinese", "[a-z\u4e00-\u9fff]+", "gb2312"),
    "cp950": _CodePage("Traditional Chinese", "[a-z\u4e00-\u9fff]+", "big5"),
    "cp932": _CodePage("Japanese", "[a-z\u3005\u3040-\u30ff\u4e00-\u9fff]+", "shift_jis"),
    "cp949": _CodePage("Korean", "[a-z\uac00-\ud7af]+", "euc_kr"),
}


class Decoding(NamedTuple):
    code_page: str
    region: str
    sample: str
    fit: float  # the share of the words that fit a language


def decodings(content: bytes) -> list[Decoding]:
    """One for each different text that the bytes could be, the likeliest first."""
    words = list(dict.fromkeys(_WORD_BEYOND_ASCII.findall(content[:_SAMPLE_BYTES]) or [b""]))[:_SAMPLE_WORDS]
    found: dict[str, Decoding] = {}
    for name, page in _CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            content.decode(name)
            texts = [word.decode(page.core or name, "replace") for word in words]
            fit = sum(_fits(text, page) for text in texts) / len(texts)
            decoding = Decoding(name, page.region, ", ".join(texts[:3])[:60], fit)
            found[" ".join(texts)] = max(found.get(" ".join(texts), decoding), decoding, key=_fit_of)
    return sorted(found.values(), key=_fit_of, reverse=True)


def is_beyond_doubt(best: Decoding, *others: Decoding) -> bool:
    """Western text is taken at face value, even with a foreign name or two, unless another fits better."""
    return best.fit >= 0.75 and (best.code_page == WESTERN or all(each.fit < best.fit for each in others))


def _fit_of(decoding: Decoding) -> float:
    return decoding.fit


def _fits(text: str, page: _CodePage) -> bool:
    is_latin = page.alphabets.startswith("[a-z") and not page.core
    is_garbled = "\ufffd" in text or _SIGN_IN_A_WORD.search(text)
    return not (is_garbled or (page is _CODE_PAGES[WESTERN] and _ONLY_ACCENTS.search(text))) and all(
        any(re.fullmatch(alphabet, word.lower()) for alphabet in page.alphabets.split())
        and (is_latin or bool(page.core) or word.isupper() or word[1:] == word[1:].lower())
        for word in _LETTERS.findall(text)
        if not word.isascii()
    )
