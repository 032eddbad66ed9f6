"""Fills the gaps in plants' availability, profiles and capital costs, in the order that EPM does."""

from statistics import fmean

from gridwright._study.drafts import Draft, left_out_hydro
from gridwright._study.hourly import HourlyTable
from gridwright._study.labels import fold
from gridwright._study.series import interpolate, interpolated, row_values
from gridwright._study.source import Source
from gridwright._study.tables import Row
from gridwright.dataset import PlantStatus

_RESERVOIR, _RUN_OF_RIVER = "ReservoirHydro", "ROR"


def fill_gaps(source: Source, drafts: list[Draft], variable: set[str]) -> None:
    """`variable` holds the folded names of the technologies that follow a profile."""
    profiles = HourlyTable(source, "pVREgenProfile")
    counts_all = source.settings["EPM_FILL_HYDRO_AVAILABILITY"] and not source.settings["fHydroMeansSkipLeftOut"]
    left_out = left_out_hydro(source, drafts) if counts_all else []
    for draft in drafts + left_out:
        if row := source.table("pAvailability").get(draft.name):
            draft.availability = _by_season(source, row)
        if fold(draft.technology) in variable:
            draft.profile = profiles.values(draft.name)
    if source.settings["EPM_FILL_HYDRO_AVAILABILITY"]:
        _fill_hydro_availability(drafts + left_out)
    if source.settings["EPM_FILL_ROR_FROM_AVAILABILITY"]:
        _fill_run_of_river_profiles(source, drafts)
    if source.settings["EPM_FILL_HYDRO_CAPEX"]:
        _fill_hydro_capex(drafts)
    for draft in drafts:
        _fill_default_availability(source, draft)


def _by_season(source: Source, row: Row) -> list[float | None] | None:
    seasons = source.timeline.seasons
    if "value" in row.table.columns and row.table.layout.name.endswith("Generic"):
        return [row.number("value")] * len(seasons)
    if any(fold(season) not in row.table.columns for season in seasons):
        source.findings.warn("profile_mismatch", f"seasons in {row.table.file}")
    values = [row.number(season) for season in seasons]
    return values if any(value is not None for value in values) else None


def _fill_hydro_availability(drafts: list[Draft]) -> None:
    reservoirs = [draft for draft in drafts if draft.is_a(_RESERVOIR)]
    rivers = [draft for draft in drafts if draft.is_a(_RUN_OF_RIVER)]
    means = _seasonal_means(reservoirs)
    for draft in reservoirs:
        if draft.availability is None and draft.zone in means:
            _take(draft, means[draft.zone], f"the mean of the reservoirs in {draft.zone}")
    groups = {"run-of-river plants": _seasonal_means(rivers), "reservoirs": _seasonal_means(reservoirs)}
    for draft in rivers:
        if draft.availability is None and draft.profile is None:
            choices = [(zone, name) for zone in (draft.zone, None) for name in groups if zone in groups[name]]
            if choices:
                zone, name = choices[0]
                _take(draft, groups[name][zone], f"the mean of the {name} in {zone or 'all zones'}")


def _seasonal_means(drafts: list[Draft]) -> dict[str | None, list[float | None]]:
    """By zone, and under None for all zones."""
    groups: dict[str | None, list[list[float | None]]] = {}
    for draft in drafts:
        if draft.availability is not None:
            groups.setdefault(draft.zone, []).append(draft.availability)
            groups.setdefault(None, []).append(draft.availability)
    return {zone: [_mean(values) for values in zip(*rows, strict=True)] for zone, rows in groups.items()}


def _mean(values: tuple[float | None, ...]) -> float | None:
    given = [value for value in values if value is not None]
    return fmean(given) if given else None


def _take(draft: Draft, availability: list[float | None], origin: str) -> None:
    draft.availability = list(availability)
    draft.record("availability", tuple(value or 0.0 for value in availability), origin)


def _fill_run_of_river_profiles(source: Source, drafts: list[Draft]) -> None:
    timeline = source.timeline
    for draft in drafts:
        if draft.is_a(_RUN_OF_RIVER) and draft.availability is not None and draft.profile is None:
            share = {season: value or 0.0 for season, value in zip(timeline.seasons, draft.availability, strict=True)}
            draft.profile = tuple(share[day.season] for day in timeline.days for _ in timeline.hours)
            draft.record("profile", tuple(share.values()), "its availability in each season, which becomes 1")
            draft.availability = [1.0] * len(timeline.seasons)


def _fill_hydro_capex(drafts: list[Draft]) -> None:
    hydro = [
        draft for draft in drafts if draft.is_a(_RESERVOIR, _RUN_OF_RIVER) and draft.status is not PlantStatus.EXISTING
    ]
    known: dict[tuple[str, str], list[float]] = {}
    for draft in hydro:
        if draft.own_row("Capex"):
            known.setdefault((draft.zone, draft.technology), []).append(draft.number("Capex"))
    means = {group: fmean(costs) for group, costs in known.items()}
    for draft in hydro:
        group = (draft.zone, draft.technology)
        if not draft.own_row("Capex") and group in means:
            draft.filled["Capex"] = means[group]
            draft.record("Capex", means[group], f"the mean of the new {draft.technology} plants in {draft.zone}")


def _fill_default_availability(source: Source, draft: Draft) -> None:
    own = draft.availability or [None] * len(source.timeline.seasons)
    if None in own and (row := draft.default_row("pAvailability")) and (default := _by_season(source, row)):
        _take(draft, [default[index] if value is None else value for index, value in enumerate(own)], row.place)


def capex_multiplier(source: Source, draft: Draft) -> tuple[float, ...]:
    own = row_values(source.table("pCapexTrajectories").get(draft.name))
    if values := interpolated(source, own, "pCapexTrajectories", draft.name, skip_zeros=True):
        return values
    row = draft.default_row("pCapexTrajectories")
    given = row_values(row)
    written = interpolate(given, source.years)
    if row is None or written is None:
        return ()
    epm = [given.get(year) or 0.0 for year in source.years]
    if epm != written:
        source.findings.warn("reading_default_capex", row.table.file)
        source.interpolated += [] if source.as_epm else [row.table.layout.name]
    values = tuple(epm if source.as_epm else written)
    if not any(values):
        source.findings.warn("zero_capex_trajectory", f"{draft.technology} in {draft.zone}")
        return ()
    if not all(values):
        source.findings.warn("odd_value", f"{draft.technology} in {draft.zone} has a capex multiplier of 0")
    draft.record("capex trajectory", values, row.place)
    return values


def availability_multiplier(source: Source, draft: Draft) -> tuple[float, ...]:
    given = row_values(source.table("pEvolutionAvailability").get(draft.name), "change")
    changes = interpolated(source, given, "pEvolutionAvailability", draft.name, keep_single=True) or ()
    return tuple(1 + change for change in changes) if any(changes) else ()
