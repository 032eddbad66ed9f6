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


# The kind of name that heads such columns.
HEADED_BY = {Values.HOURS: "hour", Values.SEASONS: "season", Values.COUNTRIES: "country"}


@dataclass(frozen=True)
class Layout:
    name: str
    folder: str
    keys: tuple[str, ...]
    values: Values
    attributes: tuple[str, ...] = ()
    stem: str = ""  # Of its usual file, where that is not its name.

    @property
    def usual_files(self) -> list[str]:
        stems = (self.stem, self.name) if self.stem else (self.name, f"{self.name}Custom")
        return [f"{self.folder}/{stem}.csv".lstrip("/") for stem in stems]


PLANT_ATTRIBUTES = (
    "Status", "StYr", "RetrYr", "Life", "Capacity", "UnitSize", "BuildLimitperYear", "DescreteCap", "HeatRate",
    "Capex", "FOMperMW", "VOM", "ReserveCost", "MinGenShareAllHours", "RampUpRate", "RampDnRate", "OverLoadFactor",
    "ResLimShare", "MinGenCommitment", "HoursOn", "HoursOff", "minUT", "minDT", "StUpCost", "InitialOn", "fuel2",
    "HeatRate2", "FirmShare", "PondageHours", "ReservoirMWh", "MinRelease",
)  # fmt: skip
ENERGY_ATTRIBUTES = (
    "CapacityMWh", "StorageDuration", "Efficiency", "CapexMWh", "FixedOMMWh", "VOMMWh", "Linked plant",
    "StorageCycle", "StandingLoss", "FullCreditHours",
)  # fmt: skip
RULE_COLUMNS = (
    "quantity", "countries", "zones", "technologies", "fuels", "plants", "status", "per", "sense", "share_of",
    "penalty",
)  # fmt: skip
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
    Layout("zcmap", "", ("zone", "country"), Values.NONE, ("latitude", "longitude")),
    Layout("pHours", "", _DAY, Values.HOURS),
    Layout("pStepHours", "", ("hour",), Values.FIRST),
    Layout("pDayOrder", "", ("day of the year",), Values.ATTRIBUTES, _DAY),
    Layout("rules", "", ("rule",), Values.YEARS, RULE_COLUMNS),
    Layout("pDemandForecast", "load", ("zone", "type"), Values.YEARS),
    Layout("pDemandProfile", "load", ("zone", *_DAY), Values.HOURS),
    Layout("pDemandData", "load", ("zone", *_DAY, "year"), Values.HOURS),
    Layout("pEnergyEfficiencyFactor", "load", ("zone",), Values.YEARS),
    Layout("pGenDataInput", "supply", ("plant", "zone", *_KIND), Values.ATTRIBUTES, _STORAGE),
    Layout("pGenDataInputDefault", "supply", ("zone", *_KIND), Values.ATTRIBUTES, PLANT_ATTRIBUTES),
    Layout("pStorageDataInput", "supply", ("plant", "zone", *_KIND), Values.ATTRIBUTES, _STORAGE),
    Layout("pStorageDataInputDefault", "supply", ("zone", *_KIND), Values.ATTRIBUTES, _STORAGE),
    Layout("pCSPData", "supply", ("plant", "part"), Values.ATTRIBUTES, _CSP),
    Layout("pAvailability", "supply", ("plant",), Values.SEASONS),
    Layout("pAvailabilityDefault", "supply", ("zone", *_KIND), Values.SEASONS),
    Layout("pMinRelease", "supply", ("plant",), Values.SEASONS),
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
    Layout("pFuelDataH2", "h2", ("fuel",), Values.FIRST),
    Layout("pTechFuel", RESOURCES, _KIND, Values.ATTRIBUTES, ("HourlyVariation", "RETechnology", "FuelIndex")),
    Layout("pFuelCarbonContent", RESOURCES, ("fuel",), Values.FIRST),
    Layout("pGenDataInputGeneric", RESOURCES, _KIND, Values.ATTRIBUTES, PLANT_ATTRIBUTES),
    Layout("pStorageDataInputGeneric", RESOURCES, _KIND, Values.ATTRIBUTES, _STORAGE),
    Layout("pAvailabilityGeneric", RESOURCES, _KIND, Values.FIRST),
    Layout("pCapexTrajectoriesGeneric", RESOURCES, _KIND, Values.YEARS),
)
# Only the dialect of the Southern Africa branch has these.
_SAPP_LAYOUTS = (
    Layout("pCountryBuildLimitY", "constraint", ("country",), Values.YEARS, stem="pCountryBuildLimitYear"),
    Layout("pMaxAnnualInternalTradeShare", "trade", ("year",), Values.COUNTRIES),
    Layout("pMinGenByFuel", "constraint", ("country", *_KIND), Values.YEARS, stem="pMinGenerationByFuel"),
    Layout("pMaxShareGenerationByTech", "constraint", ("zone", "technology"), Values.YEARS),
)
SAPP_TABLES = tuple(layout.name for layout in _SAPP_LAYOUTS)
LAYOUTS = {layout.name: layout for layout in _LAYOUTS + _SAPP_LAYOUTS}

# Rows of a config that EPM knows, or once knew, and that change no result.
IGNORED_TABLES = (
    "cplexfile", "sRelevant", "pH2DataExcel", "pAvailabilityH2", "pCapexTrajectoryH2", "pExternalH2", "solvemode",
    "trace", "reportshort", "ftfindex", "pMaxPriceImportShare", "pMaxGenerationByTech", "pDays", "mapTS",
)  # fmt: skip
