"""Which files of a results folder are Gridwright's, so that they can be replaced and no other is touched.

Each folder has a list of what was written there. A file is ours if it is on that list and still begins as it did.
Folders from before that list are known by the names and headings of their files.
"""

import hashlib
import json
import re
import shutil
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

RESULT_FILE = "result.pb"
KEY_FILE = "input.sha256"
BATCH_ID_FILE = "batch.id"
OUTDATED_FILE = "outdated.pb"

_LIST_FILE = ".gridwright-files.json"
_DRAFTS = ".gridwright-drafts"

# What a folder with no list may hold, and how each file begins.
_UNLISTED_TABLES = {
    "years.csv": "year,weight_years,discount_factor,cost_usd",
    "costs.csv": "zone,country,year,component,cost_usd,present_value_usd",
    "zones.csv": "zone,country,year,demand_mwh,peak_demand_mw",
    "plants.csv": "plant,zone,country,technology,fuel,year,capacity_mw,built_mw",
    "storage.csv": "plant,zone,year,capacity_mw,capacity_mwh,built_mwh",
    "lines.csv": "from_zone,to_zone,year,lines,built_lines",
    "flows.csv": "from_zone,to_zone,year,capacity_mw,energy_mwh,loss_mwh",
    "external_trade.csv": "zone,external_zone,year,import_mwh,export_mwh",
    "reserves.csv": "country,year,planning_required_mw",
    "fuels.csv": "zone,country,technology,fuel,year,energy_mwh",
    "emissions.csv": "country,year,emissions_t,cap_t,above_cap_t",
    "balances.csv": "zone,year,season,day,hour,weight_hours,demand_mw,charge_mw",
    "prices.csv": "zone,year,season,day,hour,weight_hours,price_usd_per_mwh",
    "dispatch.csv": "zone,technology,fuel,year,season,day,hour,weight_hours",
    "plant_dispatch.csv": "plant,year,season,day,hour,weight_hours",
    "hourly_flows.csv": "from_zone,to_zone,year,season,day,hour,weight_hours",
    "comparison.csv": "run,status,npv_usd,built_mw",
    "monte_carlo.csv": "sample,status,npv_usd,built_mw",
    "project_values.csv": "project,country,component,value_usd",
}
# EPM itself writes these too, so they count only beside a result.
_UNLISTED_EPM_FILES = {
    "pNetPresentCostSystemMerged.csv": "attribute,uni,value\r",
    "pCostsMerged.csv": "c,z,attribute,y,uni,value\r",
    "pCapexInvestmentMerged.csv": "c,z,attribute,y,uni,value\r",
    "pYearlyZoneMerged.csv": "c,z,attribute,y,value\r",
    "pPlantMerged.csv": "c,z,attribute,y,tech,f,techfuel,g,uni,value\r",
    "pTechFuelMerged.csv": "c,z,attribute,y,tech,f,techfuel,value\r",
    "pTransmissionMerged.csv": "c,z,attribute,y,uni,value\r",
    "pHourlyPrice.csv": "c,z,y,q,d,t,value\r",
    "pDispatchComplete.csv": "c,z,y,q,d,t,uni,value\r",
    "pSettings.csv": "pSettingsHeader,value\r",
    "summary.csv": "country,zone,attribute,resolution,year,",
    "summary_generators.csv": "Variable,country,zone,generator,fuel,year,",
}
_REPORT_START = re.compile(r'<!doctype html>\s<html lang="en">.*<link rel="icon" href="data:,">\s<title>', re.DOTALL)
# In a study's folder, files of these names would be read as its input.
_INPUT_NAMES = ("rules.csv", "pSettings.csv")
_STUDY_FILES = ("config*.csv", "config*.xlsx", "zcmap.*", "pHours.*")
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


class NameTakenWarning(UserWarning):
    """A result was written under another name, to spare a file that is not Gridwright's."""


def folder_name(name: str) -> str:
    """The name of a run or a future if that is a safe name for a folder, and otherwise a safe likeness of it."""
    is_plain = re.fullmatch(r"\w[\w~+-]*(\.\d[\w~+-]*)*", name) and len(name) <= 60
    if is_plain and not _WINDOWS_DEVICES.fullmatch(name.split(".")[0]):
        return name
    return re.sub(r"[^\w~+-]", "_", name)[:50] + "-" + hashlib.sha256(name.encode()).hexdigest()[:8]


def _start(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return file.read(400).decode("utf-8-sig", errors="replace")
    except OSError:
        return ""


def _heading(path: Path) -> str:
    """What stays the same when a spreadsheet saves the table again."""
    return re.sub(r"\W", "", _start(path).partition("\n")[0])[:60] if path.suffix != ".pb" else ""


def _listed(folder: Path) -> dict[str, str] | None:
    try:
        found = json.loads((folder / _LIST_FILE).read_bytes())
    except (OSError, ValueError):
        return None
    if not isinstance(found, dict):
        return None
    return {name: start for name, start in found.items() if (folder / name).resolve().is_relative_to(folder.resolve())}


def _write_list(folder: Path, files: dict[str, str]) -> None:
    if files:
        (folder / _LIST_FILE).write_text(json.dumps(files, indent=1), encoding="utf-8")
    else:
        (folder / _LIST_FILE).unlink(missing_ok=True)


def own_files(folder: Path) -> set[str]:
    """The names of the files that Gridwright wrote there."""
    listed = _listed(folder)
    names = {name for name, heading in (listed or {}).items() if _heading(folder / name) == heading}
    names |= {name for name, start in _UNLISTED_TABLES.items() if _start(folder / name).startswith(start)}
    names |= {RESULT_FILE, f"{RESULT_FILE}.part", KEY_FILE}
    names.discard("report.html")  # Every page has the same first line.
    if _REPORT_START.match(_start(folder / "report.html")):
        names.add("report.html")
    if re.fullmatch(r"[0-9a-f]{32}", _start(folder / BATCH_ID_FILE)):
        names.add(BATCH_ID_FILE)
    if listed is None and ((folder / RESULT_FILE).is_file() or "comparison.csv" in names):
        names |= {name for name, start in _UNLISTED_EPM_FILES.items() if _start(folder / name).startswith(start)}
        if re.match(r'\{\s+"status": "\w+",\s+"npv_usd"', _start(folder / "summary.json")):
            names.add("summary.json")
    return {name for name in names if (folder / name).is_file()}


def clear(folder: Path, keep: Collection[str] = ()) -> None:
    """Delete the files that Gridwright wrote there, but those to `keep`."""
    if not folder.is_dir():
        return
    shutil.rmtree(folder / _DRAFTS, ignore_errors=True)
    names = own_files(folder)
    for name in sorted(names - set(keep), key=lambda name: name == RESULT_FILE):
        (folder / name).unlink()
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):
                (folder / parent).rmdir()
    _write_list(folder, {name: _heading(folder / name) for name in names & set(keep)})


def remove(folder: Path) -> None:
    """Clear the folder, and delete it if nothing else is in it."""
    clear(folder)
    with suppress(OSError):
        folder.rmdir()


def set_aside(folder: Path, keep: Collection[str] = ()) -> None:
    """Clear the folder, but keep its result under a name that no command takes for the present one."""
    names = own_files(folder)
    if RESULT_FILE in names and (OUTDATED_FILE in names or not (folder / OUTDATED_FILE).exists()):
        _write_list(folder, {name: _heading(folder / name) for name in (*names, OUTDATED_FILE)})
        (folder / RESULT_FILE).replace(folder / OUTDATED_FILE)
    clear(folder, keep=(OUTDATED_FILE, *keep))


@contextmanager
def adding_to(folder: Path) -> Iterator[Path]:
    """Gives a place to write files. Once all are whole they move into `folder`, and over no file that is not ours."""
    drafts = folder / _DRAFTS
    shutil.rmtree(drafts, ignore_errors=True)
    drafts.mkdir(parents=True)
    try:
        yield drafts
        ours = own_files(folder)
        written = sorted(path for path in drafts.rglob("*") if path.is_file())
        moves = {free_name(folder, path.relative_to(drafts).as_posix(), ours): path for path in written}
        files = {name: folder / name for name in ours} | moves
        _write_list(folder, {name: _heading(path) for name, path in files.items()})
        for name, path in moves.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            path.replace(folder / name)
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def has_heading(path: Path, columns: Sequence[str]) -> bool:
    return _start(path).partition("\n")[0].rstrip() == ",".join(columns)


def free_name(folder: Path, wanted: str, ours: Collection[str]) -> str:
    """`wanted`, or if that would harm a file that is not `ours`, a name such as `rules.result.csv`."""
    is_input = wanted in _INPUT_NAMES and any(any(folder.glob(pattern)) for pattern in _STUDY_FILES)
    name = wanted
    while (is_input and name == wanted) or (name not in ours and (folder / name).exists()):
        name = Path(name).with_suffix(f".result{Path(name).suffix}").as_posix()
    if name != wanted:
        cause = "would be read as part of the study" if not (folder / wanted).exists() else "is not Gridwright's"
        warnings.warn(f"{folder / wanted} {cause}, so that result is in {name}", NameTakenWarning, stacklevel=2)
    return name
