"""From a text file's bytes to UTF-8."""

import codecs
import re
from collections.abc import Sequence

from pyactuar.io._errors import InputError, option
from pyactuar.io._header import folded

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "iso8859_2", "cp850", "mac_roman")
_OTHER_PAGES = (
    *("cp1253", "cp1251", "iso8859_7", "koi8_r", "cp866", "cp737", "cp1255", "cp1256"),
    *("cp932", "gb18030", "cp949", "big5"),
)
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19]")
_SAMPLE_BYTES = 2**16


def to_utf8(content: bytes, encoding: str | None, names: Sequence[str], notes: list[str]) -> bytes:
    """Decode, and end every line with a line feed. ``names`` are the columns asked for."""
    encoding = encoding or _marked(content) or _legacy_page(content, names, notes)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise ValueError(f"encoding must be one such as 'cp1253'; got {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: byte {content[error.start]:#x} is not {encoding}; "
            f"give the right {option('encoding')}"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if text.count("\0") > len(text) / 5 or ("\0" in text and _CONTROLS.search(text)):
        raise InputError(
            "it is not CSV, TSV, xlsx, Parquet, .rds or .RData; "
            f"if it is text, give its {option('encoding')}"
        )
    text = text.replace("\0", " ")  # padding, from a fixed-width export
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").encode()


def _marked(content: bytes) -> str | None:
    """The encoding, if the bytes leave no doubt about it."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:_SAMPLE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if _decodes(content, "utf-8") else None


def _legacy_page(content: bytes, names: Sequence[str], notes: list[str]) -> str:
    """Digits are the same in every code page, so a wrong guess can spoil only names."""
    head = content[:_SAMPLE_BYTES]
    words = b" ".join(re.findall(rb"[\x80-\xff]{3,}", head))
    pages = [*_LATIN_PAGES, *_OTHER_PAGES]
    if words:  # whole words outside ASCII: another alphabet
        from charset_normalizer import from_bytes

        guesses = from_bytes(words, cp_isolation=list(_OTHER_PAGES), threshold=0.5)
        pages = [*(guess.encoding for guess in guesses), *_OTHER_PAGES, *_LATIN_PAGES]

    def names_found(page: str) -> int:
        text = folded(head.decode(page, "replace"))
        return sum(folded(name) in text for name in names if not name.isascii())

    pages.sort(key=names_found, reverse=True)
    page = next(page for page in pages if _decodes(content, page))
    notes.append(f"The text is not UTF-8 and is read as {page}; {option('encoding')} overrides it.")
    return page


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
