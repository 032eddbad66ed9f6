"""Concentrating solar power: a field collects heat, which goes to the turbine or through a store."""

from typing import Any

import numpy as np

from gridwright_server.model.blocks import Expression, Year, constraint
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.topic import Topic


def add_csp(year: Year) -> None:
    system, block, sizes = year.system, year.block, year.investment.block
    plants = {name: fleet.plant.csp for name, fleet in year.fleets.items() if fleet.plant.csp}
    heat, level = year.hourly("vThermalOut", plants), year.hourly("vCSPStorage", plants)
    injected, withdrawn = year.hourly("vCSPStorInj", plants), year.hourly("vStorOut", plants)
    for name, csp in plants.items():
        field_mw, store_mwh = sizes.vCapTherm[name, year.number], sizes.vCapStor[name, year.number]
        year.limit("eCSPThermalOutputLimit", name, [heat[name]], [(system.profiles[csp.profile], field_mw)])
        year.limit("eCSPStorageCapacityLimit", name, [level[name]], [(1, store_mwh)])
        year.limit("eCSPStorageInjectionCap", name, [injected[name]], [(1 / np.array(system.step_hours), store_mwh)])

    @constraint(block, list(plants), year.slices)
    def eCSPStorageInjectionLimit(_: Any, plant: str, t: int) -> Expression:
        return injected[plant][t] <= plants[plant].field_efficiency * heat[plant][t]

    @constraint(block, list(plants), year.slices)
    def eCSPPowerBalance(_: Any, plant: str, t: int) -> Expression:
        direct_mw = plants[plant].field_efficiency * heat[plant][t] - injected[plant][t]
        return direct_mw + plants[plant].store_efficiency * withdrawn[plant][t] == year.output[plant][t]

    def gain_mwh(plant: str, t: int) -> Expression:
        return system.step_hours[t] * injected[plant][t] - system.step_hours[t] * withdrawn[plant][t]

    @constraint(block, list(plants), [t for t in system.slices if system.follows_previous(t)])
    def eCSPStorageEnergyBalance(_: Any, plant: str, t: int) -> Expression:
        return level[plant][t] == level[plant][t - 1] + gain_mwh(plant, t)

    @constraint(block, list(plants), [t for t in system.slices if not system.follows_previous(t)])
    def eCSPStorageInitialBalance(_: Any, plant: str, t: int) -> Expression:
        return level[plant][t] == gain_mwh(plant, t)


TOPIC = Topic(year=(add_csp,), pooling=Pooling(alone=lambda plant, _: plant.csp is not None))
