"""Warnings about a plan that is the cheapest, and that no grid could run."""

TEXTS = {
    "energy_from_nothing": "Stores give more energy than they take, as their hours have uneven weights: {}. "
    "Even them out in pHours, or give each step's length in pStepHours.",
    "unserved_above_demand": "Unserved energy is above demand, and so acts as a plant that costs VoLL: {}. "
    "Ease the import floor, contract or rule that it feeds, or raise VoLL above export prices and other penalties.",
    "charge_and_discharge": "Stores charge and discharge at once: {}. To be rid of energy another way, lower "
    "CostSurplus, CostCurtail or a minimum output; else ease the target or charging ramp that calls for it.",
    "circular_flow": "Power is sent both ways at once, or in a circle: {}. Ease the import floor, contract or rule "
    "that calls for it; or if it burns spare energy in losses, lower CostSurplus, CostCurtail or a minimum output.",
    "energy_wasted": "Energy is made or sent only to be lost, and is not shown as curtailed: {}. Lower CostCurtail "
    "and CostSurplus, or ease the target, import floor or negative price that pays for it.",
    "market_arbitrage": "The plan earns from outside markets with power that it buys there or takes from its own "
    "demand: {}. Check pTradePrice and VoLL, or lower pExtTransferLimit one way.",
    "paper_target": "Met only on paper, by energy that is dumped, burnt in losses, sent back or counted twice: {}. "
    "Lower the target, raise CostSurplus, or add storage or lines that can use the energy.",
    "paper_firm_capacity": "The planning margin rests on capacity that cannot deliver when demand is high: {}. "
    "Give a FirmShare, or FullCreditHours for a store. For imports, set fCountIntercoForReserves=0.",
    "paper_reserve": "Spinning reserve is held by plants that are off, out of water or fuel, or already at all that "
    "sun, wind or river allow: {}. Set their ResLimShare to 0 to see what real reserve costs.",
}
