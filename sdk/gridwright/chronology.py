"""Cuts a chronological dataset down to some of its days."""

from gridwright._checks import check_dataset
from gridwright._checks.demand import demand_mw
from gridwright._model import Series
from gridwright.dataset import Corridor, Dataset, Plant, Rule, RulePeriod, RuleQuantity
from gridwright.errors import InputError
from gridwright.problem import Problem

__all__ = ["cut_chronology"]


def cut_chronology(dataset: Dataset, days: int, *, first_day: int = 1) -> Dataset:
    """Keep `days` days, from `first_day` on, each hour with the demand that it has in the full year.

    The days' weights grow so that they stand for the whole year, which keeps yearly costs and limits in proportion.
    """
    timeline = dataset.timeline
    if errors := check_dataset(dataset).errors:
        raise InputError(errors)
    futures = [
        each.replace(dataset=cut_chronology(each.dataset, days, first_day=first_day)) for each in dataset.futures
    ]
    kept = timeline.days[first_day - 1 : first_day - 1 + days] if first_day >= 1 and days >= 1 else ()
    kept_hours = sum(sum(day.weight_hours) for day in kept)
    if not timeline.chronological or len(kept) != days or not kept_hours:
        fault = f"the days to keep must lie between 1 and {len(timeline.days)}"
        message = fault if timeline.chronological else "only a chronology can be cut down, and fDispatchMode is 0"
        raise InputError([Problem(code="impossible_value", message=message)])
    scale = sum(timeline.weight_hours) / kept_hours
    slices = range((first_day - 1) * len(timeline.hours), (first_day - 1 + days) * len(timeline.hours))
    seasons = [index for index, name in enumerate(timeline.seasons) if any(day.season == name for day in kept)]

    def by_slice(values: Series | list[float]) -> Series:
        return tuple(values[start + t] for start in range(0, len(values), timeline.slice_count) for t in slices)

    def by_season(values: Series) -> Series:
        return tuple(values[start + q] for start in range(0, len(values), len(timeline.seasons)) for q in seasons)

    def cut_corridor(corridor: Corridor) -> Corridor:
        contracts = []
        for contract in corridor.contracts:
            after, before = (
                sum(sum(d.weight_hours) for d in each if d.season == contract.season) for each in (kept, timeline.days)
            )
            if after:
                contracts.append(
                    contract.replace(
                        energy_mwh={y: mwh * scale * after / before for y, mwh in contract.energy_mwh.items()}
                    )
                )
        return corridor.replace(limit_mw=by_season(corridor.limit_mw), contracts=contracts)

    def cut_plant(plant: Plant) -> Plant:
        reservoir = plant.reservoir and plant.reservoir.replace(
            min_release_share=by_season(plant.reservoir.min_release_share)
        )
        return plant.replace(availability=by_season(plant.availability), reservoir=reservoir)

    def cut_rule(rule: Rule) -> Rule:
        """The seasons that are left share the whole year's amount."""
        is_stock = rule.quantity in (RuleQuantity.CAPACITY, RuleQuantity.BUILD)
        if rule.per is not RulePeriod.SEASON or rule.share_of or is_stock:
            return rule
        growth = len(timeline.seasons) / len(seasons)
        return rule.replace(value_by_year={year: value * growth for year, value in rule.value_by_year.items()})

    years = range(len(dataset.years))
    return dataset.replace(
        timeline=timeline.replace(
            seasons=[timeline.seasons[q] for q in seasons],
            days=[day.replace(weight_hours=[hours * scale for hours in day.weight_hours]) for day in kept],
        ),
        zones=[
            z.replace(forecast=None, demand_mw=by_slice([mw for y in years for mw in demand_mw(dataset, z, y)]))
            for z in dataset.zones
        ],
        plants=[cut_plant(plant) for plant in dataset.plants],
        rules=[cut_rule(rule) for rule in dataset.rules],
        futures=futures,
        profiles=[profile.replace(values=by_slice(profile.values)) for profile in dataset.profiles],
        corridors=[cut_corridor(corridor) for corridor in dataset.corridors],
        external_zones=[
            market.replace(price_usd_per_mwh=by_slice(market.price_usd_per_mwh)) for market in dataset.external_zones
        ],
        external_links=[
            link.replace(
                import_limit_mw=by_season(link.import_limit_mw), export_limit_mw=by_season(link.export_limit_mw)
            )
            for link in dataset.external_links
        ],
    )
