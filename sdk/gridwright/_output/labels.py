"""The names that people see for cost components and statuses."""

from gridwright.result import Result, Status

# What the system as a whole pays.
SYSTEM_COSTS = {
    "investment": "Investment",
    "fixed_om": "Fixed O&M",
    "variable_om": "Variable O&M",
    "fuel": "Fuel",
    "spinning_reserve": "Spinning reserve",
    "startup": "Start-ups",
    "transmission": "New lines",
    "external_imports": "External imports",
    "external_exports": "External exports",
    "carbon": "Carbon price",
    "country_co2_backstop": "CO2 above country caps",
    "system_co2_backstop": "CO2 above the system cap",
    "unserved_energy": "Unserved energy",
    "surplus": "Surplus energy",
    "curtailment": "Curtailment",
    "unmet_country_planning_reserve": "Country planning reserve shortfall",
    "unmet_system_planning_reserve": "System planning reserve shortfall",
    "unmet_country_spinning_reserve": "Country spinning reserve shortfall",
    "unmet_system_spinning_reserve": "System spinning reserve shortfall",
    "rule_penalties": "Penalties for missed rules",
}

# Zones also pay each other, which sums to 0.
COST_LABELS = SYSTEM_COSTS | {
    "internal_imports": "Imports from other zones",
    "internal_exports": "Exports to other zones",
    "trade_shared_benefits": "Shared benefit of trade",
}

STATUS_LABELS = {
    Status.OPTIMAL: "Optimal plan",
    Status.FEASIBLE: "Plan found, not proven optimal",
    Status.TIME_LIMIT: "Best plan at the time limit",
    Status.CANCELLED: "Best plan when cancelled",
}


def status_label(result: Result) -> str:
    count = len(result.futures)
    return STATUS_LABELS[result.status] + f" for {count} futures" * (count > 1)
