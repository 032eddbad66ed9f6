"""What makes a dataset unsolvable: bad numbers, broken references, and fields that contradict each other."""

import math
from collections.abc import Collection, Hashable, Iterable
from itertools import pairwise

from gridwright._checks.fields import FieldWalk
from gridwright._checks.findings import Findings
from gridwright.dataset import Dataset, Plant, PlantKind, PlantStatus

_NAMED_LISTS = ("countries", "zones", "fuels", "plants", "profiles", "external_zones")


def find_errors(dataset: Dataset, findings: Findings) -> None:
    FieldWalk(dataset, findings).check(dataset)
    references = _References(dataset, findings)
    references.check_time()
    references.check_areas()
    references.check_network()
    for index, plant in enumerate(dataset.plants):
        references.check_plant(plant, f"plants[{index}]")


class _References:
    def __init__(self, dataset: Dataset, findings: Findings) -> None:
        self.dataset = dataset
        self.findings = findings
        self.names: dict[str, Collection[str]] = {"timeline.seasons": set(dataset.timeline.seasons)}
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
            self.findings.error("unknown_name", f"{name!r} is not among the dataset's {kind}", field=path)

    def require(self, holds: object, message: str, path: str, code: str = "contradiction") -> None:
        if not holds:
            self.findings.error(code, message, field=path)

    def check_time(self) -> None:
        years, timeline = self.dataset.years, self.dataset.timeline
        self.require(years, "needs at least one year", "years", "missing_value")
        self.require(all(a < b for a, b in pairwise(years)), "must ascend, with none given twice", "years")
        self.require(all(0 < year < 10_000 for year in years), "must lie between 1 and 9999", "years")
        for part in ("seasons", "hours", "days"):
            self.require(getattr(timeline, part), "needs at least one", f"timeline.{part}", "missing_value")
        self.unique(timeline.seasons, "timeline.seasons[{}]")
        self.unique(timeline.hours, "timeline.hours[{}]")
        self.unique(((day.season, day.name) for day in timeline.days), "timeline.days[{}]")
        for index, day in enumerate(timeline.days):
            self.known(day.season, "timeline.seasons", f"timeline.days[{index}].season")
        weighted = {day.season for day in timeline.days if any(day.weight_hours)}
        for index, season in enumerate(timeline.seasons):
            self.require(season in weighted, f"{season!r} has no day with any weight", f"timeline.seasons[{index}]")

    def check_areas(self) -> None:
        self.require(self.dataset.zones, "needs at least one zone", "zones", "missing_value")
        occupied = {zone.country for zone in self.dataset.zones}
        for index, country in enumerate(self.dataset.countries):
            path = f"countries[{index}]"
            self.require(country.name in occupied, f"no zone belongs to {country.name!r}", path)
            for part in ("fuel_prices", "fuel_limits"):
                self.unique((item.fuel for item in getattr(country, part)), f"{path}.{part}[{{}}].fuel")
                for position, item in enumerate(getattr(country, part)):
                    self.known(item.fuel, "fuels", f"{path}.{part}[{position}].fuel")
        for index, zone in enumerate(self.dataset.zones):
            path = f"zones[{index}]"
            self.known(zone.country, "countries", f"{path}.country")
            self.require(not (zone.demand_mw and zone.forecast), "give demand_mw or a forecast, not both", path)
            limits = zone.generation_limits
            self.unique(((limit.technology, limit.fuel) for limit in limits), f"{path}.generation_limits[{{}}]")
            for position, limit in enumerate(limits):
                self.known(limit.fuel, "fuels", f"{path}.generation_limits[{position}].fuel")

    def check_network(self) -> None:
        dataset = self.dataset
        directions = [(corridor.from_zone, corridor.to_zone) for corridor in dataset.corridors]
        self.unique(directions, "corridors[{}]")
        for index, corridor in enumerate(dataset.corridors):
            path = f"corridors[{index}]"
            self.known(corridor.from_zone, "zones", f"{path}.from_zone")
            self.known(corridor.to_zone, "zones", f"{path}.to_zone")
            self.require(corridor.from_zone != corridor.to_zone, "leads from a zone to itself", path)
            self.unique((contract.season for contract in corridor.contracts), f"{path}.contracts[{{}}].season")
            for position, contract in enumerate(corridor.contracts):
                self.known(contract.season, "timeline.seasons", f"{path}.contracts[{position}].season")
        self.unique((tuple(sorted((p.from_zone, p.to_zone))) for p in dataset.line_projects), "line_projects[{}]")
        existing = set(directions)
        for index, project in enumerate(dataset.line_projects):
            for a, b in ((project.from_zone, project.to_zone), (project.to_zone, project.from_zone)):
                message = f"needs a corridor from {a!r} to {b!r}, even one with no limit_mw"
                self.require((a, b) in existing, message, f"line_projects[{index}]", "unknown_name")
        self.unique(((link.zone, link.external_zone) for link in dataset.external_links), "external_links[{}]")
        for index, link in enumerate(dataset.external_links):
            self.known(link.zone, "zones", f"external_links[{index}].zone")
            self.known(link.external_zone, "external_zones", f"external_links[{index}].external_zone")

    def check_plant(self, plant: Plant, path: str) -> None:
        self.known(plant.zone, "zones", f"{path}.zone")
        self.require(plant.fuels, "needs at least one fuel, even a free one", f"{path}.fuels", "missing_value")
        self.unique((use.fuel for use in plant.fuels), f"{path}.fuels[{{}}].fuel")
        for index, use in enumerate(plant.fuels):
            self.known(use.fuel, "fuels", f"{path}.fuels[{index}].fuel")
        if plant.kind is PlantKind.DISPATCHABLE:
            self.require(not plant.profile, "a dispatchable plant follows no profile: set its kind", f"{path}.profile")
        else:
            self.known(plant.profile, "profiles", f"{path}.profile")
        if plant.status is not PlantStatus.EXISTING:
            self.require(plant.retirement_year is None, "only existing plants retire", f"{path}.retirement_year")
        if plant.status is not PlantStatus.CANDIDATE:
            message = "only candidates have a build limit"
            self.require(plant.build_limit_mw_per_year is None, message, f"{path}.build_limit_mw_per_year")
        if plant.commitment:
            message = "commitment needs a chronological timeline"
            self.require(self.dataset.timeline.chronological, message, f"{path}.commitment")
        if plant.csp:
            self.require(not plant.storage, "a plant has storage or csp, not both", f"{path}.csp")
            self.known(plant.csp.profile, "profiles", f"{path}.csp.profile")
        if plant.storage:
            coupling = plant.storage.pv_coupling
            if coupling and (coupling.plant or coupling.profile):
                self.known(coupling.plant, "plants", f"{path}.storage.pv_coupling.plant")
                self.known(coupling.profile, "profiles", f"{path}.storage.pv_coupling.profile")
            fault = storage_fault(plant)
            self.require(not fault, fault, f"{path}.storage.capacity_mwh")


def storage_fault(plant: Plant) -> str:
    """Why the power and the energy of a storage plant cannot go together, or an empty string."""
    if plant.storage is None:
        return ""
    hours, energy_mwh = plant.storage.duration_hours, plant.storage.capacity_mwh
    if hours is not None and 0 < hours < 1:
        return f"a store holds at least 1 hour of its power, and {plant.name} has a duration of {hours:g}"
    if plant.status is not PlantStatus.EXISTING or plant.capacity_mw <= 0 or energy_mwh < 0:
        return ""
    if energy_mwh < plant.capacity_mw:
        return f"{plant.name} has {energy_mwh:g} MWh, which is less than 1 hour of its {plant.capacity_mw:g} MW"
    if hours and not math.isclose(energy_mwh, hours * plant.capacity_mw, rel_tol=1e-9):
        return f"{plant.name} has {energy_mwh:g} MWh, which is not {hours:g} hours of {plant.capacity_mw:g} MW"
    return ""
