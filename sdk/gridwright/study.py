"""Reads an EPM study folder."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Literal

from gridwright._checks import check_dataset
from gridwright._checks.findings import Findings, merged
from gridwright._study import demand, frame, network, plants, policy
from gridwright._study.folder import Folder
from gridwright._study.settings import Settings
from gridwright._study.source import Fill, Source
from gridwright.dataset import Dataset, InvestmentRules
from gridwright.errors import InputError
from gridwright.problem import Problem

__all__ = ["Fill", "Study", "read_study"]


@dataclass(frozen=True)
class Study:
    """A study folder as a dataset, with what deserves a look and every value that was filled in."""

    dataset: Dataset = field(repr=False)
    warnings: tuple[Problem, ...] = ()
    fills: tuple[Fill, ...] = field(default=(), repr=False)
    settings: Mapping[str, float] = field(default_factory=dict, repr=False)


def read_study(
    folder: str | PathLike[str],
    *,
    config: str | PathLike[str] | None = None,
    resources: str | PathLike[str] | None = None,
    settings: Mapping[str, str | float] | None = None,
    files: Mapping[str, str | PathLike[str]] | None = None,
    years: Sequence[int] | None = None,
    reading: Literal["written", "epm"] = "written",
    encoding: str | None = None,
) -> Study:
    """Read a study folder, or raise `InputError` with every error in what the run would use.

    `config` and the paths in `files` are relative to the folder unless absolute. `settings`, `files` and `years`
    replace the study's own before any gap is filled. `reading="epm"` reproduces EPM's misreadings.
    `encoding` names the code page of files that are not Unicode.
    """
    findings, root = Findings(), Path(folder)
    _check_arguments(root, reading, encoding, findings)
    _stop_on_errors(findings)
    replaced = {name: str(path) for name, path in (files or {}).items()}
    tables = Folder(
        root, str(config) if config else None, Path(resources) if resources else None, replaced, encoding, findings
    )
    if not tables.has_config:
        raise InputError(findings.errors)
    source = Source(tables, Settings(tables, settings or {}, findings), reading == "epm", findings)
    dataset = _assemble(source, root.resolve().name, years)
    source.report_skipped()
    source.settings.report_unused()
    tables.report_unused()
    _stop_on_errors(findings)
    check = check_dataset(dataset)
    if check.errors:
        raise InputError(check.errors, findings.warnings)
    warnings = merged(findings.warnings, check.warnings)
    return Study(dataset, warnings, tuple(dict.fromkeys(source.fills)), source.settings.values())


def _check_arguments(root: Path, reading: str, encoding: str | None, findings: Findings) -> None:
    if not root.is_dir():
        findings.error("missing_file", f"there is no study folder {root}")
    if reading not in ("written", "epm"):
        findings.error("impossible_value", f"the reading is {reading!r}, and must be written or epm")
    try:
        b"a".decode(codecs.lookup(encoding or "utf-8").name, errors="ignore")
    except LookupError:
        findings.error("unknown_name", f"there is no encoding {encoding}. Try one such as cp1250")


def _stop_on_errors(findings: Findings) -> None:
    if findings.errors:
        raise InputError(findings.errors, findings.warnings)


def _assemble(source: Source, name: str, years: Sequence[int] | None) -> Dataset:
    settings = source.settings
    if settings["fEnableH2Production"]:
        settings.error("fEnableH2Production", "unsupported", "hydrogen is not modelled. Set fEnableH2Production to 0")
    source.years = frame.read_years(source, years)
    source.timeline = frame.read_timeline(source)
    country_of = frame.read_zones(source, demand.demand_table(source))
    if not (settings.readable and source.years and source.timeline.days and country_of):
        # Every other table is keyed by these, so its errors would only be echoes.
        raise InputError(source.findings.errors, source.findings.warnings)
    fleet, profiles = plants.read_plants(source)
    corridors, line_projects = network.read_network(source)
    external_zones, external_links = network.read_external_trade(source)
    return Dataset(
        name=name,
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
            forbid_expansion=not settings["fEnableCapacityExpansion"],
            economic_retirement=bool(settings["fEnableEconomicRetirement"]),
            annuity_per_line=bool(settings["fAnnuityPerLine"]),
        ),
        relax_integers=settings.relaxed,
    )
