"""EPM's `sensitivity.csv`: one change at a time to the baseline."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from typing import Any

from gridwright._batch import changes
from gridwright._batch.runs import BASELINE
from gridwright._batch.sheets import read_table, stop_on_errors
from gridwright._checks.findings import Findings
from gridwright._study.labels import Speller, fold, tidy
from gridwright._study.numbers import NumberError, Numbers, switch_value
from gridwright.dataset import Dataset

Change = Callable[[Dataset], Dataset]


def _scale_reserve_shares(dataset: Dataset, factor: float) -> Dataset:
    return changes.with_plants(dataset, lambda plant: {"reserve_share": plant.reserve_share * factor})


def _with_reserves(system: dict[str, Any], country: dict[str, Any] | None = None) -> Change:
    return lambda dataset: dataset.replace(
        reserves=dataset.reserves.replace(**system),
        countries=[each.replace(**country or {}) for each in dataset.countries],
    )


# Rows that take relative changes: how each is applied, and what TRUE stands for.
_SCALED: dict[str, tuple[Callable[..., Dataset], tuple[float, ...]]] = {
    "pDemandForecast": (changes.scale_demand, (-0.25, -0.1, 0.1, 0.25)),
    "pFuelPrice": (changes.scale_fuel_prices, (-0.2, 0.2)),
    "TradePrice": (changes.scale_trade_prices, (-0.2, 0.2)),
    "pTradePrice": (changes.scale_trade_prices, (-0.2, 0.2)),
    "pVREProfile": (changes.scale_wind_and_sun, (-0.2, 0.2)),
    "ResLimShare": (_scale_reserve_shares, (-0.5, -1.0)),
}
# Rows that are only on or off, with their runs.
_SWITCHED: dict[str, dict[str, Change]] = {
    "pCapexTrajectoriesDefault": {"FlatCapex": lambda d: changes.with_plants(d, lambda _: {"capex_multiplier": ()})},
    "BuildLimitperYear": {
        "NoBuildLimits": lambda d: changes.with_plants(d, lambda _: {"build_limit_mw_per_year": None})
    },
    "interco": {
        "NoTrade": lambda d: d.replace(corridors=(), line_projects=()),
        "NoNewLines": lambda d: d.replace(line_projects=()),
        "UnlimitedLines": lambda d: d.replace(corridors=[corridor.replace(unlimited=True) for corridor in d.corridors]),
    },
    "ExternalExchange": {"NoExternalTrade": lambda d: d.replace(external_links=(), external_zones=())},
    "pSettings": {
        "VoLL_250": lambda d: d.replace(economics=d.economics.replace(unserved_energy_usd_per_mwh=250)),
        "NoPlanningReserve": _with_reserves({"system_planning_margin": None}, {"planning_margin": None}),
        "NoSpinningReserve": _with_reserves({"system_spinning_reserve_mw": ()}, {"spinning_reserve_mw": ()}),
        "VREForecastError_0": _with_reserves({"forecast_error_share": 0}),
        "VREForecastError_0.3": _with_reserves({"forecast_error_share": 0.3}),
    },
}
_NAMES = {fold(name): name for name in (*_SCALED, *_SWITCHED)}


def sensitivities(dataset: Dataset, path: str | PathLike[str]) -> dict[str, Dataset]:
    """The changed datasets that the file asks for, named `baseline~change`."""
    findings, found = Findings(), dict[str, Dataset]()
    sheet, header, rows = read_table(path, findings, lambda cells: "sensitivity" in map(fold, cells))
    for number, (given, text, *more) in [header, *rows] if fold(header[1][0]) in _NAMES else rows:
        name, switch = _NAMES.get(fold(given)), {"": 0.0, "0": 0.0, "1": 1.0}.get(fold(text), switch_value(text))
        try:
            if any(cell and not heading for cell, heading in zip(more, header[1][2:], strict=True)):
                raise NumberError("extra_cells", "has more cells than the header. Separate changes with &")
            if switch == 0:
                continue
            if name is None:
                hint = Speller(_NAMES.values()).hint(given)
                raise NumberError(
                    "unsupported", f"{tidy(given)} is not supported{hint}. These are: {', '.join(_NAMES.values())}"
                )
            if name in _SCALED:
                scale, usual = _SCALED[name]
                found |= {
                    f"{name}_{c:g}": changes.in_each_future(dataset, partial(scale, factor=1 + c))
                    for c in (usual if switch else _relative_changes(text, sheet.numbers))
                }
            elif switch:
                found |= {label: changes.in_each_future(dataset, change) for label, change in _SWITCHED[name].items()}
            else:
                raise NumberError("impossible_value", f"{name} takes TRUE or FALSE, and no list of changes")
        except NumberError as error:
            findings.error(error.code, str(error), file=sheet.file, row=number, column=header[1][1])
    stop_on_errors(findings)
    return {f"{BASELINE}~{label}": changed for label, changed in found.items()}


def _relative_changes(text: str, numbers: Numbers) -> list[float]:
    values = [numbers.parse(part.strip() or "&") for part in text.split("&")]
    if min(values) < -1:
        raise NumberError("impossible_value", "a relative change is at least -1, which is -100%")
    return values
