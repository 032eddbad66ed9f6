"""Messages between a worker and its solver process: a letter, a length, and that many bytes."""

import io
import os
import struct

# To the solver. A job starts with its options, and runs once its dataset has come. SAVED asks it to save its progress,
# and holds what an earlier attempt saved, if anything.
OPTIONS, SAVED, DATASET, CANCEL = b"O", b"V", b"D", b"C"
# From it. A job ends with a summary or an error.
EVENT, PROGRESS, RESULT, SUMMARY, ERROR = b"E", b"P", b"R", b"S", b"X"

_HEADER = struct.Struct("<cQ")


def take_standard_input() -> io.FileIO:
    """Move the pipe from the parent out of everyone else's reach.

    On Windows, a library that looks at standard input as it loads would wait for the thread that is reading it.
    """
    pipe, nothing = io.FileIO(os.dup(0), "r"), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return pipe


def write_frame(pipe: io.RawIOBase, kind: bytes, data: bytes = b"") -> None:
    for left in (memoryview(_HEADER.pack(kind, len(data))), memoryview(data)):
        while left:
            left = left[pipe.write(left) or 0 :]


def read_frame(pipe: io.RawIOBase) -> tuple[bytes, bytes]:
    kind, size = _HEADER.unpack(_read(pipe, _HEADER.size))
    return kind, _read(pipe, size)


def _read(pipe: io.RawIOBase, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        if not (more := pipe.read(min(size - len(data), 1 << 20))):
            raise EOFError
        data += more
    return bytes(data)
