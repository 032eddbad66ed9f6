"""Hourly demand, from either form in which a zone may give it."""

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
