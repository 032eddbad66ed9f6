"""The dialect of EPM's Southern Africa branch: how it is told, and its tables and storage limits in general terms."""

from collections.abc import Iterator
from itertools import pairwise

from gridwright._study.drafts import Draft
from gridwright._study.folder import Folder, named_values
from gridwright._study.labels import Speller, fold
from gridwright._study.layout import SAPP_TABLES
from gridwright._study.rules import between_neighbours, with_absent_names
from gridwright._study.series import Given, column_values, row_values
from gridwright._study.settings import EXPANSION, SETTING_NAMES
from gridwright._study.sheets import locate
from gridwright._study.source import Source
from gridwright._study.tables import Row
from gridwright.dataset import (
    Dataset,
    Plant,
    PlantKind,
    PlantStatus,
    Rule,
    RuleBase,
    RulePeriod,
    RuleQuantity,
    RuleSense,
    RuleStatus,
)

LIMIT_SWITCH = "fApplyCapacityExpansionLimit"
_EXCESS_USD_PER_MW = 1e9


def choose(folder: Folder, dialect: str, is_older: bool) -> bool:
    """Whether the folder is read in this dialect. If so, resources that the branch never reads are set aside."""
    sure, doubtful = _signs(folder)
    doubtful = [] if is_older else doubtful  # A folder of an earlier generation is older than the branch's rules.
    if dialect == "auto" and (sure or doubtful):
        folder.findings.warn("dialect" if sure else "dialect_unsure", (sure or doubtful)[0])
    if dialect == "standard" or (dialect == "auto" and not (sure or doubtful)):
        for name in SAPP_TABLES:
            if name in folder.entries or folder.path(name):
                folder.opened.add(name)
                folder.findings.warn("unknown_table", f"{name} (--dialect sapp reads it)")
        return False
    own = folder.own_resources
    if own and folder.has_catalogue and locate(own, "ftfindex.csv") and not locate(own, "pTechFuel.csv"):
        folder.resources = [place for place in folder.resources if place is not own]
    return True


def _signs(folder: Folder) -> tuple[list[str], list[str]]:
    """Those that settle it, and those that a folder run with the branch's plain model has too."""
    files = {folder.path("pSettings")}
    files.add(
        locate(folder.root, folder.listed["pSettings"].value if "pSettings" in folder.listed else "pSettings.csv")
    )
    settings = {fold(name) for path in files for name, _ in named_values(folder.glance(path), SETTING_NAMES)}
    sure = [f"pSettings has {LIMIT_SWITCH}"] if fold(LIMIT_SWITCH) in settings else []
    doubtful: list[str] = []
    for name in SAPP_TABLES:
        if name in folder.listed:
            (sure if name == "pCountryBuildLimitY" else doubtful).append(f"the config lists {name}")
    for name in ("pMinGenByFuel", "pMaxShareGenerationByTech"):
        if name not in folder.entries and (path := folder.path(name)):
            doubtful.append(f"it has {folder.label(path)}")
    return sure, doubtful


def translate(source: Source, drafts: list[Draft], dataset: Dataset) -> Dataset:
    """Add what the branch's equations hold, as rules and as limits on storage energy."""
    rules = [
        *_output_caps(source),
        *_floors(source),
        *_share_caps(source),
        *_net_import_caps(source),
        *_build_limits(source, dataset),
    ]
    kept = (with_absent_names(rule, dataset) for rule in rules if rule.value_by_year and _can_bind(rule, dataset))
    plants = (_limit_energy(source, draft, plant) for draft, plant in zip(drafts, dataset.plants, strict=True))
    return dataset.model_copy(update={"rules": (*kept, *dataset.rules), "plants": tuple(plants)})


def _can_bind(rule: Rule, dataset: Dataset) -> bool:
    """A cap on no plant holds by itself. A floor under none is kept, as it leaves no plan on the branch either."""
    if rule.sense is RuleSense.MIN or not rule.zones:
        return True
    return any(
        plant.zone in rule.zones
        and plant.technology in rule.technologies
        and (not rule.fuels or plant.fuels[0].fuel in rule.fuels)
        and (not rule.status or plant.status is PlantStatus.EXISTING)
        for plant in dataset.plants
    )


def _rows(source: Source, name: str) -> Iterator[tuple[list[str], Row]]:
    """The rows whose keys are all names of the study, with those names."""
    table = source.table(name)
    for key in table:
        row = table.peek(key)
        names = [_matched(source, *each, table.file) for each in zip(table.layout.keys, row.labels, strict=True)]
        if all(names):
            yield names, table.use(key, table.peek_all(key))


def _matched(source: Source, kind: str, given: str, file: str) -> str:
    name = source.spelling(kind, given)
    if name is None:
        hint = Speller(source.names[kind].values()).hint(given)
        source.findings.warn("limit_unmatched", f"{given} in {file} is no {kind} of the study{hint}")
    return name or ""


def _in_model_years(source: Source, given: Given, without_zeros: bool = False) -> dict[int, float]:
    values = {year: given.get(year) for year in source.years}
    return {year: value for year, value in values.items() if value is not None and (value or not without_zeros)}


def _output_caps(source: Source) -> Iterator[Rule]:
    if not source.settings["fApplyGenerationPhaseout"]:
        return
    for (zone, technology, fuel), row in _rows(source, "pMaxGenerationByFuel"):
        given = row_values(row)
        cap_mw = between_neighbours({y: given[y] for y in source.years if y in given}, source.years, flat_before=True)
        if cap_mw != between_neighbours(given, source.years, flat_before=True):
            source.findings.warn("cap_years_dropped", f"{zone} {technology} {fuel}")
        yield Rule(
            name=f"pMaxGenerationByFuel {zone} {technology} {fuel}",
            quantity=RuleQuantity.GENERATION,
            sense=RuleSense.MAX,
            zones=(zone,),
            technologies=(technology,),
            fuels=(fuel,),
            status=RuleStatus.EXISTING,
            per=RulePeriod.HOUR,
            value_by_year=cap_mw,
        )


def _floors(source: Source) -> Iterator[Rule]:
    for (country, technology, fuel), row in _rows(source, "pMinGenByFuel"):
        yield Rule(
            name=f"pMinGenByFuel {country} {technology} {fuel}",
            quantity=RuleQuantity.GENERATION,
            sense=RuleSense.MIN,
            countries=(country,),
            technologies=(technology,),
            fuels=(fuel,),
            value_by_year=_in_model_years(source, row_values(row), without_zeros=True),
        )


def _share_caps(source: Source) -> Iterator[Rule]:
    for (zone, technology), row in _rows(source, "pMaxShareGenerationByTech"):
        yield Rule(
            name=f"pMaxShareGenerationByTech {zone} {technology}",
            quantity=RuleQuantity.GENERATION,
            sense=RuleSense.MAX,
            zones=(zone,),
            technologies=(technology,),
            share_of=RuleBase.DEMAND,
            value_by_year=_in_model_years(source, row_values(row)),
        )


def _net_import_caps(source: Source) -> Iterator[Rule]:
    if not source.settings["fEnableInternalExchange"]:
        return
    table = source.table("pMaxAnnualInternalTradeShare")
    for column, index in table.columns.items():
        if country := _matched(source, "country", table.headings[index], table.file):
            yield Rule(
                name=f"pMaxAnnualInternalTradeShare {country}",
                quantity=RuleQuantity.NET_IMPORTS,
                sense=RuleSense.MAX,
                countries=(country,),
                share_of=RuleBase.DEMAND,
                corridors_only=True,
                value_by_year=_in_model_years(source, column_values(table, column, "any"), without_zeros=True),
            )


def _build_limits(source: Source, dataset: Dataset) -> Iterator[Rule]:
    if not source.settings[LIMIT_SWITCH]:
        return
    weights = {source.years[0]: 1} | {year: year - before for before, year in pairwise(source.years)}
    country_of = {zone.name: zone.country for zone in dataset.zones}
    new = [p for p in dataset.plants if p.kind is PlantKind.VARIABLE and p.status is not PlantStatus.EXISTING]
    for (country,), row in _rows(source, "pCountryBuildLimitY"):
        plants = [plant for plant in new if country_of[plant.zone] == country]
        limit_mw = {y: mw * weights[y] for y, mw in _in_model_years(source, row_values(row), True).items()}
        if plants:
            yield Rule(
                name=f"pCountryBuildLimitY {country}",
                quantity=RuleQuantity.BUILD,
                sense=RuleSense.MAX,
                countries=(country,),
                technologies=tuple(dict.fromkeys(plant.technology for plant in plants)),
                status=RuleStatus.NEW,
                penalty_usd_per_unit=_EXCESS_USD_PER_MW,
                value_by_year=limit_mw,
            )


def _limit_energy(source: Source, draft: Draft, plant: Plant) -> Plant:
    """The branch holds a new store's MWh to the numbers that are meant for its MW."""
    if plant.storage is None or plant.status is PlantStatus.EXISTING:
        return plant
    source.findings.warn("storage_mw_as_mwh", plant.name)
    if plant.status is PlantStatus.CANDIDATE:
        return plant.replace(storage=plant.storage.replace(build_limit_mwh_per_year=plant.build_limit_mw_per_year))
    is_built = plant.start_year in source.years and plant.capacity_mw and source.settings[EXPANSION]
    if is_built and plant.storage.duration_hours not in (None, 1):
        message = f"in this dialect {plant.name} builds one hour of energy, so no other duration has a plan. Clear it"
        (draft.row_of("StorageDuration") or draft.rows[-1]).error("contradiction", message, "StorageDuration")
    return plant.replace(storage=plant.storage.replace(committed_mwh=plant.capacity_mw))
