"""The tables that a study folder can hold: where each usually is, its key columns, and what its other columns are."""

from dataclasses import dataclass
from enum import Enum, auto


class Values(Enum):
    YEARS = auto()
    HOURS = auto()
    SEASONS = auto()
    COUNTRIES = auto()
    ATTRIBUTES = auto()
    FIRST = auto()  # One value, under any heading or none.
    NONE = auto()


@dataclass(frozen=True)
class Layout:
    name: str
    folder: str
    keys: tuple[str, ...]
    values: Values
    attributes: tuple[str, ...] = ()


PLANT_ATTRIBUTES = (
    "Status", "StYr", "RetrYr", "Life", "Capacity", "UnitSize", "BuildLimitperYear", "DescreteCap", "HeatRate",
    "Capex", "FOMperMW", "VOM", "ReserveCost", "MinGenShareAllHours", "RampUpRate", "RampDnRate", "OverLoadFactor",
    "ResLimShare", "MinGenCommitment", "HoursOn", "HoursOff", "minUT", "minDT", "StUpCost", "InitialOn", "fuel2",
    "HeatRate2",
)  # fmt: skip
ENERGY_ATTRIBUTES = ("CapacityMWh", "StorageDuration", "Efficiency", "CapexMWh", "FixedOMMWh", "VOMMWh", "Linked plant")
_STORAGE = PLANT_ATTRIBUTES + ENERGY_ATTRIBUTES
_CSP = ("CapacityMWh", "CapexMWh", "FixedOMMWh", "VOMMWh", "Capacity", "Capex", "FixedOM", "VOM", "Efficiency")
_LINE = ("EarliestEntry", "MaximumNumOfLines", "CapacityPerLine", "CostPerLine", "Life", "Status")
_KIND = ("technology", "fuel")
_ENDS = ("zone", "zone")
_DAY = ("season", "day")

RESOURCES = "resources"

_LAYOUTS = (
    Layout("pSettings", "", (), Values.NONE),
    Layout("y", "", ("year",), Values.NONE),
    Layout("zcmap", "", ("zone", "country"), Values.NONE),
    Layout("pHours", "", _DAY, Values.HOURS),
    Layout("pDemandForecast", "load", ("zone", "type"), Values.YEARS),
    Layout("pDemandProfile", "load", ("zone", *_DAY), Values.HOURS),
    Layout("pDemandData", "load", ("zone", *_DAY, "year"), Values.HOURS),
    Layout("pEnergyEfficiencyFactor", "load", ("zone",), Values.YEARS),
    Layout("pGenDataInput", "supply", ("plant", "zone", *_KIND), Values.ATTRIBUTES, PLANT_ATTRIBUTES),
    Layout("pGenDataInputDefault", "supply", ("zone", *_KIND), Values.ATTRIBUTES, PLANT_ATTRIBUTES),
    Layout("pStorageDataInput", "supply", ("plant", "zone", *_KIND), Values.ATTRIBUTES, _STORAGE),
    Layout("pStorageDataInputDefault", "supply", ("zone", *_KIND), Values.ATTRIBUTES, _STORAGE),
    Layout("pCSPData", "supply", ("plant", "part"), Values.ATTRIBUTES, _CSP),
    Layout("pAvailability", "supply", ("plant",), Values.SEASONS),
    Layout("pAvailabilityDefault", "supply", ("zone", *_KIND), Values.SEASONS),
    Layout("pEvolutionAvailability", "supply", ("plant",), Values.YEARS),
    Layout("pCapexTrajectories", "supply", ("plant",), Values.YEARS),
    Layout("pCapexTrajectoriesDefault", "supply", ("zone", *_KIND), Values.YEARS),
    Layout("pFuelPrice", "supply", ("country", "fuel"), Values.YEARS),
    Layout("pVREProfile", "supply", ("zone", "technology", *_DAY), Values.HOURS),
    Layout("pVREgenProfile", "supply", ("plant", *_DAY), Values.HOURS),
    Layout("pPlanningReserveMargin", "reserve", ("country",), Values.FIRST),
    Layout("pSpinningReserveReqCountry", "reserve", ("country",), Values.YEARS),
    Layout("pSpinningReserveReqSystem", "reserve", ("year",), Values.FIRST),
    Layout("pCarbonPrice", "constraint", ("year",), Values.FIRST),
    Layout("pEmissionsTotal", "constraint", ("year",), Values.FIRST),
    Layout("pEmissionsCountry", "constraint", ("country",), Values.YEARS),
    Layout("pMaxFuellimit", "constraint", ("country", "fuel"), Values.YEARS),
    Layout("pMaxGenerationByFuel", "constraint", ("zone", *_KIND), Values.YEARS),
    Layout("pTransferLimit", "trade", (*_ENDS, "season"), Values.YEARS),
    Layout("pNewTransmission", "trade", _ENDS, Values.ATTRIBUTES, _LINE),
    Layout("pLossFactorInternal", "trade", _ENDS, Values.YEARS),
    Layout("pMinImport", "trade", _ENDS, Values.YEARS),
    Layout("pContractedTradeFlag", "trade", (*_ENDS, "season"), Values.FIRST),
    Layout("pContractedTradeEnergy", "trade", (*_ENDS, "season"), Values.YEARS),
    Layout("zext", "trade", ("external zone",), Values.NONE),
    Layout("pExtTransferLimit", "trade", ("zone", "external zone", "season", "direction"), Values.YEARS),
    Layout("pTradePrice", "trade", ("external zone", *_DAY, "year"), Values.HOURS),
    Layout("pMaxAnnualExternalTradeShare", "trade", ("year",), Values.COUNTRIES),
    Layout("pTechFuel", RESOURCES, _KIND, Values.ATTRIBUTES, ("HourlyVariation", "RETechnology", "FuelIndex")),
    Layout("pFuelCarbonContent", RESOURCES, ("fuel",), Values.FIRST),
    Layout("pGenDataInputGeneric", RESOURCES, _KIND, Values.ATTRIBUTES, PLANT_ATTRIBUTES),
    Layout("pStorageDataInputGeneric", RESOURCES, _KIND, Values.ATTRIBUTES, _STORAGE),
    Layout("pAvailabilityGeneric", RESOURCES, _KIND, Values.FIRST),
    Layout("pCapexTrajectoriesGeneric", RESOURCES, _KIND, Values.YEARS),
)
LAYOUTS = {layout.name: layout for layout in _LAYOUTS}

# Earlier versions of EPM called these tables otherwise, and laid them out otherwise too.
FORMER_NAMES = {
    "pgendataexcel": "pGenDataInput",
    "pgendataexceldefault": "pGenDataInputDefault",
    "pstordataexcel": "pStorageDataInput",
}

# Rows of a config that EPM knows and that change no result here.
IGNORED_TABLES = (
    "cplexfile", "sRelevant", "pH2DataExcel", "pAvailabilityH2", "pCapexTrajectoryH2", "pExternalH2", "pFuelDataH2",
)  # fmt: skip
