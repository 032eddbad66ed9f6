"""Capacities and lines over the years."""

import numpy as np

from gridwright.dataset import Dataset, Plant, PlantStatus, Storage
from gridwright.options import Plan
from gridwright_server.results.audit.facts import Facts
from gridwright_server.results.audit.ledger import Ledger
from gridwright_server.results.values import Floats, PlanValues


def check_fixed_plan(dataset: Dataset, plan: PlanValues, given: Plan, ledger: Ledger) -> None:
    index = {plant.name: position for position, plant in enumerate(dataset.plants)}
    for item in given.plants:
        for part in ("capacity_mw", "storage_mwh", "field_mw"):
            ledger.equal("fixed plan", item.plant, getattr(plan, part)[index[item.plant]], getattr(item, part) or 0)
    lines = {(item.from_zone, item.to_zone): item.lines for item in given.lines}
    for project, count in zip(dataset.line_projects, plan.lines, strict=True):
        ledger.equal(
            "fixed plan",
            f"{project.from_zone} - {project.to_zone}",
            count,
            lines[project.from_zone, project.to_zone],
            1,
        )


def check_investment(dataset: Dataset, plan: PlanValues, years: list[Facts], integer: bool, ledger: Ledger) -> None:
    spans = np.array([facts.span_years for facts in years])
    present_value = np.array([facts.present_value for facts in years])
    spent_usd = 0.0
    for index, plant in enumerate(dataset.plants):
        capacity_mw, storage_mwh = plan.capacity_mw[index], plan.storage_mwh[index]
        change_mw = _check_stock(dataset, plant, "capacity", capacity_mw, plant.capacity_mw, ledger)
        if plant.build_limit_mw_per_year is not None:
            ledger.at_most(
                "build limit",
                plant.name,
                change_mw,
                plant.build_limit_mw_per_year * spans,
                max(capacity_mw.max(), ledger.small_mw),
            )
        if integer and plant.unit_size_mw:
            retiring = np.minimum(change_mw, 0)[np.array(dataset.years) <= (plant.retirement_year or 0)]
            moves_mw = retiring if plant.status is PlantStatus.EXISTING else change_mw
            whole_mw = np.round(moves_mw / plant.unit_size_mw) * plant.unit_size_mw
            size_mw = max(min(plant.unit_size_mw, years[-1].peak_mw), ledger.small_mw)
            ledger.equal("whole units", plant.name, moves_mw, whole_mw, size_mw)
        if plant.storage:
            change_mwh = _check_stock(
                dataset, plant, "energy capacity", storage_mwh, plant.storage.capacity_mwh, ledger
            )
            _check_energy_builds(dataset, plant, plant.storage, change_mwh, spans, ledger)
            ledger.at_most("one hour of storage", plant.name, capacity_mw, storage_mwh)
            if plant.storage.duration_hours is not None:
                ledger.equal("storage duration", plant.name, storage_mwh, plant.storage.duration_hours * capacity_mw)
        if plant.csp:
            _check_stock(dataset, plant, "heat store", storage_mwh, plant.csp.store_capacity_mwh, ledger)
            _check_stock(dataset, plant, "solar field", plan.field_mw[index], plant.csp.field_capacity_mw, ledger)
        if plant.status is not PlantStatus.EXISTING:
            spent_usd += years[0].recovery(plant.life_years) * plant.capex_usd_per_mw * (capacity_mw @ present_value)
    if dataset.policy.capital_budget_usd is not None:
        size_usd = ledger.small_mw * min(max((plant.capex_usd_per_mw for plant in dataset.plants), default=0) or 1, 1e6)
        ledger.at_most("capital budget", "the system", spent_usd, dataset.policy.capital_budget_usd, size_usd)
    for project, lines in zip(dataset.line_projects, plan.lines, strict=True):
        name = f"{project.from_zone} - {project.to_zone}"
        allowed = [
            not dataset.investment.forbid_expansion and year >= (project.earliest_year or 0) for year in dataset.years
        ]
        compare = ledger.equal if project.committed else ledger.at_most
        compare("number of lines", name, lines, project.max_lines * np.array(allowed), 1)
        ledger.at_most("lines never fall", name, [0, *lines[:-1]], lines, 1)
        if integer:
            ledger.whole("whole lines", name, lines)


def _check_energy_builds(
    dataset: Dataset, plant: Plant, storage: Storage, change_mwh: Floats, spans: np.ndarray, ledger: Ledger
) -> None:
    if plant.status is PlantStatus.EXISTING or dataset.investment.forbid_expansion or plant.capacity_mw == 0:
        return
    is_due = np.zeros(len(spans), bool)
    if storage.committed_mwh is not None and plant.status is PlantStatus.COMMITTED:
        is_due = np.array([year == plant.start_year for year in dataset.years])
        ledger.equal("committed energy capacity", plant.name, change_mwh[is_due], storage.committed_mwh)
    if storage.build_limit_mwh_per_year is not None:
        most_mwh = storage.build_limit_mwh_per_year * spans
        ledger.at_most(
            "energy build limit",
            plant.name,
            change_mwh[~is_due],
            most_mwh[~is_due],
            max(change_mwh.sum(), ledger.small_mw),
        )


def _check_stock(dataset: Dataset, plant: Plant, part: str, amounts: Floats, size: float, ledger: Ledger) -> Floats:
    """Return the change in each year."""
    first = dataset.years[0]
    start = first - 1 if plant.start_year is None else plant.start_year
    existing = plant.status is PlantStatus.EXISTING
    before = np.array([size if existing and start < first else 0.0, *amounts[:-1]])
    lowest, highest = [], []
    for year, previous in zip(dataset.years, before.tolist(), strict=True):
        if year < start or (not existing and dataset.investment.forbid_expansion):
            low = high = 0.0
        elif existing:
            fixed = _fixed_share(dataset, plant, part, year, start)
            low, high = (0.0, previous) if fixed is None else (fixed * size, fixed * size)
        else:
            is_due = part == "capacity" and plant.status is PlantStatus.COMMITTED and year == start
            low, high = size if is_due else previous, size
        lowest.append(low)
        highest.append(high)
    ledger.at_most(f"least {part}", plant.name, lowest, amounts)
    ledger.at_most(f"most {part}", plant.name, amounts, highest)
    change: Floats = amounts - before
    return change


def _fixed_share(dataset: Dataset, plant: Plant, part: str, year: int, start: int) -> float | None:
    """1 or 0 where an existing plant has no choice. The rule that prevails comes first."""
    end = plant.retirement_year
    if end is not None and not dataset.investment.economic_retirement and start < year <= end:
        return 1
    if end is not None and year >= end:
        return 0
    protected = end is not None and plant.life_years == 99 and part == "capacity"
    return 1 if protected or start >= dataset.years[0] or year == dataset.years[0] else None
