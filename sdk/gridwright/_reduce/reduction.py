"""What a reduction to representative days gives."""

from dataclasses import dataclass, field

from gridwright._model import Series
from gridwright.dataset import Dataset
from gridwright.problem import Problem


@dataclass(frozen=True)
class KeptDay:
    """One day of the reduced study. An extreme day has the `reason` for which it is kept, and is not scaled."""

    season: str
    name: str
    day_of_year: int
    weight_days: float
    reason: str


@dataclass(frozen=True)
class DurationCurve:
    """One hourly series, sorted from high to low and read at each hundredth of the year.

    Errors are shares of the series' peak in the full year. `curve_error` is the root mean square along the curve.
    """

    name: str
    unit: str
    mean_error: float
    peak_error: float
    curve_error: float
    full: Series = field(repr=False)
    reduced: Series = field(repr=False)


@dataclass(frozen=True)
class Reduction:
    """A study on representative days, with how well they stand for the year. `warnings` say what they cannot keep."""

    dataset: Dataset = field(repr=False)
    days: tuple[KeptDay, ...]
    curves: tuple[DurationCurve, ...]
    warnings: tuple[Problem, ...]
