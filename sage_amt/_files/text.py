"""From a path to clean text: compression, encodings, line ends and comments are dealt with here alone."""

from __future__ import annotations

import codecs
import io
import os
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from .._run import Run
from .._run.memory import format_size

MOST_EXPANSION = 100  # times the compressed size,
ALWAYS_UNPACKED = 32 << 20  # unless the result is as small as this
_BLOCK = 1 << 22

COMPRESSIONS = {  # suffix: signature, module
    ".gz": (rb"\x1f\x8b", "gzip"),
    ".bz2": (rb"BZh[1-9]1AY", "bz2"),
    ".xz": (rb"\xfd7zXZ\0", "lzma"),
}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_REPLACED = {
    "\r\n": "\n",
    **dict.fromkeys("\r\u2028\u2029", "\n"),
    **dict.fromkeys("\t\f\v\xa0\u2009\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b", ""),
    **dict.fromkeys("\u2212\u2013", "-"),
    **dict.fromkeys("\u201c\u201d", '"'),
    **dict.fromkeys("\u2018\u2019", "'"),
}
_COMMENT_MARKS = ("#", "%", "//", "```")
# A mark starts no comment in quotes, nor where a spreadsheet has put it for a value.
_KEPT_OR_COMMENT = re.compile(
    r"""("(?:[^"\\\n]|\\.){0,1000}"|'[^'\n]{0,1000}'|#(?:N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!))"""
    rf"|(?:{'|'.join(_COMMENT_MARKS)}).*"
)
_LINE = re.compile(r"[^\s,;|\"].*")
_FIELD = re.compile(r"[^\s,;|\"]+")


@dataclass(frozen=True)
class Text:
    """The content of the file ``name``. Positions in it become line numbers only for a message."""

    name: str
    content: str

    def line_number(self, position: int) -> int:
        return self.content.count("\n", 0, position) + 1

    def error(self, position: int, cause: str) -> ValueError:
        return ValueError(f"{self.name}, line {self.line_number(position)}: {cause}")

    def end(self) -> int:
        """Return a position on the last line that is not blank."""
        return len(self.content.rstrip())

    def without_comments(self) -> Text:
        lines = (self.content[start:stop] for start, stop in self.blocks(0))
        return Text(self.name, "".join(map(_strip_comments, lines)))

    def blocks(self, start: int) -> Iterator[tuple[int, int]]:
        """Yield stretches of whole lines, short enough for Ctrl-C to be seen between them."""
        while start < len(self.content):
            stop = self.content.find("\n", start + _BLOCK // 16) + 1 or len(self.content)
            yield start, stop
            start = stop

    def rows(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, list[str]]]:
        """Yield the position and the fields of each line that has any, whatever separates them."""
        for line in _LINE.finditer(self.content, start, len(self.content) if stop is None else stop):
            yield line.start(), _FIELD.findall(line.group())


def _strip_comments(block: str) -> str:
    marked = any(mark in block for mark in _COMMENT_MARKS)
    return _KEPT_OR_COMMENT.sub(r"\1", block) if marked else block


def shown(text: str) -> str:
    """Return a piece of a file, short and harmless enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def load(file: Any, run: Run) -> tuple[str, bytes]:
    """Return the name of a path or an open file, and its bytes, unpacked."""
    if hasattr(file, "read"):
        name, data = str(getattr(file, "name", "<stream>")), _drain(file, run, None)
    elif isinstance(file, (str, os.PathLike)):
        name, path = os.fspath(file), Path(file).expanduser()
        run.require(3 * path.stat().st_size, f"reading {name}")
        with open(path, "rb") as stream:
            data = _drain(stream, run, None)
    else:
        raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
    for signature, module in COMPRESSIONS.values():
        if re.match(signature, data):
            return name, _unpack(name, data, import_module(module), run)
    return name, data


def _drain(stream: Any, run: Run, limit: int | None) -> bytes:
    blocks, size = [], 0
    while (limit is None or size <= limit) and (block := stream.read(_BLOCK)):
        blocks.append(block.encode() if isinstance(block, str) else block)
        size += len(block)
        run.require(size, "reading a file")
    return b"".join(blocks)


def _unpack(name: str, data: bytes, module: Any, run: Run) -> bytes:
    limit = max(ALWAYS_UNPACKED, MOST_EXPANSION * len(data))
    try:
        with module.open(io.BytesIO(data)) as stream:
            unpacked = _drain(stream, run, limit)
    except (EOFError, OSError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise ValueError(f"{name}: the compressed data is damaged or cut short ({error})") from None
    if len(unpacked) > limit:
        raise ValueError(
            f"{name}: its {format_size(len(data))} unpack to more than the limit of {format_size(limit)}; "
            "if it is sound, unpack it first"
        )
    return unpacked


def decode(name: str, data: bytes, encoding: str | None) -> Text:
    """Return ``data`` as text with plain blanks, signs and line ends."""
    if data.startswith(b"PK\x03\x04"):
        raise ValueError(f"{name}: this is a zip archive or a spreadsheet; unpack it, or save it as text")
    declared = encoding or _wide_encoding(data)
    try:
        content = data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared:
            line = data[: error.start].decode(declared, "replace").count("\n") + 1
            raise ValueError(f"{name}, line {line}: this is not {declared}, or it is cut short") from None
        # The numbers are the same in every code page, and different labels stay different.
        content = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    content = content.rstrip("\x1a")
    for old, new in _REPLACED.items():
        content = content.replace(old, new)
    text = Text(name, content)
    if "\0" in content:
        raise text.error(content.index("\0"), "this is no text file")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in data[:4]]
    if zeros in ([False, True] * 2, [True, False] * 2):
        return "utf-16-be" if zeros[0] else "utf-16-le"
    return None
