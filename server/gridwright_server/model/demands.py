"""The equations that demand something, and so can leave a study with no plan at all.

All others are met by doing nothing or by paying a penalty. If you add one that is not, list it here: a solve by
year then lets it give way while it searches, and an infeasible study gets a message that names it.
"""

from typing import NamedTuple


class Demand(NamedTuple):
    subject: str  # Formats the constraint's key, less its year or slice.
    label: str
    unit: str


DEMANDS = {
    "eMinImportRequirement": Demand("{} to {}", "import floor", "MW"),
    "eContractedTrade": Demand("{} to {} in {}", "contracted trade", "MWh"),
    "eMinGen": Demand("{}", "minimum output of", "MW"),
    "eMinGenRE": Demand("{}", "renewable share of", "MWh"),
    "eMinUpInitial": Demand("{}", "remaining minimum up time of", "units on"),
    "eCapitalConstraint": Demand("the system", "capital budget of", "USD"),
    "eBuiltCap": Demand("{}", "building in whole units at", "MW"),
    "eRetireCap": Demand("{}", "retiring in whole units at", "MW"),
    "eCumulativeTransferExpansion": Demand("{} - {}", "whole lines", "lines"),
    "eStorageCapMinConstraint": Demand("{}", "one hour of storage at", "MWh"),
    "eStorageFixedDuration": Demand("{}", "storage duration of", "MWh"),
}
