"""What several futures must have in common for one plan to serve them all."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from gridwright._checks.findings import Findings, listing
from gridwright.dataset import Dataset, Future, Plant, RuleQuantity
from gridwright.options import SolveOptions

PROBABILITY_TOLERANCE = 1e-6

# The fields that say what can be built or is in service, and what that costs. Operation reads the others.
_OF_PLANT = (
    "zone", "technology", "status", "capacity_mw", "start_year", "retirement_year", "life_years",
    "build_limit_mw_per_year", "unit_size_mw", "capex_usd_per_mw", "fixed_om_usd_per_mw_year",
)  # fmt: skip
_OF_PART = {
    "storage": (
        "capacity_mwh", "duration_hours", "capex_usd_per_mwh", "fixed_om_usd_per_mwh_year",
        "build_limit_mwh_per_year", "committed_mwh",
    ),
    "csp": (
        "field_capacity_mw", "field_capex_usd_per_mw", "field_fixed_om_usd_per_mw_year", "store_capacity_mwh",
        "store_capex_usd_per_mwh", "store_fixed_om_usd_per_mwh_year",
    ),
}  # fmt: skip

Traits = dict[str, dict[str, Any]]  # By the name of a plant, line or rule, and then by field.


def find_future_errors(
    dataset: Dataset, options: SolveOptions | None, findings: Findings, check_dataset: Callable[[Dataset], Any]
) -> None:
    """Also passes on each future's warnings, where the baseline does not have them."""
    if not dataset.futures:
        if dataset.risk_aversion:
            findings.error("contradiction", "needs futures to choose the worst from", field="risk_aversion")
        if options and options.value_hedge:
            findings.error("contradiction", "needs a dataset with futures", field="options.value_hedge")
        return
    if options and options.value_hedge and options.fixed_plan:
        findings.error("contradiction", "cannot go with a fixed plan, which is no hedge", field="options.value_hedge")
    _check_odds(dataset, findings)
    known = {(each.code, subject) for each in findings.warnings for subject in each.subjects}
    for index, future in enumerate(dataset.futures):
        path = f"futures[{index}].dataset"
        if future.dataset.futures or future.dataset.risk_aversion:
            findings.error("contradiction", f"the future {future.name} has futures or a risk of its own", field=path)
            continue
        check = check_dataset(future.dataset)
        for error in check.errors:
            findings.error(error.code, f"{error.message} (in the future {future.name})", field=f"{path}.{error.field}")
        for field, message in () if check.errors else differences(dataset, future):
            findings.error("contradiction", message, field=f"{path}.{field}")
        for each in check.warnings:
            for subject in each.subjects:
                if (each.code, subject) not in known:
                    findings.warn(each.code, f"{subject} (in the future {future.name})")


def _check_odds(dataset: Dataset, findings: Findings) -> None:
    seen = set()
    for index, future in enumerate(dataset.futures):
        if not future.name.strip():
            findings.error("missing_value", "must not be empty", field=f"futures[{index}].name")
        elif future.name.casefold() in seen:
            findings.error("duplicate", f"{future.name!r} is given twice", field=f"futures[{index}].name")
        seen.add(future.name.casefold())
        if not 0 < future.probability <= 1:
            message = f"is {future.probability:g}, and must be above 0 and at most 1"
            findings.error("impossible_value", message, field=f"futures[{index}].probability")
    total = sum(future.probability for future in dataset.futures)
    if math.isfinite(total) and abs(total - 1) > PROBABILITY_TOLERANCE:
        findings.error("impossible_value", f"the probabilities sum to {total:.7g}, and must sum to 1", field="futures")
    if risk := dataset.risk_aversion:
        if not 0 <= risk.weight < 1:
            message = f"is {risk.weight:g}, and must be at least 0 and below 1, so that every future counts"
            findings.error("impossible_value", message, field="risk_aversion.weight")
        if not 0 < risk.worst_share <= 1:
            message = f"is {risk.worst_share:g}, and must be above 0 and at most 1 (10% is 0.1)"
            findings.error("impossible_value", message, field="risk_aversion.worst_share")


def differences(baseline: Dataset, future: Future) -> Iterator[tuple[str, str]]:
    """The field and the message for each way in which a future differs from the baseline, and may not."""
    lead, other = f"the future {future.name}", future.dataset
    ours, theirs = _frame(baseline), _frame(other)
    for field in ours:
        if ours[field] != theirs[field]:
            yield field, f"{lead} differs from the baseline in {field}, which all futures must share"
    reason = "One plan serves all futures, so what can be built, and its cost, must be the same in each"
    for field, traits in (("plants", _plants), ("line_projects", _lines), ("rules", _rules_on_building)):
        for fault in _faults(traits(baseline), traits(other)):
            yield field, f"{lead} {fault}. {reason}"


def _faults(ours: Traits, theirs: Traits) -> Iterator[str]:
    if lacking := [name for name in ours if name not in theirs]:
        yield f"lacks {listing(lacking)}"
    if added := [name for name in theirs if name not in ours]:
        yield f"adds {listing(added)}"
    changed: dict[str, list[str]] = {}
    for name in filter(theirs.__contains__, ours):
        for field in dict.fromkeys([*ours[name], *theirs[name]]):
            if ours[name].get(field) != theirs[name].get(field):
                changed.setdefault(field, []).append(name)
    for field, names in changed.items():
        yield f"changes the {field} of {listing(names)}"


def _picked(model: object, names: Iterable[str], prefix: str = "") -> dict[str, Any]:
    return {prefix + name: getattr(model, name) for name in names}


def _frame(dataset: Dataset) -> dict[str, Any]:
    timeline = dataset.timeline
    return {
        **_picked(dataset, ("years", "relax_integers")),
        **_picked(timeline, ("seasons", "hours", "chronological"), "timeline."),
        **_picked(dataset.economics, ("discount_rate", "wacc"), "economics."),
        **_picked(dataset.investment, type(dataset.investment).model_fields, "investment."),
        "timeline.days": [(day.season, day.name) for day in timeline.days],
        "timeline.step_hours": timeline.step_hours or (1,) * len(timeline.hours),
        "zones": {zone.name: zone.country for zone in dataset.zones},
        "policy.capital_budget_usd": dataset.policy.capital_budget_usd,
    }


def _plants(dataset: Dataset) -> Traits:
    def traits(plant: Plant) -> dict[str, Any]:
        found = _picked(plant, _OF_PLANT) | {"capex_multiplier": plant.capex_multiplier or (1,) * len(dataset.years)}
        for name, fields in _OF_PART.items():
            if part := getattr(plant, name):
                found |= _picked(part, fields, f"{name}.")
        return found

    return {plant.name: traits(plant) for plant in dataset.plants}


def _lines(dataset: Dataset) -> Traits:
    # Unless each line has its own annuity, the number of corridors at its ends sets the term of payment.
    leaving = Counter(each.from_zone for each in dataset.corridors if not dataset.investment.annuity_per_line)
    return {
        f"the line {each.from_zone} - {each.to_zone}": dict(each)
        | {"number of corridors, and so the annuity,": (leaving[each.from_zone], leaving[each.to_zone])}
        for each in dataset.line_projects
    }


def _rules_on_building(dataset: Dataset) -> Traits:
    quantities = (RuleQuantity.CAPACITY, RuleQuantity.BUILD)
    return {f"the rule {rule.name}": dict(rule) for rule in dataset.rules if rule.quantity in quantities}
