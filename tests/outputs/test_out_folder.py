from argparse import Namespace
from contextlib import suppress

import pytest

import gridwright as gw
from gridwright._tables.folder import NameTakenWarning
from gridwright.cli._input import bad_input
from gridwright.cli._out_folder import drop_other_runs, fresh_output
from gridwright.output import write_result
from gridwright_server.engine import solve
from tests.support.folders import read_rows
from tests.support.servers import gridwright
from tests.support.systems import plant, rule, system, tiny

OWN_RULES = "rule,quantity,sense,2030\nMine,generation,max,5\n"


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")}


def command(folder, name="solve", **flags):
    return Namespace(out=str(folder), command=name, **flags)


@pytest.fixture(scope="module")
def plain():
    return solve(tiny(), gw.SolveOptions(threads=1))


@pytest.fixture(scope="module")
def full():
    """It has every kind of file."""
    dataset = system([10], plant("gas", 20, 3), rules=[rule("generation", "max", 50)])
    futures = [gw.Future(name=name, probability=0.5, dataset=dataset) for name in ("wet", "../dry")]
    return solve(dataset.replace(futures=futures), gw.SolveOptions(threads=1, hourly_by_plant=True))


@pytest.fixture
def used(full, tmp_path):
    """A folder with an earlier result, and a file of the user's."""
    write_result(full, tmp_path / "out", epm=True, settings={"VoLL": 100})
    (tmp_path / "out/notes.csv").write_text("mine")
    return tmp_path / "out"


def test_a_second_result_leaves_nothing_of_the_first(plain, used, tmp_path):
    assert {"rules.csv", "plant_dispatch.csv", "pSettings.csv", "futures.csv", "futures/wet/zones.csv"} <= files(used)
    assert files(tmp_path) == {"out", *(f"out/{name}" for name in files(used))}
    write_result(plain, used)
    write_result(plain, tmp_path / "new")
    assert files(used) == files(tmp_path / "new") | {"notes.csv"}


@pytest.mark.parametrize("error", [KeyboardInterrupt(), gw.GridwrightError("lost"), RuntimeError()], ids=repr)
def test_a_solve_that_ends_badly_leaves_nothing_of_the_first(used, error):
    with pytest.raises(type(error)), fresh_output(command(used)):
        assert "result.pb" not in files(used)  # Nor would a kill.
        raise error
    assert files(used) == {"notes.csv"}


def test_bad_input_loses_no_solve_and_leaves_nothing_that_passes_for_its_result(full, used):
    for _ in range(2):
        with pytest.raises(gw.InputError), fresh_output(command(used)):
            raise bad_input("a slip")
    assert files(used) == {"notes.csv", "outdated.pb", ".gridwright-files.json"}
    assert gw.load_result(used / "outdated.pb") == full


@pytest.mark.parametrize("given", [".", "result.pb"])
def test_the_plan_that_is_being_fixed_outlives_a_failure(full, used, given):
    with suppress(KeyboardInterrupt), fresh_output(command(used, fix_plan=str(used / given))):
        raise KeyboardInterrupt
    assert (gw.load_result(used), "plants.csv" in files(used)) == (full, False)


def test_a_folder_with_no_list_of_files_is_cleared_by_their_headings(plain, tmp_path):
    write_result(plain, tmp_path, epm=True, settings={"VoLL": 100})
    later = (".gridwright-files.json", "shadow_prices.csv", "plant_economics.csv", "candidates.csv", "shortages.csv")
    for name in later:
        (tmp_path / name).unlink()
    (tmp_path / "pCostsMerged.csv").write_bytes(b"c,z,attribute,y,uni,value\n")  # As EPM itself ends a line.
    with fresh_output(command(tmp_path)):
        pass
    assert files(tmp_path) == {"pCostsMerged.csv"}


def test_files_that_are_not_ours_keep_their_names_and_contents(full, tmp_path):
    theirs = {"rules.csv": OWN_RULES, "pSettings.csv": "Parameter,Abbreviation,Value\n", "report.html": "<p>Mine"}
    theirs |= {"zones.csv": "zone\nA\n", "summary.json": "{}"}
    for name, text in theirs.items():
        (tmp_path / name).write_text(text)
    for _ in range(2):
        with pytest.warns(NameTakenWarning):
            write_result(full, tmp_path, epm=True, settings={"VoLL": 100})
    with pytest.warns(NameTakenWarning):
        full.write_csv(tmp_path)
    assert read_rows(tmp_path / "rules.result.csv")[1][:2] == ["the rule", "2030"]
    with fresh_output(command(tmp_path)):
        pass
    assert {name: (tmp_path / name).read_text() for name in files(tmp_path)} == theirs


def test_a_table_that_the_user_has_replaced_is_theirs(plain, used):
    (used / "rules.csv").write_text(OWN_RULES)
    write_result(plain, used)
    assert (used / "rules.csv").read_text() == OWN_RULES


def test_results_in_a_study_folder_do_not_become_its_input(full, example):
    before = gw.fingerprint(gw.read_study(example).dataset)
    with pytest.warns(NameTakenWarning):
        write_result(full, example, epm=True, settings={"VoLL": 100})
    assert gw.fingerprint(gw.read_study(example).dataset) == before


def test_only_the_runs_of_a_batch_are_dropped(plain, tmp_path):
    for name in ("kept", "dropped", "annotated", "monte-carlo.samples/sample_1", "another solve"):
        write_result(plain, tmp_path / name)
        if name != "another solve":
            (tmp_path / name / "input.sha256").write_text("0")
    (tmp_path / "annotated/notes.txt").write_text("mine")
    other = {name for name in files(tmp_path) if name.startswith("another")} | {"annotated", "annotated/notes.txt"}
    with fresh_output(args := command(tmp_path, "batch")):
        drop_other_runs(args, ["kept"], samples=0)
    assert files(tmp_path) - other == {"kept", "kept/result.pb", "kept/input.sha256", "kept/.gridwright-files.json"}
    with fresh_output(command(tmp_path)):
        pass
    assert files(tmp_path) == other


@pytest.mark.slow
def test_commands_follow_one_another_into_one_folder(example, tmp_path):
    out, quick = tmp_path / "out", ("--years", "2026", "--relax")

    def run(*arguments):
        return gridwright(arguments[0], example, *quick, "--out", out, *arguments[1:]).returncode

    sampled = ("--monte-carlo", "2", "--uncertainties", "uncertainties.csv")
    assert run("batch", "--without-plant", "Great Dam", *sampled, "--format", "epm") == 0
    assert run("batch", "--without-plant", "Harbour Gas") == 0
    assert not [name for name in files(out) if any(word in name for word in ("Great", "monte", "Merged", "outdated"))]
    assert (run("solve"), [path for path in out.iterdir() if path.is_dir()]) == (0, [])
    assert (run("solve", "--fix-plan", out), "proof.csv" in files(out)) == (0, True)
    (tmp_path / "rules.csv").write_text("rule,quantity,sense,2026\nToo much,capacity,min,1000000\n")
    assert (run("solve", "--file", f"rules={tmp_path / 'rules.csv'}"), files(out)) == (3, set())
