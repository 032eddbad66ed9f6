"""Names as people type them: in any case, with stray spaces, and now and then misspelt."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Iterable, Iterator

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0{1,2}")


def tidy(label: str) -> str:
    """The label as results show it."""
    label = " ".join(unicodedata.normalize("NFC", label).translate(_INVISIBLE).split())
    whole = _WHOLE_NUMBER.fullmatch(label)
    return whole[1] if whole else label


@functools.lru_cache(maxsize=65536)
def fold(label: str) -> str:
    """The label as it is compared."""
    return unicodedata.normalize("NFKC", tidy(label)).casefold()  # Full-width letters are the same letters.


class Speller:
    """Finds the known name that an unknown one nearly matches, in time that does not grow with the list."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_letters = {letters(name): name for name in names}
        self._by_typo = {typo: name for bare, name in self._by_letters.items() for typo in _typos(bare)}

    def nearest(self, name: str) -> str | None:
        bare = letters(name)
        if bare in self._by_letters or len(bare) < 4:
            return self._by_letters.get(bare)
        return next((self._by_typo[typo] for typo in _typos(bare) if typo in self._by_typo), None)

    def hint(self, name: str) -> str:
        nearest = self.nearest(name)
        return f" (did you mean {nearest}?)" if nearest else ""

    def guess(self, name: str, likeness: float = 0.5) -> str:
        """A hint that reaches further and takes longer, for a name that is known to be wrong."""
        close = difflib.get_close_matches(letters(name), self._by_letters, 1, likeness)
        return self.hint(name) or "".join(f" (did you mean {self._by_letters[bare]}?)" for bare in close)


@functools.lru_cache(maxsize=65536)
def letters(name: str) -> str:
    """The name without case, accents, spaces or punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if c.isalnum())


def _typos(bare: str) -> Iterator[str]:
    """The name less one letter. Digits stay, as Unit 1 is no misspelling of Unit 2, and so do very short names."""
    yield bare
    if len(bare) >= 4:
        yield from (bare[:i] + bare[i + 1 :] for i, c in enumerate(bare) if not c.isdigit())
