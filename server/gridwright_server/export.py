"""The model itself, for people with equations of their own, or with a licence for another solver."""

import re
from os import PathLike
from pathlib import Path
from typing import Any
from unicodedata import normalize

import pyomo.environ  # noqa: F401  It registers the writers and solvers.
from pyomo.opt import ProblemFormat

from gridwright._for_server import check_dataset
from gridwright.dataset import Dataset
from gridwright.errors import InputError
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright_server.model.build import build_whole
from gridwright_server.model.ceilings import Ceilings, ceilings_for

__all__ = ["build_model", "write_model"]

_FORMATS = {"lp": ProblemFormat.cpxlp, "mps": ProblemFormat.mps}
_LONGEST_NAME = 200  # CPLEX and Gurobi allow 255, and Pyomo adds a few.


def build_model(dataset: Dataset, options: SolveOptions | None = None) -> Any:
    """The whole problem as a Pyomo `ConcreteModel`, whose objective `npv_usd` is minimised.

    `model.investment` holds capacities and lines, and `model.year[2030]` that year's operation, under EPM's names.
    Without `options`, each plant has its own hourly variables. With them, `disable_pooling`, `integrality` and
    `fixed_plan` apply; a pooled fleet has the name of its first plant. A new unit with commitment is held to about
    ten times the study's peak, so see that it is not built up to the bound of its `vCap`.
    """
    options = options or SolveOptions(disable_pooling=True)
    if errors := check_dataset(dataset, options).errors:
        raise InputError(errors)
    if dataset.futures:
        message = "a model with several futures cannot be exported. Export the dataset of one future"
        raise InputError([Problem(code="unsupported", message=message, field="futures")])
    return build_whole(dataset, options, None if options.fixed_plan else _commitment_ceilings(dataset))


def _commitment_ceilings(dataset: Dataset) -> Ceilings:
    """No solver could tell on from off at a capacity of 1e9. All other limits stay as the dataset has them."""
    units = {plant.name for plant in dataset.plants if plant.commitment}
    sizes = ceilings_for(dataset, integer=False).sizes
    return Ceilings({(plant, part): most for (plant, part), most in sizes.items() if plant in units})


def write_model(dataset: Dataset, path: str | PathLike[str], options: SolveOptions | None = None) -> None:
    """Write `build_model`'s model as an `.lp` or `.mps` file, with names such as `y2030_vPwrOut(Soyo,Gas,17)`."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(
            [Problem(code="impossible_value", message="the file's name must end in .lp or .mps", file=str(path))]
        )
    markers = {"int_marker": True} if kind == "mps" else {}
    build_model(dataset, options).write(str(path), format=_FORMATS[kind], io_options={"labeler": _Names()}, **markers)


class _Names:
    """Names that both formats accept, numbered where dropping characters makes two of them alike."""

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}

    def __call__(self, item: Any) -> str:
        year, index = item.parent_block().index(), item.index()
        name = ("" if year is None else f"y{year}_") + item.parent_component().local_name
        if index is not None:
            parts = (normalize("NFKD", str(part)) for part in (index if isinstance(index, tuple) else (index,)))
            keys = ",".join(re.sub(r"[^A-Za-z0-9]+", "_", re.sub("[\u0300-\u036f]", "", part)) for part in parts)
            name = f"{name}({keys[-_LONGEST_NAME:]})"
        count = self._counts[name] = self._counts.get(name, 0) + 1
        return name if count == 1 else f"{name}_{count}"
