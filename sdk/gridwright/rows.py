"""The rows of a result's tables. `proto/gridwright/v1/tables.proto` describes each field."""

from gridwright._model import Model, Series


class YearRow(Model):
    """The weight of one model year in the net present value."""

    year: int
    weight_years: float
    discount_factor: float
    cost_usd: float


class CostRow(Model):
    """One cost of one zone in one year. Zones share wider penalties in proportion to their MWh of demand."""

    zone: str
    country: str
    year: int
    component: str
    cost_usd: float
    present_value_usd: float


class ZoneRow(Model):
    """The energy balance of one zone in one year."""

    zone: str
    country: str
    year: int
    demand_mwh: float
    peak_demand_mw: float
    generation_mwh: float
    charge_mwh: float
    import_mwh: float
    export_mwh: float
    external_import_mwh: float
    external_export_mwh: float
    unserved_mwh: float
    surplus_mwh: float
    curtailed_mwh: float
    emissions_t: float
    price_usd_per_mwh: float | None = None


class PlantRow(Model):
    """One plant in one year."""

    plant: str
    zone: str
    country: str
    technology: str
    fuel: str
    year: int
    capacity_mw: float
    built_mw: float
    retired_mw: float
    energy_mwh: float
    curtailed_mwh: float
    reserve_mwh: float
    starts: float
    emissions_t: float
    capex_usd: float
    investment_usd: float
    fixed_om_usd: float
    variable_om_usd: float
    fuel_usd: float


class StorageRow(Model):
    """The store of one storage or concentrating solar plant in one year."""

    plant: str
    zone: str
    year: int
    capacity_mw: float
    capacity_mwh: float
    built_mwh: float
    field_mw: float
    charge_mwh: float
    discharge_mwh: float


class LineRow(Model):
    """One line project in one year."""

    from_zone: str
    to_zone: str
    year: int
    lines: float
    built_lines: float
    capacity_mw: float
    built_mw: float
    capex_usd: float


class FlowRow(Model):
    """One direction of a corridor in one year."""

    from_zone: str
    to_zone: str
    year: int
    capacity_mw: float | None = None
    energy_mwh: float
    loss_mwh: float
    congested_hours: float
    congestion_rent_usd: float | None = None
    worth_usd_per_mw: float | None = None


class ExternalTradeRow(Model):
    """Trade between a zone and an outside market in one year."""

    zone: str
    external_zone: str
    year: int
    import_mwh: float
    export_mwh: float
    import_cost_usd: float
    export_revenue_usd: float


class ReserveRow(Model):
    """The reserve requirements of a country, or of the system, in one year. Those that do not apply are 0."""

    country: str
    year: int
    planning_required_mw: float
    firm_capacity_mw: float
    planning_shortfall_mw: float
    spinning_required_mwh: float
    spinning_held_mwh: float
    spinning_shortfall_mwh: float


class FuelRow(Model):
    """What a zone's plants of one technology make of one fuel in one year."""

    zone: str
    country: str
    technology: str
    fuel: str
    year: int
    energy_mwh: float
    fuel_mmbtu: float
    cost_usd: float
    emissions_t: float


class EmissionRow(Model):
    """The CO2 of a country, or of the system, in one year."""

    country: str
    year: int
    emissions_t: float
    cap_t: float | None = None
    above_cap_t: float


class ZoneSeries(Model):
    """A zone's balance in each slice of one year."""

    zone: str
    year: int
    demand_mw: Series = ()
    charge_mw: Series = ()
    import_mw: Series = ()
    export_mw: Series = ()
    unserved_mw: Series = ()
    surplus_mw: Series = ()
    curtailed_mw: Series = ()


class PriceSeries(Model):
    """The marginal cost of a zone's demand in each slice of one year, investment included."""

    zone: str
    year: int
    price_usd_per_mwh: Series = ()


class DispatchSeries(Model):
    """The output of a zone's plants of one technology and fuel in each slice of one year."""

    zone: str
    technology: str
    fuel: str
    year: int
    output_mw: Series = ()


class PlantSeries(Model):
    """One plant in each slice of one year."""

    plant: str
    year: int
    output_mw: Series = ()
    reserve_mw: Series = ()
    charge_mw: Series = ()
    stored_mwh: Series = ()
    on: Series = ()


class FlowSeries(Model):
    """One direction of a corridor in each slice of one year."""

    from_zone: str
    to_zone: str
    year: int
    flow_mw: Series = ()


class RuleRow(Model):
    """One of the planner's rules in one year."""

    rule: str
    year: int | None = None
    quantity: str
    per: str
    sense: str
    unit: str
    value: float
    limit: float
    miss: float
    penalty_usd: float
    price: float | None = None


class ShadowPriceRow(Model):
    """What one yearly limit or rule costs at the margin."""

    rule: str
    place: str
    year: int | None = None
    price: float
    unit: str
    value: float
    limit: float
    label: str


class PlantEconomicsRow(Model):
    """What one plant in service earns at the plan's prices in one calendar year, and what it costs."""

    plant: str
    zone: str
    technology: str
    year: int
    capacity_mw: float
    energy_mwh: float
    energy_income_usd: float
    reserve_income_usd: float
    capacity_income_usd: float
    rule_income_usd: float
    investment_usd: float
    fixed_om_usd: float
    variable_om_usd: float
    fuel_usd: float
    carbon_usd: float
    spinning_reserve_usd: float
    startup_usd: float
    curtailment_usd: float
    charging_usd: float
    profit_usd: float
    levelised_cost_usd_per_mwh: float | None = None
    captured_price_usd_per_mwh: float | None = None


class CandidateRow(Model):
    """Why no more of one candidate plant or line is built. The figures hold for the next MW, at the plan's prices."""

    name: str
    kind: str
    zone: str
    to_zone: str = ""
    built_mw: float
    most_mw: float
    reason: str
    limit: str = ""
    limit_label: str = ""
    easing_worth: float | None = None
    easing_unit: str = ""
    capex_usd_per_mw: float
    entry_capex_usd_per_mw: float | None = None
    entry_year: int | None = None
    unit_mw: float | None = None
    whole_units: bool = False
    note: str = ""


class ShortageRow(Model):
    """One thing that the plan pays a penalty to go without, in one year."""

    kind: str
    place: str
    year: int | None = None
    amount: float
    unit: str
    cost_usd: float
    cause: str


class PlaceRow(Model):
    """Where a zone lies. Zones with no given place have no row."""

    zone: str
    latitude: float
    longitude: float
