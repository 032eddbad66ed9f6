"""What makes a dataset unsolvable: bad numbers, broken references, and fields that contradict each other."""

import math
from collections import Counter
from itertools import pairwise

from gridwright._checks.demand import Demand
from gridwright._checks.fields import FieldWalk
from gridwright._checks.findings import Findings
from gridwright._checks.references import References
from gridwright._checks.rules import find_rule_errors
from gridwright._checks.sizes import amount
from gridwright.dataset import Dataset, Plant, PlantKind, PlantStatus, Storage, StorageCycle


def find_errors(dataset: Dataset, findings: Findings) -> None:
    FieldWalk(dataset, findings).check(dataset)
    parts = _Parts(dataset, findings)
    parts.check_time()
    parts.check_areas()
    parts.check_network()
    for index, plant in enumerate(dataset.plants):
        parts.check_plant(plant, f"plants[{index}]")
    find_rule_errors(parts)
    if not findings.errors:  # These compute with the arrays.
        parts.check_day_order()
        parts.check_unit_sizes()


class _Parts(References):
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
        for index, day_index in enumerate(timeline.day_order):
            if not 0 <= day_index < len(timeline.days):
                message = f"is {day_index}, and the days are numbered from 0 to {len(timeline.days) - 1}"
                self.findings.error("unknown_name", message, field=f"timeline.day_order[{index}]")
                break
        message = "the days of a chronology already follow one another"
        self.require(not (timeline.day_order and timeline.chronological), message, "timeline.day_order")

    def check_day_order(self) -> None:
        """A store that runs through the calendar would make energy where that disagrees with the weights."""
        if not any(plant.storage and plant.storage.cycle is StorageCycle.YEAR for plant in self.dataset.plants):
            return
        timeline = self.dataset.timeline
        counts, day_hours = Counter(timeline.day_order), sum(timeline.step_hours) or len(timeline.hours)
        for index, day in enumerate(timeline.days):
            days = sum(day.weight_hours) / day_hours
            is_close = abs(counts[index] - days) < max(1, 0.02 * days) and bool(counts[index]) == bool(days)
            message = f"has {day.season} {day.name} {counts[index]} times, and its weights stand for {days:.4g} days"
            self.require(is_close, message, "timeline.day_order")

    def check_unit_sizes(self) -> None:
        """Within a solver's tolerance, so large a unit would be off and serve all demand at once."""
        units = [
            (index, plant, plant.commitment) for index, plant in enumerate(self.dataset.plants) if plant.commitment
        ]
        peak_mw = Demand(self.dataset).peak_mw() if units else 0
        for index, plant, unit in units:
            least_mw = plant.capacity_mw * unit.min_output_share
            if plant.status is not PlantStatus.CANDIDATE and least_mw > 1000 * peak_mw > 0:
                message = (
                    f"{plant.name} gives at least {amount(least_mw, 'MW')} when on, and demand peaks at "
                    f"{amount(peak_mw, 'MW')}. Give its real Capacity, or no MinGenCommitment"
                )
                self.findings.error("contradiction", message, field=f"plants[{index}].capacity_mw")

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
            if (zone.latitude is None) != (zone.longitude is None):
                missing = "latitude" if zone.latitude is None else "longitude"
                self.findings.error("missing_value", "a place needs latitude and longitude", field=f"{path}.{missing}")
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
            self._check_storage(plant, plant.storage, f"{path}.storage")
        is_plain = not (plant.storage or plant.csp)
        if plant.pondage_hours:
            message = "only a run-of-river plant with no other store has pondage"
            self.require(plant.kind is PlantKind.RUN_OF_RIVER and is_plain, message, f"{path}.pondage_hours")
        if plant.reservoir:
            message = "only a dispatchable plant with no other store has a reservoir"
            self.require(plant.kind is PlantKind.DISPATCHABLE and is_plain, message, f"{path}.reservoir")

    def _check_storage(self, plant: Plant, storage: Storage, path: str) -> None:
        fault = storage_fault(plant)
        self.require(not fault, fault, f"{path}.capacity_mwh")
        self._check_couplings(storage, path)
        if storage.build_limit_mwh_per_year is not None:
            message = "only new plants have a build limit"
            self.require(plant.status is not PlantStatus.EXISTING, message, f"{path}.build_limit_mwh_per_year")
        if storage.committed_mwh is not None:
            message = "only committed plants have an energy capacity that must be built"
            self.require(plant.status is PlantStatus.COMMITTED, message, f"{path}.committed_mwh")
            is_built = plant.start_year in self.dataset.years and not self.dataset.investment.forbid_expansion
            if plant.status is PlantStatus.COMMITTED and is_built and plant.capacity_mw > 0:
                fault = _committed_fault(plant, storage, storage.committed_mwh)
                self.require(not fault, fault, f"{path}.committed_mwh")
        timeline = self.dataset.timeline
        if storage.cycle and timeline.chronological:
            message = "is for representative days: in a chronology the level always carries over"
            self.findings.error("contradiction", message, field=f"{path}.cycle")
        elif storage.cycle is StorageCycle.YEAR:
            message = f"{plant.name} carries energy through the year, which needs timeline.day_order"
            self.require(timeline.day_order, message, f"{path}.cycle", "missing_value")

    def _check_couplings(self, storage: Storage, path: str) -> None:
        first = storage.pv_coupling
        couplings = {f"{path}.pv_coupling": first} if first and (first.plant or first.profile) else {}
        if storage.more_pv_couplings:
            self.require(couplings, "adds to pv_coupling, which names no plant", f"{path}.more_pv_couplings")
        couplings |= {f"{path}.more_pv_couplings[{i}]": each for i, each in enumerate(storage.more_pv_couplings)}
        seen = set()
        for place, coupling in couplings.items():
            self.known(coupling.plant, "plants", f"{place}.plant")
            self.known(coupling.profile, "profiles", f"{place}.profile")
            self.require(
                coupling.plant not in seen, f"{coupling.plant!r} is given twice", f"{place}.plant", "duplicate"
            )
            seen.add(coupling.plant)


def storage_fault(plant: Plant) -> str:
    """Why the power and the energy of a storage plant cannot go together, or an empty string."""
    if plant.storage is None:
        return ""
    hours, energy_mwh = plant.storage.duration_hours, plant.storage.capacity_mwh
    if hours is not None and 0 < hours < 1:
        return f"a store holds at least 1 hour of its power, and {plant.name} has a duration of {hours:g}"
    if plant.status is not PlantStatus.EXISTING or plant.capacity_mw <= 0 or energy_mwh < 0:
        return ""
    return _size_fault(plant, hours, energy_mwh)


def _committed_fault(plant: Plant, storage: Storage, committed_mwh: float) -> str:
    if committed_mwh > storage.capacity_mwh:
        return f"{plant.name} must build {committed_mwh:g} MWh, and may have at most {storage.capacity_mwh:g}"
    return _size_fault(plant, storage.duration_hours, committed_mwh)


def _size_fault(plant: Plant, hours: float | None, energy_mwh: float) -> str:
    if energy_mwh < plant.capacity_mw:
        return f"{plant.name} has {energy_mwh:g} MWh, which is less than 1 hour of its {plant.capacity_mw:g} MW"
    if hours and not math.isclose(energy_mwh, hours * plant.capacity_mw, rel_tol=1e-9):
        return f"{plant.name} has {energy_mwh:g} MWh, which is not {hours:g} hours of {plant.capacity_mw:g} MW"
    return ""
