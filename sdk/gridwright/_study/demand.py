"""Zones, with their demand."""

from gridwright._study.hourly import HourlyTable
from gridwright._study.labels import Speller, fold
from gridwright._study.policy import read_generation_limits
from gridwright._study.series import interpolate, interpolated, row_values, stepped
from gridwright._study.source import Fill, Source
from gridwright.dataset import DemandForecast, Zone

_MWH_PER_GWH = 1000


def read_demand(source: Source, country_of: dict[str, str]) -> tuple[Zone, ...]:
    simplified = source.settings["fUseSimplifiedDemand"]
    table = source.table(source.demand_table)
    hourly = HourlyTable(source, "pDemandProfile" if simplified else "pDemandData", "" if simplified else "any", True)
    if table.sheet.readable and not any(key[0] in source.names["zone"] for key in table):
        setting = source.settings.describe("fUseSimplifiedDemand")
        message = f"no zone of zcmap has a row here, and {setting} makes this the demand"
        source.findings.error("missing_value", message, file=table.file)
    limits = read_generation_limits(source)
    return tuple(
        Zone(
            name=zone,
            country=country,
            forecast=_forecast(source, zone, hourly) if simplified else None,
            demand_mw=() if simplified else _hourly_demand(source, zone, hourly),
            efficiency_factor=_efficiency(source, zone),
            generation_limits=tuple(limits.get(zone, ())),
            latitude=source.places[zone][0] if zone in source.places else None,
            longitude=source.places[zone][1] if zone in source.places else None,
        )
        for zone, country in country_of.items()
    )


def _forecast(source: Source, zone: str, profiles: HourlyTable) -> DemandForecast | None:
    table = source.table("pDemandForecast")
    for key in table:
        if key[0] == fold(zone) and key[1] not in ("peak", "energy"):
            label = table.peek(key).labels[1]
            hint = Speller(["Peak", "Energy"]).hint(key[1])
            source.findings.warn("near_miss" if hint else "unmatched_rows", f"{label} in {table.file}{hint}")
    rows = {"Peak": table.get(zone, "Peak"), "Energy": table.get(zone, "Energy")}
    peak_mw, energy_mwh = (
        interpolated(source, row_values(rows[kind], "", scale), "pDemandForecast", f"{zone} {kind}", skip_zeros=True)
        for kind, scale in (("Peak", 1), ("Energy", _MWH_PER_GWH))
    )
    row = rows["Peak" if peak_mw else "Energy"]
    if row is None or not (peak_mw or energy_mwh):
        return None
    profile = profiles.values(zone)
    if profile is None and profiles.table.sheet.readable:
        nearest = Speller(profiles.table.peek(key).labels[0] for key in profiles.table).nearest(zone)
        fix = f"It has {nearest}: correct the spelling" if nearest else "Add its rows there"
        row.error("missing_value", f"{zone} has a forecast and no profile in {profiles.table.file}. {fix}", 0)
    if not (peak_mw and energy_mwh):
        source.findings.warn("half_forecast", f"{zone} has no {'Energy' if peak_mw else 'Peak'}")
    zeros = (0.0,) * len(source.years)
    return (
        DemandForecast(peak_mw=peak_mw or zeros, energy_mwh=energy_mwh or zeros, profile=profile) if profile else None
    )


def _hourly_demand(source: Source, zone: str, table: HourlyTable) -> tuple[float, ...]:
    given = table.years(zone)
    if not given:
        return ()
    demand_mw: list[float] = []
    for year in source.years:
        if year not in given:
            source.findings.warn("reading_missing_year", "pDemandData")
        if year not in given and source.as_epm:
            demand_mw += [0.0] * source.timeline.slice_count
            continue
        ends = {
            max((y for y in given if y <= year), default=given[0]),
            min((y for y in given if y >= year), default=given[-1]),
        }
        arrays = {end: table.values(zone, year=end) or () for end in ends}
        for values in zip(*arrays.values(), strict=True):
            demand_mw += interpolate(dict(zip(arrays, values, strict=True)), (year,)) or [0.0]
        if year not in given:
            values = tuple(demand_mw[-source.timeline.slice_count :])
            source.fills.append(Fill(zone, f"pDemandData {year}", values, "interpolated"))
    return tuple(demand_mw)


def _efficiency(source: Source, zone: str) -> tuple[float, ...]:
    if not source.settings["fEnableEnergyEfficiency"]:
        return ()
    given = row_values(source.table("pEnergyEfficiencyFactor").get(zone))
    return tuple(factor or 1.0 for factor in stepped(source, given, "pEnergyEfficiencyFactor", zone, zero_is_none=True))
