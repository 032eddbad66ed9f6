"""The dialect of the Southern Africa branch, and the smaller differences of others."""

import pytest

import gridwright as gw
from tests.support.folders import append, errors, plants, put, replace, set_cell, warnings

PLANTS, STORAGE = "supply/pGenDataInput.csv", "supply/pStorageDataInput.csv"
CAP = "constraint/pMaxGenerationByFuel.csv"


def dataset(folder, **arguments):
    return gw.read_study(folder, **arguments).dataset


@pytest.fixture
def sapp(example):
    append(example, "pSettings.csv", ",fApplyCapacityExpansionLimit,1\n,fApplyGenerationPhaseout,1")
    return example


def only_rule(folder, file, text, **arguments):
    put(folder, file, text)
    (rule,) = dataset(folder, **arguments).rules
    return rule.model_dump(exclude_defaults=True, exclude={"name"}, mode="json")


SIGNS = {
    "the switch, though off": ("pSettings.csv", ",fApplyCapacityExpansionLimit,0", "dialect"),
    "the build limit": ("config.csv", ",pCountryBuildLimitY,y.csv", "dialect"),
    "net imports": ("config.csv", ",pMaxAnnualInternalTradeShare,empty.csv", "dialect_unsure"),
    "the floor's other name": ("config.csv", ",pMinGenerationByFuel,empty.csv", "dialect_unsure"),
    "the floor's file": ("constraint/pMinGenerationByFuel.csv", "", "dialect_unsure"),
    "the share cap's file": ("constraint/pMaxShareGenerationByTech.csv", "", "dialect_unsure"),
}


@pytest.mark.parametrize("sign", SIGNS)
def test_a_sign_is_named_and_can_be_overruled(example, sign):
    file, line, code = SIGNS[sign]
    put(example, "empty.csv", "")
    append(example, file, line) if line else put(example, file, "")
    assert code in warnings(example)
    assert code not in warnings(example, dialect="sapp")
    assert [gw.read_study(example, dialect=d).dialect for d in ("auto", "standard")] == ["sapp", "standard"]


def test_the_standard_dialect_keeps_gwh_and_names_the_tables_that_it_skips(sapp):
    put(sapp, CAP, "z,t,f,2026\nCapital,CCGT,Gas,300\n")
    put(sapp, "constraint/pMinGenerationByFuel.csv", "c,t,f,2026\nLowland,ICE,Diesel,9\n")
    study = gw.read_study(sapp, dialect="standard")
    assert (study.dataset.rules, study.dataset.zones[1].generation_limits[0].max_mwh[2026]) == ((), 300_000)
    assert "pMinGenByFuel" in warnings(sapp, dialect="standard")["unknown_table"].message


def test_the_cap_is_mw_of_existing_plants_in_every_hour(sapp):
    assert only_rule(sapp, CAP, "z,t,f,2026,2030,2035,2040\nCapital,CCGT,Gas,300,0,,100\n") == {
        "quantity": "generation",
        "sense": "max",
        "zones": ["Capital"],
        "technologies": ["CCGT"],
        "fuels": ["Gas"],
        "status": "existing",
        "per": "hour",
        "value_by_year": {"2026": 300, "2030": 0, "2040": 100},
    }
    assert not dataset(sapp).zones[1].generation_limits
    assert not dataset(sapp, settings={"fApplyGenerationPhaseout": 0}).rules


def test_the_cap_is_interpolated_through_model_years_only(sapp):
    rule = only_rule(sapp, CAP, "z,t,f,2030,2033,2040\nCapital,CCGT,Gas,300,999,100\n")
    assert rule["value_by_year"] == {"2026": 300, "2030": 300, "2035": 200, "2040": 100}
    assert "Capital CCGT Gas" in warnings(sapp)["cap_years_dropped"].message


def test_the_floor_is_mwh_by_country_and_stays_where_no_plant_can_meet_it(sapp):
    text = "c,t,f,2026,2030,2040\nUpland,ICE,Diesel,9,0,\n"
    assert only_rule(sapp, "constraint/pMinGenerationByFuel.csv", text) == {
        "quantity": "generation",
        "sense": "min",
        "countries": ["Upland"],
        "technologies": ["ICE"],
        "fuels": ["Diesel"],
        "value_by_year": {"2026": 9},
    }


def test_a_share_cap_of_zero_allows_no_output(sapp):
    rule = only_rule(sapp, "constraint/pMaxShareGenerationByTech.csv", "z,t,2026,2030,2040\nCoast,CCGT,0,,0.2\n")
    assert (rule["share_of"], rule["value_by_year"]) == ("demand", {"2026": 0, "2040": 0.2})


def test_net_imports_count_corridors_only_and_zero_is_no_cap(sapp):
    text = "y,Lowland,Coast\n2026,0.1,0.5\n2030,0,0.5\n2040,0.3,0.5\n"
    assert only_rule(sapp, "trade/pMaxAnnualInternalTradeShare.csv", text) == {
        "quantity": "net_imports",
        "sense": "max",
        "countries": ["Lowland"],
        "share_of": "demand",
        "corridors_only": True,
        "value_by_year": {"2026": 0.1, "2040": 0.3},
    }
    assert "Coast in trade/pMaxAnnualInternalTradeShare.csv is no country" in warnings(sapp)["limit_unmatched"].message
    assert not dataset(sapp, settings={"fEnableInternalExchange": 0}).rules


def test_the_build_limit_is_soft_and_counts_the_years_between(sapp):
    assert only_rule(sapp, "constraint/pCountryBuildLimitYear.csv", ",2026,2030,2035\nLowland,50,50,0\n") == {
        "quantity": "build",
        "sense": "max",
        "countries": ["Lowland"],
        "technologies": ["PV", "OnshoreWind"],
        "status": "new",
        "penalty_usd_per_unit": 1e9,
        "value_by_year": {"2026": 50, "2030": 200},
    }
    assert "pCountryBuildLimitY Lowland" in warnings(sapp)["forced_penalty"].message
    assert not dataset(sapp, settings={"fApplyCapacityExpansionLimit": 0}).rules


def test_storage_energy_is_held_to_the_numbers_of_its_power(sapp):
    append(sapp, STORAGE, "Promised,Coast,Storage,Battery,2,2030,15,40,40,160,0.9,0.2,170")
    found = plants(sapp)
    assert found["Capital Battery"].storage.build_limit_mwh_per_year == 150
    assert (found["Promised"].storage.committed_mwh, found["Promised"].storage.capacity_mwh) == (40, 160)


def test_committed_storage_with_a_duration_is_refused_as_it_has_no_plan(sapp):
    for column, value in (("Status", "2"), ("StYr", "2030"), ("StorageDuration", "4")):
        set_cell(sapp, STORAGE, "Capital Battery", column, value)
    (problem,) = errors(sapp)
    assert (problem.code, problem.file, problem.row, problem.column) == ("contradiction", STORAGE, 2, "StorageDuration")


def test_coupled_storage_charges_from_all_solar_plants_with_storage(sapp):
    append(sapp, "resources/pTechFuel.csv", "STOPV,Battery,0,1\nPVwSTO,Solar,1,1")
    set_cell(sapp, STORAGE, "Capital Battery", "technology", "STOPV")
    for name in ("Capital Solar", "Salt Flats Solar"):
        set_cell(sapp, PLANTS, name, "technology", "PVwSTO")
    storage = plants(sapp)["Capital Battery"].storage
    assert [each.profile for each in (storage.pv_coupling, *storage.more_pv_couplings)] == [
        "zone Capital, PVwSTO",
        "zone Coast, PVwSTO",
    ]


@pytest.mark.parametrize("reading", ["written", "epm"])
def test_zeros_are_values_and_single_values_are_held(sapp, reading):
    replace(sapp, "load/pDemandForecast.csv", "Coast,Peak,420,540,710,900", "Coast,Peak,420,0,710,900")
    put(sapp, "supply/pFuelPrice.csv", "c,f,2030\nLowland,Gas,8\n")
    limits = "Capital,Coast,Dry,70,0\nCoast,Capital,Dry,70,0\nCoast,Highlands,Dry,0,0\n"
    put(sapp, "trade/pTransferLimit.csv", "a,b,q,2030,2040\n" + limits)
    append(sapp, "trade/pLossFactorInternal.csv", "Coast,Capital,0,0,0,0")
    put(sapp, "trade/pContractedTradeFlag.csv", "a,b,q,value\nCoast,Capital,Dry,1\n")
    found = dataset(sapp, reading=reading, settings={"fApplyContractedTrade": 1})
    corridors = {(c.from_zone, c.to_zone): c for c in found.corridors}
    assert found.zones[2].forecast.peak_mw == (420, 0, 710, 900)
    assert found.countries[1].fuel_prices[0].usd_per_mmbtu == (8,) * 4
    assert corridors["Capital", "Coast"].limit_mw[::2] == (70, 70, 35, 0)
    assert (corridors["Capital", "Coast"].loss_share, corridors["Coast", "Highlands"].limit_mw) == ((), ())
    assert not corridors["Coast", "Capital"].contracts


def test_elsewhere_epm_takes_the_other_direction_for_a_loss_of_zero(example):
    append(example, "trade/pLossFactorInternal.csv", "Coast,Capital,0,0,,0.1")
    found = [
        next(c.loss_share for c in dataset(example, reading=reading).corridors if c.to_zone == "Coast")
        for reading in ("written", "epm")
    ]
    assert found == [(0, 0, 0.02, 0.1), (0.02, 0.02, 0.02, 0.1)]


def test_the_branchs_stale_resources_are_passed_over(sapp, tmp_path):
    clean = dataset(sapp)
    (tmp_path / "input").mkdir()
    (sapp / "resources").rename(tmp_path / "resources")
    moved = sapp.rename(tmp_path / "input" / "study")
    put(moved, "resources/ftfindex.csv", "Fuel,Index\nGas,1\n")
    put(moved, "resources/pFuelCarbonContent.csv", "Fuel,value\nGas,9\n")
    assert dataset(moved) == clean


def test_a_left_out_plant_counts_in_the_means_of_availability_but_not_of_capex(example):
    append(example, PLANTS, "Shelved,Highlands,ReservoirHydro,Water,0,2030,,50,100,100,,9")
    append(example, PLANTS, "Third Dam,Highlands,ReservoirHydro,Water,3,2030,,50,100,100")
    append(example, "supply/pAvailability.csv", "Shelved,0.12,0.16")
    dam = plants(example, settings={"EPM_FILL_HYDRO_AVAILABILITY": 1, "EPM_FILL_HYDRO_CAPEX": 1})["Third Dam"]
    assert (dam.availability, dam.capex_usd_per_mw) == (pytest.approx((0.3, 0.5)), 2.6e6)


def test_a_fuel_marked_as_hydrogen_cannot_be_burnt(example):
    put(example, "h2/pFuelDataH2.csv", "Type of fuel,Hydrogen index\nGas,0\nDiesel,1\n")
    (limit,) = dataset(example).countries[1].fuel_limits
    assert (limit.fuel, limit.max_mmbtu) == ("Diesel", dict.fromkeys((2026, 2030, 2035, 2040), 0))


def test_a_negative_overload_derates(example):
    set_cell(example, PLANTS, "Harbour Gas", "OverLoadFactor", "-0.2")
    assert plants(example)["Harbour Gas"].overload_share == -0.2


def test_expansion_is_on_where_its_row_is_missing(example):
    replace(example, "pSettings.csv", "Build new plants and lines,fEnableCapacityExpansion,1\n", "")
    assert not dataset(example).investment.forbid_expansion


def test_storage_named_for_its_hours_and_a_repeated_blank_column(example):
    clean = plants(example)["Capital Battery"]
    append(example, "resources/pTechFuel.csv", "Storage4H,Battery,0,0")
    replace(example, "resources/pAvailabilityGeneric.csv", "Storage,", "Storage4H,")
    replace(example, STORAGE, ",Storage,", ",Storage4H,")
    for old, new in (("fuel,Status", "fuel,ResLimShare,Status"), ("Battery,3", "Battery,,3")):
        replace(example, STORAGE, old, new)
    assert plants(example)["Capital Battery"] == clean.replace(technology="Storage4H")


def test_a_scenario_may_repeat_a_forks_row_of_the_config(example):
    append(example, "config.csv", ",pWaterLimit,water.csv")
    assert warnings(example, files={"pWaterLimit": "dry.csv"})["unknown_table"].subjects == ("pWaterLimit",)


def test_a_forks_table_is_named_and_another_version_of_a_known_one_is_not(example):
    for name in ("pWaterLimit", "pCarbonPrice_high", "co2_low"):
        put(example, f"constraint/{name}.csv", "y,value\n2030,5\n")
    put(example, "constraint/pUnfilled.csv", "z,2030\nCoast,\n")
    put(example, "scenarios_more.csv", "paramNames,Low\npCarbonPrice,constraint/co2_low.csv\n")
    problem = warnings(example)["unknown_table"]
    assert (problem.subjects, "rules.csv" in problem.message) == (("constraint/pWaterLimit.csv",), True)
