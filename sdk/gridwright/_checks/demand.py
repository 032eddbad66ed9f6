"""Hourly demand, from either form in which a zone may give it."""

from collections.abc import Collection
from operator import mul

from gridwright.dataset import Dataset, Zone


def demand_mw(dataset: Dataset, zone: Zone, year_index: int) -> list[float]:
    """A zone's demand by slice in one year, before the efficiency factor."""
    slices = dataset.timeline.slice_count
    if zone.forecast is None:
        return list(zone.demand_mw[year_index * slices : (year_index + 1) * slices]) or [0.0] * slices
    profile, weights = zone.forecast.profile, dataset.timeline.weight_hours
    peak_mw, top = zone.forecast.peak_mw[year_index], max(profile)
    base_mwh = peak_mw * sum(share * hours for share, hours in zip(profile, weights, strict=True))
    room_hours = sum((top - share) * hours for share, hours in zip(profile, weights, strict=True))
    fill_mw = (zone.forecast.energy_mwh[year_index] - base_mwh) / room_hours if room_hours > 0 else 0.0
    return [share * peak_mw + (top - share) * fill_mw for share in profile]


def near_peak_slices(dataset: Dataset, year_index: int) -> list[int]:
    """The slices in which variable plants earn their capacity credit."""
    if dataset.reserves.near_peak_share <= 0:
        return []
    total_mw = [sum(each) for each in zip(*(demand_mw(dataset, z, year_index) for z in dataset.zones), strict=True)]
    peak_mw = max(total_mw)
    return [t for t, mw in enumerate(total_mw) if peak_mw and abs(mw / peak_mw - 1) < dataset.reserves.near_peak_share]


class Demand:
    """Every zone's demand, worked out once. Where `zones` is None, it stands for all of them."""

    def __init__(self, dataset: Dataset) -> None:
        years, weights = range(len(dataset.years)), dataset.timeline.weight_hours
        self.mw = {zone.name: [demand_mw(dataset, zone, y) for y in years] for zone in dataset.zones}
        self.peaks_mw = {name: [max(each) for each in by_year] for name, by_year in self.mw.items()}
        self.mwh = {name: [sum(map(mul, each, weights)) for each in by_year] for name, by_year in self.mw.items()}

    def peak_mw(self, zones: Collection[str] | None = None) -> float:
        """The sum of the zones' own peaks, each in its highest year."""
        return sum(max(peaks) for name, peaks in self.peaks_mw.items() if zones is None or name in zones)

    def energy_mwh(self, zones: Collection[str] | None = None) -> float:
        """Likewise."""
        return sum(max(energies) for name, energies in self.mwh.items() if zones is None or name in zones)
