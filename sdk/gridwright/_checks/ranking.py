"""Which warnings to read first."""

import re
from collections.abc import Iterable

from gridwright.problem import Problem

# The cost or the plan is very likely not what was meant. Gravest first.
_GRAVE = (
    "dialect_unsure",
    "dialect",
    "country_spelt_twice",
    "forced_penalty",
    "half_forecast",
    "energy_above_peak",
    "unit_slip",
    "free_shortfall",
    "cheap_shortfall",
    "no_fuel_price",
    "no_heat_rate",
    "plant_zone_slip",
    "misplaced_table",
    "unknown_table",
    "unknown_setting",
    "limit_unmatched",
    "meaning_lost",
    "csp_off",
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
    "older_settings",
    "older_annuity",
    "zero_capex_trajectory",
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
    "no_line_capacity",
    "second_fuel",
    "no_demand",
    "idle_value",
    "idle_rule",
    "early_retirement",
    "no_integers",
}

# A symptom, with the code of its cause and where that one's subjects name the place.
_CAUSES = {
    "no_fuel_price": ("country_spelt_twice", r" and (.+) in zcmap$"),
    "energy_above_peak": ("half_forecast", r"^(.+) has no Peak$"),
}


def rank_warnings(warnings: Iterable[Problem]) -> tuple[list[Problem], list[Problem]]:
    """Those that change the answer, gravest first, and the rest. A code that is not ranked counts as a change."""
    place = {code: index for index, code in enumerate(_GRAVE)}
    ordered = sorted(warnings, key=lambda problem: place.get(problem.code, len(place)))
    minor = _NOTES | {each.code for each in ordered if _only_repeats_its_cause(each, ordered)}
    return [each for each in ordered if each.code not in minor], [each for each in ordered if each.code in minor]


def _only_repeats_its_cause(problem: Problem, warnings: list[Problem]) -> bool:
    if problem.code not in _CAUSES or not problem.subjects:
        return False
    code, pattern = _CAUSES[problem.code]
    causes = (subject for each in warnings if each.code == code for subject in each.subjects)
    places = {found[1] for subject in causes if (found := re.search(pattern, subject))}
    return all(places.intersection(subject.split(" in ")) for subject in problem.subjects)
