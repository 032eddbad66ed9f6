"""The range and the shape of every number in a dataset, and a walk that checks them."""

import math
from collections.abc import Iterable
from typing import Any

from gridwright._checks.findings import Findings
from gridwright._model import Model
from gridwright.dataset import Dataset

# Solvers take anything much larger for infinity.
LARGEST = 1e15

# A number is at least 0 unless it is named here.
_SIGNED = {
    "demand_mw",
    "price_usd_per_mwh",
    "usd_per_mmbtu",
    "variable_om_usd_per_mwh",
    "co2_t_per_mmbtu",
    "co2_cap_t",
    "value_by_year",
    "horizon_value",
}
_BETWEEN = {"latitude": (-90, 90), "longitude": (-180, 180)}
_AT_MOST_ONE = {
    "discount_rate",
    "wacc",
    "efficiency",
    "field_efficiency",
    "store_efficiency",
    "initial_charge_share",
    "loss_share",
    "min_output_share",
    "min_release_share",
}
_ABOVE_ZERO = {"unit_size_mw", "duration_hours", "step_hours", "full_credit_hours", "time_limit_seconds", "threads"}
_CHECKED_ELSEWHERE = {"years", "solver_options", "futures", "risk_aversion", "start_plan"}

_SHAPES = {
    "weight_hours": "hour",
    "step_hours": "hour",
    "availability": "season",
    "min_release_share": "season",
    "profile": "slice",
    "values": "slice",
    "limit_mw": "year and season",
    "import_limit_mw": "year and season",
    "export_limit_mw": "year and season",
    "demand_mw": "year and slice",
    "price_usd_per_mwh": "year and slice",
}  # Any other array of numbers is by year.


def range_fault(name: str, value: float) -> str:
    """Why `value` is impossible for the field `name`, or an empty string."""
    if not math.isfinite(value):
        return "must be a finite number"
    if abs(value) > LARGEST:
        return f"must be at most {LARGEST:g} in size"
    if name in _BETWEEN:
        lowest, highest = _BETWEEN[name]
        return "" if lowest <= value <= highest else f"must lie between {lowest} and {highest}"
    if name == "overload_share":
        return "" if value >= -1 else "must be at least -1 (20% less is -0.2)"
    if name in _ABOVE_ZERO and value <= 0:
        return "must be above 0"
    if name not in _SIGNED and value < 0:
        return "must not be negative"
    if name == "standing_loss_share_per_hour" and value >= 1:
        return "must be below 1 (1% is 0.01)"
    if name in _AT_MOST_ONE and value > 1:
        return "must be at most 1 (6% is 0.06)"
    return ""


class FieldWalk:
    """Checks each number of a model and of all models inside it."""

    def __init__(self, dataset: Dataset, findings: Findings) -> None:
        self._findings = findings
        self._years = set(dataset.years)
        years, seasons, slices = len(dataset.years), len(dataset.timeline.seasons), dataset.timeline.slice_count
        self._lengths = {
            "year": years,
            "season": seasons,
            "hour": len(dataset.timeline.hours),
            "slice": slices,
            "year and season": years * seasons,
            "year and slice": years * slices,
        }

    def check(self, model: Model, prefix: str = "") -> None:
        fields = type(model).model_fields
        for name, value in model.__dict__.items():
            if value is None or isinstance(value, str | bool) or name in _CHECKED_ELSEWHERE:
                continue
            path = prefix + name
            if isinstance(value, Model):
                self.check(value, path + ".")
            elif isinstance(value, dict):
                self._check_map(name, path, value)
            elif not isinstance(value, tuple):
                self._check_numbers(name, [(path, value)])
            elif fields[name].annotation == tuple[float, ...]:
                self._check_array(name, path, value, fields[name].is_required())
            elif value and isinstance(value[0], Model):
                for index, item in enumerate(value):
                    self.check(item, f"{path}[{index}].")

    def _check_array(self, name: str, path: str, values: tuple[float, ...], required: bool) -> None:
        shape = _SHAPES.get(name, "year")
        if len(values) != self._lengths[shape] and (values or required):
            message = f"has {len(values)} values, and needs {self._lengths[shape]}: one for each {shape}"
            self._findings.error("wrong_length", message, field=path)
        if values and (math.isnan(sum(values)) or range_fault(name, min(values)) or range_fault(name, max(values))):
            self._check_numbers(name, ((f"{path}[{index}]", value) for index, value in enumerate(values)))

    def _check_map(self, name: str, path: str, values: dict[int, Any]) -> None:
        for year in sorted(values.keys() - self._years):
            self._findings.error("unknown_name", f"{year} is not a model year", field=f"{path}[{year}]")
        self._check_numbers(name, ((f"{path}[{year}]", value) for year, value in values.items()))

    def _check_numbers(self, name: str, numbers: Iterable[tuple[str, float]]) -> None:
        """Report the first fault only, as one bad array could otherwise give thousands."""
        for path, value in numbers:
            fault = range_fault(name, value)
            if not fault and isinstance(value, int) and value >= 2**31:
                fault = "is too large"
            if fault:
                self._findings.error("impossible_value", f"is {value:g}, and {fault}", field=path)
                return
