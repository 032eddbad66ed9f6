"""Turns filled drafts into typed plants, keeping only what the settings switch on."""

import math

from gridwright._checks.errors import storage_fault
from gridwright._study.drafts import Draft
from gridwright._study.filling import availability_multiplier, capex_multiplier, fill_gaps
from gridwright._study.hourly import HourlyTable
from gridwright._study.labels import Speller, fold
from gridwright._study.source import Source
from gridwright.dataset import (
    Commitment,
    Csp,
    FuelUse,
    Plant,
    PlantKind,
    PlantStatus,
    Profile,
    PvCoupling,
    Ramp,
    Reservoir,
    Storage,
    StorageCycle,
)

_USD_PER_MILLION = 1e6
_KWH_PER_MWH = 1000
_CYCLES = (None, StorageCycle.DAY, StorageCycle.YEAR)


def read_plants(source: Source, drafts: list[Draft]) -> tuple[tuple[Plant, ...], tuple[Profile, ...]]:
    reader = PlantReader(source, drafts)
    plants = tuple(reader.plant(draft) for draft in reader.drafts.values())
    source.define("fuel in use", (plant.fuels[0].fuel for plant in plants))
    return plants, tuple(reader.profiles.values())


class PlantReader:
    def __init__(self, source: Source, drafts: list[Draft]) -> None:
        self.source = source
        self.settings = source.settings
        self.drafts = {fold(draft.name): draft for draft in drafts}
        self.variable = self._technologies_with("HourlyVariation")
        self.renewable = self._technologies_with("RETechnology")
        self.profiles: dict[str, Profile] = {}
        self._zone_profiles = HourlyTable(source, "pVREProfile")
        self._zone_values: dict[tuple[str, str], tuple[float, ...]] = {}
        fill_gaps(source, list(self.drafts.values()), self.variable)

    def _technologies_with(self, flag: str) -> set[str]:
        table = self.source.table("pTechFuel")
        if len(table) and fold(flag) not in table.columns:
            self.source.findings.error(
                "missing_column", f"has no column {flag}", file=table.file, row=table.header_line
            )
        used = {fold(draft.technology) for draft in self.drafts.values()}
        return {key[0] for key in table if key[0] in used for row in table.peek_all(key) if row.number(flag, "switch")}

    def plant(self, draft: Draft) -> Plant:
        settings, number = self.settings, draft.number
        existing, variable = draft.status is PlantStatus.EXISTING, fold(draft.technology) in self.variable
        kind = PlantKind.RUN_OF_RIVER if draft.is_a("ROR") else PlantKind.VARIABLE
        capacity_mw = number("Capacity")
        storage = self._storage(draft, capacity_mw) if draft.stores else None
        csp, csp_om_usd_per_mwh = self._csp(draft) if draft.is_a("CSPPlant") else (None, 0.0)
        if draft.has_second_fuel or draft.own_value("HeatRate2"):
            self.source.findings.warn("second_fuel", draft.name)
        plant = Plant(
            name=draft.name,
            zone=draft.zone,
            technology=draft.technology,
            fuels=(FuelUse(fuel=draft.fuel, heat_rate_mmbtu_per_mwh=number("HeatRate")),),
            status=draft.status,
            capacity_mw=capacity_mw,
            start_year=int(number("StYr", "year")) or None,
            retirement_year=(int(number("RetrYr", "year")) or None) if existing else None,
            life_years=number("Life"),
            build_limit_mw_per_year=number("BuildLimitperYear") if draft.status is PlantStatus.CANDIDATE else None,
            unit_size_mw=self._unit_size_mw(draft, capacity_mw),
            capex_usd_per_mw=0.0 if existing else number("Capex", scale=_USD_PER_MILLION),
            capex_multiplier=() if existing else capex_multiplier(self.source, draft),
            fixed_om_usd_per_mw_year=number("FOMperMW"),
            variable_om_usd_per_mwh=number("VOM", "any") + (number("VOMMWh", "any") if storage else csp_om_usd_per_mwh),
            reserve_cost_usd_per_mwh=number("ReserveCost"),
            reserve_share=number("ResLimShare"),
            overload_share=number("OverLoadFactor", "change"),
            availability=tuple(v or 0.0 for v in draft.availability or [0.0] * len(self.source.timeline.seasons)),
            availability_multiplier=availability_multiplier(self.source, draft),
            kind=kind if variable else PlantKind.DISPATCHABLE,
            profile=self._profile(draft) if variable else "",
            renewable=fold(draft.technology) in self.renewable,
            capacity_credit=self._capacity_credit(draft, variable),
            pondage_hours=number("PondageHours") if variable and draft.is_a("ROR") else 0.0,
            reservoir=None if variable or storage or csp else self._reservoir(draft),
            min_output_share=number("MinGenShareAllHours", "share") if settings["fApplyMinGenShareAllHours"] else 0.0,
            ramp=ramp if (ramp := self._ramp(draft)) and ramp.down_share_per_hour else None,
            commitment=self._commitment(draft),
            storage=storage,
            csp=csp,
        )
        if fault := storage_fault(plant):
            draft.rows[-1].error("contradiction", f"{fault}. Check CapacityMWh and StorageDuration", "CapacityMWh")
        return plant

    def _capacity_credit(self, draft: Draft, variable: bool) -> float | None:
        if draft.row_of("FirmShare"):
            return draft.number("FirmShare")
        if variable or not draft.is_a("ROR"):
            return None
        # A river that follows no profile is dispatchable, and still has the credit of a river.
        timeline = self.source.timeline
        share = dict(zip(timeline.seasons, draft.availability or (), strict=False))
        hours = sum((share.get(day.season) or 0.0) * sum(day.weight_hours) for day in timeline.days)
        return hours / (sum(timeline.weight_hours) or 1)

    def _reservoir(self, draft: Draft) -> Reservoir | None:
        volume_mwh, usual = draft.number("ReservoirMWh"), draft.number("MinRelease", "min_release_share")
        row = self.source.table("pMinRelease").get(draft.name)
        by_season = [
            row.number(season, "min_release_share") if row else None for season in self.source.timeline.seasons
        ]
        release = tuple(usual if share is None else share for share in by_season)
        if not (volume_mwh or any(release)):
            return None
        return Reservoir(volume_mwh=volume_mwh, min_release_share=release if any(release) else ())

    def _cycle(self, draft: Draft) -> StorageCycle | None:
        if self.source.timeline.chronological:
            return None
        row = draft.row_of("StorageCycle")
        cycle = _CYCLES[int(draft.number("StorageCycle", "cycle") if row else self.settings["sStorageCycle"])]
        if cycle is StorageCycle.YEAR and not len(self.source.table("pDayOrder")):
            message = f"{draft.name} carries energy through the year, which needs the order of days in pDayOrder.csv"
            if row:
                row.error("missing_value", message, "StorageCycle")
            else:
                self.settings.error("sStorageCycle", "missing_value", message)
        return cycle

    def _full_credit_hours(self, draft: Draft) -> float | None:
        hours = (
            draft.number("FullCreditHours") if draft.row_of("FullCreditHours") else self.settings["sFullCreditHours"]
        )
        return hours or None

    def _unit_size_mw(self, draft: Draft, capacity_mw: float) -> float | None:
        if not draft.number("DescreteCap", "switch"):
            return None
        size_mw = draft.number("UnitSize")
        if size_mw == 0 and capacity_mw > 0:
            message = f"{draft.name} comes in whole units of size 0. Give a UnitSize, or set DescreteCap to 0"
            draft.rows[-1].error("impossible_value", message, "UnitSize")
        return size_mw or None

    def _ramp(self, draft: Draft) -> Ramp | None:
        if not self.settings["fApplyRampConstraint"]:
            return None
        return Ramp(up_share_per_hour=draft.number("RampUpRate"), down_share_per_hour=draft.number("RampDnRate"))

    def _commitment(self, draft: Draft) -> Commitment | None:
        settings = self.settings
        if not (settings["fDispatchMode"] and settings["fApplyMinGenCommitment"]):
            return None
        timed, costed = settings["fApplyMUDT"], settings["fApplyStartupCost"]
        share = draft.number("MinGenCommitment", "share")

        def hours(attribute: str) -> int:
            return math.ceil(draft.number(attribute, "hours")) if timed else 0

        if not share:
            return None
        return Commitment(
            min_output_share=share,
            min_up_hours=hours("minUT"),
            min_down_hours=hours("minDT"),
            start_cost_usd=draft.number("StUpCost") if costed else 0.0,
            initially_on=bool(draft.number("InitialOn", "switch")),
            hours_on=hours("HoursOn"),
            hours_off=hours("HoursOff"),
        )

    def _storage(self, draft: Draft, capacity_mw: float) -> Storage:
        duration_hours = draft.number("StorageDuration")
        new = draft.status is not PlantStatus.EXISTING
        couplings = (self._pv_couplings(draft) or [PvCoupling()]) if draft.is_a("STOPV") else []
        return Storage(
            capacity_mwh=draft.number("CapacityMWh") or capacity_mw * duration_hours,
            efficiency=draft.number("Efficiency", "share"),
            duration_hours=duration_hours or None,
            capex_usd_per_mwh=draft.number("CapexMWh", scale=_KWH_PER_MWH) if new else 0.0,
            fixed_om_usd_per_mwh_year=draft.number("FixedOMMWh"),
            initial_charge_share=self.settings["InitialSOCforBattery"] if self.settings["fDispatchMode"] else 0.0,
            charge_ramp=self._ramp(draft),
            pv_coupling=couplings[0] if couplings else None,
            more_pv_couplings=tuple(couplings[1:]),
            cycle=self._cycle(draft),
            standing_loss_share_per_hour=draft.number("StandingLoss", "standing_loss_share_per_hour"),
            full_credit_hours=self._full_credit_hours(draft),
        )

    def _pv_couplings(self, draft: Draft) -> list[PvCoupling]:
        row = draft.own_row("Linked plant")
        name = row.text("Linked plant") if row else ""
        if self.source.sapp:
            linked = [other for other in self.drafts.values() if other.is_a("PVwSTO")]
            self.source.findings.warn("shared_pv", draft.name)
        elif fold(name) in self.drafts:
            linked = [self.drafts[fold(name)]]
        else:
            linked = []
            if row and (hint := Speller(other.name for other in self.drafts.values()).hint(name)):
                self.source.findings.warn("near_miss", f"{name} in {row.table.file}{hint}")
        return [PvCoupling(plant=each.name, profile=self._zone_profile(each.zone, "PVwSTO")) for each in linked]

    def _csp(self, draft: Draft) -> tuple[Csp | None, float]:
        """The field and store, and their variable cost."""
        if not self.settings["fEnableCSP"]:
            self.source.findings.warn("csp_off", draft.name)
            return None, 0.0

        self.source.define("part", ("Storage", "Thermal Field"))

        def number(part: str, column: str, field: str = "", scale: float = 1) -> float:
            row = self.source.table("pCSPData").get(draft.name, part)
            if row is None:
                return 0.0
            return row.number(f"{column}MWh" if row.text(f"{column}MWh") else column, field, scale) or 0.0

        csp = Csp(
            profile=self._zone_profile(draft.zone, draft.technology),
            field_capacity_mw=number("Thermal Field", "Capacity"),
            field_efficiency=number("Thermal Field", "Efficiency", "share"),
            field_capex_usd_per_mw=number("Thermal Field", "Capex", scale=_USD_PER_MILLION),
            field_fixed_om_usd_per_mw_year=number("Thermal Field", "FixedOM"),
            store_capacity_mwh=number("Storage", "Capacity"),
            store_efficiency=number("Storage", "Efficiency", "share"),
            store_capex_usd_per_mwh=number("Storage", "Capex", scale=_KWH_PER_MWH),
            store_fixed_om_usd_per_mwh_year=number("Storage", "FixedOM"),
        )
        return csp, number("Thermal Field", "VOM", "any") + number("Storage", "VOM", "any")

    def _profile(self, draft: Draft) -> str:
        if draft.profile is None:
            return self._zone_profile(draft.zone, draft.technology)
        return self._named_profile(f"plant {draft.name}", self.profile_values(draft))

    def profile_values(self, draft: Draft) -> tuple[float, ...]:
        """The plant's own profile, with its zone's wherever that is 0."""
        if draft.profile is None:
            return self._zone_profile_values(draft.zone, draft.technology)
        values = draft.profile
        if not all(values):
            zonal = self._zone_profile_values(draft.zone, draft.technology)
            values = tuple(own or other for own, other in zip(values, zonal, strict=True))
            if values != draft.profile:
                draft.record("profile", values, f"{self._zone_profiles.table.file}, where its own is 0")
        return values

    def _zone_profile(self, zone: str, technology: str) -> str:
        return self._named_profile(f"zone {zone}, {technology}", self._zone_profile_values(zone, technology))

    def _zone_profile_values(self, zone: str, technology: str) -> tuple[float, ...]:
        if (zone, technology) not in self._zone_values:
            values = self._zone_profiles.values(zone, technology)
            self._zone_values[zone, technology] = values or (0.0,) * self.source.timeline.slice_count
        return self._zone_values[zone, technology]

    def _named_profile(self, name: str, values: tuple[float, ...]) -> str:
        if name not in self.profiles:
            self.profiles[name] = Profile(name=name, values=values)
        return name
