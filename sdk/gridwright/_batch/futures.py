"""A scenario file with a row of probabilities, read into one dataset with several futures."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from gridwright._batch.runs import BASELINE
from gridwright._batch.scenarios import PROBABILITY, Column, read_columns
from gridwright._batch.sheets import stop_on_errors
from gridwright._checks.findings import Findings, merged
from gridwright._checks.futures import PROBABILITY_TOLERANCE, differences
from gridwright._study.labels import Speller, fold
from gridwright._study.numbers import NumberError, Numbers
from gridwright._study.sheets import Sheet
from gridwright.dataset import Future, RiskAversion
from gridwright.errors import InputError
from gridwright.problem import Problem
from gridwright.study import Study

Reader = Callable[[Mapping[str, str]], Study]  # Reads the study with some tables replaced.


def study_with_futures(read: Reader, path: Path, risk_aversion: RiskAversion | None) -> Study:
    findings = Findings()
    sheet, columns = read_columns(path, findings)
    chances = _probabilities(sheet, columns, findings)
    stop_on_errors(findings)
    own_files = columns[BASELINE].files if BASELINE in columns else {}
    baseline = read(own_files)
    known = {(each.code, subject) for each in baseline.warnings for subject in each.subjects}
    futures, problems = [], list[Problem]()
    for name, column in columns.items():
        if not chances[name]:
            findings.warn("future_left_out", name)
            continue
        try:
            study = baseline if column.files == own_files else read(column.files)
        except InputError as error:
            problems += [_placed(each, name, sheet, column) for each in error.problems]
            continue
        futures.append(Future(name=name, probability=chances[name], dataset=study.dataset))
        problems += [
            Problem(code="contradiction", message=message, file=sheet.file, column=column.heading)
            for _, message in differences(baseline.dataset, futures[-1])
        ]
        if name != BASELINE and column.files and study.dataset == baseline.dataset:
            findings.warn("future_is_baseline", name)
        for each in study.warnings:
            for subject in (subject for subject in each.subjects if (each.code, subject) not in known):
                findings.warn(each.code, f"{subject} (in the future {name})")
    if problems:
        raise InputError(problems, baseline.warnings)
    dataset = baseline.dataset.model_copy(update={"futures": tuple(futures), "risk_aversion": risk_aversion})
    return replace(baseline, dataset=dataset, warnings=merged(baseline.warnings, findings.warnings))


def _placed(problem: Problem, name: str, sheet: Sheet, column: Column) -> Problem:
    """An error with no file of its own, such as a file that is missing, lies in the future's cell."""
    if problem.file:
        return problem.replace(message=f"{problem.message} (in the future {name})")
    row = next((column.rows[table] for table in column.files if fold(table) in fold(problem.message)), None)
    return problem.replace(message=str(problem), file=sheet.file, row=row, column=column.heading)


def _probabilities(sheet: Sheet, columns: Mapping[str, Column], findings: Findings) -> dict[str, float]:
    first = next(iter(columns.values()))
    if PROBABILITY not in first.rows:
        nearest = Speller(first.rows).nearest(PROBABILITY)
        fix = f"It has {nearest}: correct the spelling" if nearest else "Add one, with a number for each future"
        findings.error(
            "missing_value", f"has no row {PROBABILITY}. {fix}", file=sheet.file, row=first.rows.get(nearest or "")
        )
        return {}
    chances = {}
    for name, column in columns.items():
        try:
            chances[name] = _probability(column.cells[PROBABILITY], sheet.numbers)
        except NumberError as error:
            findings.error(error.code, str(error), file=sheet.file, row=column.rows[PROBABILITY], column=column.heading)
    total = math.fsum(chances.values())
    if len(chances) == len(columns) and abs(total - 1) > PROBABILITY_TOLERANCE:
        terms = " + ".join(column.cells[PROBABILITY] for column in columns.values())
        fix = "A third may be written 1/3" if abs(total - 1) < 0.02 else "Correct them"
        if total < 0.98 and BASELINE not in columns:
            fix += ", or give the rest to a column named baseline, which is the study as it stands"
        last = list(columns.values())[-1]
        message = f"the probabilities sum to {total:.7g} ({terms}), and must sum to 1. {fix}"
        findings.error("impossible_value", message, file=sheet.file, row=last.rows[PROBABILITY], column=last.heading)
    return chances


def _probability(text: str, numbers: Numbers) -> float:
    if not text:
        raise NumberError("missing_value", "this future has no probability. Give one, or 0 to leave it out")
    above, slash, below = (part.strip() for part in text.partition("/"))
    is_fraction = slash and above.isdecimal() and below.isdecimal() and float(below) > 0
    value = float(above) / float(below) if is_fraction else numbers.parse(text)
    if not 0 <= value <= 1:
        raise NumberError("impossible_value", f"the probability is {text}, and must lie between 0 and 1 (30% is 0.3)")
    return value
