"""Warnings about a dataset, from any source."""

TEXTS = {
    "hours_in_year": "The slices' weights add up to {}, not to a year. Check pHours.",
    "free_shortfall": "Falling short costs nothing, as the penalty is 0: {}.",
    "no_demand": "No demand: {}. Check pDemandForecast or pDemandData.",
    "negative_demand": "Demand is negative in some hours: {}. Check the peak and energy against the profile.",
    "flat_demand_profile": "A flat profile cannot meet both peak and energy, so the peak is used: {}.",
    "no_life": "New, with no life, so the investment is free: {}. Give a Life.",
    "no_capex": "Candidates with no capital cost are free to build: {}. Give a Capex.",
    "no_fuel_price": "Burnt at no cost: {}. Add a price to pFuelPrice.",
    "no_build_limit": "Candidates that can never be built: {}. Give a BuildLimitperYear above 0.",
    "optional_commitment": "Committed, but optional, as StYr is no model year: {}. Move StYr to force the build.",
    "early_retirement": "No RetrYr, so free to retire early: {}. Give a RetrYr to keep them.",
    "no_availability": "No availability, so they cannot run: {}. Add rows to pAvailability or its defaults.",
    "no_profile": "No profile, so they cannot run: {}. Add rows to pVREProfile or pVREgenProfile.",
    "credit_above_one": "Capacity credit is above 1: {}. Lower sPeakLoadProximityThreshold.",
    "odd_value": "Odd, but kept: {}.",
    "unusable_storage": "Storage with no energy capacity or no efficiency: {}. Give CapacityMWh and Efficiency.",
    "no_pv_link": "PV-coupled storage with no plant cannot charge: {}. Give a Linked plant.",
    "no_csp_field": "Concentrating solar with no field yields nothing: {}. Add rows to pCSPData.",
    "no_line_capacity": "New lines that carry nothing: {}. Give a Status of 2 or 3 and a CapacityPerLine.",
    "trade_blocked": "External trade has a limit but cannot happen: {}.",
    "empty_rule": "Rules that count nothing: {}. Check their lists of zones, technologies, fuels and plants.",
    "idle_rule": "Rules with no value in any model year, so they never apply: {}. Give a value, or remove them.",
    "forced_penalty": "Plants that must be there break a soft rule by themselves, and its penalty is in the cost: {}. "
    "Raise the limit, or make them candidates.",
}
