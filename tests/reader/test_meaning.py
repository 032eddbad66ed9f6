"""What the tables mean: units, defaults, filled gaps and the two readings."""

import pytest

import gridwright as gw
from tests.support.folders import append, plants, put, replace, set_cell

PLANTS = "supply/pGenDataInput.csv"
HOURS = ",".join(f"t{hour}" for hour in range(1, 25))
DAYS = ("Dry,Typical", "Dry,Peak", "Wet,Typical", "Wet,Peak")


def dataset(folder, **arguments):
    return gw.read_study(folder, **arguments).dataset


def test_a_zone_default_hides_the_generic_row_and_a_written_zero_is_a_value(example):
    put(example, "supply/pGenDataInputDefault.csv", "z,t,f,ReserveCost,OverLoadFactor\nCoast,CCGT,Gas,2,\n")
    put(example, "resources/pGenDataInputGeneric.csv", "t,f,ReserveCost,OverLoadFactor\nCCGT,Gas,5,0.1\n")
    set_cell(example, PLANTS, "Harbour Gas 2", "ReserveCost", "0")
    study = gw.read_study(example)
    found = {plant.name: (plant.reserve_cost_usd_per_mwh, plant.overload_share) for plant in study.dataset.plants}
    assert [found[name] for name in ("Harbour Gas", "Harbour Gas 2", "Capital Gas")] == [(2, 0), (0, 0), (5, 0.1)]
    assert gw.Fill("Harbour Gas", "ReserveCost", 2, "supply/pGenDataInputDefault.csv, row 2") in study.fills


def test_hydro_gaps_are_filled_from_neighbours(example):
    for line in ("Third Dam,Highlands,ReservoirHydro,Water,3,2030,,50,100,100", "Creek,Coast,ROR,Water,1,2000,2070,,5"):
        append(example, PLANTS, line)
    set_cell(example, PLANTS, "Great Dam", "Capex", "9")  # An existing plant's does not count.
    found = dataset(example, settings={"EPM_FILL_HYDRO_AVAILABILITY": 1, "EPM_FILL_HYDRO_CAPEX": 1})
    dam, creek = found.plants[-3:-1]
    assert (dam.availability, dam.capex_usd_per_mw) == (pytest.approx((0.39, 0.67)), 2.6e6)
    (profile,) = (each.values for each in found.profiles if each.name == creek.profile)
    assert (creek.availability, profile[0], profile[-1]) == ((1, 1), 0.35, 0.85)


def test_a_plants_own_profile_gives_way_to_its_zones_where_it_is_zero(example):
    put(example, "supply/pVREgenProfile.csv", f"g,q,d,{HOURS}\nCape Wind,Dry,Typical,0.9{',0' * 23}\n")
    own = {each.name: each.values for each in dataset(example).profiles}["plant Cape Wind"]
    (example / "supply/pVREgenProfile.csv").unlink()
    assert own == (0.9, *{each.name: each.values for each in dataset(example).profiles}["zone Coast, OnshoreWind"][1:])


def test_storage_takes_energy_attributes_from_the_storage_tables(example):
    append(example, PLANTS, "Pump,Coast,Storage,Water,3,2030,,40,100,50,,1")
    put(
        example,
        "resources/pStorageDataInputGeneric.csv",
        "t,f,Efficiency,StorageDuration,CapexMWh,VOMMWh,FOMperMW\nStorage,Water,0.8,6,50,2,999\n",
    )
    pump = plants(example)["Pump"]
    assert pump.storage == gw.Storage(capacity_mwh=600, efficiency=0.8, duration_hours=6, capex_usd_per_mwh=50_000)
    assert (pump.variable_om_usd_per_mwh, pump.fixed_om_usd_per_mw_year) == (2, 0)
    assert "Pump" not in plants(example, settings={"fEnableStorage": 0})


def test_csp_and_coupled_storage(example):
    append(example, "resources/pTechFuel.csv", "CSPPlant,CSP,0,1\nSTOPV,Solar,0,1\nPVwSTO,Solar,1,1")
    append(example, PLANTS, "Tower,Coast,CSPPlant,CSP,3,2030,,30,100,50,,2,,1")
    put(
        example,
        "supply/pCSPData.csv",
        "g,part,Capacity,CapexMWh,FixedOM,VOM,Efficiency\nTower,STORAGE,900,30,4,0.5,0.9\n"
        "Tower,Thermal Field,300,1.5,7,0.25,0.8\n",
    )
    for column, value in (("technology", "STOPV"), ("Linked plant", "capital solar")):
        set_cell(example, "supply/pStorageDataInput.csv", "Capital Battery", column, value)
    found = plants(example, settings={"fEnableCSP": 1})
    assert list(found["Tower"].csp.model_dump().values()) == [
        "zone Coast, CSPPlant",
        300,
        0.8,
        1.5e6,
        7,
        900,
        0.9,
        30_000,
        4,
    ]
    assert found["Tower"].variable_om_usd_per_mwh == 1.75
    assert found["Capital Battery"].storage.pv_coupling == gw.PvCoupling(
        plant="Capital Solar", profile="zone Capital, PVwSTO"
    )


def test_commitment_follows_its_switches(example):
    for column, value in {
        "MinGenCommitment": "0.4",
        "minUT": "3.5",
        "StUpCost": "900",
        "InitialOn": "1",
        "RampDnRate": "0.2",
    }.items():
        set_cell(example, PLANTS, "Harbour Gas", column, value)
    on = {"fDispatchMode": 1, "fApplyMinGenCommitment": 1}
    assert plants(example, settings={"fApplyMinGenCommitment": 1})["Harbour Gas"].commitment is None
    assert plants(example, settings=on)["Harbour Gas"].commitment == gw.Commitment(
        min_output_share=0.4, initially_on=True
    )
    full = plants(example, settings=on | {"fApplyMUDT": 1, "fApplyStartupCost": 1, "fApplyRampConstraint": 1})
    assert (full["Harbour Gas"].commitment.min_up_hours, full["Harbour Gas"].commitment.start_cost_usd) == (4, 900)
    assert (full["Harbour Gas"].ramp, full["Capital Gas"].ramp) == (
        gw.Ramp(up_share_per_hour=0, down_share_per_hour=0.2),
        None,
    )


def test_contracts_hold_on_flagged_seasons_from_their_first_year(example):
    put(example, "trade/pContractedTradeFlag.csv", "a,b,q,value\nCoast,Capital,Dry,1\nCoast,Capital,Wet,0\n")
    put(
        example,
        "trade/pContractedTradeEnergy.csv",
        "a,b,q,2026,2030,2035,2040\nCoast,Capital,Dry,1,2,3,4\nCoast,Capital,Wet,1,2,3,4\n",
    )
    found = dataset(example, settings={"fApplyContractedTrade": 1, "sContractedTradeFirstYear": 2035})
    contracts = {(c.from_zone, c.to_zone): c.contracts for c in found.corridors if c.contracts}
    assert contracts == {
        ("Coast", "Capital"): (gw.TradeContract(season="Dry", energy_mwh={2035: 3000, 2040: 4000}, exact=True),)
    }


def test_the_loss_of_a_flow_is_listed_under_its_receiver(example):
    append(example, "trade/pLossFactorInternal.csv", "Coast,Capital,0.1,0.1,0.1,0.1")
    losses = {(c.from_zone, c.to_zone): c.loss_share[0] for c in dataset(example).corridors}
    assert (losses["Capital", "Coast"], losses["Coast", "Capital"], losses["Highlands", "Capital"]) == (0.1, 0.02, 0.04)


def test_hourly_demand_is_interpolated_between_its_years(example):
    rows = [f"Coast,{day},{year}{f',{mw}' * 24}" for day in DAYS for year, mw in ((2026, 100), (2036, 200))]
    put(example, "load/pDemandData.csv", "\n".join([f"z,q,d,y,{HOURS}", *rows]))
    by_reading = [
        dataset(example, settings={"fUseSimplifiedDemand": 0}, reading=r).zones[2].demand_mw[::96]
        for r in ("written", "epm")
    ]
    assert by_reading == [(100, 140, 190, 200), (100, 0, 0, 0)]


def corridor(found):
    return next(each for each in found.corridors if (each.from_zone, each.to_zone) == ("Capital", "Coast"))


LIMITS = "a,b,q,2026,2030,2035,2040\nCapital,Coast,Dry,,100,0,300\n"
READINGS = {
    "years outside y": (
        "supply/pFuelPrice.csv",
        "c,f,2026,2028,2032,2040\nLowland,Gas,2,4,8,16\n",
        lambda d: d.countries[1].fuel_prices[0].usd_per_mmbtu,
        (2, 6, 11, 16),
        (2, 6, 11, 16),
    ),
    "one value left": (
        "supply/pFuelPrice.csv",
        "c,f,2026,2050\nLowland,Gas,2,2\n",
        lambda d: [price.usd_per_mmbtu for price in d.countries[1].fuel_prices],
        [(2, 2, 2, 2)],
        [],
    ),
    "zero as a price": (
        "supply/pFuelPrice.csv",
        "c,f,2026,2030,2033,2040\nLowland,Gas,2,0,16,16\n",
        lambda d: d.countries[1].fuel_prices[0].usd_per_mmbtu,
        (2, 10, 16, 16),
        (2, 6, 11, 16),
    ),
    "zero as a limit": (
        "trade/pTransferLimit.csv",
        LIMITS,
        lambda d: corridor(d).limit_mw[::2],
        (0, 100, 0, 300),
        (0, 100, 200, 300),
    ),
    "one way": ("trade/pTransferLimit.csv", LIMITS, lambda d: corridor(d).loss_share[0], 0.02, 1),
    "other tables": (
        "reserve/pSpinningReserveReqCountry.csv",
        "c,2020,2030,2040\nUpland,0,10,\n",
        lambda d: d.countries[0].spinning_reserve_mw,
        (6, 10, 10, 0),
        (0, 10, 0, 0),
    ),
    "blank cap": (
        "constraint/pEmissionsTotal.csv",
        "y,t\n2026,\n2030,5\n2035,0\n2040,\n",
        lambda d: d.policy.co2_cap_t,
        {2030: 5, 2035: 0},
        {2026: 0, 2030: 5, 2035: 0, 2040: 0},
    ),
    "default trajectory": (
        "resources/pCapexTrajectoriesGeneric.csv",
        "t,f,2030,2040\nOCGT,Gas,1,0.5\n",
        lambda d: d.plants[5].capex_multiplier,
        (1, 1, 0.75, 0.5),
        (0, 1, 0, 0.5),
    ),
    "evolution": (
        "supply/pEvolutionAvailability.csv",
        "g,2030\nGreat Dam,-0.5\n",
        lambda d: d.plants[0].availability_multiplier,
        (0.5,) * 4,
        (0.5,) * 4,
    ),
}


@pytest.mark.parametrize("case", READINGS)
def test_the_two_readings(example, case):
    file, text, value_of, written, epm = READINGS[case]
    put(example, file, text)
    found = [
        value_of(dataset(example, reading=each, settings={"fApplySystemCo2Constraint": 1}))
        for each in ("written", "epm")
    ]
    assert found == [written, epm]


def test_epm_starts_a_day_of_padded_hours_at_ten(example):
    padded = ",".join(f"t{hour:02}" for hour in range(1, 25))
    for file in ("pHours.csv", "load/pDemandProfile.csv", "supply/pVREProfile.csv"):
        replace(example, file, HOURS, padded)
    written, epm = (dataset(example, reading=each) for each in ("written", "epm"))
    assert (written.timeline.hours[0], epm.timeline.hours[0], epm.timeline.hours[-1]) == ("t01", "t10", "t09")
    assert epm.zones[0].forecast.profile[0] == written.zones[0].forecast.profile[9]


def test_resources_are_found_in_epms_layout_and_can_be_named(example, tmp_path):
    clean = gw.fingerprint(dataset(example))
    (tmp_path / "input").mkdir()
    (example / "resources").rename(tmp_path / "resources")
    moved = example.rename(tmp_path / "input" / "study")
    assert gw.fingerprint(dataset(moved)) == clean
    (tmp_path / "resources").rename(tmp_path / "mine")
    assert gw.fingerprint(dataset(moved, resources=tmp_path / "mine")) == clean != gw.fingerprint(dataset(moved))
