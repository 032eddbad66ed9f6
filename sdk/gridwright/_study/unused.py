"""Values that are given and have no effect, and blanks that count as a costly 0."""

from gridwright._study.drafts import Draft
from gridwright._study.labels import fold
from gridwright._study.layout import ENERGY_ATTRIBUTES
from gridwright._study.settings import EXPANSION
from gridwright._study.source import Source
from gridwright.dataset import Dataset, Plant, PlantKind, PlantStatus

_COMMITMENT = ("fDispatchMode", "fApplyMinGenCommitment")
_PLANNING = "fApplyPlanningReserveConstraint"
_SPINNING = ("fApplyCountrySpinReserveConstraint", "fApplySystemSpinReserveConstraint")

# Each needs all of its switches.
_SWITCHED_COLUMNS = {
    "MinGenShareAllHours": ("fApplyMinGenShareAllHours",),
    "RampUpRate": ("fApplyRampConstraint",),
    "RampDnRate": ("fApplyRampConstraint",),
    "MinGenCommitment": _COMMITMENT,
    "InitialOn": _COMMITMENT,
    "StUpCost": (*_COMMITMENT, "fApplyStartupCost"),
    **dict.fromkeys(("minUT", "minDT", "HoursOn", "HoursOff"), (*_COMMITMENT, "fApplyMUDT")),
}
_SWITCHED_TABLES = {
    "pCarbonPrice": ("fEnableCarbonPrice",),
    "pEnergyEfficiencyFactor": ("fEnableEnergyEfficiency",),
    "pPlanningReserveMargin": (_PLANNING,),
    "pSpinningReserveReqCountry": _SPINNING[:1],
    "pSpinningReserveReqSystem": _SPINNING[1:],
    "pEmissionsCountry": ("fApplyCountryCo2Constraint",),
    "pEmissionsTotal": ("fApplySystemCo2Constraint",),
    "pMaxFuellimit": ("fApplyFuelConstraint",),
    "pMaxGenerationByFuel": ("fApplyGenerationPhaseout",),
    "pTransferLimit": ("fEnableInternalExchange",),
    "pNewTransmission": ("fEnableInternalExchange", "fAllowTransferExpansion"),
    "pContractedTradeEnergy": ("fEnableInternalExchange", "fApplyContractedTrade"),
    "pContractedTradeFlag": ("fEnableInternalExchange", "fApplyContractedTrade"),
    **dict.fromkeys(("pExtTransferLimit", "pTradePrice", "pMaxAnnualExternalTradeShare"), ("fEnableExternalExchange",)),
    "pCountryBuildLimitY": ("fApplyCapacityExpansionLimit",),
}
# Each needs any one of its companions.
_SETTING_COMPANIONS = {
    "sReserveMarginPct": (_PLANNING,),
    "sPeakLoadProximityThreshold": (_PLANNING,),
    "fCountIntercoForReserves": (_PLANNING,),
    "sVREForecastErrorPct": _SPINNING,
    "sMaxCapitalInvestment": ("fApplyCapitalConstraint",),
    "sContractedTradeFirstYear": ("fApplyContractedTrade",),
    "sRenewableTargetYear": ("sMinRenewableSharePct",),
    "sMaxHourlyImportExternalShare": ("fEnableExternalExchange",),
    "sMaxHourlyExportExternalShare": ("fEnableExternalExchange",),
    "InitialSOCforBattery": ("fDispatchMode",),
    "fRemoveInternalTransferLimit": ("fEnableInternalExchange",),
    "fAllowTransferExpansion": ("fEnableInternalExchange",),
}
_NEVER_RETIRES_EARLY = 99  # As a Life.


def report_unused(source: Source, drafts: list[Draft], dataset: Dataset) -> None:
    _check_settings(source, dataset)
    _check_switched_tables(source)
    _check_idle_switches(source, dataset)
    burnt = {plant.technology for plant in dataset.plants if plant.fuels[0].heat_rate_mmbtu_per_mwh}
    for draft, plant in zip(drafts, dataset.plants, strict=True):
        if not draft.row_of("Capacity"):
            source.findings.warn("blank_is_zero", f"Capacity of {draft.name}")
        if plant.capacity_mw:
            _check_switched_columns(draft)
            _check_companions(draft, plant, dataset)
            _check_kind(draft, plant)
            _check_life(draft, plant)
            _check_blanks(draft, plant, burnt)


def _unset(source: Source, switches: tuple[str, ...]) -> list[str]:
    """Those that are blank or absent. None if one is written as 0, which is a choice."""
    off = [name for name in switches if not source.settings.glance(name)]
    return [] if any(map(source.settings.is_stated, off)) else off


def _check_settings(source: Source, dataset: Dataset) -> None:
    settings, warn = source.settings, source.findings.warn
    builds = dataset.line_projects or any(plant.status is not PlantStatus.EXISTING for plant in dataset.plants)
    if builds and not settings.has_row(EXPANSION):
        warn("expansion_assumed", source.folder.sheet("pSettings").file)
    for name, matters in ((EXPANSION, builds), ("WACC", builds), ("DR", len(dataset.years) > 1)):
        if matters and settings.has_row(name) and not settings.is_stated(name):
            warn("blank_is_zero", name)
    if dataset.policy.capital_budget_usd == 0 and not settings.is_stated("sMaxCapitalInvestment"):
        warn("blank_is_zero", "sMaxCapitalInvestment, so nothing can be built")
    for name, companions in _SETTING_COMPANIONS.items():
        if settings.glance(name) and not any(map(settings.is_stated, companions)):
            warn("needs_companion", f"{name} ({' or '.join(companions)})")
    if settings["sMinRenewableSharePct"] and not dataset.policy.min_renewable_share:
        warn("no_effect", "sMinRenewableSharePct, as sRenewableTargetYear is after the last model year")


def _check_switched_tables(source: Source) -> None:
    for name, switches in _SWITCHED_TABLES.items():
        if (unset := _unset(source, switches)) and (source.sapp or name != "pCountryBuildLimitY"):
            table = source.glance(name)
            kinds = [(at, kind) for at, kind in enumerate(table.layout.keys) if kind in ("zone", "country")]
            rows = [table.peek(key) for key in table if all(key[at] in source.names[kind] for at, kind in kinds)]
            if any(row.glance(column) for row in rows for column in table.columns):
                source.findings.warn("switch_not_set", f"{table.file} ({', '.join(unset)})")


def _check_idle_switches(source: Source, dataset: Dataset) -> None:
    plants, countries, reserves = dataset.plants, dataset.countries, dataset.reserves
    committed = [plant.commitment for plant in plants if plant.commitment]
    applies = {
        "fEnableCarbonPrice": any(dataset.policy.carbon_price_usd_per_t),
        "fEnableEnergyEfficiency": any(factor != 1 for zone in dataset.zones for factor in zone.efficiency_factor),
        _PLANNING: reserves.system_planning_margin or any(country.planning_margin for country in countries),
        _SPINNING[0]: reserves.forecast_error_share or any(any(each.spinning_reserve_mw) for each in countries),
        _SPINNING[1]: reserves.forecast_error_share or any(reserves.system_spinning_reserve_mw),
        "fApplyCountryCo2Constraint": any(country.co2_cap_t for country in countries),
        "fApplySystemCo2Constraint": dataset.policy.co2_cap_t,
        "fApplyFuelConstraint": any(country.fuel_limits for country in countries),
        "fApplyGenerationPhaseout": source.sapp or any(zone.generation_limits for zone in dataset.zones),
        "fEnableInternalExchange": dataset.corridors or len(dataset.zones) == 1,
        "fEnableExternalExchange": dataset.external_links,
        "fApplyContractedTrade": any(corridor.contracts for corridor in dataset.corridors),
        "fApplyMinGenShareAllHours": any(plant.min_output_share for plant in plants),
        "fApplyRampConstraint": any(plant.ramp or plant.storage for plant in plants),
        "fApplyMinGenCommitment": committed,
        "fApplyMUDT": any(each.min_up_hours or each.min_down_hours for each in committed),
        "fApplyStartupCost": any(each.start_cost_usd for each in committed),
    }
    for switch, has_effect in applies.items():
        if source.settings.is_in_use(switch) and source.settings[switch] and not has_effect:
            source.findings.warn("nothing_to_apply", switch)


def _check_switched_columns(draft: Draft) -> None:
    source = draft.source
    found: dict[tuple[str, str], list[str]] = {}
    for column, switches in _SWITCHED_COLUMNS.items():
        value = draft.own_value(column)
        off = [name for name in switches if not source.settings.glance(name)]
        if off and value and not (column.startswith("Ramp") and value >= 1):
            unset = _unset(source, switches)
            chosen = [name for name in off if source.settings.is_stated(name)]
            key = ("switch_not_set", ", ".join(unset)) if unset else ("switched_off", f"{chosen[0]}=0")
            found.setdefault(key, []).append(column)
    for (code, cause), columns in found.items():
        source.findings.warn(code, f"{', '.join(columns)} of {draft.name} ({cause})")


def _check_companions(draft: Draft, plant: Plant, dataset: Dataset) -> None:
    settings = draft.source.settings

    def warn(columns: str, companion: str) -> None:
        draft.source.findings.warn("needs_companion", f"{columns} of {draft.name} ({companion})")

    if plant.commitment is None:
        dropped = [
            column
            for column, switches in _SWITCHED_COLUMNS.items()
            if switches[:2] == _COMMITMENT and all(map(settings.glance, switches)) and draft.glance(column)
        ]
        if dropped:
            warn(", ".join(dropped), "MinGenCommitment above 0")
    if settings["fApplyRampConstraint"] and plant.ramp is None and 0 < draft.glance("RampUpRate") < 1:
        warn("RampUpRate", "RampDnRate above 0")
    is_new = plant.status is PlantStatus.CANDIDATE
    if is_new and draft.own_value("UnitSize") and not draft.row_of("DescreteCap"):
        warn("UnitSize", "DescreteCap")
    if draft.own_value("ReserveCost") and not draft.row_of("ResLimShare") and any(map(settings.glance, _SPINNING)):
        warn("ReserveCost", "ResLimShare")
    if plant.kind is PlantKind.DISPATCHABLE and not plant.csp and not draft.is_a("CSPPlant"):
        for table in () if draft.is_a("ReservoirHydro") else _profile_tables(draft):
            warn(f"the rows in {table}", f"HourlyVariation for {draft.technology}")
        if draft.profile is not None:
            warn("the profile made from the availability", f"HourlyVariation for {draft.technology}")
    if plant.storage and dataset.timeline.chronological and draft.own_row("StorageCycle"):
        warn("StorageCycle", "representative days, with fDispatchMode=0")


def _profile_tables(draft: Draft) -> list[str]:
    owners = {"pVREgenProfile": (draft.name,), "pVREProfile": (draft.zone, draft.technology)}
    return [table for table, owner in owners.items() if draft.source.has_rows(table, *owner)]


def _check_kind(draft: Draft, plant: Plant) -> None:
    source, is_dispatchable = draft.source, plant.kind is PlantKind.DISPATCHABLE and not (plant.storage or plant.csp)
    idle = [] if plant.storage else [column for column in ENERGY_ATTRIBUTES if column != "Linked plant"]
    idle += [] if draft.is_a("STOPV") else ["Linked plant"]
    idle += [] if plant.kind is PlantKind.RUN_OF_RIVER else ["PondageHours"]
    idle += [] if is_dispatchable else ["ReservoirMWh", "MinRelease"]
    if plant.status is PlantStatus.EXISTING and (plant.start_year or 0) > source.years[0]:
        # What is yet to come may well be meant to be paid for. An older plant's cost is plainly sunk.
        idle += [] if (plant.start_year or 0) > source.years[-1] else ["Capex"]
    if plant.status is PlantStatus.COMMITTED and draft.own_value("BuildLimitperYear") < plant.capacity_mw:
        idle.append("BuildLimitperYear")
    given = [column for column in idle if (row := draft.own_row(column)) and row.glance(column) != 0]
    given += ["pMinRelease"] if not is_dispatchable and source.has_rows("pMinRelease", draft.name) else []
    # A reservoir is meant to be dispatched, so its profile is spare and lacks no companion.
    given += _profile_tables(draft) if is_dispatchable and draft.is_a("ReservoirHydro") else []
    given += ["pCSPData"] if not draft.is_a("CSPPlant") and source.has_rows("pCSPData", draft.name) else []
    if given:
        source.findings.warn(
            "not_for_this_plant", f"{', '.join(given)} of {draft.name} ({plant.status} {draft.technology})"
        )


def _check_life(draft: Draft, plant: Plant) -> None:
    last_year, warn = draft.source.years[-1], draft.source.findings.warn
    if plant.status is not PlantStatus.EXISTING:
        if 0 < draft.own_value("RetrYr") < last_year:
            warn("never_retires", f"{draft.name} ({draft.own_value('RetrYr'):g})")
    elif plant.start_year and plant.retirement_year is None:
        life = draft.own_value("Life")
        if life not in (0, _NEVER_RETIRES_EARLY) and plant.start_year + life < last_year:
            warn("outlives_life", f"{draft.name} ({plant.start_year + life:g})")


def _check_blanks(draft: Draft, plant: Plant, burning_technologies: set[str]) -> None:
    source = draft.source
    blanks = []
    if draft.availability and any(draft.availability) and None in draft.availability:
        blanks.append(f"the availability in {source.timeline.seasons[draft.availability.index(None)]}")
    if plant.storage:
        is_new = plant.status is not PlantStatus.EXISTING
        if is_new and not draft.row_of("CapexMWh") and not (plant.storage.duration_hours and plant.capex_usd_per_mw):
            blanks.append("CapexMWh")
        # The storage tables' defaults give energy attributes only.
        default = draft.default_row("pStorageDataInput")
        for column in ("FOMperMW", "VOM", "ResLimShare", *(("Capex", "Life") if is_new else ())):
            if default and default.glance(column) and not draft.row_of(column):
                source.findings.warn("storage_default_unread", f"{column} of {draft.name}")
    if plant.csp and plant.csp.store_capacity_mwh and not plant.csp.store_efficiency:
        blanks.append("the store's Efficiency in pCSPData")
    if blanks:
        source.findings.warn("blank_is_zero", f"{', '.join(blanks)} of {draft.name}")
    if not draft.row_of("HeatRate") and plant.kind is PlantKind.DISPATCHABLE and not plant.storage:
        prices = source.table("pFuelPrice").peek_all((fold(source.country_of[draft.zone]), fold(draft.fuel)))
        carbon = source.table("pFuelCarbonContent").peek_all((fold(draft.fuel),))
        costs = any(row.glance(column) for row in prices + carbon for column in row.table.columns)
        if costs or (draft.technology in burning_technologies and not plant.renewable):
            source.findings.warn("no_heat_rate", draft.name)
