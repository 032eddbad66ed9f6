"""How far the reduced study's duration curves lie from the full year's."""

from collections.abc import Iterator

import numpy as np

from gridwright._reduce.reduction import DurationCurve
from gridwright._reduce.series import Array, Year

_POINTS = 101


def duration_curves(full: Year, reduced: Year) -> Iterator[DurationCurve]:
    """Demand is that of the year with the highest peak."""

    def curve(name: str, unit: str, before: Array, after: Array) -> DurationCurve:
        # Errors are taken at the middle of each of the full year's hours, and the drawn curves from end to end.
        fine, coarse = (np.arange(before.size) + 0.5) / before.size, np.linspace(0, 1, _POINTS)
        error = np.abs(_levels(after, reduced.hours, fine) - _levels(before, full.hours, fine))
        size = float(np.abs(before).max()) or 1.0
        return DurationCurve(
            name=name,
            unit=unit,
            mean_error=float(abs(reduced.mean(after) - full.mean(before))) / size,
            peak_error=float(after.max() - before.max()) / size,
            curve_error=float(np.sqrt((error**2).mean())) / size,
            full=tuple(_levels(before, full.hours, coarse).tolist()),
            reduced=tuple(_levels(after, reduced.hours, coarse).tolist()),
        )

    loads_mw = full.load_mw[:, full.peak_year], reduced.load_mw[:, full.peak_year]
    zones = [(zone.name, *each) for zone, *each in zip(full.dataset.zones, *loads_mw, strict=True) if each[0].any()]
    if len(zones) > 1:
        yield curve("Demand of the system", "MW", *(each.sum(axis=0) for each in loads_mw))
    for name, before, after in zones:
        yield curve(f"Demand of {name}", "MW", before, after)
    for name, values in full.profiles.items():
        yield curve(name, "share of capacity", values, reduced.profiles[name])
    for markets in zip(full.dataset.external_zones, reduced.dataset.external_zones, strict=True):
        prices = [
            np.reshape(m.price_usd_per_mwh, (-1, *year.shape))[full.peak_year]
            for m, year in zip(markets, (full, reduced), strict=True)
        ]
        yield curve(f"Price in {markets[0].name}", "USD/MWh", *prices)


def _levels(values: Array, hours: Array, shares: Array) -> Array:
    """The level that is reached or passed for each share of the time."""
    order = np.argsort(-values.ravel(), kind="stable")
    passed = np.cumsum(hours.ravel()[order]) / hours.sum()
    return values.ravel()[order][np.minimum(np.searchsorted(passed, shares), len(order) - 1)]
