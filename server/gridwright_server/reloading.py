"""Files that an operator may change while the service runs: tokens, secrets and certificates."""

import json
import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Generic, TypeVar

from gridwright_server import logs
from gridwright_server.settings import SettingsError

T = TypeVar("T")

_PAIR = re.compile(r"([\w.@-]{1,100}):([!-~]{16,})")

_log = logging.getLogger(__name__)


class Reloading(Generic[T]):
    """`value` is what `parse` makes of the files' contents. A path that is empty gives no bytes."""

    def __init__(self, paths: Sequence[str], parse: Callable[..., T]) -> None:
        self._paths = paths
        self._parse = parse
        self._applied = self._seen = self._read()
        self.value = parse(*self._applied)
        self.fault = ""  # Why `value` is not that of the files as they are now.

    def refresh(self) -> None:
        """A change counts once it has been seen twice, as a file may be read while it is half written."""
        try:
            before, self._seen = self._seen, self._read()
            if self._seen == before != self._applied:
                self.value, self._applied = self._parse(*before), before
                _log.info("read %s again", ", ".join(filter(None, self._paths)))
            if self._seen == self._applied:
                self.fault = ""
        except SettingsError as error:
            if str(error) != self.fault:
                _log.error("%s. What was read before stays in force", error)
            self.fault = str(error)

    def _read(self) -> list[bytes]:
        return [read_file(path) if path else b"" for path in self._paths]


def read_file(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise SettingsError(f"{path} cannot be read: {error.strerror}") from None


def named_secrets(kind: str, lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    """The NAME:SECRET pairs. An error never shows one."""
    for number, line in enumerate((line for line in map(str.strip, lines) if line and not line.startswith("#")), 1):
        if not (pair := _PAIR.fullmatch(line)):
            raise SettingsError(f"{kind} entry {number} must be a name, a colon, and at least 16 characters")
        if _PAIR.search(pair[2].partition(",")[2]):
            _log.warning("%s entry %d looks like several, and is read as one. Give one a line", kind, number)
        logs.hide(pair[2])
        yield pair[1], pair[2]


def lines_of(data: bytes) -> list[str]:
    """Windows may save plain text as UTF-16, or with a byte order mark."""
    return data.decode(json.detect_encoding(data), errors="replace").splitlines()
