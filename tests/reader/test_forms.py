"""However a study is saved, it gives the same dataset."""

import re

import openpyxl
import pytest

import gridwright as gw
from tests.support.folders import errors, plants, put, read_rows, replace, set_cell, warnings, write_rows

NUMBER = re.compile(r"-?\d+(\.\d+)?")


def cells(change):
    return lambda rows: [[change(cell) for cell in row] for row in rows]


def numbers(change):
    return cells(lambda cell: change(cell) if NUMBER.fullmatch(cell) else cell)


def grouped(mark, decimal):
    def change(cell):
        is_amount = float(cell) >= 1000 and not 1900 < float(cell) < 2100
        return (f"{int(cell):,}" if is_amount else cell).translate({ord(","): mark, ord("."): decimal})

    return numbers(change)


def width(rows):
    return max(map(len, rows))


DECIMAL_COMMA = numbers(lambda cell: cell.replace(".", ","))
FORMS = {
    "byte-order mark": (list, {"encoding": "utf-8-sig"}),
    "UTF-16": (list, {"encoding": "utf-16", "delimiter": "\t"}),
    "UTF-16 with no mark": (list, {"encoding": "utf-16-be"}),
    "Windows-1252": (list, {"encoding": "cp1252"}),
    "semicolons": (list, {"delimiter": ";"}),
    "tabs": (list, {"delimiter": "\t"}),
    "sep line": (list, {"delimiter": "|", "prefix": "sep=|\r\n"}),
    "decimal commas": (DECIMAL_COMMA, {"delimiter": ";"}),
    "quoted decimal commas": (DECIMAL_COMMA, {}),
    "thousands commas": (grouped(",", "."), {}),
    "thousands points": (grouped(".", ","), {"delimiter": ";"}),
    "thousands spaces": (grouped("\u202f", ","), {"delimiter": ";"}),
    "percentages": (numbers(lambda cell: f"{float(cell) * 100:.6g}%" if cell.startswith("0.") else cell), {}),
    "carriage returns": (list, {"lineterminator": "\r"}),
    "line feeds": (list, {"lineterminator": "\n"}),
    "all quoted": (list, {"quoting": 1}),
    "empty rows": (lambda rows: [[], *(each for row in rows for each in (row, [""] * len(row)))], {}),
    "empty columns": (lambda rows: [["", row[0], "", *row[1:], "", ""] for row in rows], {}),
    "a title": (lambda rows: [["Study of 2026, final"], [], *rows], {}),
    "a padded title": (lambda rows: [["Inputs"] + [""] * (width(rows) - 1), *rows], {"delimiter": ";"}),
    "upper case": (cells(str.upper), {}),
    "lower case": (cells(str.lower), {}),
    "stray spaces": (cells(lambda cell: f" {cell}\u00a0 "), {}),
    "backslashes": (cells(lambda cell: cell.replace("/", "\\")), {}),
    "years as decimals": (cells(lambda cell: f"{cell}.0" if re.fullmatch(r"20\d\d", cell) else cell), {}),
}


@pytest.fixture
def study(example):
    """With a name that encodings disagree on."""
    for path in example.rglob("*.csv"):
        write_rows(path, cells(lambda cell: cell.replace("Highlands", "Côte Élevée"))(read_rows(path)))
    return example


def fingerprint(folder, **arguments):
    return gw.fingerprint(gw.read_study(folder, settings={"fEnableCarbonPrice": 1}, **arguments).dataset)


@pytest.mark.parametrize("form", FORMS)
def test_every_file_in_another_form(study, form):
    clean, (change, arguments) = fingerprint(study), FORMS[form]
    for path in study.rglob("*.csv"):
        write_rows(path, change(read_rows(path)), **arguments)
    assert fingerprint(study) == clean


def test_workbooks_in_place_of_csv(study):
    clean = fingerprint(study)
    for path in list(study.rglob("*.csv")):
        workbook = openpyxl.Workbook()
        for row in numbers(float)(read_rows(path)):
            workbook.active.append(row)
        workbook.save(path.with_suffix(".xlsx"))
        path.unlink()
    assert fingerprint(study) == clean


def test_file_names_in_another_case_and_with_spaces(study):
    clean = fingerprint(study)
    for path in sorted(study.rglob("*"), reverse=True):
        path.rename(path.with_name(path.name.upper() + " " * path.is_dir()))
    assert fingerprint(study) == clean


def test_value_columns_in_another_order(study):
    clean = fingerprint(study)
    for file, keys in {
        "supply/pGenDataInput.csv": 4,
        "load/pDemandProfile.csv": 3,
        "load/pDemandForecast.csv": 2,
        "supply/pAvailability.csv": 1,
    }.items():
        write_rows(study / file, [row[:keys] + row[keys:][::-1] for row in read_rows(study / file)])
    assert fingerprint(study) == clean


@pytest.mark.parametrize("order", [lambda row: row[::-1], lambda row: [*row[1:], row[0]]], ids=["reversed", "rotated"])
def test_key_columns_in_another_order(study, order):
    clean = fingerprint(study)
    for path in study.rglob("*.csv"):
        if path.name not in ("pHours.csv", "pLossFactorInternal.csv"):  # There the order is the meaning.
            write_rows(path, [order(row) for row in read_rows(path)])
    assert fingerprint(study) == clean


def test_hours_before_their_keys_and_a_column_of_remarks(study):
    clean = fingerprint(study)
    write_rows(study / "pHours.csv", [[*row[2:], row[1], row[0], "remark"] for row in read_rows(study / "pHours.csv")])
    assert fingerprint(study) == clean


def test_a_column_before_the_keys_and_headings_as_they_are_typed(study):
    clean = fingerprint(study)
    for file in ("supply/pGenDataInput.csv", "supply/pAvailability.csv"):
        write_rows(study / file, [[f"no. {n}" if n else "Id", *row] for n, row in enumerate(read_rows(study / file))])
    for old, new in (("StYr", "St Yr"), ("FOMperMW", "FOM_per_MW"), ("HeatRate", "Heat-rate")):
        replace(study, "supply/pGenDataInput.csv", old, new)
    assert fingerprint(study) == clean


def test_wrong_headings_give_way_to_the_cells(study):
    clean = fingerprint(study)
    replace(study, "supply/pGenDataInput.csv", "plant,zone", "zone,plant")
    replace(study, "zcmap.csv", "zone,country", "country,zone")
    assert fingerprint(study) == clean


def test_full_width_letters_and_digits(study):
    clean, wide = fingerprint(study), {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
    for column, text in (("zone", "Coast"), ("HeatRate", "6.8")):
        set_cell(study, "supply/pGenDataInput.csv", "Harbour Gas", column, text.translate(wide))
    assert fingerprint(study) == clean


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Побережье"), ("gbk", "沿海"), ("cp1250", "Łódź"), ("cp1254", "Muğla"), ("cp949", "부산 발전소")],
)
def test_a_code_page_is_detected(example, encoding, name):
    for path in example.rglob("*.csv"):
        write_rows(path, cells(lambda cell: cell.replace("Coast", name))(read_rows(path)), encoding=encoding)
    assert gw.read_study(example).dataset.zones[2].name == name


def test_a_stray_byte_does_not_garble_a_unicode_file(study):
    clean, path = fingerprint(study), study / "supply/pGenDataInput.csv"
    path.write_bytes(path.read_bytes().replace("ô".encode(), "ô".encode("cp1252"), 1))
    assert fingerprint(study) == clean


def test_switches_as_words(study):
    clean = fingerprint(study)
    for old, new in ((",1\n", ",TRUE\n"), (",0\n", ",False\n")):
        for file in ("pSettings.csv", "resources/pTechFuel.csv"):
            replace(study, file, old, new)
    assert fingerprint(study) == clean


def test_tables_with_no_header_lose_no_row(study):
    clean = fingerprint(study)
    for file in (
        "y.csv",
        "zcmap.csv",
        "constraint/pCarbonPrice.csv",
        "reserve/pPlanningReserveMargin.csv",
        "pSettings.csv",
        "config.csv",
    ):
        write_rows(study / file, read_rows(study / file)[1:])
    assert fingerprint(study) == clean


def test_another_code_page_can_be_named(example):
    for path in example.rglob("*.csv"):
        write_rows(path, cells(lambda cell: cell.replace("Coast", "Берег"))(read_rows(path)), encoding="cp1251")
    assert gw.read_study(example, encoding="cp1251").dataset.zones[2].name == "Берег"
    assert "code_page" in warnings(example)


def test_labels_that_look_like_values_stay_labels(example):
    for path in example.rglob("*.csv"):
        write_rows(
            path,
            cells(lambda cell: {"Coast": "NA", "Typical": "1", "Lowland": "null"}.get(cell, cell))(read_rows(path)),
        )
    dataset = gw.read_study(example).dataset
    assert (dataset.zones[2].name, dataset.zones[2].country, dataset.timeline.days[0].name) == ("NA", "null", "1")


def test_the_fingerprint_follows_the_numbers(study):
    clean = fingerprint(study)
    set_cell(study, "supply/pGenDataInput.csv", "Great Dam", "Capacity", "520.0001")
    assert fingerprint(study) != clean


@pytest.mark.parametrize(("text", "separator"), [("1,250", ","), ("1.250", ";"), ("1,250", "\t")])
def test_an_ambiguous_number_is_named(example, text, separator):
    rows = read_rows(example / "reserve/pSpinningReserveReqCountry.csv")
    rows[2][2] = text
    write_rows(example / "reserve/pSpinningReserveReqCountry.csv", rows, delimiter=separator)
    (problem,) = errors(example)
    assert (problem.code, problem.row, problem.column) == ("ambiguous_number", 3, "2030")
    assert f"Write 1250 or {text}0" in problem.message


def test_a_formula_that_was_never_calculated_is_not_taken_for_blank(example):
    workbook = openpyxl.Workbook()
    for row in (["plant", "Dry", "Wet"], ["Great Dam", "=0.18*2", 0.64]):
        workbook.active.append(row)
    workbook.save(example / "availability.xlsx")
    (problem,) = errors(example, files={"pAvailability": "availability.xlsx"})
    assert (problem.code, problem.row, problem.column) == ("not_a_number", 2, "Dry")


def test_an_unquoted_decimal_comma_does_not_shift_cells_silently(example):
    replace(example, "supply/pFuelPrice.csv", "8.5", "8,5")
    replace(example, "pSettings.csv", "WACC,0.08", "WACC,0,08")
    assert {(problem.file, problem.row) for problem in errors(example)} == {
        ("supply/pFuelPrice.csv", 2),
        ("pSettings.csv", 3),
    }


def test_results_keep_the_spelling_of_the_defining_table(example):
    put(example, "supply/pGenDataInput.csv", "g,z,t,f,status,capacity\nOne,COAST,ccgt,GAS,1,5\n")
    found = plants(example)["One"]
    assert (found.zone, found.technology, found.fuels[0].fuel) == ("Coast", "CCGT", "Gas")
