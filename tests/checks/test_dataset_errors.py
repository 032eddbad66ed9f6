"""Each error in a dataset has its code and the path of its field."""

import pytest

import gridwright as gw
from tests.support.systems import battery, in_order, plant, rule, solar, system, unit

GAS = plant("gas", 20, 5)
YEARLY = battery(5, 10, cycle="year")


def with_rules(*rules):
    return system([10], GAS, rules=rules)


def timed(dataset, **fields):
    return dataset.replace(timeline=dataset.timeline.replace(**fields))


def committed(**fields):
    return battery(5, 20, **fields).replace(status="committed", start_year=2030, retirement_year=None)


def coupled(first, *more):
    first, *more = (gw.PvCoupling(plant=name, profile="sun") if name else None for name in (first, *more))
    return system([10], battery(5, 10, pv_coupling=first, more_pv_couplings=more), solar(5), sun=[1])


ERRORS = [
    ("unknown_name", "rules[0].countries[1]", with_rules(rule("generation", "max", 1, countries=["a", "c"]))),
    ("unknown_name", "rules[0].zones[0]", with_rules(rule("imports", "max", 1, zones=["a"]))),
    ("unknown_name", "rules[0].technologies[0]", with_rules(rule("build", "max", 1, technologies=["PV"]))),
    ("unknown_name", "rules[0].fuels[0]", with_rules(rule("fuel", "max", 1, fuels=["peat"]))),
    ("unknown_name", "rules[0].value_by_year[2031]", with_rules(rule("fuel", "max", {2031: 1}))),
    ("duplicate", "rules[1].name", with_rules(rule("build", "max", 1), rule("fuel", "max", 1))),
    ("missing_value", "rules[0].name", with_rules(rule("build", "max", 1, name=""))),
    ("contradiction", "rules[0].plants", with_rules(rule("imports", "max", 1, plants=["gas"]))),
    ("contradiction", "rules[0].status", with_rules(rule("exports", "max", 1, status="new"))),
    ("contradiction", "rules[0].corridors_only", with_rules(rule("build", "max", 1, corridors_only=True))),
    ("contradiction", "rules[0].horizon_value", with_rules(rule("build", "max", 1, horizon_value=1))),
    ("missing_value", "rules[0].horizon_value", with_rules(rule("build", "max", None, per="horizon"))),
    ("impossible_value", "rules[0].value_by_year[2030]", with_rules(rule("generation", "max", -1))),
    ("impossible_value", "rules[0].penalty_usd_per_unit", with_rules(rule("build", "max", 1, penalty_usd_per_unit=-1))),
    ("impossible_value", "plants[0].overload_share", system([10], GAS.replace(overload_share=-1.2))),
    ("impossible_value", "timeline.step_hours[1]", timed(system([10, 10]), step_hours=[1, 0])),
    ("wrong_length", "timeline.step_hours", timed(system([10, 10]), step_hours=[1])),
    ("unknown_name", "timeline.day_order[1]", timed(system([10]), day_order=[0, 1])),
    ("contradiction", "timeline.day_order", timed(system([10], chronological=True), day_order=[0])),
    ("contradiction", "timeline.day_order", timed(system([10], YEARLY), day_order=[0, 0, 0])),
    ("missing_value", "plants[0].storage.cycle", system([10], YEARLY)),
    ("contradiction", "plants[0].storage.cycle", system([10], battery(5, 10, cycle="day"), chronological=True)),
    ("impossible_value", "plants[0].storage.full_credit_hours", system([10], battery(5, 10, full_credit_hours=0))),
    (
        "impossible_value",
        "plants[0].storage.standing_loss_share_per_hour",
        system([10], battery(5, 10, standing_loss_share_per_hour=1)),
    ),
    (
        "contradiction",
        "plants[0].storage.build_limit_mwh_per_year",
        system([10], battery(5, 10, build_limit_mwh_per_year=1)),
    ),
    ("contradiction", "plants[0].storage.committed_mwh", system([10], battery(5, 10, committed_mwh=5))),
    ("contradiction", "plants[0].storage.committed_mwh", system([10], committed(committed_mwh=30))),
    ("contradiction", "plants[0].storage.committed_mwh", system([10], committed(committed_mwh=5, duration_hours=4))),
    ("contradiction", "plants[0].storage.more_pv_couplings", coupled("", "pv")),
    ("duplicate", "plants[0].storage.more_pv_couplings[0].plant", coupled("pv", "pv")),
    ("unknown_name", "plants[0].storage.more_pv_couplings[0].plant", coupled("pv", "roof")),
    ("contradiction", "plants[0].pondage_hours", system([10], GAS.replace(pondage_hours=2))),
    ("contradiction", "plants[0].reservoir", system([10], solar(5, reservoir=gw.Reservoir(volume_mwh=1)), sun=[1])),
    (
        "impossible_value",
        "plants[0].reservoir.min_release_share[0]",
        system([10], GAS.replace(reservoir=gw.Reservoir(min_release_share=[20]))),
    ),
    ("impossible_value", "zones[0].latitude", system([10], zone={"latitude": 91, "longitude": 0})),
    ("missing_value", "zones[0].longitude", system([10], zone={"latitude": -9})),
    ("contradiction", "plants[0].capacity_mw", system([10], unit(5).replace(capacity_mw=1e9))),
]


@pytest.mark.parametrize(("code", "field", "dataset"), ERRORS, ids=[field for _, field, _ in ERRORS])
def test_an_error_has_its_path(code, field, dataset):
    assert [(error.code, error.field) for error in gw.check_dataset(dataset).errors] == [(code, field)]


@pytest.mark.parametrize(
    "dataset",
    [
        with_rules(rule("generation", "max", 1, plants=["shelved"], absent_names=["shelved"])),
        with_rules(rule("net_imports", "max", -5, zones=["A"])),
        system([10], GAS.replace(overload_share=-1)),
        system([10], committed(committed_mwh=5)),
        in_order(system([10, 10], YEARLY, days=2), 0, 1, 1),
        system([10], zone={"latitude": -33.9, "longitude": -70.7}),
    ],
)
def test_what_is_allowed(dataset):
    assert gw.check_dataset(dataset).errors == ()


def test_an_unknown_name_has_its_nearest_spelling():
    (error,) = gw.check_dataset(with_rules(rule("generation", "max", 1, plants=["Gass"]))).errors
    assert "did you mean 'gas'?" in error.message
