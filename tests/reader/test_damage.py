"""Whatever happens to a folder, reading it gives a sound dataset or a list of errors."""

import csv
import random

import pytest

import gridwright as gw
from tests.support.folders import read_rows, write_rows

JUNK = [
    "",
    " ",
    "-1",
    "0",
    "1e400",
    "1e14",
    "nan",
    "#N/A",
    "TRUE",
    "1,234",
    "1.234",
    "%",
    "()",
    "2030",
    "99999999999",
    "Coast",
    "Dry",
    "t1",
    '"',
    "\n",
    "é",
    "٣",
    "²",
    "..",
    "/",
    "Storage",
    "0.5",
    "3",
    "value",
    "y.csv",
    "pHours",
    "1e-320",
]
SWITCHES = [
    "fDispatchMode",
    "fApplyMinGenCommitment",
    "fEnableCarbonPrice",
    "fApplyRampConstraint",
    "fEnableExternalExchange",
    "EPM_FILL_HYDRO_AVAILABILITY",
    "EPM_FILL_HYDRO_CAPEX",
    "fApplySystemCo2Constraint",
    "fEnableCSP",
]


def damage(path, rng, paths):
    try:
        rows = [row for row in read_rows(path) if row]
    except (UnicodeError, OSError, csv.Error):
        return
    if not rows:
        return
    row = rng.choice(rows)
    column, how = rng.randrange(len(row)), rng.randrange(12)
    if how < 4:
        row[column] = rng.choice(JUNK)
    elif how == 4:
        rows.remove(row)
    elif how == 5:
        rows = [each[:column] + each[column + 1 :] for each in rows]
    elif how == 6:
        rows = [[*each[:column], rng.choice(JUNK), *each[column:]] for each in rows]
    elif how == 7:
        rows = [*rng.sample(rows, rng.randint(0, len(rows))), row[:column]]
    elif how == 8:
        rows = [list(each) for each in zip(*rows, strict=False)]
    write_rows(path, rows)
    data = path.read_bytes()
    if how == 9:
        path.write_bytes(
            rng.choice([b"", b"PK\x03\x04", b"\xff\xfe", b"sep=\n"])
            + data[: rng.randrange(len(data) + 1)]
            + rng.randbytes(3)
        )
    elif how == 10:
        path.write_bytes(rng.choice(paths).read_bytes())
    elif how == 11:
        path.write_bytes(data.replace(b",", rng.choice([b";", b" ", b",,"]), rng.randint(1, 60)))


@pytest.mark.parametrize("seed", [pytest.param(n, marks=[] if n < 4 else pytest.mark.slow) for n in range(12)])
def test_damage_never_ends_in_a_traceback(example, seed):
    rng, paths = random.Random(seed), sorted(example.rglob("*.csv"))
    clean = {path: path.read_bytes() for path in paths}
    for _ in range(25):
        for path in rng.choices(paths, k=rng.randint(1, 3)):
            damage(path, rng, paths)
        try:
            study = gw.read_study(
                example, settings=dict.fromkeys(rng.sample(SWITCHES, 3), 1), reading=rng.choice(["written", "epm"])
            )
        except gw.InputError as error:
            assert error.problems
            assert all(problem.code and problem.message for problem in error.problems)
        else:
            assert not gw.check_dataset(study.dataset).errors
            assert gw.Dataset.from_bytes(study.dataset.to_bytes()) == study.dataset
        for path, data in clean.items():
            path.write_bytes(data)
