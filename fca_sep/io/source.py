"""The bytes of a file or of standard input, unzipped, and its text in UTF-8."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fca_sep.errors import InputError, LimitError
from fca_sep.io.options import flag, note

#: Compressed data may unpack to this many bytes, or to `MAX_RATIO` times its size if that is more.
MAX_UNPACKED, MAX_RATIO = 1 << 30, 100

_MAGIC = {b"PK\x03\x04": "excel", b"\xd0\xcf\x11\xe0": "excel", b"PAR1\x15": "parquet"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
# What Western text hardly has: a run of accented letters, or a symbol inside a word.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[a-z][£¥³¹¼¾¿][a-z]|\ufffd")
_FENCE = re.compile(rb"```\w*(\n.*\n)```\s*", re.DOTALL)


@dataclass(frozen=True)
class Source:
    """A file in memory. `suffix` is its extension in lower case, without ".gz"."""

    name: str
    suffix: str
    data: bytes
    encoding: str | None

    @classmethod
    def open(cls, path: Any, encoding: str | None = None) -> "Source":
        """Read a path, an open file, or standard input for "-"."""
        if hasattr(path, "read"):
            name, data = str(getattr(path, "name", "the stream")), path.read()
            data, encoding = (data.encode(), "utf-8") if isinstance(data, str) else (data, encoding)
        elif not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not a {type(path).__name__}")
        elif path == "-":
            name, data = "standard input", sys.stdin.buffer.read()
        else:
            name = str(path)
            try:
                data = Path(path).expanduser().read_bytes()
            except (OSError, ValueError) as error:
                raise InputError(
                    f"cannot read {name}: {getattr(error, 'strerror', error)}"
                ) from None
        if data.startswith(b"\x1f\x8b"):
            data = _gunzip(name, data)
        if not data:
            raise InputError(f"{name} is empty")
        return cls(name, Path(name.lower().removesuffix(".gz")).suffix, data, encoding)

    @property
    def kind(self) -> str:
        """By content: "excel", "parquet" or "text"."""
        return next((kind for magic, kind in _MAGIC.items() if self.data.startswith(magic)), "text")

    @cached_property
    def utf8(self) -> bytes:
        """The text in UTF-8, without a byte-order mark, with line feeds for all line ends."""
        data = self.data
        encoding = self.encoding or _marked_encoding(data) or self._guessed_encoding()
        if encoding != "ascii" or not data.isascii():
            try:
                data = data.decode(encoding).removeprefix("\ufeff").encode()
            except LookupError:
                raise InputError(f"there is no encoding {encoding!r}") from None
            except UnicodeError as error:
                line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
                raise InputError(
                    f"{self.name}, line {line}: not valid {encoding}; the file may be cut off or "
                    f"mix encodings. Save it as UTF-8, or pass {flag('encoding', 'NAME')}"
                ) from None
        if data.count(b"\0", 0, 4096) > 64 or len(re.findall(rb"[\1-\6]", data[:4096])) > 16:
            raise InputError(f"{self.name} is binary, but not gzip, Excel or Parquet")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        fenced = _FENCE.fullmatch(data)  # as copied from a Markdown page
        return fenced[1][1:] if fenced else data.removesuffix(b"\x1a")

    def _guessed_encoding(self) -> str:
        if self.data.isascii():
            return "ascii"
        as_utf8 = self.data.decode(errors="replace")
        broken = as_utf8.count("\ufffd") - self.data.count("\ufffd".encode())
        if not broken or len(re.findall(r"[^\x00-\x7f]", as_utf8)) >= 2 * broken:
            return "utf-8"
        encoding = "cp1252"
        if _NOT_WESTERN.search(self.data[: 1 << 20].decode(encoding, "replace")):
            from charset_normalizer import from_bytes

            words = b" ".join(re.findall(rb"[\w ]*[\x80-\xff][^,;\t\r\n]*", self.data[: 1 << 16]))
            best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
            encoding = best.encoding if best else encoding
        note(f"read as {encoding}, since it is not UTF-8; else pass {flag('encoding', 'NAME')}")
        return encoding


def check_unpacked(name: str, unpacked: int, packed: int) -> None:
    """Refuse compressed data that swells far beyond what real files do."""
    if unpacked > max(MAX_UNPACKED, MAX_RATIO * packed):
        raise LimitError(
            f"{name} unpacks to over {MAX_UNPACKED >> 30} GiB and {MAX_RATIO} times its size; "
            "if that is right, pass it as plain CSV"
        )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd and max(even.count(0), odd.count(0)) > len(odd) / 2 > min(even.count(0), odd.count(0)):
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    return None


def _gunzip(name: str, data: bytes) -> bytes:
    parts, size = [], 0
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while part := stream.read(1 << 24):
                parts.append(part)
                check_unpacked(name, size := size + len(part), len(data))
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a damaged or truncated gzip file: {error}") from None
    return b"".join(parts)
