"""The one place that reads a user's file, and turns it into text."""

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, TypeGuard

from permqio.diagnostics import Diagnostics, setting
from permqio.errors import InputError

MAX_UNZIPPED_BYTES = 2**30

_GZIP_MARK = b"\x1f\x8b"
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_MOST_FLAWED_SHARE = 0.25
_WESTERN = "cp1252"
# The accented letters of each language, by code page, the most widespread first.
_LATIN_ALPHABETS = {
    _WESTERN: ("äöüßéèëï", "àâæçéèêëîïôœùûü", "áéíóúñüçàèòï", "àáâãçéêíóôõú", "àèéìòù", "åäöæøéü"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíľĺňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("âçğıîöşü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_COMMON_SIGNS = "\xa0°ºª€§«»´‘’“”„–—…×·®™"
_NON_LATIN_WORD = re.compile(r"[^\x00-\x7f]{4}")
_OTHER_SCRIPTS = [f"cp{number}" for number in (1251, 1253, 1255, 1256, 874, 932, 936, 949, 950)]
_COMMON_HANZI = re.compile(rb"[\xb0-\xd7][\xa1-\xfe]")  # Level 1 of GB 2312. Korean's syllables lead with B0 to C8.
_COMMON_HANGUL = frozenset(
    "가간강객거게경계고곡공관광교구국군그금기김나남내노다단당대도동드등라래량로록류리마매명모무문물미민바박반방배번보본부북분비사산상"
    "서석선성세센소송수순스시식신아안약양어업에역연영오요용우운울원위유은음을의이인일임입자장재전점정제조종주중지진차창천청초최출치"
    "카타터텔통트파페편평포표품프하학한항해행현호화회"
)
_DOS_END_OF_FILE = "\x1a"


@dataclass(frozen=True)
class File:
    """A file that has been read. It is handed on in this form, as a pipe or an upload can be read only once."""

    content: bytes = field(repr=False)
    title: str  # What messages call it.
    name: str = ""  # Without its folder. Bytes have none.
    path: Path | None = None  # Only if it was opened here: the name of an upload is no path.

    def __str__(self) -> str:
        return self.title


Readable = str | os.PathLike[str] | bytes | IO[bytes] | File


def is_readable(source: object) -> TypeGuard[Readable]:
    return isinstance(source, str | os.PathLike | bytes | File) or callable(getattr(source, "read", None))


@contextmanager
def blame(source: object, code: str) -> Iterator[None]:
    """Give an InputError this source and this code, where it has none of its own."""
    try:
        yield
    except InputError as error:
        error.source = error.source or str(source)
        error.code = code if error.code == InputError.code else error.code
        raise


def load(source: Readable, title: str = "The file") -> File:
    """The content, unpacked if it is gzipped. `title` is for a source without a name."""
    if isinstance(source, File):
        return source
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    named = str(path) if path else getattr(source, "name", "")
    title, name = (named, Path(named).name) if named and isinstance(named, str) else (title, "")
    with blame(title, code="bad_file"):
        return File(_unzipped(_content(source, title), title), title, name, path)


def _content(source: str | os.PathLike[str] | bytes | IO[bytes], title: str) -> bytes:
    if isinstance(source, io.TextIOBase):
        raise InputError(f"{title} is open as text. Open it in binary mode, or give its bytes.")
    try:
        if isinstance(source, str | os.PathLike):
            return Path(source).read_bytes()
        return source if isinstance(source, bytes) else source.read()
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {title}: {getattr(error, 'strerror', None) or error}.") from error


def _unzipped(content: bytes, title: str) -> bytes:
    if content.startswith(_GZIP_MARK):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UNZIPPED_BYTES + 1)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"{title} is a gzip file that is cut off or damaged.") from error
        if len(content) > MAX_UNZIPPED_BYTES:
            most = MAX_UNZIPPED_BYTES // 2**20
            raise InputError(f"{title} unpacks to over {most:,} MB. Unpack it first.", code="too_large")
    if not content:
        raise InputError(f"{title} is empty.")
    return content


def read_text(path: Path, encoding: str | None = None) -> str:
    """The file's text, with "\\n" for every line end and without a byte-order mark.

    A mark in the file outranks `encoding`. With neither, text that is not Unicode is read in the likeliest Windows
    code page, with a warning, since no file says which one it is in.
    """
    return decode(load(path), encoding)


def decode(file: File, encoding: str | None = None, diagnostics: Diagnostics | None = None) -> str:
    """As `read_text`, for a file that has been read already."""
    content = file.content
    encoding = _marked_encoding(content) or encoding or _unmarked_unicode(content, file)
    if encoding is None:
        encoding = _likely_code_page(content, file)
        message = f"{file} is not UTF-8, so it was read as {encoding}. If its letters look wrong, save it as UTF-8."
        (Diagnostics() if diagnostics is None else diagnostics).warn("guessed_encoding", message, source=file.title)
    try:
        text = content.decode(encoding)
    except LookupError as error:
        raise InputError(f"Unknown encoding {encoding!r}. Examples: utf-8, cp1252, cp1251, shift_jis.") from error
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"{file}, line {line}: the text is cut off or is not {encoding}.") from error
    except ValueError as error:
        raise InputError(f"{file} cannot be read as {encoding}.") from error
    text = text.lstrip("\ufeff").rstrip("\0" + _DOS_END_OF_FILE)
    if "\0" in text:
        raise _not_text(file, line=text.count("\n", 0, text.index("\0")) + 1)
    if not text.strip():
        raise InputError(f"{file} is empty.")
    # "\r\r\n" is what Windows makes of a "\r\n" that is written in text mode.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _not_text(file: File, line: int) -> InputError:
    return InputError(f"{file} is not a text file: line {line} has a NUL character.")


def _marked_encoding(content: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)


def _unmarked_unicode(content: bytes, file: File) -> str | None:
    # In UTF-16, the digits and separators that fill a table each have a zero byte, always on the same side.
    even_zeros, odd_zeros = content[::2].count(0), content[1::2].count(0)
    if abs(odd_zeros - even_zeros) > len(content) / 4:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    if b"\0" in content.rstrip(b"\0"):
        raise _not_text(file, line=content.count(b"\n", 0, content.index(b"\0")) + 1)
    # Other encodings seldom make a valid UTF-8 letter by chance, so mostly valid text is UTF-8 with a flaw to report.
    letters = "" if content.isascii() else re.sub(r"[\x00-\x7f]+", "", content.decode("utf-8", "replace"))
    return "utf-8" if letters.count("\ufffd") <= _MOST_FLAWED_SHARE * len(letters) else None


def _likely_code_page(content: bytes, file: File) -> str:
    """Statistics need far more text than a list of names has, so first ask which language's letters these are."""
    for code_page, alphabets in _LATIN_ALPHABETS.items():
        text = content.decode(code_page, "replace")
        letters = {letter.lower()[0] for letter in set(text) if not letter.isascii()} - set(_COMMON_SIGNS)
        if any(letters <= set(alphabet + "i") for alphabet in alphabets):
            return code_page
    if eastern := _chinese_or_korean(content, file):
        return eastern

    from charset_normalizer import from_bytes

    # Numbers say nothing about the code page, and would drown the few words that do.
    words = b" ".join(word for word in re.split(rb"[\s,;]", content) if not word.isascii())
    if not _NON_LATIN_WORD.search(words.decode("latin-1")):
        return _WESTERN
    best = from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
    return _WESTERN if best is None else best.encoding


def _chinese_or_korean(content: bytes, file: File) -> str | None:
    """Both fill the same pairs of bytes, so only how common the letters are tells them apart. None for neither."""
    pairs = set(re.findall(rb"[\x81-\xfe].?", content, re.DOTALL))
    letters = [pair for pair in pairs if not b"\xa1\xa1" <= pair <= b"\xa3\xfe"]  # Without punctuation.
    if not letters or sum(bool(_COMMON_HANZI.fullmatch(pair)) for pair in letters) < 0.8 * len(letters):
        return None
    if any(len(run) % 2 for run in re.findall(rb"(?<![\x80-\xff])[\xc0-\xdf]+(?![\x80-\xff])", content)):
        return None  # Capitals of an alphabet, with a byte each.
    if any(pair[0] > 0xC8 for pair in letters):
        return "gb18030"
    if 2 * sum(pair.decode("cp949", "replace") in _COMMON_HANGUL for pair in letters) >= len(letters):
        return "cp949"
    choices = f"{setting('encoding', 'gb18030')} or {setting('encoding', 'cp949')}"
    raise InputError(f"{file} could be Chinese or Korean. Say which with {choices}.")
