"""What earlier versions of EPM called their tables and settings."""

from gridwright._study.labels import fold

# Each old table, with today's name and its own usual place.
TABLES = {
    "pGenDataExcel": ("pGenDataInput", "supply/pGenDataExcelCustom.csv"),
    "pGenDataExcelDefault": ("pGenDataInputDefault", "supply/pGenDataExcelDefault.csv"),
    "pStorDataExcel": ("pStorageDataInput", "supply/pStorDataExcel.csv"),
    "pLossFactor": ("pLossFactorInternal", "trade/pLossFactor.csv"),
    "pMaxExchangeShare": ("pMaxAnnualExternalTradeShare", "trade/pMaxExchangeShare.csv"),
    "pTechData": ("pTechFuel", "resources/pTechData.csv"),
}

SETTINGS_OF_GENERATION_2 = {
    "altDemand": "fUseSimplifiedDemand",
    "includeEE": "fEnableEnergyEfficiency",
    "econRetire": "fEnableEconomicRetirement",
    "includeStorage": "fEnableStorage",
    "includeCSP": "fEnableCSP",
    "includeCarbonPrice": "fEnableCarbonPrice",
    "IncludeH2": "fEnableH2Production",
    "Captraj": "fEnableCapexTrajectoryH2",
    "interconMode": "fEnableInternalExchange",
    "NoTransferLim": "fRemoveInternalTransferLimit",
    "pAllowHighTransfer": "fAllowTransferExpansion",
    "allowExports": "fEnableExternalExchange",
    "MaxImports": "sMaxHourlyImportExternalShare",
    "MaxExports": "sMaxHourlyExportExternalShare",
    "planning_reserve_constraints": "fApplyPlanningReserveConstraint",
    "system_reserve_margin": "sReserveMarginPct",
    "includeIntercoReserves": "fCountIntercoForReserves",
    "MaxLoadFractionCCCalc": "sPeakLoadProximityThreshold",
    "zonal_spinning_reserve_constraints": "fApplyCountrySpinReserveConstraint",
    "system_spinning_reserve_constraints": "fApplySystemSpinReserveConstraint",
    "VREForecastError": "sVREForecastErrorPct",
    "interco_reserve_contribution": "sIntercoReserveContributionPct",
    "zonal_co2_constraints": "fApplyCountryCo2Constraint",
    "system_co2_constraints": "fApplySystemCo2Constraint",
    "MinREshare": "sMinRenewableSharePct",
    "RETargetYr": "sRenewableTargetYear",
    "fuel_constraints": "fApplyFuelConstraint",
    "capital_constraints": "fApplyCapitalConstraint",
    "MaxCapital": "sMaxCapitalInvestment",
    "ramp_constraints": "fApplyRampConstraint",
    "mingen_constraints": "fApplyMinGenShareAllHours",
}
SETTINGS = SETTINGS_OF_GENERATION_2 | {
    "fApplyMinGenerationConstraint": "fApplyMinGenShareAllHours",
    "InitialSOCforStorage": "InitialSOCforBattery",
}

# Settings with no successor, and what each did when it was on.
LOST_SETTINGS = {
    "VRECapacityCredits": "VRECapacityCredits took the firm capacity of wind and solar from the column CapacityCredit",
    "CapCreditSto": "CapCreditSto was the capacity credit of storage",
    "energy_security": "energy_security capped imports plus exports, as a rule now can",
}
REPORTING_SETTINGS = (
    "show0", "Seasonalreporting", "Systemresultreporting", "IncludeDecomCom", "FuelPriceScenario", "CapCreditSolar",
    "CapCreditWind",
)  # fmt: skip

UNREAD_PLANT_COLUMNS = ("RETech", "MinUtilization", "MaxTotalBuild")
STORAGE_COLUMNS = ("Linked plant", "CapacityMWh", "CapexMWh", "VOMMWh", "FixedOMMWh", "Efficiency")

OLD_TABLE_NAMES = {fold(name): name for name in TABLES}
OLD_SETTING_NAMES = {fold(name): name for name in (*SETTINGS, *LOST_SETTINGS, *REPORTING_SETTINGS)}
