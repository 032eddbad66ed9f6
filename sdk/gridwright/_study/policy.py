"""Countries, fuels, reserves, policy and the study's economics."""

from gridwright._study.labels import fold
from gridwright._study.series import Given, column_values, interpolated, row_values, stepped, stepped_or_zero
from gridwright._study.source import Source
from gridwright.dataset import Country, Economics, Fuel, FuelLimit, FuelPrice, GenerationLimit, Plant, Policy, Reserves


def read_economics(source: Source) -> Economics:
    settings = source.settings
    return Economics(
        discount_rate=settings["DR"],
        wacc=settings["WACC"],
        unserved_energy_usd_per_mwh=settings["VoLL"],
        surplus_usd_per_mwh=settings["CostSurplus"],
        curtailment_usd_per_mwh=settings["CostCurtail"],
        unmet_planning_reserve_usd_per_mw=settings["ReserveVoLL"],
        unmet_spinning_reserve_usd_per_mwh=settings["SpinReserveVoLL"],
        co2_backstop_usd_per_t=settings["CO2backstop"],
    )


def read_fuels(source: Source, plants: tuple[Plant, ...]) -> tuple[Fuel, ...]:
    """The fuels that the plants use."""
    table = source.table("pFuelCarbonContent")
    burnt = {use.fuel for plant in plants for use in plant.fuels if use.heat_rate_mmbtu_per_mwh and plant.capacity_mw}
    fuels = []
    for name in dict.fromkeys(use.fuel for plant in plants for use in plant.fuels):
        row = table.get(name)
        content = row.number("value", "co2_t_per_mmbtu") if row else None
        if content is None and name in burnt:
            source.findings.warn("no_carbon_content", name)
        fuels.append(Fuel(name=name, co2_t_per_mmbtu=content or 0.0))
    return tuple(fuels)


def read_countries(
    source: Source, country_of: dict[str, str], plants: tuple[Plant, ...], trading: set[str]
) -> tuple[Country, ...]:
    """`trading` names the zones that have an external link."""
    burnt: dict[str, dict[str, None]] = {country: {} for country in country_of.values()}
    for plant in plants:
        fuels = [use.fuel for use in plant.fuels if use.heat_rate_mmbtu_per_mwh]
        burnt[country_of[plant.zone]] |= dict.fromkeys(fuels)
        if plant.capacity_mw and any(_is_hydrogen(source, fuel) for fuel in fuels):
            source.findings.warn("no_hydrogen", plant.name)
    traders = {country_of[zone] for zone in trading}
    return tuple(_country(source, name, list(fuels), name in traders) for name, fuels in burnt.items())


def _is_hydrogen(source: Source, fuel: str) -> bool:
    """EPM burns no more of such a fuel than its electrolysers make, and here there are none."""
    source.folder.opened.add("pFuelDataH2")
    row = source.glance("pFuelDataH2").get(fuel)
    return bool(row and row.text("value") and row.table.sheet.numbers.try_parse(row.text("value")) != 0)


def _country(source: Source, name: str, fuels: list[str], trades: bool) -> Country:
    settings = source.settings
    prices, limits = [], []
    limited = settings["fApplyFuelConstraint"]
    for fuel in fuels:
        given = row_values(source.table("pFuelPrice").get(name, fuel), "usd_per_mmbtu")
        if price := interpolated(source, given, "pFuelPrice", f"{fuel} in {name}", skip_zeros=True):
            prices.append(FuelPrice(fuel=fuel, usd_per_mmbtu=price))
        if _is_hydrogen(source, fuel):
            limits.append(FuelLimit(fuel=fuel, max_mmbtu=dict.fromkeys(source.years, 0.0)))
        elif limited:
            given = row_values(source.table("pMaxFuellimit").get(name, fuel), scale=1e6)
            by_year = stepped(source, given, "pMaxFuellimit", f"{fuel} in {name}", zero_is_none=True)
            if max_mmbtu := {year: limit for year, limit in zip(source.years, by_year, strict=True) if limit}:
                limits.append(FuelLimit(fuel=fuel, max_mmbtu=max_mmbtu))
    spinning_mw: tuple[float, ...] = ()
    if settings["fApplyCountrySpinReserveConstraint"]:
        given = row_values(source.table("pSpinningReserveReqCountry").get(name))
        spinning_mw = stepped_or_zero(source, given, "pSpinningReserveReqCountry", name)
    cap_t = {}
    if settings["fApplyCountryCo2Constraint"]:
        given = row_values(source.table("pEmissionsCountry").get(name), "co2_cap_t")
        cap_t = _co2_cap(source, given, "pEmissionsCountry", name)
    share: tuple[float, ...] = ()
    if trades:
        given = column_values(source.table("pMaxAnnualExternalTradeShare"), fold(name))
        share = stepped_or_zero(source, given, "pMaxAnnualExternalTradeShare", name)
    return Country(
        name=name,
        fuel_prices=tuple(prices),
        fuel_limits=tuple(limits),
        planning_margin=_planning_margin(source, name) if settings["fApplyPlanningReserveConstraint"] else None,
        spinning_reserve_mw=spinning_mw,
        co2_cap_t=cap_t,
        max_external_trade_share=share,
    )


def _planning_margin(source: Source, country: str) -> float | None:
    table = source.table("pPlanningReserveMargin")
    row = table.get(country)
    if row is None:
        return None
    if any(cell and not table.same(cell, row.cells[1]) for cell in row.cells[2:]):
        source.findings.warn("margin_varies", country)
    margin = row.number("value")
    if margin and margin > 1:
        source.findings.warn("odd_value", f"{country} has a planning margin of {margin:.0%}")
    return margin or None


def _co2_cap(source: Source, given: Given, table: str, subject: str) -> dict[int, float]:
    caps = dict(zip(source.years, stepped(source, given, table, subject), strict=True))
    if None in caps.values():
        source.findings.warn("reading_blank_cap", subject)
    return {year: cap or 0.0 for year, cap in caps.items() if cap is not None or source.as_epm}


def read_generation_limits(source: Source) -> dict[str, list[GenerationLimit]]:
    """Phase-out limits by zone."""
    limits: dict[str, list[GenerationLimit]] = {}
    if source.settings["fApplyGenerationPhaseout"] and not source.sapp:
        table = source.table("pMaxGenerationByFuel")
        for key in table:
            zone, technology, fuel = map(source.spelling, ("zone", "technology", "fuel in use"), key)
            if zone and technology and fuel:
                given = row_values(table.get(*key), scale=1000)
                by_year = interpolated(source, given, "pMaxGenerationByFuel", f"{zone} {technology} {fuel}") or ()
                if max_mwh := {year: limit for year, limit in zip(source.years, by_year, strict=False) if limit}:
                    limits.setdefault(zone, []).append(
                        GenerationLimit(technology=technology, fuel=fuel, max_mwh=max_mwh)
                    )
    return limits


def read_reserves(source: Source) -> Reserves:
    settings = source.settings
    planning, system_spinning = (
        settings["fApplyPlanningReserveConstraint"],
        settings["fApplySystemSpinReserveConstraint"],
    )
    spinning = system_spinning or settings["fApplyCountrySpinReserveConstraint"]
    return Reserves(
        system_planning_margin=(settings["sReserveMarginPct"] or None) if planning else None,
        count_interconnections=bool(planning and settings["fCountIntercoForReserves"]),
        near_peak_share=settings["sPeakLoadProximityThreshold"] if planning else 0.0,
        system_spinning_reserve_mw=_by_year(source, "pSpinningReserveReqSystem") if system_spinning else (),
        forecast_error_share=settings["sVREForecastErrorPct"] if spinning else 0.0,
    )


def read_policy(source: Source) -> Policy:
    settings = source.settings
    cap_t = {}
    if settings["fApplySystemCo2Constraint"]:
        given = column_values(source.table("pEmissionsTotal"), "value", "co2_cap_t")
        cap_t = _co2_cap(source, given, "pEmissionsTotal", "the system")
    share = settings["sMinRenewableSharePct"]

    def hourly_share(setting: str) -> float | None:
        return settings[setting] if settings["fEnableExternalExchange"] and settings[setting] < 1 else None

    return Policy(
        carbon_price_usd_per_t=_by_year(source, "pCarbonPrice") if settings["fEnableCarbonPrice"] else (),
        co2_cap_t=cap_t,
        min_renewable_share={y: share for y in source.years if share and y >= settings["sRenewableTargetYear"]},
        capital_budget_usd=settings["sMaxCapitalInvestment"] * 1e9 if settings["fApplyCapitalConstraint"] else None,
        max_hourly_import_share=hourly_share("sMaxHourlyImportExternalShare"),
        max_hourly_export_share=hourly_share("sMaxHourlyExportExternalShare"),
    )


def _by_year(source: Source, table: str) -> tuple[float, ...]:
    return stepped_or_zero(source, column_values(source.table(table), "value"), table, "the system")
