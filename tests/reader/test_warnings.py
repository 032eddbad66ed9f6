import pytest

import gridwright as gw
from gridwright._checks.ranking import rank_warnings
from gridwright._checks.texts.folder import TEXTS
from tests.support.folders import append, put, read_rows, replace, set_cell, warnings, write_rows

PLANTS, STORAGE = "supply/pGenDataInput.csv", "supply/pStorageDataInput.csv"


def cell(plant, column, value, file=PLANTS):
    return lambda folder: set_cell(folder, file, plant, column, value)


def swap(file, old, new):
    return lambda folder: replace(folder, file, old, new)


def add(file, line):
    return lambda folder: append(folder, file, line)


def new(file, text):
    return lambda folder: put(folder, file, text)


def kind(technology, plant="Capital Battery", file=STORAGE):
    return lambda folder: (
        append(folder, "resources/pTechFuel.csv", f"{technology},Solar,0,1"),
        set_cell(folder, file, plant, "technology", technology),
    )


def trade(folder):
    put(folder, "trade/zext.csv", "z\nAbroad\n")
    put(folder, "trade/pExtTransferLimit.csv", "z,x,q,way,2026,2040\nCoast,Abroad,Dry,Import,50,50\n")


def two_sheets(folder):
    import openpyxl

    workbook = openpyxl.Workbook()
    workbook.active.append(["plant", 2026])
    workbook.create_sheet("notes").append(["hello"])
    workbook.save(folder / "supply/pEvolutionAvailability.xlsx")


def flat_profile(folder):
    rows = (folder / "load/pDemandProfile.csv").read_text().splitlines()
    put(
        folder,
        "load/pDemandProfile.csv",
        "\n".join(",".join(r.split(",")[:3] + ["1"] * 24) if r.startswith("Coast") else r for r in rows),
    )


def nothing(folder):
    """The settings alone bring it about."""


def sapp(edit):
    return lambda folder: (edit(folder), append(folder, "pSettings.csv", ",fApplyCapacityExpansionLimit,0"))


COMMITMENT = {"fDispatchMode": 1, "fApplyMinGenCommitment": 1, "fApplyStartupCost": 1}
# The edit, the settings, and what the warning must name.
CAUSES = {
    "code_page": (lambda f: (f / "y.csv").write_bytes("année\n2026\n2030\n".encode("cp1252")), {}, "y.csv"),
    "other_sheet": (two_sheets, {}, "pEvolutionAvailability.xlsx"),
    "other_file": (new("y.xlsx", ""), {}, "y.csv"),
    "unknown_table": (add("config.csv", ",pFuelPrices,x.csv"), {}, "pFuelPrices (did you mean pFuelPrice?)"),
    "misplaced_table": (new("pEvolutionAvailability.csv", "plant,2030\nGreat Dam,-0.1\n"), {}, "at supply/pEvol"),
    "unknown_setting": (add("pSettings.csv", ",fApplyWaterLimit,1"), {}, "fApplyWaterLimit"),
    "unknown_column": (cell("Great Dam", "MinLimitShare", "0.3"), {}, "MinLimitShare"),
    "unheaded_column": (cell("Great Dam", "", "see note"), {}, "pGenDataInput.csv, row 2"),
    "blank_key": (add("supply/pFuelPrice.csv", "Lowland,,1,1,1,1"), {}, "row 4"),
    "near_miss": (add("trade/pNewTransmission.csv", "High lands,Coast,2030,1,100,50,40,3"), {}, "High lands"),
    "unmatched_rows": (add("supply/pAvailability.csv", "Atlantis,1,1"), {}, "Atlantis"),
    "outside_region": (swap("zcmap.csv", "Coast,Lowland\n", ""), {}, "Coast"),
    "no_effect": (nothing, {"fApplyMUDT": 1}, "fApplyMUDT"),
    "builtin_resources": (lambda f: (f / "resources").rename(f / "elsewhere"), {}, "pTechFuel"),
    "plant_left_out": (cell("Great Dam", "Status", ""), {}, "Great Dam"),
    "second_fuel": (cell("Harbour Gas", "fuel2", "Diesel"), {}, "Harbour Gas"),
    "storage_rows_disagree": (
        add(PLANTS, "Capital Battery,Capital,Storage,Battery,3,2028,,15,900"),
        {},
        "Capital Battery",
    ),
    "not_storage": (kind("Flywheel"), {}, "Capital Battery"),
    "csp_off": (kind("CSPPlant", "Cape Wind", PLANTS), {}, "Cape Wind"),
    "profile_mismatch": (swap("supply/pVREProfile.csv", "Coast,PV,Wet,Peak", "Coast,PV,Wet,Odd"), {}, "Coast, PV"),
    "half_forecast": (swap("load/pDemandForecast.csv", "Coast,Peak,420,540,710,900\n", ""), {}, "Coast has no Peak"),
    "zero_capex_trajectory": (
        new("resources/pCapexTrajectoriesGeneric.csv", "t,f,2026,2040\nOCGT,Gas,0,0\n"),
        {},
        "OCGT",
    ),
    "margin_varies": (cell("Upland", "2040", "0.2", "reserve/pPlanningReserveMargin.csv"), {}, "Upland"),
    "no_corridor": (new("trade/pMinImport.csv", "a,b,2026\nHighlands,Coast,5\n"), {}, "Highlands to Coast"),
    "no_carbon_content": (swap("resources/pFuelCarbonContent.csv", "Diesel", "Oil"), {}, "Diesel"),
    "reading_hour_order": (
        lambda f: [replace(f, file, ",t1,", ",t01,") for file in ("pHours.csv", "load/pDemandProfile.csv")],
        {},
        "t2, t3",
    ),
    "reading_interpolation": (swap("supply/pFuelPrice.csv", "2030", "2031"), {}, "pFuelPrice"),
    "reading_default_capex": (
        new("resources/pCapexTrajectoriesGeneric.csv", "t,f,2026,2040\nOCGT,Gas,1,0.5\n"),
        {},
        "Generic",
    ),
    "reading_missing_year": (swap("trade/pLossFactorInternal.csv", "2030", "2031"), {}, "pLossFactorInternal"),
    "reading_zero_limit": (
        swap("trade/pTransferLimit.csv", "350,350,350,350", "350,0,350,350"),
        {},
        "Capital to Coast",
    ),
    "reading_blank_cap": (nothing, {"fApplyCountryCo2Constraint": 1}, "Upland"),
    "reading_one_way": (swap("trade/pTransferLimit.csv", "Coast,Capital", "Coast,Nowhere"), {}, "Capital to Coast"),
    "empty_file": (new("supply/pCapexTrajectories.csv", ""), {}, "pCapexTrajectories.csv"),
    "ends_swapped": (swap("trade/pTransferLimit.csv", "from,to", "to,from"), {}, "pTransferLimit.csv"),
    "reading_zero_loss": (add("trade/pLossFactorInternal.csv", "Coast,Capital,0,0,0,0"), {}, "Capital to Coast"),
    "zone_or_country": (swap("supply/pFuelPrice.csv", "Lowland", "Coast"), {}, "Coast in supply/pFuelPrice.csv"),
    "plant_zone_slip": (cell("Cape Wind", "zone", "Lowland"), {}, "Cape Wind in Lowland (a country)"),
    "country_spelt_twice": (swap("supply/pFuelPrice.csv", "Lowland", "Low land"), {}, "Low land in supply"),
    "no_hydrogen": (new("h2/pFuelDataH2.csv", "fuel,index\nDiesel,1\n"), {}, "Capital Diesel"),
    "broken_map": (new("linestring_countries.geojson", "{}"), {}, "it lacks 'features'"),
    "expansion_assumed": (swap("pSettings.csv", "fEnableCapacityExpansion", ""), {}, "pSettings.csv"),
    "switch_not_set": (swap("pSettings.csv", "fEnableCarbonPrice,0", "fEnableCarbonPrice,"), {}, "pCarbonPrice.csv"),
    "switched_off": (cell("Great Dam", "minUT", "4"), {"fDispatchMode": 0}, "minUT of Great Dam (fDispatchMode=0)"),
    "storage_default_unread": (
        new("supply/pStorageDataInputDefault.csv", "z,t,f,VOM\nCapital,Storage,Battery,2\n"),
        {},
        "VOM of Capital Battery",
    ),
    "nothing_to_apply": (nothing, {"fApplyFuelConstraint": 1}, "fApplyFuelConstraint"),
    "needs_companion": (cell("Great Dam", "StUpCost", "900"), COMMITMENT, "StUpCost of Great Dam (MinGenCommitment"),
    "not_for_this_plant": (cell("Great Dam", "PondageHours", "4"), {}, "PondageHours of Great Dam"),
    "never_retires": (cell("Cape Wind", "RetrYr", "2036"), {}, "Cape Wind (2036)"),
    "outlives_life": (add(PLANTS, "Relic,Coast,CCGT,Gas,1,2000,,30,50,,7"), {}, "Relic (2030)"),
    "blank_is_zero": (cell("Great Dam", "Dry", "", "supply/pAvailability.csv"), {}, "Dry of Great Dam"),
    "no_heat_rate": (cell("Harbour Gas", "HeatRate", ""), {}, "Harbour Gas"),
    "limit_unmatched": (new("constraint/pMaxShareGenerationByTech.csv", "z,t,2030\nLowland,PV,1\n"), {}, "Lowland"),
    "storage_mw_as_mwh": (sapp(nothing), {}, "Capital Battery"),
    "shared_pv": (sapp(kind("STOPV")), {}, "Capital Battery"),
    "hours_in_year": (swap("pHours.csv", "176", "100"), {}, "6936 hours"),
    "free_shortfall": (nothing, {"VoLL": 0}, "VoLL"),
    "no_demand": (add("zcmap.csv", "Desert,Lowland"), {}, "Desert"),
    "negative_demand": (swap("load/pDemandForecast.csv", "Energy,910", "Energy,100"), {}, "Highlands in 2026"),
    "flat_demand_profile": (flat_profile, {}, "Coast"),
    "no_life": (cell("Cape Wind", "Life", ""), {}, "Cape Wind"),
    "no_capex": (cell("Cape Wind", "Capex", ""), {}, "Cape Wind"),
    "no_fuel_price": (swap("supply/pFuelPrice.csv", "Diesel", "Diesl"), {}, "Diesel in Lowland"),
    "no_build_limit": (cell("Cape Wind", "BuildLimitperYear", ""), {}, "Cape Wind"),
    "optional_commitment": (cell("Salt Flats Solar", "StYr", "2027"), {}, "Salt Flats Solar"),
    "early_retirement": (cell("Great Dam", "RetrYr", ""), {}, "Great Dam"),
    "no_availability": (swap("supply/pAvailability.csv", "Great Dam,0.36,0.64\n", ""), {}, "Great Dam"),
    "no_profile": (cell("Cape Wind", "zone", "Highlands"), {}, "Cape Wind"),
    "credit_above_one": (nothing, {"sPeakLoadProximityThreshold": 0.9}, "Capital Solar"),
    "odd_value": (cell("Great Dam", "ResLimShare", "84"), {}, "Great Dam has ResLimShare 84"),
    "unusable_storage": (cell("Capital Battery", "Efficiency", "", STORAGE), {}, "Capital Battery"),
    "no_pv_link": (kind("STOPV"), {}, "Capital Battery"),
    "no_csp_field": (kind("CSPPlant", "Cape Wind", PLANTS), {"fEnableCSP": 1}, "Cape Wind"),
    "no_line_capacity": (cell("Highlands", "Status", "", "trade/pNewTransmission.csv"), {}, "Highlands - Capital"),
    "trade_blocked": (trade, {"fEnableExternalExchange": 1}, "Coast with Abroad"),
}


# These need a folder of another year or branch, and are tested with those.
ELSEWHERE = {"dialect", "dialect_unsure", "cap_years_dropped", "meaning_lost", "technology_unlisted"}


def test_the_example_has_no_warning(example):
    assert not warnings(example)


@pytest.mark.parametrize("code", sorted({c for c in TEXTS if not c.startswith("older_")} - ELSEWHERE | CAUSES.keys()))
def test_a_warning_names_its_cause(example, code):
    edit, settings, subject = CAUSES[code]
    edit(example)
    assert subject in warnings(example, settings=settings)[code].message


@pytest.mark.parametrize(
    ("edit", "settings", "subject"),
    [
        (cell("Great Dam", "Capacity", ""), {}, "Capacity of Great Dam"),
        (cell("Capital Battery", "CapexMWh", "", STORAGE), {}, "CapexMWh of Capital Battery"),
        (cell("Highlands", "MaximumNumOfLines", "", "trade/pNewTransmission.csv"), {}, "MaximumNumOfLines of"),
        (swap("pSettings.csv", "WACC,0.08", "WACC,"), {}, "WACC"),
        (nothing, {"fApplyCapitalConstraint": 1}, "sMaxCapitalInvestment"),
        (new("constraint/pCarbonPrice.csv", "y,v\n2026,9\n2030,\n"), {"fEnableCarbonPrice": 1}, "system in 2030"),
        (swap("trade/pTransferLimit.csv", "2026", "2027"), {}, "every limit before 2027"),
        (new("trade/pContractedTradeFlag.csv", "a,b,q,v\nCoast,Capital,Dry,1\n"), {"fApplyContractedTrade": 1}, "Dry"),
    ],
)
def test_a_blank_that_counts_as_a_costly_zero(example, edit, settings, subject):
    edit(example)
    assert subject in warnings(example, settings=settings)["blank_is_zero"].message


def test_a_misspelt_part_of_a_solar_tower_is_named(example):
    kind("CSPPlant", "Cape Wind", PLANTS)(example)
    put(example, "supply/pCSPData.csv", "g,part,Capacity\nCape Wind,Storge,5\n")
    assert "did you mean Storage?" in warnings(example, settings={"fEnableCSP": 1})["near_miss"].message


def test_a_dropped_ramp_is_named_until_its_companion_is_given(example):
    set_cell(example, PLANTS, "Harbour Gas", "RampUpRate", "0.2")
    on = {"fApplyRampConstraint": 1}
    assert warnings(example, settings=on)["needs_companion"].subjects == (
        "RampUpRate of Harbour Gas (RampDnRate above 0)",
    )
    set_cell(example, PLANTS, "Harbour Gas", "RampDnRate", "0.2")
    assert "needs_companion" not in warnings(example, settings=on)


@pytest.mark.parametrize(
    ("settings", "given", "code", "subject", "companion"),
    [
        (COMMITMENT, ("StUpCost", "900"), "needs_companion", "StUpCost of Harbour Gas", "MinGenCommitment"),
        ({"fApplyRampConstraint": 1}, ("RampDnRate", "0.3"), "one_way_ramp", "Harbour Gas cannot rise", "RampUpRate"),
    ],
)
def test_a_blank_companion_is_named_until_it_is_filled(example, settings, given, code, subject, companion):
    set_cell(example, PLANTS, "Harbour Gas", *given)
    assert subject in warnings(example, settings=settings)[code].message
    set_cell(example, PLANTS, "Harbour Gas", companion, "0.3")
    assert subject not in str(warnings(example, settings=settings).get(code))


@pytest.mark.parametrize(("plant", "code"), [("Great Dam", "not_for_this_plant"), ("Harbour Gas", "needs_companion")])
def test_a_profile_is_spare_on_a_reservoir_and_lacks_its_flag_elsewhere(example, plant, code):
    header, *days = (line.split(",") for line in (example / "pHours.csv").read_text().splitlines())
    rows = [["plant", *header], *([plant, *day[:2], *["0.5"] * 24] for day in days)]
    write_rows(example / "supply/pVREgenProfile.csv", rows)
    ((found, problem),) = warnings(example).items()
    assert (found, f"pVREgenProfile of {plant}" in problem.message) == (code, True)


@pytest.mark.parametrize("file", ["constraint/rules.csv", "rule.csv"])
def test_rules_in_the_wrong_file_are_named_until_they_are_moved_or_listed(example, file):
    put(example, file, "rule,quantity,sense,2030\nSlow down,build,max,100\n")
    assert warnings(example)["misplaced_table"].subjects == (f"{file} belongs at rules.csv",)
    assert not warnings(example, files={"rules": file})
    (example / file).rename(example / "rules.csv")
    assert not warnings(example)


def in_front(folder):
    return [problem.code for problem in rank_warnings(gw.read_study(folder).warnings)[0]]


def test_free_fuel_stands_back_only_while_a_misspelt_country_explains_all_of_it(example):
    replace(example, "supply/pFuelPrice.csv", "Lowland", "Low land")
    assert "no_fuel_price" in warnings(example)
    assert in_front(example)[0] == "country_spelt_twice"
    assert "no_fuel_price" not in in_front(example)
    set_cell(example, PLANTS, "Great Dam", "HeatRate", "9")
    set_cell(example, PLANTS, "Great Dam", "fuel", "Biomass")
    set_cell(example, PLANTS, "Great Dam", "technology", "BiomassPlant")
    append(example, "resources/pTechFuel.csv", "BiomassPlant,Biomass,0,1")
    assert "no_fuel_price" in in_front(example)


def test_a_forecast_with_no_peak_is_in_front_once(example):
    path = example / "load/pDemandForecast.csv"
    write_rows(path, [row for row in read_rows(path) if row[:2] != ["Coast", "Peak"]])
    assert "energy_above_peak" in warnings(example)
    assert in_front(example) == ["half_forecast"]


def test_a_region_that_is_cut_down_has_no_slip_though_its_names_are_alike(example):
    for path in example.rglob("*.csv"):
        put(
            path.parent,
            path.name,
            path.read_text().replace("Highlands", "Area_A").replace("Capital", "Area_B").replace("Coast", "Area_C"),
        )
    put(example, "zcmap.csv", "zone,country\nArea_A,Upland\n")
    assert "plant_zone_slip" not in warnings(example)


def test_many_subjects_make_one_short_warning(example):
    for number in range(100):
        append(example, PLANTS, f"Shelved {number},Coast,CCGT,Gas,0")
    (problem,) = gw.read_study(example).warnings
    assert (len(problem.subjects), "and 97 more" in problem.message) == (100, True)


def test_a_numbered_unit_is_no_misspelling_of_another(example):
    append(example, "supply/pAvailability.csv", "Harbour Gas 3,1,1")
    assert list(warnings(example)) == ["unmatched_rows"]
