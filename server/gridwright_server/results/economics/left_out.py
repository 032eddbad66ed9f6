"""A plant with a build limit of 0 has no columns in the years. A plain one can be valued from the prices even so."""

import numpy as np

from gridwright.dataset import Plant, PlantKind
from gridwright_server.matrix.compiled import BALANCE
from gridwright_server.model.fleets import group_of
from gridwright_server.model.ramps import binding_ramp
from gridwright_server.results.economics.limits import CO2_CAPS, SPINNING_RESERVE
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.running import NoFigureError, plain_margins_usd
from gridwright_server.solvers.program import Floats

_NO_FIGURE = "To see what it would be worth, give it a small build limit and solve again."
# These count no new plant's output.
_OF_OTHERS = (
    *("eMinImportRequirement", "eContractedTrade", "eChargeLimitWithPVProfile"),
    *(f"eMax{period}{way}ShareEnergy" for period in ("Annual", "Hourly") for way in ("Import", "Export")),
)


def left_out_margins_usd(market: Market, plant: Plant) -> Floats:
    """By year, for one MW."""
    system, years = market.system, range(len(market.years))
    has_more = plant.storage or plant.csp or plant.commitment or plant.reservoir or plant.pondage_hours
    if has_more or binding_ramp(system, plant.ramp, 1 + plant.overload_share):
        raise NoFigureError(_NO_FIGURE)
    groups = [group_of(system, [plant], y) for y in years]
    output_usd, reserve_usd = np.array([_gains_usd(market, plant, y) for y in years]).swapaxes(0, 1)
    # As in the model, it pays for curtailing all of its resource, and is paid back for what it uses.
    curtailing_usd = system.economics.curtailment_usd_per_mwh * np.outer(system.present_value, system.hours)
    curtailing_usd *= plant.kind is not PlantKind.DISPATCHABLE
    margins_usd = plain_margins_usd(system, plant, years, groups, output_usd + curtailing_usd, reserve_usd)
    return np.asarray(margins_usd - (curtailing_usd * [group.resource for group in groups]).sum(axis=1))


def _gains_usd(market: Market, plant: Plant, y: int) -> tuple[Floats, Floats]:
    """From a MW of output and from a MW of reserve, by slice."""
    system, sheet = market.system, market.years[y]
    country, weights = system.country_of[plant.zone], system.hours * system.present_value[y]
    held_usd, needed_usd, co2_usd_per_t = np.zeros(len(weights)), np.zeros(len(weights)), 0.0
    for each in sheet.limits:
        applies = each.limit.place == country or each.equation in (CO2_CAPS[1], SPINNING_RESERVE[1])
        if each.equation in SPINNING_RESERVE:
            held_usd, needed_usd = (
                held_usd + applies * sheet.earn[each.rows],
                needed_usd + applies * sheet.pay[each.rows],
            )
        elif each.equation in CO2_CAPS:
            co2_usd_per_t += applies * float(sheet.pay[each.rows[0]])
        elif each.equation not in _OF_OTHERS and (sheet.pay[each.rows].any() or sheet.earn[each.rows].any()):
            raise NoFigureError(_NO_FIGURE)
    co2_usd_per_t += system.carbon_price_usd_per_t[y] * system.present_value[y]
    running_usd_per_mwh = min(
        (plant.variable_om_usd_per_mwh + system.fuel_usd_per_mwh(plant, use, y)) * system.present_value[y]
        + system.co2_t_per_mwh(use) * co2_usd_per_t
        for use in plant.fuels
    )
    energy_usd = sheet.earn[sheet.rows_in([BALANCE])].reshape(-1, len(weights))[list(system.zones).index(plant.zone)]
    error_share = system.dataset.reserves.forecast_error_share * (plant.kind is PlantKind.VARIABLE)
    output_usd = energy_usd - running_usd_per_mwh * system.hours - error_share * needed_usd
    return output_usd, held_usd - plant.reserve_cost_usd_per_mwh * weights
