"""The names that a dataset defines, and the ways in which a part of it can be wrong about them."""

import difflib
from collections.abc import Collection, Hashable, Iterable

from gridwright._checks.findings import Findings
from gridwright.dataset import Dataset

_NAMED_LISTS = ("countries", "zones", "fuels", "plants", "profiles", "external_zones")
_MOST_HINTS = 20  # Each reads a whole list, and a dataset may have thousands of bad names.


class References:
    def __init__(self, dataset: Dataset, findings: Findings) -> None:
        self.dataset = dataset
        self.findings = findings
        self.names: dict[str, Collection[str]] = {
            "timeline.seasons": set(dataset.timeline.seasons),
            "technologies": {plant.technology for plant in dataset.plants},
        }
        self._hints: dict[tuple[str, str], str] = {}
        for kind in _NAMED_LISTS:
            self.names[kind] = {item.name for item in getattr(dataset, kind)}
            self.unique((item.name for item in getattr(dataset, kind)), kind + "[{}].name")

    def unique(self, keys: Iterable[Hashable], path: str) -> None:
        seen = set()
        for index, key in enumerate(keys):
            if key == "":
                self.findings.error("missing_value", "must not be empty", field=path.format(index))
            elif key in seen:
                self.findings.error("duplicate", f"{key!r} is given twice", field=path.format(index))
            seen.add(key)

    def known(self, name: str, kind: str, path: str) -> None:
        if name not in self.names[kind]:
            message = f"{name!r} is not among the dataset's {kind}{self._hint(name, kind)}"
            self.findings.error("unknown_name", message, field=path)

    def require(self, holds: object, message: str, path: str, code: str = "contradiction") -> None:
        if not holds:
            self.findings.error(code, message, field=path)

    def _hint(self, name: str, kind: str) -> str:
        if (name, kind) not in self._hints and len(self._hints) < _MOST_HINTS:
            spellings = {known[:100].casefold(): known for known in sorted(self.names[kind])}
            nearest = difflib.get_close_matches(name[:100].casefold(), spellings, n=1)
            self._hints[name, kind] = f" (did you mean {spellings[nearest[0]]!r}?)" if nearest else ""
        return self._hints.get((name, kind), "")
