"""Where the time steps are not what stores, ramps and minimum times take them for."""

import math
from collections.abc import Iterator

from gridwright._checks.findings import Findings
from gridwright.dataset import Dataset, Plant, Timeline

_EVEN = 2e-3  # Step lengths are typed with three or four digits.
_PARTS_OF_A_DAY = (48, 96, 144, 288)  # So many steps are more likely short ones than the hours of several days.


def find_step_warnings(dataset: Dataset, plants: list[Plant], findings: Findings) -> None:
    timeline = dataset.timeline
    steps = timeline.step_hours or (1.0,) * len(timeline.hours)
    affected = [plant.name for plant in sorted(plants, key=lambda plant: not plant.storage) if _has_memory(plant)]
    repeats = {  # How often each step of a day occurs in the year.
        f"{day.season} {day.name}": [weight / step for weight, step in zip(day.weight_hours, steps, strict=True)]
        for day in timeline.days
    }
    if uneven := list(_uneven_days(repeats, timeline.chronological)):
        days = uneven[0] + (f" and {len(uneven) - 1} more days" if len(uneven) > 1 else "")
        for index, name in enumerate(affected):
            findings.warn("storage_weights", name if index else f"{name} (on {days})")
    as_weighted = all(math.isclose(count, 1, rel_tol=_EVEN) for counts in repeats.values() for count in counts)
    if not (as_weighted or _makes_whole_days(timeline)):
        day = f"{len(steps)} steps count as {sum(steps):g} hours"
        for index, name in enumerate(affected):
            findings.warn("step_length", name if index else f"{name} ({day})")


def _has_memory(plant: Plant) -> bool:
    """Whether what it can do in one step depends on the step before."""
    ramp, unit = plant.ramp, plant.commitment
    is_slow = ramp and min(ramp.up_share_per_hour, ramp.down_share_per_hour) < 1 + plant.overload_share
    is_timed = unit and max(unit.min_up_hours, unit.min_down_hours) > 1
    return bool(
        plant.storage or (plant.csp and plant.csp.store_capacity_mwh) or plant.pondage_hours or is_slow or is_timed
    )


def _uneven_days(repeats: dict[str, list[float]], chronological: bool) -> Iterator[str]:
    first = next(iter(repeats.values()))[:1] if chronological else []
    for day, counts in repeats.items():
        if not math.isclose(min(counts + first), max(counts + first), rel_tol=_EVEN):
            yield day


def _makes_whole_days(timeline: Timeline) -> bool:
    if not timeline.step_hours and len(timeline.hours) in _PARTS_OF_A_DAY:
        return False
    days = (sum(timeline.step_hours) or len(timeline.hours)) / 24
    return math.isclose(days, round(days), rel_tol=_EVEN)
