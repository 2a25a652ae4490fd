"""Audio headers that promise another length than the file holds."""

import io
import os
import re
import struct
from dataclasses import dataclass
from typing import Any, BinaryIO

# What programs write as the length when they cannot go back to fill it in.
_PLACEHOLDERS = (range(0x7FFF0000, 0x80000100), range(0xFFFF0000, 2**32))
_CHUNK_NAME = re.compile(rb"[A-Za-z_][\w ]{3}|ID3.|TAG.", re.DOTALL)
_MOST_CHUNKS = 1000
_LONGEST_OGG_PAGE = 2**16


@dataclass(frozen=True, slots=True)
class Promise:
    """What a header says of the length of its samples, against what is there."""

    cut_off: bool = False
    unfinished_at: int | None = None
    """Where a length stands that is too small, since its writer never came back to it."""


def read_promise(file: BinaryIO) -> Promise:
    size = os.fstat(file.fileno()).st_size
    head = file.read(1024)
    if head.startswith(b"NIST_1A"):
        fields = re.findall(rb"(?:sample_count|sample_n_bytes|channel_count) -i (\d{1,18})", head)
        promised = int(fields[0]) * int(fields[1]) * int(fields[2]) if len(fields) == 3 else 0
        return Promise(cut_off=promised > size - 1024)
    if head.startswith(b"RF64") and head[12:16] == b"ds64":
        return Promise(cut_off=size < int.from_bytes(head[20:28], "little") < 2**62)
    if head.startswith(b".snd") and len(head) >= 12:
        offset, length = struct.unpack(">II", head[4:12])
        return Promise(cut_off=offset + length > size and not _is_placeholder(length))
    if head.startswith(b"OggS"):
        file.seek(max(size - _LONGEST_OGG_PAGE, 0))
        return Promise(cut_off=not _ends_its_stream(file.read()))
    if head[:4] not in (b"RIFF", b"FORM"):
        return Promise()
    layout, wanted = ("<4sI", b"data") if head.startswith(b"RIFF") else (">4sI", b"SSND")
    position = 12
    for _ in range(_MOST_CHUNKS):
        if position + 8 > size:
            break
        file.seek(position)
        name, length = struct.unpack(layout, file.read(8))
        end = position + 8 + length
        if name == wanted:
            if end > size:
                return Promise(cut_off=not _is_placeholder(length))
            if name == b"data" and _samples_go_on(file, end, size):
                return Promise(unfinished_at=position + 4)
            break
        position = end + length % 2
    return Promise()


def _ends_its_stream(tail: bytes) -> bool:
    """Ogg has no length in front; its last page is flagged instead."""
    page = tail[max(tail.rfind(b"OggS\0"), 0) :]
    if len(page) < 27 or not page[5] & 4:
        return False
    return len(page) >= 27 + page[26] + sum(page[27 : 27 + page[26]])


def _is_placeholder(length: int) -> bool:
    return any(length in sizes for sizes in _PLACEHOLDERS)


def _samples_go_on(file: BinaryIO, end: int, size: int) -> bool:
    """Whether what follows the declared samples is more of them, not tags or padding."""
    file.seek(end)
    following = file.read(9)
    for header in (following[:8], following[1:]):  # a pad byte may come first
        if _CHUNK_NAME.match(header):
            fits = int.from_bytes(header[4:], "little") <= size - end
            if fits or header.startswith((b"ID3", b"TAG")):
                return False
    return size - end > 4096


class OpenEnded(io.RawIOBase):
    """A view of a WAV file in which the length at `position` reads "up to the end"."""

    def __init__(self, file: BinaryIO, position: int) -> None:
        self._file = file
        self._position = position
        file.seek(0)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        start = self._file.tell()
        data = bytearray(self._file.read(len(buffer)))
        for index in range(self._position - start, self._position - start + 4):
            if 0 <= index < len(data):
                data[index] = 0xFF
        buffer[: len(data)] = data
        return len(data)
