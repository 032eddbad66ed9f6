"""Messages between a worker and its solver process: a letter, a length, and that many bytes."""

import io
import struct

OPTIONS, DATASET, CANCEL = b"O", b"D", b"C"  # To the solver.
EVENT, RESULT, SUMMARY, ERROR = b"E", b"R", b"S", b"X"  # From it. A job ends with a summary or an error.

_HEADER = struct.Struct("<cQ")


def write_frame(pipe: io.RawIOBase, kind: bytes, data: bytes = b"") -> None:
    left = memoryview(_HEADER.pack(kind, len(data)) + data)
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
