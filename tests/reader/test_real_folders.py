import pytest

import gridwright as gw
from gridwright.batch import read_scenarios
from tests.support.folders import warnings

NAMES = ("central-africa", "west-africa", "east-africa")


def test_the_known_slips_of_the_real_studies_are_named(studies):
    central, west, east = (warnings(studies / name) for name in NAMES)
    assert "CAR in 2025" in central["negative_demand"].message
    assert "did you mean Biomass?" in west["near_miss"].message
    assert "did you mean SierraLeone?" in west["near_miss"].message
    assert {"reading_hour_order", "reading_missing_year"} <= west.keys()
    assert "MinLimitShare" in east["unknown_column"].message
    assert not {"older_folder", "dialect", "dialect_unsure", "unknown_table"} & (central | west | east).keys()


def has_a_true_reason(folder, problem):
    if problem.code == "missing_file":
        named = problem.message.split(", ")[1].rpartition("/")[2].casefold()
        return named not in {path.name.casefold() for path in folder.rglob("*")}
    return bool(problem.file)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_every_configuration_and_scenario_loads_or_is_refused_with_a_reason(studies, name):
    folder = studies / name
    variants = [{"config": path.name} for path in folder.glob("config*.csv")]
    seen = set()
    for files in (files for path in sorted(folder.glob("scenarios*.csv")) for files in read_scenarios(path).values()):
        variants += [{"files": files}] if files.items() - seen else []  # Many differ only in how they combine files.
        seen |= files.items()
    loaded = 0
    for arguments in {repr(each): each for each in variants}.values():
        try:
            loaded += bool(gw.read_study(folder, **arguments).dataset.plants)
        except gw.InputError as error:
            assert [problem for problem in error.problems if not has_a_true_reason(folder, problem)] == []
    assert loaded >= 3
