"""Warnings about a dataset, from any source."""

TEXTS = {
    "hours_in_year": "The slices' weights add up to {}, not to a year. Check pHours.",
    "free_shortfall": "Falling short costs nothing, as the penalty is 0: {}.",
    "no_demand": "No demand: {}. Check pDemandForecast or pDemandData.",
    "negative_demand": "Demand is negative in some hours, where it supplies energy for nothing: {}. "
    "Check the peak and energy against the profile.",
    "energy_above_peak": "The forecast has more energy than its peak can give, which distorts the demand: {}. "
    "In pDemandForecast, the peak is in MW and the energy in GWh.",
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
    "odd_value": "Odd, but used as it stands: {}. Correct it if it is a slip.",
    "unusable_storage": "Storage with no energy capacity or no efficiency: {}. Give CapacityMWh and Efficiency.",
    "no_pv_link": "PV-coupled storage with no plant cannot charge: {}. Give a Linked plant.",
    "no_csp_field": "Concentrating solar with no field yields nothing: {}. Add rows to pCSPData.",
    "no_line_capacity": "New lines that carry nothing: {}. Give a Status of 2 or 3 and a CapacityPerLine.",
    "trade_blocked": "External trade has a limit but cannot happen: {}.",
    "no_heat_rate": "No HeatRate, so they burn no fuel, pay for none and emit nothing: {}. Give one.",
    "free_line": "Candidate lines that cost nothing: {}. Give a CostPerLine and a Life.",
    "no_reserve_provider": "Spinning reserve is required where no plant may hold any, so its penalty is always "
    "paid: {}. Give some plants a ResLimShare.",
    "one_way_ramp": "A ramp rate that is 0 or blank allows no change: {}. Give the rate, or 1 for no limit.",
    "storage_weights": "Hours that follow one another have uneven weights, yet stores and ramps take them as alike, so "
    "a store can give more than it took: {}. Even them out in pHours, or give each step's length in pStepHours.",
    "step_length": "The steps of pHours do not make a day of 24 hours, which distorts storage, ramps and minimum "
    "times: {}. Give the length of a step in sStepHours or pStepHours.",
    "unit_slip": "Probably in the wrong unit, and used as it stands: {}. Shares are fractions, so 6% is 0.06.",
    "cheap_shortfall": "Leaving demand unserved is cheaper than running these plants: {}. "
    "Raise VoLL, which is in USD per MWh, or check their costs.",
    "values_at_odds": "Values that cannot both hold: {}. Change one of each pair.",
    "idle_value": "Given, but of no effect: {}. Remove it, or add what it needs.",
    "empty_rule": "Rules that count nothing: {}. Check their lists of zones, technologies, fuels and plants.",
    "idle_rule": "Rules with no value in any model year, so they never apply: {}. Give a value, or remove them.",
    "forced_penalty": "Plants that must be there break a soft rule by themselves, and its penalty is in the cost: {}. "
    "Raise the limit, or make them candidates.",
}
