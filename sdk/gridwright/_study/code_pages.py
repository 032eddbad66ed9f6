"""Finds the code page of files that are not Unicode."""

import functools
import re
from contextlib import suppress
from itertools import islice, pairwise
from pathlib import Path

_WESTERN = "cp1252"
# A few names are too little for statistics to tell Latin code pages apart. The letters of one language do.
_ALPHABETS = (
    (_WESTERN, "àâæçéèêëîïôœùûüÿ áãíñóõúºª äöß åøìò"),
    ("cp1254", "çğıİöşüâîû"),
    ("cp1250", "čćđšž áäďéěíĺľňóôŕřťúůý ąęłńśźż őöűü ăâîşţ ëç"),
    ("cp1257", "ąčęėįšųūž āēģīķļņ äõöü"),
    ("mac_roman", "àâçéèêëîïôùûü áãíñóõú äöß"),
    ("cp850", "àâçéèêëîïôùûü áãíñóõú äöß"),
)
_PUNCTUATION = "\u00a0\u2013\u2014\u2018\u2019\u201c\u201d«»°²€£…"
_OTHER_SCRIPTS = ("cp1251", "gb18030", "cp1256", "cp1253", "cp932", "cp949", "cp950", "cp1255", "cp874")
_SELDOM_SEEN = ("cp950", "cp1255", "cp874")
# Chinese read as Korean gives valid syllables, but many with rare final consonants.
_USUAL_HANGUL_ENDINGS = (0, 1, 4, 8, 16, 17, 21)
_CELL = re.compile(rb'[^,;\t\r\n"]+')
_MOST_FILES = 500


class CodePages:
    """One small file says too little, and its names must match those of the others. So a whole folder is judged."""

    def __init__(self, folder: Path | None = None, given: str | None = None) -> None:
        self._folder = folder
        self.given = given

    def of(self, data: bytes) -> str:
        if self.given:
            return self.given
        own = _foreign_cells(data)
        with suppress(UnicodeError):
            data.decode(shared := _detect(tuple(dict.fromkeys(self._cells + own))))
            return shared
        return _detect(tuple(own))

    @functools.cached_property
    def _cells(self) -> list[bytes]:
        cells = []
        for path in sorted(islice(self._folder.rglob("*.[cC][sS][vV]"), _MOST_FILES)) if self._folder else ():
            with suppress(OSError):
                cells += _foreign_cells(path.read_bytes())
        return cells


def with_stray_bytes(data: bytes) -> str | None:
    """The text of a UTF-8 file into which a few letters of Windows-1252 were pasted, or None if it is not one."""
    text = data.decode("utf-8", "surrogateescape")
    strays = re.findall("[\udc80-\udcff]", text)
    sound = len(re.findall("[^\x00-\x7f]", text)) - len(strays)
    if (
        sound < len(strays)
        or "\0" in text
        or re.search("[^\x00-\x7f][\udc80-\udcff]|[\udc80-\udcff][^\x00-\x7f]", text)
    ):
        return None
    return re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode(_WESTERN, "replace"), text)


def _foreign_cells(data: bytes) -> list[bytes]:
    """The cells that tell code pages apart. The numbers around them would only dilute the evidence."""
    if b"\0" in data or _decodes(data, "utf-8"):
        return []
    return [cell for cell in dict.fromkeys(_CELL.findall(data)) if not cell.isascii()]


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


@functools.lru_cache(maxsize=8)
def _detect(cells: tuple[bytes, ...]) -> str:
    sample = b" ".join(cells)
    foreign = sum(byte > 127 for byte in sample)
    # In Latin scripts an accented letter stands among plain ones. Other scripts come in unbroken runs.
    is_latin = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) <= foreign / 3
    if is_latin:
        strays = {page: _strays(sample, page, alphabet) for page, alphabet in _ALPHABETS if _decodes(sample, page)}
        best = min(strays, key=strays.__getitem__)
        if strays[best] <= foreign / 4:
            return best
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"\S*[\x80-\xff]\S*", sample))
    matches = from_bytes(words, threshold=1.0, cp_isolation=[*([_WESTERN] if is_latin else []), *_OTHER_SCRIPTS])
    ranked = sorted(matches, key=lambda match: _doubt(match.encoding, words, match.chaos, match.coherence))
    return ranked[0].encoding if ranked else _WESTERN


def _strays(sample: bytes, page: str, alphabet: str) -> int:
    """Letters that none of the code page's languages has, and capitals inside a word."""
    text = sample.decode(page)
    known = alphabet + alphabet.upper() + _PUNCTUATION
    misplaced = sum(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(text))
    return misplaced + sum(not character.isascii() and character not in known for character in text)


def _doubt(page: str, words: bytes, chaos: float, coherence: float) -> tuple[float, float, int]:
    """The library tells what is garbled. On a short sample it ties the rest, and the commoner code page wins."""
    text = words.decode(page)
    odd = sum(a.islower() and b.isupper() for a, b in pairwise(text) if not b.isascii())
    odd += sum(not (c.isascii() or c.isalpha() or c in _PUNCTUATION) or "\uff61" <= c <= "\uff9f" for c in text)
    odd += sum("\u00c0" <= c <= "\u024f" for c in text) if page != _WESTERN else 0
    odd += sum((ord(c) - 0xAC00) % 28 not in _USUAL_HANGUL_ENDINGS for c in text if "\uac00" <= c <= "\ud7a3")
    doubt = chaos / 4 + 0.03 * (page in _SELDOM_SEEN)
    if page == "gb18030":
        odd += sum(not _decodes(c.encode(page), "gb2312") for c in text)
        # Place names use characters that the library finds odd in prose. These are the 3,755 of everyday use.
        if all(c.isascii() or 0xB0 <= c.encode(page)[0] <= 0xD7 for c in text):
            doubt = min(doubt, 0.02)
    return odd / len(text) + doubt, -coherence if len(text) > 100 else 0.0, (*_OTHER_SCRIPTS, _WESTERN).index(page)
