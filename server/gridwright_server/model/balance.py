"""Supply meets demand. This comes last, once every topic has added its terms."""

from typing import Any

from gridwright_server.model.blocks import Expression, Year, constraint, weighted_sum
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
    shares = {zone: [share for share, _ in terms] for zone, terms in year.supply.items()}
    supply = {
        zone: list(zip(*(variables for _, variables in terms), strict=True)) for zone, terms in year.supply.items()
    }
    demand_mw = {zone: system.demand_mw[zone][year.y].tolist() for zone in zones}

    @constraint(year.block, zones, year.slices)
    def eDemSupply(_: Any, zone: str, t: int) -> Expression:
        return weighted_sum(shares[zone], supply[zone][t]) == demand_mw[zone][t]


TOPIC = Topic(year=(add_balance,), priced_by_slice=("eDemSupply",))
