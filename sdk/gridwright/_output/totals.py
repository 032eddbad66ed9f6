"""The few figures that sum up a plan."""

from dataclasses import dataclass

from gridwright._tables.sums import over_horizon, sum_by
from gridwright.result import Result

PENALTIES = "rule_penalties"


def figures(result: Result) -> dict[str, float]:
    """Energy and emissions are summed over all the calendar years of the plan."""
    return {
        "npv_usd": result.npv_usd or 0.0,
        "built_mw": sum(row.built_mw for row in result.plants),
        "new_lines_mw": sum(row.built_mw for row in result.lines),
        "unserved_mwh": over_horizon(result, "unserved_mwh"),
        "emissions_t": over_horizon(result, "emissions_t"),
    }


def penalties_apart_usd(result: Result) -> float:
    """The penalties for missed rules if they outweigh all other costs, which they would then hide. Otherwise 0."""
    usd = result.costs_usd.get(PENALTIES, 0.0)
    return usd if usd > abs((result.npv_usd or 0.0) - usd) else 0.0


def average_cost_usd_per_mwh(result: Result) -> float | None:
    """Present cost over present demand, without penalties that are shown apart."""
    weight = {row.year: row.weight_years * row.discount_factor for row in result.years}
    present_mwh = sum(row.demand_mwh * weight[row.year] for row in result.zones)
    return ((result.npv_usd or 0.0) - penalties_apart_usd(result)) / present_mwh if present_mwh > 0 else None


@dataclass(frozen=True)
class Size:
    """The system in its largest year. Against this an amount is large, small, or only rounding."""

    power_mw: float
    energy_mwh: float
    cost_usd: float

    @classmethod
    def of(cls, result: Result) -> "Size":
        def largest(*fields: str) -> float:
            totals = (sum_by(result.zones, lambda row: row.year, field) for field in fields)
            return max((abs(value) for each in totals for value in each.values()), default=0.0)

        cost_usd = sum(map(abs, result.costs_usd.values())) - penalties_apart_usd(result)
        return cls(largest("peak_demand_mw"), largest("demand_mwh", "generation_mwh"), cost_usd)

    def whole(self, unit: str) -> float:
        """A MWh gives about a tonne of CO2 at most, and takes about ten MMBtu."""
        mwh = self.energy_mwh
        return {"MW": self.power_mw, "MWh": mwh, "t": mwh, "MMBtu": 10 * mwh, "USD": self.cost_usd}.get(unit, 0.0)

    def counts(self, value: float, unit: str) -> bool:
        """Whether a plan's amount is more than a solver's tolerance leaves behind."""
        return abs(value) > 1e-6 * self.whole(unit)

    def is_built(self, mw: float) -> bool:
        """Within its gap a solver also leaves slivers of plants and lines, which no list should name."""
        return mw > 1e-5 * self.power_mw
