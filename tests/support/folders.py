"""Edits to a study folder."""

import csv

import pytest

import gridwright as gw


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def write_rows(path, rows, encoding="utf-8", prefix="", **dialect):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding=encoding) as file:
        file.write(prefix)
        csv.writer(file, **dialect).writerows(rows)


def put(folder, file, text):
    (folder / file).parent.mkdir(parents=True, exist_ok=True)
    (folder / file).write_text(text, encoding="utf-8")


def replace(folder, file, old, new):
    text = (folder / file).read_text(encoding="utf-8")
    assert old in text
    put(folder, file, text.replace(old, new))


def append(folder, file, line):
    put(folder, file, (folder / file).read_text(encoding="utf-8") + line + "\n")


def set_cell(folder, file, key, column, value):
    """Adds the column if need be."""
    header, *rows = read_rows(folder / file)
    if column not in header:
        header, rows = [*header, column], [[*row, ""] for row in rows]
    next(row for row in rows if row[0] == key)[header.index(column)] = value
    write_rows(folder / file, [header, *rows])


def errors(folder, **arguments):
    with pytest.raises(gw.InputError) as caught:
        gw.read_study(folder, **arguments)
    return caught.value.problems


def warnings(folder, **arguments):
    return {problem.code: problem for problem in gw.read_study(folder, **arguments).warnings}


def plants(folder, **arguments):
    return {plant.name: plant for plant in gw.read_study(folder, **arguments).dataset.plants}
