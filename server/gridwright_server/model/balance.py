"""Supply meets demand. This comes last, once every topic has added its terms."""

from gridwright_server.model.blocks import Year, in_each_slice
from gridwright_server.model.hourly import Rows
from gridwright_server.model.topic import Topic


def add_balance(year: Year) -> None:
    """supply + unserved - surplus = demand, in each zone and slice."""
    system, zones = year.system, list(year.supply)
    unserved, surplus = year.hourly("vUSE", zones), year.hourly("vSurplus", zones)
    for zone in zones:
        year.add_supply(zone, unserved[zone])
        year.add_supply(zone, surplus[zone], -1)
        year.add_cost(system.economics.unserved_energy_usd_per_mwh, year.energy_mwh(unserved[zone]))
        year.add_cost(system.economics.surplus_usd_per_mwh, year.energy_mwh(surplus[zone]))

    @in_each_slice(year, zones)
    def eDemSupply(zone: str) -> Rows:
        return sum(year.supply[zone], year.each_slice(0)) == year.each_slice(system.demand_mw[zone][year.y])


TOPIC = Topic(year=(add_balance,), priced_by_slice=("eDemSupply",))
