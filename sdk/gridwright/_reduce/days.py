"""From a dataset with a year of hours to one with a few days."""

from importlib.util import find_spec

from gridwright._checks import check_dataset
from gridwright._checks.findings import Findings
from gridwright._reduce.reduction import KeptDay, Reduction
from gridwright.dataset import Dataset, RulePeriod
from gridwright.errors import GridwrightError, InputError
from gridwright.problem import Problem

_MOST_UNEVEN = 2.5  # The heaviest day over the lightest. A leap day may be folded into its neighbour.
_MOST_DAYS = 3700


def reduce_dataset(dataset: Dataset, days: int) -> Reduction:
    """Choose that many weighted days to stand for the year. The same input always gives the same days.

    Yearly energies and profile means stay exact, and the days of peak demand and of least wind and sun are among them.
    """
    if not (find_spec("numpy") and find_spec("scipy")):
        raise GridwrightError("choosing days needs NumPy and SciPy, which the client alone lacks: pip install scipy")
    from gridwright._reduce.choice import choose_days, required_days
    from gridwright._reduce.curves import duration_curves
    from gridwright._reduce.cutting import Cut
    from gridwright._reduce.series import Year

    _check_year(dataset, days)
    year, findings = Year(dataset), Findings()
    # Seasons are merged where the days are too few for them, but an amount for each season cannot follow.
    seasonal = [rule.name for rule in dataset.rules if rule.per is RulePeriod.SEASON and rule.share_of is None]
    extremes, seasons = len(required_days(year)), len(dataset.timeline.seasons) if seasonal else 1
    if days < min(extremes + seasons, len(dataset.timeline.days)):
        rest = f"one for each season, which the rule {seasonal[0]} keeps apart" if seasons > 1 else "one for the rest"
        kept = "the peak day" + " and the day of least wind and sun" * (extremes > 1)
        raise _refusal(f"is {days}, and must be at least {extremes + seasons}: {kept}, and {rest}", "days")
    choice = choose_days(year, days, may_merge=not seasonal)
    reduced = Cut(year, choice, findings).dataset()
    kept_days = tuple(
        KeptDay(day.season, day.name, number + 1, sum(day.weight_hours) / 24, choice.reasons.get(number, ""))
        for day, number in zip(reduced.timeline.days, choice.days.tolist(), strict=True)
    )
    return Reduction(reduced, kept_days, tuple(duration_curves(year, Year(reduced))), findings.warnings)


def _refusal(message: str, field: str, code: str = "impossible_value") -> InputError:
    return InputError([Problem(code=code, message=message, field=field)])


def _check_year(dataset: Dataset, days: int) -> None:
    if errors := check_dataset(dataset).errors:
        raise InputError(errors)
    if dataset.futures:
        raise _refusal("cannot be reduced. Reduce the study first, and then give it futures", "futures", "unsupported")
    timeline = dataset.timeline
    weights, count = [sum(day.weight_hours) for day in timeline.days], len(timeline.days)
    if days > count:
        raise _refusal(f"is {days}, and the study's year has only {count} days (the rows of pHours)", "days")
    if count > _MOST_DAYS:
        raise _refusal(f"has {count} days, and at most {_MOST_DAYS} can be reduced", "timeline.days", "unsupported")
    if max(weights) > _MOST_UNEVEN * min(weights) or timeline.day_order not in ((), tuple(range(count))):
        message = (
            f"the study's {count} days are representative already, with from {min(weights):g} to {max(weights):g} "
            "hours each in pHours. Give a study with a year of hours"
        )
        raise _refusal(message, "timeline.days")
