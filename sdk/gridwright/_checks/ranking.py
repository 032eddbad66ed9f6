"""Which warnings to read first."""

from collections.abc import Iterable

from gridwright.problem import Problem

# The cost or the plan is very likely not what was meant. Gravest first.
_GRAVE = (
    "dialect_unsure",
    "dialect",
    "country_spelt_twice",
    "forced_penalty",
    "energy_above_peak",
    "unit_slip",
    "free_shortfall",
    "cheap_shortfall",
    "no_fuel_price",
    "no_heat_rate",
    "plant_zone_slip",
    "meaning_lost",
    "blank_is_zero",
    "needs_companion",
    "hours_in_year",
    "unserved_energy",
    "energy_from_nothing",
    "unserved_above_demand",
    "storage_weights",
    "step_length",
    "one_way_ramp",
    "charge_and_discharge",
    "circular_flow",
    "energy_wasted",
    "market_arbitrage",
    "paper_target",
    "paper_firm_capacity",
    "paper_reserve",
    "plan_breaks_rules",
    "half_forecast",
    "negative_demand",
    "no_life",
    "no_capex",
    "free_line",
    "values_at_odds",
    "no_reserve_provider",
    "near_miss",
)

# These tell how the input was read, or of input that the same study in EPM would not use either.
_NOTES = {
    "builtin_resources",
    "code_page",
    "other_sheet",
    "other_file",
    "older_folder",
    "switched_off",
    "broken_map",
    "not_for_this_plant",
    "expansion_assumed",
    "nothing_to_apply",
    "zone_or_country",
    "unknown_column",
    "unheaded_column",
    "blank_key",
    "unmatched_rows",
    "outside_region",
    "no_effect",
    "plant_left_out",
    "second_fuel",
    "no_demand",
    "idle_value",
    "idle_rule",
    "early_retirement",
    "no_integers",
}


def rank_warnings(warnings: Iterable[Problem]) -> tuple[list[Problem], list[Problem]]:
    """Those that change the answer, gravest first, and the rest. A code that is not ranked counts as a change."""
    place = {code: index for index, code in enumerate(_GRAVE)}
    ordered = sorted(warnings, key=lambda problem: place.get(problem.code, len(place)))
    return [each for each in ordered if each.code not in _NOTES], [each for each in ordered if each.code in _NOTES]
