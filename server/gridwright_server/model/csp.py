"""Concentrating solar power: a field collects heat, which goes to the turbine or through a store."""

import numpy as np

from gridwright_server.model.blocks import Year, in_each_slice
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.hourly import Rows
from gridwright_server.model.topic import Topic


def add_csp(year: Year) -> None:
    system, sizes = year.system, year.investment.block
    plants = {name: fleet.plant.csp for name, fleet in year.fleets.items() if fleet.plant.csp}
    heat, level = year.hourly("vThermalOut", plants), year.hourly("vCSPStorage", plants)
    injected, withdrawn = year.hourly("vCSPStorInj", plants), year.hourly("vStorOut", plants)
    for name, csp in plants.items():
        field_mw, store_mwh = sizes.vCapTherm[name, year.number], sizes.vCapStor[name, year.number]
        year.limit("eCSPThermalOutputLimit", name, [heat[name]], [(system.profiles[csp.profile], field_mw)])
        year.limit("eCSPStorageCapacityLimit", name, [level[name]], [(1, store_mwh)])
        year.limit("eCSPStorageInjectionCap", name, [injected[name]], [(1 / np.array(system.step_hours), store_mwh)])

    @in_each_slice(year, plants)
    def eCSPStorageInjectionLimit(plant: str) -> Rows:
        return injected[plant] <= plants[plant].field_efficiency * heat[plant]

    @in_each_slice(year, plants)
    def eCSPPowerBalance(plant: str) -> Rows:
        direct_mw = plants[plant].field_efficiency * heat[plant] - injected[plant]
        return direct_mw + plants[plant].store_efficiency * withdrawn[plant] == year.output[plant]

    gain_mwh = {plant: (injected[plant] - withdrawn[plant]) * system.step_hours for plant in plants}

    @in_each_slice(year, plants)
    def eCSPStorageEnergyBalance(plant: str) -> Rows:
        return (level[plant] == level[plant].previous + gain_mwh[plant]).where(system.follows_previous)

    @in_each_slice(year, plants)
    def eCSPStorageInitialBalance(plant: str) -> Rows:
        return (level[plant] == gain_mwh[plant]).where(~system.follows_previous)


TOPIC = Topic(year=(add_csp,), pooling=Pooling(alone=lambda plant, _: plant.csp is not None))
