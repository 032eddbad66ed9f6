"""How to solve a dataset. `proto/gridwright/v1/options.proto` describes each field."""

from enum import StrEnum, auto

from pydantic import Field

from gridwright._model import Model, Series


class Solver(StrEnum):
    """The solver that does the work."""

    HIGHS = auto()
    SCIP = auto()
    CP_SAT = auto()


class Method(StrEnum):
    """How the problem is handed to the solver."""

    AUTO = auto()
    WHOLE = auto()
    BY_YEAR = auto()


class Integrality(StrEnum):
    """Whether whole units, whole lines and commitment are integers. `DATASET` leaves it to the dataset."""

    DATASET = auto()
    INTEGER = auto()
    RELAXED = auto()


class PlantPlan(Model):
    """What one plant has in service, by year."""

    plant: str
    capacity_mw: Series
    storage_mwh: Series = ()
    field_mw: Series = ()


class LinePlan(Model):
    """The new lines of one project that are in service, by year."""

    from_zone: str
    to_zone: str
    lines: Series


class Plan(Model):
    """All investment and retirement decisions."""

    plants: tuple[PlantPlan, ...] = ()
    lines: tuple[LinePlan, ...] = ()


class SolveOptions(Model):
    """Choices that concern the solve and not the study. The defaults suit most studies."""

    solver: Solver = Solver.HIGHS
    method: Method = Method.AUTO
    disable_pooling: bool = False
    integrality: Integrality = Integrality.DATASET
    gap: float | None = None
    time_limit_seconds: float | None = None
    threads: int | None = None
    hourly_by_plant: bool = False
    omit_hourly: bool = False
    fixed_plan: Plan | None = None
    solver_options: dict[str, str] = Field(default_factory=dict)
    start_plan: Plan | None = None
    value_hedge: bool = False
