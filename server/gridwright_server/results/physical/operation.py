"""One year of a plan, by plant and by zone, as the checks on it need it."""

from functools import cached_property

import numpy as np

from gridwright.dataset import Plant, PlantKind, RulePeriod, RuleSense
from gridwright_server.model.system import Floats, System
from gridwright_server.results.physical.grid import Grid, noise_mw
from gridwright_server.results.split import first_fuel_rows
from gridwright_server.results.values import PlanValues

_MATTERS = 1e-5  # Of a zone's demand.


class Operation:
    """Only the plants in service are here. Arrays are by such plant, or by zone, and then by slice."""

    def __init__(self, system: System, grid: Grid, plan: PlanValues, y: int) -> None:
        self.system, self.grid, self.plan, self.y = system, grid, plan, y
        self.year, self.values = system.years[y], plan.years[y]
        self.noise_mw = noise_mw(system, y)
        self.rows = np.flatnonzero(plan.capacity_mw[:, y] > self.noise_mw)  # Their places in the dataset.
        self.plants = [system.dataset.plants[row] for row in self.rows]
        self.zone_of = grid.at(plant.zone for plant in self.plants)
        self.capacity_mw: Floats = plan.capacity_mw[self.rows, y]
        self.first_fuel_row = first_fuel_rows(system)
        self.output_mw: Floats = self.values.fuel_output_mw[self.first_fuel_row[self.rows]]
        for index, plant in enumerate(self.plants):
            if len(plant.fuels) > 1:
                self.output_mw[index] = self.by_fuel_mw(index).sum(axis=0)
        self.demand_mw: Floats = np.array([mw[y] for mw in system.demand_mw.values()])
        self.is_variable = np.array([plant.kind is not PlantKind.DISPATCHABLE for plant in self.plants], bool)
        self.stores = [(index, plant.name, plant.storage) for index, plant in enumerate(self.plants) if plant.storage]
        demand_mwh = np.abs(self.demand_mw) @ system.hours
        self._least_mwh = _MATTERS * np.maximum(demand_mwh, 1e-3 * demand_mwh.sum() or system.hours.sum())

    def by_fuel_mw(self, index: int) -> Floats:
        row = self.rows[index]
        return self.values.fuel_output_mw[self.first_fuel_row[row] : self.first_fuel_row[row + 1]]

    def mwh(self, mw: Floats) -> float:
        return float(mw @ self.system.hours)

    def matters(self, mwh: float, zones: np.ndarray | int) -> bool:
        return bool(mwh > self._least_mwh[zones].min(initial=np.inf))

    def by_zone(self, by_plant: Floats) -> Floats:
        return self.grid.by_zone(self.zone_of, by_plant)

    @cached_property
    def price_sign(self) -> Floats:
        """By zone and slice. Where the solve gave no prices, it is 0."""
        if (prices := self.values.price_usd_per_mwh) is None:
            return np.zeros_like(self.demand_mw)
        sign: Floats = np.sign(prices) * (np.abs(prices) > 1e-6 * np.median(np.abs(prices)))
        return sign

    @cached_property
    def availability(self) -> Floats:
        """By plant and season."""
        return np.reshape([self.system.availability(p, self.y) for p in self.plants], (-1, len(self.system.seasons)))

    @cached_property
    def resource_mw(self) -> Floats:
        """What sun, wind and river offer. It is 0 for a dispatchable plant."""
        shares = np.zeros_like(self.output_mw)
        for index in np.flatnonzero(self.is_variable):
            shares[index] = self.system.profiles[self.plants[index].profile]
        resource_mw: Floats = shares * self.availability[:, self.system.season_of] * self.capacity_mw[:, None]
        return resource_mw

    @cached_property
    def most_mwh(self) -> Floats:
        """By plant and season: the energy that its water, fuel or permit allows, if it has that all to itself."""
        system = self.system
        most_mwh: Floats = self.availability * system.season_hours * self.capacity_mw[:, None]
        for index, plant in enumerate(self.plants):
            if plant.reservoir:
                carried_mwh = plant.reservoir.volume_mwh * self.capacity_mw[index] / plant.capacity_mw
                most_mwh[index] = np.minimum(most_mwh[index] + carried_mwh, most_mwh[index].sum())
            if csp := plant.csp:
                heat_mw = self.plan.field_mw[self.rows[index], self.y] * system.profiles[csp.profile]
                heat_mwh = np.bincount(system.season_of, csp.field_efficiency * heat_mw * system.hours)
                most_mwh[index] = np.minimum(most_mwh[index], heat_mwh)
            most_mwh[index] = np.minimum(most_mwh[index], self._yearly_limit_mwh(plant))
        return most_mwh

    @cached_property
    def _fuel_limits_mmbtu(self) -> dict[tuple[str, str], float]:
        limits = ((c.name, limit) for c in self.system.dataset.countries for limit in c.fuel_limits)
        return {(name, limit.fuel): limit.max_mmbtu.get(self.year, np.inf) for name, limit in limits}

    def _yearly_limit_mwh(self, plant: Plant) -> float:
        system, total_mwh = self.system, 0.0
        for use in plant.fuels:
            limits_mwh = [
                limit.max_mwh.get(self.year, np.inf)
                for limit in system.zones[plant.zone].generation_limits
                if (limit.technology, limit.fuel) == (plant.technology, use.fuel)
            ]
            if use.heat_rate_mmbtu_per_mwh:
                fuel_mmbtu = self._fuel_limits_mmbtu.get((system.country_of[plant.zone], use.fuel), np.inf)
                limits_mwh.append(fuel_mmbtu / use.heat_rate_mmbtu_per_mwh)
            for scope in system.rules_on_output.get(plant.name, ()):
                value, rate = scope.value(self.year), scope.quantity_per_mwh(plant, use)
                if scope.rule.sense is RuleSense.MIN or scope.is_soft or value is None or value < 0 or rate <= 0:
                    continue
                if value == 0 or (scope.rule.per is RulePeriod.YEAR and not scope.rule.share_of):
                    limits_mwh.append(value / rate)
            total_mwh += min(limits_mwh, default=np.inf)
        return total_mwh
