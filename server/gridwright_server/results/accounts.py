"""What the tables of one year share: sums by plant and zone, and the costs charged to each zone."""

from collections.abc import Sequence

import numpy as np

from gridwright_server.model.stocks import Stocks
from gridwright_server.model.system import Floats, System
from gridwright_server.results.split import first_fuel_rows
from gridwright_server.results.values import PlanValues

COMPONENTS = (
    "investment",
    "fixed_om",
    "variable_om",
    "fuel",
    "spinning_reserve",
    "startup",
    "transmission",
    "unserved_energy",
    "surplus",
    "curtailment",
    "unmet_country_planning_reserve",
    "unmet_system_planning_reserve",
    "unmet_country_spinning_reserve",
    "unmet_system_spinning_reserve",
    "carbon",
    "country_co2_backstop",
    "system_co2_backstop",
    "external_imports",
    "external_exports",
    "internal_imports",
    "internal_exports",
    "trade_shared_benefits",
    "rule_penalties",
)

# The columns of a zone's balance that plants and links add to.
_FLOWS = ("generation", "charge", "curtailed", "import", "export", "external_import", "external_export")


class Accounts:
    def __init__(self, system: System, stocks: Stocks, plan: PlanValues, y: int) -> None:
        self.system = system
        self.stocks = stocks
        self.plan = plan
        self.y = y
        self.year = system.years[y]
        self.values = plan.years[y]
        self.first_fuel_row = first_fuel_rows(system)
        self.zone_index = {zone: index for index, zone in enumerate(system.country_of)}
        self.costs_usd = {component: np.zeros(len(self.zone_index)) for component in COMPONENTS}
        self.zone_mw = {name: np.zeros((len(self.zone_index), len(system.slices))) for name in _FLOWS}
        self.emissions_t = np.zeros(len(self.zone_index))

    def energy_mwh(self, mw: np.ndarray) -> float:
        return float(mw @ self.system.hours)

    def add_mw(self, name: str, zone: str, mw: Floats) -> None:
        self.zone_mw[name][self.zone_index[zone]] += mw

    def charge(self, component: str, zone: str, usd: float) -> None:
        self.costs_usd[component][self.zone_index[zone]] += usd

    def spread(self, component: str, zones: Sequence[str], usd: float) -> None:
        """Over some zones by energy demand, or evenly if they have none."""
        shares = np.maximum([self.energy_mwh(self.system.demand_mw[zone][self.y]) for zone in zones], 0)
        shares = shares if shares.any() else shares + 1
        for zone, share in zip(zones, shares / shares.sum(), strict=True):
            self.charge(component, zone, usd * share)
