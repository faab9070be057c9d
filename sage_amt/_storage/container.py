"""
A versioned, checksummed file that holds one value.

Its four parts are a line ``sage_amt KIND VERSION``, a line with the SHA-256 of all that follows it,
a line of JSON, and the bytes of the arrays that the JSON points to. The manual defines them.
"""

from __future__ import annotations

import hashlib
import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from .values import Decoder, Encoder

MAGIC = b"sage_amt "
VERSION = 1


def dump(kind: str, value: Any, file: BinaryIO) -> None:
    encoder = Encoder()
    tree = encoder.encode(value)
    text = json.dumps({"rings": encoder.rings, "value": tree}, separators=(",", ":"))
    parts = [text.encode("ascii") + b"\n", *encoder.blocks]
    checksum = hashlib.sha256()
    for part in parts:
        checksum.update(part)
    file.write(MAGIC + f"{kind} {VERSION}\n{checksum.hexdigest()}\n".encode("ascii"))
    for part in parts:
        file.write(part)


def load(kind: str, data: bytes, name: str) -> Any:
    """Return the value in ``data``; raise a ``ValueError`` that starts with ``name`` if it is unsound."""
    stream = io.BytesIO(data)
    start, _, version = stream.readline(80).removesuffix(b"\n").rpartition(b" ")
    if start != MAGIC + kind.encode("ascii") or not version.isdigit():
        raise ValueError(f"{name}: this is no {kind} written by sage_amt, or its first line is damaged")
    if int(version) != VERSION:
        raise ValueError(
            f"{name}: the format has version {int(version)}, and this release reads version {VERSION}"
        )
    checksum = stream.readline(80)
    if checksum != hashlib.sha256(memoryview(data)[stream.tell() :]).hexdigest().encode("ascii") + b"\n":
        raise ValueError(f"{name}: the checksum does not match, so the file is damaged or cut short")
    with malformed(name):
        header = json.loads(stream.readline())
        return Decoder(header["rings"], memoryview(data)[stream.tell() :]).decode(header["value"])


@contextmanager
def malformed(name: str) -> Iterator[None]:
    """Blame the file ``name`` for an error in making sense of its content."""
    try:
        yield
    except (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise ValueError(f"{name}: the content is malformed ({type(error).__name__}: {error})") from error
