"""The steps of reading a folder: find and upgrade its tables, then put their topics together as a dataset."""

import codecs
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gridwright._checks import check_dataset
from gridwright._checks.findings import Findings, merged
from gridwright._study import demand, frame, network, plants, policy, rules, sapp
from gridwright._study.drafts import Draft, read_drafts
from gridwright._study.folder import Folder
from gridwright._study.labels import fold
from gridwright._study.older.forms import TODAY, Upgrade
from gridwright._study.older.meanings import carry_over, report_lost
from gridwright._study.settings import EXPANSION, Settings
from gridwright._study.skipped import report_skipped
from gridwright._study.source import Source
from gridwright._study.unused import report_unused
from gridwright.dataset import Dataset, InvestmentRules
from gridwright.errors import InputError
from gridwright.problem import Problem


@dataclass(frozen=True)
class Request:
    """The arguments of `read_study`."""

    root: Path
    config: str | None = None
    resources: Path | None = None
    settings: Mapping[str, str | float] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)
    years: Sequence[int] | None = None
    reading: str = "written"
    encoding: str | None = None
    dialect: str = "auto"


def open_study(request: Request) -> tuple[Source, Upgrade]:
    """The folder's tables in today's form and meaning, with the years, the timeline and the zones read."""
    findings = Findings()
    _check_request(request, findings)
    _stop_on_errors(findings)
    folder = Folder(request.root, request.resources, request.encoding, findings)
    upgrade = Upgrade(folder, request.config, request.files)
    is_sapp = sapp.choose(folder, request.dialect, upgrade.generation < TODAY)
    settings = Settings(folder, upgrade.todays_settings(request.settings), findings)
    source = Source(folder, settings, findings, as_epm=request.reading == "epm", sapp=is_sapp)
    if settings["fEnableH2Production"]:
        settings.error("fEnableH2Production", "unsupported", "hydrogen is not modelled. Set fEnableH2Production to 0")
    source.years = frame.read_years(source, request.years)
    source.timeline = frame.read_timeline(source)
    frame.read_zones(source)
    if not (settings.readable and source.years and source.timeline.days and source.country_of):
        # Every other table is keyed by these, so its errors would only be echoes.
        raise InputError(findings.errors, findings.warnings)
    carry_over(source, upgrade)
    return source, upgrade


def read_dataset(source: Source, upgrade: Upgrade) -> tuple[Dataset, tuple[Problem, ...]]:
    """The dataset and its warnings."""
    findings, drafts = source.findings, read_drafts(source)
    dataset = _assemble(source, drafts)
    report_lost(source, upgrade, drafts, dataset)
    report_unused(source, drafts, dataset)
    report_skipped(source, dataset)
    source.settings.report_unused()
    source.folder.report_unused()
    _stop_on_errors(findings)
    check = check_dataset(dataset)
    if check.errors:
        raise InputError([_at_its_cell(source, dataset, error) for error in check.errors], findings.warnings)
    return dataset, merged(findings.warnings, check.warnings)


def _at_its_cell(source: Source, dataset: Dataset, problem: Problem) -> Problem:
    """An error that the dataset's check found in a rule or the order of days, placed in the file that it came from."""
    if problem.field.startswith("timeline.day_order"):
        return problem.replace(field="", file=source.table("pDayOrder").file)
    found = re.match(r"rules\[(\d+)\]\.?(\w*)", problem.field)
    if not found or not (row := source.table("rules").get(dataset.rules[int(found[1])].name)):
        return problem
    column = {"penalty_usd_per_unit": "penalty", "name": "rule"}.get(found[2], found[2])
    if found[2] == "value_by_year":
        column = "".join(re.findall(r"\[(\d{4})\]$", problem.field))
    return problem.replace(
        field="", file=row.table.file, row=row.line, column=column if fold(column) in row.table.columns else ""
    )


def _check_request(request: Request, findings: Findings) -> None:
    if not request.root.is_dir():
        findings.error("missing_file", f"there is no study folder {request.root}")
    if request.reading not in ("written", "epm"):
        findings.error("impossible_value", f"the reading is {request.reading!r}, and must be written or epm")
    if request.dialect not in ("auto", "standard", "sapp"):
        findings.error("impossible_value", f"the dialect is {request.dialect!r}, and must be auto, standard or sapp")
    try:
        b"a".decode(codecs.lookup(request.encoding or "utf-8").name, errors="ignore")
    except LookupError:
        findings.error("unknown_name", f"there is no encoding {request.encoding}. Try one such as cp1250")


def _stop_on_errors(findings: Findings) -> None:
    if findings.errors:
        raise InputError(findings.errors, findings.warnings)


def _assemble(source: Source, drafts: list[Draft]) -> Dataset:
    settings, country_of = source.settings, source.country_of
    fleet, profiles = plants.read_plants(source, drafts)
    corridors, line_projects = network.read_network(source)
    external_zones, external_links = network.read_external_trade(source)
    dataset = Dataset(
        name=source.folder.root.resolve().name,
        years=source.years,
        timeline=source.timeline,
        economics=policy.read_economics(source),
        countries=policy.read_countries(source, country_of, fleet, {link.zone for link in external_links}),
        zones=demand.read_demand(source, country_of),
        fuels=policy.read_fuels(source, fleet),
        plants=fleet,
        profiles=profiles,
        corridors=corridors,
        line_projects=line_projects,
        external_zones=external_zones,
        external_links=external_links,
        reserves=policy.read_reserves(source),
        policy=policy.read_policy(source),
        investment=InvestmentRules(
            forbid_expansion=not settings[EXPANSION],
            economic_retirement=bool(settings["fEnableEconomicRetirement"]),
            annuity_per_line=bool(settings["fAnnuityPerLine"]),
        ),
        relax_integers=settings.relaxed,
    )
    dataset = dataset.model_copy(update={"rules": rules.read_rules(source, dataset)})
    return sapp.translate(source, drafts, dataset) if source.sapp else dataset
