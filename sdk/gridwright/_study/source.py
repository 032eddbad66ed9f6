"""What every part of the reader shares: the tables, the settings, the study's own names, and the record of fills."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

from gridwright._checks.findings import Findings
from gridwright._study.folder import Folder
from gridwright._study.labels import fold
from gridwright._study.layout import LAYOUTS
from gridwright._study.settings import Settings
from gridwright._study.tables import Key, Table
from gridwright.dataset import Timeline


@dataclass(frozen=True)
class Fill:
    """A value that the study leaves out, and where the reader took it from."""

    subject: str
    attribute: str
    value: float | tuple[float, ...]
    source: str


class Source:
    def __init__(self, folder: Folder, settings: Settings, findings: Findings, as_epm: bool, sapp: bool) -> None:
        self.folder = folder
        self.settings = settings
        self.as_epm = as_epm
        self.sapp = sapp  # The dialect of the Southern Africa branch.
        self.findings = findings
        self.fills: list[Fill] = []
        self.years: tuple[int, ...] = ()
        self.timeline = Timeline()
        self.country_of: dict[str, str] = {}  # By zone.
        self.places: dict[str, tuple[float, float]] = {}  # Degrees north and east, by zone.
        self.interpolated: list[str] = []  # Default tables whose gaps were filled so.
        # For each kind of key, such as "zone": the spelling of the defining table, by folded name.
        self.names: dict[str, dict[str, str]] = {}
        self.tables: dict[str, Table] = {}  # Those in use.
        self._glanced: dict[str, Table] = {}
        self._owners: dict[tuple[str, int], set[Key]] = {}

    def define(self, kind: str, names: Iterable[str]) -> None:
        known = self.names.setdefault(kind, {})
        for name in names:
            known.setdefault(fold(name), name)

    def spelling(self, kind: str, name: str) -> str | None:
        return self.names[kind].get(fold(name))

    def table(self, name: str, required: bool = False) -> Table:
        if name not in self.tables:
            self.tables[name] = Table(LAYOUTS[name], self.folder.sheet(name, required), self.findings, self.names)
        return self.tables[name]

    def glance(self, name: str) -> Table:
        """A table that the run may not use, so its faults are not reported."""
        if name not in self.tables and name not in self._glanced:
            sheet = self.folder.glance(self.folder.path(name))
            self._glanced[name] = Table(LAYOUTS[name], sheet, Findings(), self.names)
        return self.tables[name] if name in self.tables else self._glanced[name]

    def has_rows(self, name: str, *owner: str) -> bool:
        """Whether a table has rows whose first keys are these."""
        if (name, len(owner)) not in self._owners:
            self._owners[name, len(owner)] = {key[: len(owner)] for key in self.glance(name)}
        return tuple(map(fold, owner)) in self._owners[name, len(owner)]

    @property
    def demand_table(self) -> str:
        return "pDemandForecast" if self.settings["fUseSimplifiedDemand"] else "pDemandData"

    @functools.cached_property
    def zones_with_demand(self) -> dict[str, str]:
        """By folded name. A region that zcmap cuts down still has the others here."""
        table = self.table(self.demand_table)
        return {key[0]: table.peek(key).labels[0] for key in table}
