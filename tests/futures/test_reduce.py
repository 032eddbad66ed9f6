"""Representative days: what they keep, what they refuse, and how their plan fares over the full year."""

import json
import math
import random
from collections import Counter

import numpy as np
import pytest

import gridwright as gw
from gridwright import reduction
from gridwright._checks.demand import demand_mw
from gridwright_server.engine import solve
from tests.support.folders import put, read_rows, replace
from tests.support.servers import gridwright
from tests.support.systems import candidate, plant, system

MONTHS = [f"m{month}" for month in range(1, 13)]


@pytest.fixture
def hourly(example):
    """The example with twelve months of five days, in which demand, wind, sun, water and a line all change."""
    rng, hours = random.Random(1), [f"t{hour}" for hour in range(1, 25)]
    days = [(month, f"d{day}") for month in MONTHS for day in range(1, 6)]

    def write(file, header, rows):
        put(example, file, "".join(",".join(map(str, row)) + "\n" for row in [header, *rows]))

    def vary(file, low):
        header, *rows = read_rows(example / file)
        keys = len(header) - 26
        shapes = {tuple(row[:keys]): row[-24:] for row in rows if row[keys : keys + 2] == ["Dry", "Peak"]}
        factors = {(owner, day): rng.uniform(low, 1) for owner in shapes for day in days}
        write(
            file, header, ([*o, *day, *(round(f * float(v), 4) for v in shapes[o])] for (o, day), f in factors.items())
        )

    write("pHours.csv", ["season", "day", *hours], ([*day, *[1] * 24] for day in days))
    vary("load/pDemandProfile.csv", 0.75)
    vary("supply/pVREProfile.csv", 0.1)
    forecast = read_rows(example / "load/pDemandForecast.csv")
    write(
        "load/pDemandForecast.csv",
        forecast[0],
        ([*row[:2], *(float(v) / (6 if row[1] == "Energy" else 1) for v in row[2:])] for row in forecast[1:]),
    )
    water = [round(0.5 + 0.3 * math.sin(month / 2), 2) for month in range(12)]
    write(
        "supply/pAvailability.csv",
        ["plant", *MONTHS],
        ([name, *water] for name in ("Great Dam", "Twin Falls", "Gorge Dam")),
    )
    header, *limits = read_rows(example / "trade/pTransferLimit.csv")
    rows = (
        [*row[:2], month, *[int(row[3]) - 10 * n] * 4]
        for row in limits
        if row[2] == "Dry"
        for n, month in enumerate(MONTHS)
    )
    write("trade/pTransferLimit.csv", header, rows)
    replace(
        example,
        "pSettings.csv",
        "Storage,fEnableStorage,1",
        "Storage,fEnableStorage,1\n,fDispatchMode,1\n,sPeakLoadProximityThreshold,0.02",
    )
    return example


def arrays(dataset):
    """The weights, and each series by day and hour."""
    shape = len(dataset.timeline.days), -1
    loads = {
        (z.name, y): np.reshape(demand_mw(dataset, z, y), shape)
        for z in dataset.zones
        for y in range(len(dataset.years))
    }
    profiles = {profile.name: np.reshape(profile.values, shape) for profile in dataset.profiles}
    return np.reshape(dataset.timeline.weight_hours, shape), loads | profiles


@pytest.mark.parametrize("count", [8, *(pytest.param(count, marks=pytest.mark.slow) for count in (3, 30, 60))])
def test_a_reduced_folder_keeps_energies_means_extremes_and_the_order_of_days(hourly, count):
    full = gw.read_study(hourly, years=[2030, 2040]).dataset
    found = reduction.reduce_study(hourly, hourly.parent / "new", days=count, years=[2030, 2040])
    reduced = gw.read_study(hourly.parent / "new").dataset
    assert (reduced, len(reduced.timeline.days), reduced.timeline.chronological) == (found.dataset, count, False)
    (full_hours, before), (hours, after) = arrays(full), arrays(reduced)
    for name, values in before.items():
        assert (after[name] * hours).sum() == pytest.approx((values * full_hours).sum(), rel=1e-9), name
    peak_day = sum(before[zone.name, 1] for zone in full.zones).max(axis=1).argmax()
    extremes = {day.day_of_year - 1: index for index, day in enumerate(found.days) if day.reason}
    assert peak_day in extremes
    assert [day.day_of_year for day in found.days if "least wind" in day.reason]
    for day, index in extremes.items() if count > 3 else ():
        assert all(after[name][index] == pytest.approx(values[day]) for name, values in before.items())
    order = reduced.timeline.day_order
    assert [Counter(order)[index] for index in range(count)] == hours[:, 0].tolist()
    assert [order[day.day_of_year - 1] for day in found.days] == list(range(count))
    assert reduced.plants[-1].storage.cycle == "day"
    assert (max(curve.curve_error for curve in found.curves) < 1e-9) == (count == 60)


@pytest.mark.slow
def test_merged_seasons_keep_the_water_the_lines_and_the_firm_capacity(hourly):
    full = gw.read_study(hourly, years=[2035]).dataset
    reduced = reduction.reduce_dataset(full, 8).dataset
    assert len(reduced.timeline.seasons) < 12

    def over_year(dataset, by_season):
        return sum(
            by_season[dataset.timeline.seasons.index(d.season)] * sum(d.weight_hours) for d in dataset.timeline.days
        )

    for pick in (lambda each: each.plants[0].availability, lambda each: each.corridors[0].limit_mw):
        assert over_year(reduced, pick(reduced)) == pytest.approx(over_year(full, pick(full)))
    planned = solve(reduced)
    dispatched = solve(full, gw.SolveOptions(fixed_plan=planned.plan))
    before, after = ([row.planning_required_mw for row in each.reserves] for each in (dispatched, planned))
    assert after == pytest.approx(before)
    assert planned.reserves[-1].firm_capacity_mw == pytest.approx(dispatched.reserves[-1].firm_capacity_mw)


def days_of(demand_mw, *plants, **fields):
    return system(demand_mw, *plants, days=len(demand_mw), **fields)


def test_like_days_are_merged_and_cost_the_same():
    full = days_of([10, 20, 10, 30, 20, 10], plant("coal", 15, 1), candidate("gas", 100, annuity=60, cost=5))
    found = reduction.reduce_dataset(full, 3)
    weights = dict(zip(found.dataset.timeline.weight_hours, found.dataset.zones[0].demand_mw, strict=True))
    assert weights == pytest.approx({3: 10, 2: 20, 1: 30})
    assert solve(found.dataset).npv_usd == pytest.approx(solve(full).npv_usd)


def test_a_profile_that_is_0_on_all_chosen_days_still_keeps_its_mean():
    wind = plant("wind", 1e-3, kind="variable", profile="sun")
    reduced = reduction.reduce_dataset(days_of([5, 5, 9, 5, 5, 1], wind, sun=[0, 0, 0, 0, 0, 0.6]), 3).dataset
    assert np.average(reduced.profiles[0].values, weights=reduced.timeline.weight_hours) == pytest.approx(0.1)


def test_a_long_store_carries_energy_through_the_order_of_days():
    """Three sunny days fill it for three dark ones."""
    store = plant("store", 10, storage=gw.Storage(capacity_mwh=1000, efficiency=1))
    sun, load = [1] * 3 + [0] * 3, [1] * 5 + [2]
    full = days_of(load, plant("pv", 2, kind="variable", profile="sun"), store, sun=sun, chronological=True)
    days = [day.replace(weight_hours=[24]) for day in full.timeline.days]
    full = full.replace(timeline=full.timeline.replace(days=days, step_hours=[24]))
    reduced = reduction.reduce_dataset(full, 4).dataset
    assert reduced.plants[1].storage.cycle == "year"
    assert solve(reduced).zones[0].unserved_mwh == pytest.approx(24)


def test_commitment_is_dropped_with_a_warning():
    committed = plant("unit", 10, commitment=gw.Commitment(min_output_share=0.5))
    found = reduction.reduce_dataset(days_of([5, 6, 7, 8], committed), 2)
    assert [(each.code, each.subjects) for each in found.warnings] == [("commitment_dropped", ("unit",))]
    assert gw.check_dataset(found.dataset).errors == ()


def test_what_cannot_be_reduced_is_refused_and_nothing_is_written(hourly, tmp_path):
    put(hourly, "rules.csv", "name,quantity,sense,per,fuels,2030\nGas cap,generation,max,season,Gas,900\n")
    put(tmp_path, "taken/mine.txt", "")
    for out, days, words in (("new", 61, "only 60 days"), ("new", 12, "rule Gas cap"), ("taken", 20, "not an empty")):
        with pytest.raises(gw.InputError, match=words):
            reduction.reduce_study(hourly, tmp_path / out, days=days, years=[2030])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["study", "taken"]


def test_a_study_of_representative_days_is_refused(example):
    with pytest.raises(gw.InputError, match="representative already"):
        reduction.reduce_dataset(gw.read_study(example).dataset, 3)


def test_a_proof_by_hand():
    gas = candidate("gas", 100, annuity=10, cost=1)
    planned = solve(days_of([10, 10, 10], gas))
    proof = reduction.prove_plan(planned, solve(days_of([12, 5, 13], gas), gw.SolveOptions(fixed_plan=planned.plan)))
    assert (proof.planned_npv_usd, proof.dispatched_npv_usd, proof.cost_error) == pytest.approx((130, 625, -495 / 625))
    short, fine = proof.zones
    assert (short.unserved_mwh, short.shortage_hours, short.peak_shortage_mw, fine.shortage_hours) == pytest.approx(
        (5, 2, 3, 0)
    )


@pytest.mark.slow
def test_a_dataset_file_is_reduced_and_its_plan_proven_from_the_command_line(hourly):
    def run(*arguments):
        done = gridwright(*arguments, "--json", cwd=hourly.parent)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    gw.save_dataset(gw.read_study(hourly, years=[2035]).dataset, hourly.parent / "year.json")
    at_once = run("reduce", "year.json", "--days", "8", "--out", "days.json", "--prove", "--relax")
    run("solve", "days.json", "--relax", "--out", "plan")
    proof = run("solve", "year.json", "--relax", "--fix-plan", "plan", "--out", "proof")["proof"]
    assert proof["cost_error"] == pytest.approx(at_once["proof"]["cost_error"], abs=1e-4)
    assert abs(proof["cost_error"]) < 0.05
    assert len(read_rows(hourly.parent / "proof/proof.csv")) == 4
    assert "Demand of Coast" in (hourly.parent / "days.duration_curves.html").read_text()
