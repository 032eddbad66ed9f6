"""Solves one of the two RTS-GMLC cases in PyPSA. It runs in the peer's own environment, on a dataset saved as JSON.

Usage: python peer_model.py DATASET.json HIGHS_OPTIONS_AS_JSON
"""

import json
import sys
from pathlib import Path

import pandas as pd
import pypsa


def annuity(data: dict, life_years: float) -> float:
    wacc = data["economics"]["wacc"]
    return wacc / (1 - (1 + wacc) ** -life_years)


def add_generator(network: pypsa.Network, data: dict, plant: dict, weight: float) -> None:
    (use,), fields = plant["fuels"], {}
    heat_rate = use.get("heat_rate_mmbtu_per_mwh", 0)
    prices = {each["fuel"]: each["usd_per_mmbtu"][0] for each in data["countries"][0]["fuel_prices"]}
    if plant["status"] == "PLANT_STATUS_CANDIDATE":
        capital_usd = plant["capex_usd_per_mw"] * annuity(data, plant["life_years"]) + plant["fixed_om_usd_per_mw_year"]
        fields |= {"p_nom_extendable": True, "p_nom_max": plant["capacity_mw"], "capital_cost": capital_usd}
    else:
        fields["p_nom"] = plant["capacity_mw"]
    if "profile" in plant:
        values = next(each["values"] for each in data["profiles"] if each["name"] == plant["profile"])
        fields["p_max_pu"] = pd.Series(values, network.snapshots).clip(upper=1)
    if unit := plant.get("commitment"):
        is_on, ramp = unit.get("initially_on", False), plant["ramp"]["up_share_per_hour"]
        fields |= {
            "committable": True,
            "p_min_pu": unit["min_output_share"],
            "min_up_time": unit["min_up_hours"],
            "min_down_time": unit["min_down_hours"],
            "up_time_before": unit["min_up_hours"] * is_on,
            "down_time_before": unit["min_down_hours"] * (not is_on),
            "start_up_cost": unit.get("start_cost_usd", 0) * weight,
        }
        if ramp < 1:
            fields |= {"ramp_limit_up": ramp, "ramp_limit_down": plant["ramp"]["down_share_per_hour"]}
            fields |= {"ramp_limit_start_up": 1, "ramp_limit_shut_down": 1}
    cost = plant.get("variable_om_usd_per_mwh", 0) + heat_rate * prices.get(use["fuel"], 0)
    where = {"bus": plant["zone"], "carrier": use["fuel"]}
    network.add("Generator", plant["name"], marginal_cost=cost, efficiency=1 / (heat_rate or 1), **where, **fields)


def add_store(network: pypsa.Network, data: dict, plant: dict) -> None:
    """A store with a link each way, at its initial level in the first and the last hour."""
    name, storage = plant["name"], plant["storage"]
    least, most = (pd.Series(float(share), network.snapshots) for share in (0, 1))
    least.iloc[[0, -1]] = most.iloc[[0, -1]] = storage["initial_charge_share"]
    energy, power, priced = {"e_nom": storage["capacity_mwh"]}, {"p_nom": plant["capacity_mw"]}, {}
    if plant["status"] == "PLANT_STATUS_CANDIDATE":
        share = annuity(data, plant["life_years"])
        energy = {"e_nom_extendable": True, "e_nom_max": storage["capacity_mwh"]}
        energy["capital_cost"] = share * storage["capex_usd_per_mwh"]
        power = {"p_nom_extendable": True, "p_nom_max": plant["capacity_mw"]}
        priced = {"capital_cost": share * plant["capex_usd_per_mw"] + plant["fixed_om_usd_per_mw_year"]}
    network.add("Bus", name)
    network.add("Store", name, bus=name, e_cyclic=True, e_min_pu=least, e_max_pu=most, **energy)
    network.add("Link", f"{name} in", bus0=plant["zone"], bus1=name, efficiency=storage["efficiency"], **power)
    network.add("Link", f"{name} out", bus0=name, bus1=plant["zone"], **power, **priced)


def tie_store_sizes(network: pypsa.Network, _: object) -> None:
    model = network.model
    for name in network.stores.index[network.stores.e_nom_extendable]:
        charging, giving = (model["Link-p_nom"].sel(name=f"{name} {way}", drop=True) for way in ("in", "out"))
        model.add_constraints(charging == giving, name=f"one inverter at {name}")
        model.add_constraints(model["Store-e_nom"].sel(name=name, drop=True) >= giving, name=f"an hour at {name}")


def build(data: dict) -> pypsa.Network:
    network, economics = pypsa.Network(), data["economics"]
    weights = [hours for day in data["timeline"]["days"] for hours in day["weight_hours"]]
    network.set_snapshots(range(len(weights)))
    network.snapshot_weightings[["objective", "generators"]] = weights[0]
    for fuel in data["fuels"]:
        network.add("Carrier", fuel["name"], co2_emissions=fuel.get("co2_t_per_mmbtu", 0))
    for zone in data["zones"]:
        name = zone["name"]
        network.add("Bus", name)
        network.add("Load", name, bus=name, p_set=pd.Series(zone["demand_mw"], network.snapshots))
        for label, sign in (("unserved_energy", 1), ("surplus", -1)):
            cost = economics[f"{label}_usd_per_mwh"]
            network.add("Generator", f"{name} {label}", bus=name, sign=sign, p_nom=1e5, marginal_cost=cost)
    for plant in data["plants"]:
        if "storage" in plant:
            add_store(network, data, plant)
        else:
            add_generator(network, data, plant, weights[0])
    for path in (each for each in data["corridors"] if each["from_zone"] < each["to_zone"]):
        a, b = path["from_zone"], path["to_zone"]
        network.add("Link", f"{a} - {b}", bus0=a, bus1=b, p_nom=path["limit_mw"][0], p_min_pu=-1)
    for line in data.get("line_projects", ()):
        a, b, size_mw = line["from_zone"], line["to_zone"], line["capacity_mw_per_line"]
        sizes = {"p_nom_extendable": True, "p_nom_max": size_mw * line["max_lines"]}
        cost = annuity(data, 30) * line["cost_usd_per_line"] / size_mw
        network.add("Link", f"new {a} - {b}", bus0=a, bus1=b, p_min_pu=-1, capital_cost=cost, **sizes)
    for cap_t in data["policy"].get("co2_cap_t", {}).values():
        network.add("GlobalConstraint", "CO2", carrier_attribute="co2_emissions", sense="<=", constant=cap_t)
    return network


if __name__ == "__main__":
    built = build(json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")))
    _, status = built.optimize(
        solver_name="highs",
        solver_options={"output_flag": False, **json.loads(sys.argv[2])},
        extra_functionality=tie_store_sizes,
        io_api="direct",
    )
    print("\n" + json.dumps({"status": status, "npv_usd": built.objective}))
