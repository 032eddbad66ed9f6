"""The answer to a dataset. `proto/gridwright/v1/result.proto` describes each field."""

from enum import StrEnum, auto
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import Field

from gridwright import rows
from gridwright._model import Model
from gridwright._tables import tidy
from gridwright.dataset import RiskAversion, Timeline
from gridwright.options import Method, Plan, Solver
from gridwright.problem import Problem


class Status(StrEnum):
    """How a solve ended. The first four come with an audited plan."""

    OPTIMAL = auto()
    FEASIBLE = auto()
    TIME_LIMIT = auto()
    CANCELLED = auto()
    INFEASIBLE = auto()
    NO_PLAN = auto()


class Audit(Model):
    """A check of each plant's values against the dataset, by code that does not use the model."""

    max_violation: float
    worst: str
    tolerance: float
    checks: int


class Conflict(Model):
    """A rule that cannot be met, and by how much."""

    rule: str
    subject: str
    year: int | None = None
    required: float
    possible: float
    unit: str
    message: str


class Iteration(Model):
    """A report from the solver, with the best cost and bound so far."""

    stage: str
    number: int
    npv_usd: float | None = None
    bound_usd: float | None = None
    gap: float | None = None
    seconds: float = 0


class FutureResult(Model):
    """The one plan in one future."""

    name: str
    probability: float
    result: "Result"
    baseline_plan_usd: float | None = None
    foresight_usd: float | None = None


class Hedge(Model):
    """What planning for several futures costs and gains. Amounts are net present values."""

    objective_usd: float
    bound_usd: float | None = None
    risk_aversion: RiskAversion | None = None
    worst_mean_usd: float | None = None
    worth_usd: float | None = None
    foresight_worth_usd: float | None = None
    baseline_plan: Plan | None = Field(default=None, repr=False)


class Result(Model):
    """A plan with its cost and tables, or the reason that there is none."""

    status: Status
    npv_usd: float | None = None
    bound_usd: float | None = None
    gap: float | None = None
    costs_usd: dict[str, float] = Field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()
    audit: Audit | None = None
    seconds: dict[str, float] = Field(default_factory=dict)
    conflicts: tuple[Conflict, ...] = ()
    name: str = ""
    solver: Solver = Solver.HIGHS
    method: Method = Method.AUTO
    timeline: Timeline = Field(default_factory=Timeline, repr=False)
    plan: Plan | None = Field(default=None, repr=False)
    years: tuple[rows.YearRow, ...] = Field(default=(), repr=False)
    costs: tuple[rows.CostRow, ...] = Field(default=(), repr=False)
    zones: tuple[rows.ZoneRow, ...] = Field(default=(), repr=False)
    plants: tuple[rows.PlantRow, ...] = Field(default=(), repr=False)
    storage: tuple[rows.StorageRow, ...] = Field(default=(), repr=False)
    lines: tuple[rows.LineRow, ...] = Field(default=(), repr=False)
    flows: tuple[rows.FlowRow, ...] = Field(default=(), repr=False)
    external_trade: tuple[rows.ExternalTradeRow, ...] = Field(default=(), repr=False)
    reserves: tuple[rows.ReserveRow, ...] = Field(default=(), repr=False)
    fuels: tuple[rows.FuelRow, ...] = Field(default=(), repr=False)
    emissions: tuple[rows.EmissionRow, ...] = Field(default=(), repr=False)
    balances: tuple[rows.ZoneSeries, ...] = Field(default=(), repr=False)
    prices: tuple[rows.PriceSeries, ...] = Field(default=(), repr=False)
    dispatch: tuple[rows.DispatchSeries, ...] = Field(default=(), repr=False)
    plant_dispatch: tuple[rows.PlantSeries, ...] = Field(default=(), repr=False)
    hourly_flows: tuple[rows.FlowSeries, ...] = Field(default=(), repr=False)
    convergence: tuple[Iteration, ...] = Field(default=(), repr=False)
    rules: tuple[rows.RuleRow, ...] = Field(default=(), repr=False)
    shadow_prices: tuple[rows.ShadowPriceRow, ...] = Field(default=(), repr=False)
    places: tuple[rows.PlaceRow, ...] = Field(default=(), repr=False)
    plant_economics: tuple[rows.PlantEconomicsRow, ...] = Field(default=(), repr=False)
    candidates: tuple[rows.CandidateRow, ...] = Field(default=(), repr=False)
    shortages: tuple[rows.ShortageRow, ...] = Field(default=(), repr=False)
    price_notes: tuple[str, ...] = Field(default=(), repr=False)
    futures: tuple[FutureResult, ...] = Field(default=(), repr=False)
    hedge: Hedge | None = None

    def table(self, name: str) -> list[dict[str, Any]]:
        """The rows of a table, by the name of its field. An hourly one gets a row for each slice."""
        columns, records = tidy.tidy_table(self, name)
        return [dict(zip(columns, record, strict=True)) for record in records]

    def to_pandas(self, name: str) -> Any:
        """The same as `table`, as a pandas DataFrame."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas needs pandas: pip install pandas. Result.table works without it") from None
        columns, records = tidy.tidy_table(self, name)
        return pandas.DataFrame(records, columns=columns)

    def write_csv(self, folder: str | PathLike[str]) -> None:
        """Write each table to a file of its name. Names that a spreadsheet would run get a leading apostrophe."""
        tidy.write_tables(self, Path(folder))
