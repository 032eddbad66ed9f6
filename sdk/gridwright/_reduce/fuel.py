"""What is left for fuel to supply after wind, sun and storage, which is what a cap on CO2 or fuel turns on."""

import numpy as np

from gridwright._reduce.series import Array, Year

# As shares of the mean demand: what clean firm plants supply, and the power of storage with its hours.
_FLOORS = (0.0, 0.2)
_STORES = ((0.0, 0.0), (0.15, 4.0), (0.4, 6.0), (0.8, 8.0))
_EFFICIENCY = 0.87
_SMALL = 0.1  # Errors are relative, down to this share of the mean demand.
# A plan that falls short of a cap costs far more than one that overshoots, so where wind and sun are spilt, the days
# should leave this much more to fuel than the year does.
_CAUTION, _MUCH_SPILT = 0.02, 0.05


def fuel_needs(year: Year) -> tuple[Array, Array]:
    """For many build-outs: the need of each day as it would stand alone, and the need that the days should sum to."""
    net = year.net_loads_mw()[::2] / year.typical_mw
    stores = _STORES if any(plant.storage for plant in year.dataset.plants) else _STORES[:1]
    cases = [(each - floor, power, power * hours) for each in net for floor in _FLOORS for power, hours in stores]
    loads, power, energy = (np.array(part) for part in zip(*cases, strict=True))
    steps = year.dataset.timeline.step_hours or (1,) * year.shape[1]

    def run(day: Array, level: Array) -> tuple[Array, Array]:
        """The mean need, and the level at the end. The first axis is by case, and the last by hour."""
        most_power, most_energy = power[:, None], energy[:, None]
        need = np.zeros(level.shape)
        for hour, step in enumerate(steps):
            load = day[..., hour]
            given = np.minimum(np.clip(load, 0, most_power), level / step)
            level = np.minimum(level + step * (_EFFICIENCY * np.clip(-load, 0, most_power) - given), most_energy)
            need += step * (np.maximum(load, 0) - given)
        return need / sum(steps), level

    by_day, level = run(loads, np.zeros(loads.shape[:2]))
    in_year = by_day.sum(axis=1)
    if year.dataset.timeline.chronological or any(p.storage and p.storage.cycle for p in year.dataset.plants):
        by_day, _ = run(loads, run(loads, level)[1])  # Repeated, a day comes to end as it began.
        in_year = by_day.sum(axis=1)
    if year.dataset.timeline.chronological:
        in_year, level = np.zeros(len(loads)), level[:, -1:]
        for day in range(year.shape[0]):
            need, level = run(loads[:, day : day + 1], level)
            in_year += need[:, 0]
    spilt = in_year / year.shape[0] - loads.mean(axis=(1, 2))
    size = np.sqrt(np.maximum(in_year / year.shape[0], _SMALL))
    return by_day / size[:, None], in_year * (1 + _CAUTION * np.clip(spilt / _MUCH_SPILT, 0, 1)) / size
