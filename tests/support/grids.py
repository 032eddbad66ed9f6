"""Tiny grids of several zones, on top of the tiny systems."""

import gridwright as gw
from gridwright_server.engine import solve
from tests.support.systems import ECONOMICS, system


def grid(demand_mw, *plants, surplus=0, curtailment=0, lost_load=100, **fields):
    """`demand_mw` is by zone. Each zone is a country, and `country` gives the first one's fields."""
    country = fields.pop("country", {})
    penalties = {"surplus_usd_per_mwh": surplus, "curtailment_usd_per_mwh": curtailment}
    return system(
        next(iter(demand_mw.values())),
        *plants,
        economics=ECONOMICS.replace(unserved_energy_usd_per_mwh=lost_load, **penalties),
        countries=[gw.Country(name=zone.lower(), **country if zone == "A" else {}) for zone in demand_mw],
        zones=[gw.Zone(name=zone, country=zone.lower(), demand_mw=mw) for zone, mw in demand_mw.items()],
        **fields,
    )


def lines(*pairs, loss=0, limit_mw=50, **first):
    """Both ways between each pair, such as "AB". Other fields are those of the first direction alone."""
    ends = [each for a, b in pairs for each in ((a, b), (b, a))]
    corridors = [gw.Corridor(from_zone=a, to_zone=b, limit_mw=[limit_mw], loss_share=[loss]) for a, b in ends]
    return [corridors[0].replace(**first), *corridors[1:]]


def markets(**prices):
    """Each is linked to A by 20 MW both ways."""
    limits = {"import_limit_mw": [20], "export_limit_mw": [20]}
    return {
        "external_zones": [gw.ExternalZone(name=name, price_usd_per_mwh=usd) for name, usd in prices.items()],
        "external_links": [gw.ExternalLink(zone="A", external_zone=name, **limits) for name in prices],
    }


def weighted(dataset, *weight_hours, **fields):
    days = [day.replace(weight_hours=weight_hours) for day in dataset.timeline.days]
    return dataset.replace(timeline=dataset.timeline.replace(days=days, **fields))


def solved(dataset, **options):
    result = solve(dataset, gw.SolveOptions(threads=1, hourly_by_plant=True, **options))
    assert result.status == "optimal"
    return result


def subjects(checked, code):
    """What a check's or a result's warning of that code is about."""
    return [subject for warning in checked.warnings if warning.code == code for subject in warning.subjects]
