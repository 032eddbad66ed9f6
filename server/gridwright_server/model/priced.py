"""The equations whose duals a solve returns: all that have no row by slice, and those listed here."""

PRICED_BY_SLICE = frozenset(
    {
        "eDemSupply",
        "eSpinningReserveReqCountry",
        "eSpinningReserveReqSystem",
        "eMaxHourlyImportShareEnergy",
        "eMaxHourlyExportShareEnergy",
        "eMinImportRequirement",
    }
)
