from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class YearRow(_message.Message):
    __slots__ = ("year", "weight_years", "discount_factor", "cost_usd")
    YEAR_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_YEARS_FIELD_NUMBER: _ClassVar[int]
    DISCOUNT_FACTOR_FIELD_NUMBER: _ClassVar[int]
    COST_USD_FIELD_NUMBER: _ClassVar[int]
    year: int
    weight_years: float
    discount_factor: float
    cost_usd: float
    def __init__(self, year: _Optional[int] = ..., weight_years: _Optional[float] = ..., discount_factor: _Optional[float] = ..., cost_usd: _Optional[float] = ...) -> None: ...

class CostRow(_message.Message):
    __slots__ = ("zone", "country", "year", "component", "cost_usd", "present_value_usd")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    COST_USD_FIELD_NUMBER: _ClassVar[int]
    PRESENT_VALUE_USD_FIELD_NUMBER: _ClassVar[int]
    zone: str
    country: str
    year: int
    component: str
    cost_usd: float
    present_value_usd: float
    def __init__(self, zone: _Optional[str] = ..., country: _Optional[str] = ..., year: _Optional[int] = ..., component: _Optional[str] = ..., cost_usd: _Optional[float] = ..., present_value_usd: _Optional[float] = ...) -> None: ...

class ZoneRow(_message.Message):
    __slots__ = ("zone", "country", "year", "demand_mwh", "peak_demand_mw", "generation_mwh", "charge_mwh", "import_mwh", "export_mwh", "external_import_mwh", "external_export_mwh", "unserved_mwh", "surplus_mwh", "curtailed_mwh", "emissions_t", "price_usd_per_mwh")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    DEMAND_MWH_FIELD_NUMBER: _ClassVar[int]
    PEAK_DEMAND_MW_FIELD_NUMBER: _ClassVar[int]
    GENERATION_MWH_FIELD_NUMBER: _ClassVar[int]
    CHARGE_MWH_FIELD_NUMBER: _ClassVar[int]
    IMPORT_MWH_FIELD_NUMBER: _ClassVar[int]
    EXPORT_MWH_FIELD_NUMBER: _ClassVar[int]
    EXTERNAL_IMPORT_MWH_FIELD_NUMBER: _ClassVar[int]
    EXTERNAL_EXPORT_MWH_FIELD_NUMBER: _ClassVar[int]
    UNSERVED_MWH_FIELD_NUMBER: _ClassVar[int]
    SURPLUS_MWH_FIELD_NUMBER: _ClassVar[int]
    CURTAILED_MWH_FIELD_NUMBER: _ClassVar[int]
    EMISSIONS_T_FIELD_NUMBER: _ClassVar[int]
    PRICE_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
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
    price_usd_per_mwh: float
    def __init__(self, zone: _Optional[str] = ..., country: _Optional[str] = ..., year: _Optional[int] = ..., demand_mwh: _Optional[float] = ..., peak_demand_mw: _Optional[float] = ..., generation_mwh: _Optional[float] = ..., charge_mwh: _Optional[float] = ..., import_mwh: _Optional[float] = ..., export_mwh: _Optional[float] = ..., external_import_mwh: _Optional[float] = ..., external_export_mwh: _Optional[float] = ..., unserved_mwh: _Optional[float] = ..., surplus_mwh: _Optional[float] = ..., curtailed_mwh: _Optional[float] = ..., emissions_t: _Optional[float] = ..., price_usd_per_mwh: _Optional[float] = ...) -> None: ...

class PlantRow(_message.Message):
    __slots__ = ("plant", "zone", "country", "technology", "fuel", "year", "capacity_mw", "built_mw", "retired_mw", "energy_mwh", "curtailed_mwh", "reserve_mwh", "starts", "emissions_t", "capex_usd", "investment_usd", "fixed_om_usd", "variable_om_usd", "fuel_usd")
    PLANT_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    TECHNOLOGY_FIELD_NUMBER: _ClassVar[int]
    FUEL_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    BUILT_MW_FIELD_NUMBER: _ClassVar[int]
    RETIRED_MW_FIELD_NUMBER: _ClassVar[int]
    ENERGY_MWH_FIELD_NUMBER: _ClassVar[int]
    CURTAILED_MWH_FIELD_NUMBER: _ClassVar[int]
    RESERVE_MWH_FIELD_NUMBER: _ClassVar[int]
    STARTS_FIELD_NUMBER: _ClassVar[int]
    EMISSIONS_T_FIELD_NUMBER: _ClassVar[int]
    CAPEX_USD_FIELD_NUMBER: _ClassVar[int]
    INVESTMENT_USD_FIELD_NUMBER: _ClassVar[int]
    FIXED_OM_USD_FIELD_NUMBER: _ClassVar[int]
    VARIABLE_OM_USD_FIELD_NUMBER: _ClassVar[int]
    FUEL_USD_FIELD_NUMBER: _ClassVar[int]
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
    def __init__(self, plant: _Optional[str] = ..., zone: _Optional[str] = ..., country: _Optional[str] = ..., technology: _Optional[str] = ..., fuel: _Optional[str] = ..., year: _Optional[int] = ..., capacity_mw: _Optional[float] = ..., built_mw: _Optional[float] = ..., retired_mw: _Optional[float] = ..., energy_mwh: _Optional[float] = ..., curtailed_mwh: _Optional[float] = ..., reserve_mwh: _Optional[float] = ..., starts: _Optional[float] = ..., emissions_t: _Optional[float] = ..., capex_usd: _Optional[float] = ..., investment_usd: _Optional[float] = ..., fixed_om_usd: _Optional[float] = ..., variable_om_usd: _Optional[float] = ..., fuel_usd: _Optional[float] = ...) -> None: ...

class StorageRow(_message.Message):
    __slots__ = ("plant", "zone", "year", "capacity_mw", "capacity_mwh", "built_mwh", "field_mw", "charge_mwh", "discharge_mwh")
    PLANT_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MWH_FIELD_NUMBER: _ClassVar[int]
    BUILT_MWH_FIELD_NUMBER: _ClassVar[int]
    FIELD_MW_FIELD_NUMBER: _ClassVar[int]
    CHARGE_MWH_FIELD_NUMBER: _ClassVar[int]
    DISCHARGE_MWH_FIELD_NUMBER: _ClassVar[int]
    plant: str
    zone: str
    year: int
    capacity_mw: float
    capacity_mwh: float
    built_mwh: float
    field_mw: float
    charge_mwh: float
    discharge_mwh: float
    def __init__(self, plant: _Optional[str] = ..., zone: _Optional[str] = ..., year: _Optional[int] = ..., capacity_mw: _Optional[float] = ..., capacity_mwh: _Optional[float] = ..., built_mwh: _Optional[float] = ..., field_mw: _Optional[float] = ..., charge_mwh: _Optional[float] = ..., discharge_mwh: _Optional[float] = ...) -> None: ...

class LineRow(_message.Message):
    __slots__ = ("from_zone", "to_zone", "year", "lines", "built_lines", "capacity_mw", "built_mw", "capex_usd")
    FROM_ZONE_FIELD_NUMBER: _ClassVar[int]
    TO_ZONE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    BUILT_LINES_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    BUILT_MW_FIELD_NUMBER: _ClassVar[int]
    CAPEX_USD_FIELD_NUMBER: _ClassVar[int]
    from_zone: str
    to_zone: str
    year: int
    lines: float
    built_lines: float
    capacity_mw: float
    built_mw: float
    capex_usd: float
    def __init__(self, from_zone: _Optional[str] = ..., to_zone: _Optional[str] = ..., year: _Optional[int] = ..., lines: _Optional[float] = ..., built_lines: _Optional[float] = ..., capacity_mw: _Optional[float] = ..., built_mw: _Optional[float] = ..., capex_usd: _Optional[float] = ...) -> None: ...

class FlowRow(_message.Message):
    __slots__ = ("from_zone", "to_zone", "year", "capacity_mw", "energy_mwh", "loss_mwh", "congested_hours", "congestion_rent_usd", "worth_usd_per_mw")
    FROM_ZONE_FIELD_NUMBER: _ClassVar[int]
    TO_ZONE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    ENERGY_MWH_FIELD_NUMBER: _ClassVar[int]
    LOSS_MWH_FIELD_NUMBER: _ClassVar[int]
    CONGESTED_HOURS_FIELD_NUMBER: _ClassVar[int]
    CONGESTION_RENT_USD_FIELD_NUMBER: _ClassVar[int]
    WORTH_USD_PER_MW_FIELD_NUMBER: _ClassVar[int]
    from_zone: str
    to_zone: str
    year: int
    capacity_mw: float
    energy_mwh: float
    loss_mwh: float
    congested_hours: float
    congestion_rent_usd: float
    worth_usd_per_mw: float
    def __init__(self, from_zone: _Optional[str] = ..., to_zone: _Optional[str] = ..., year: _Optional[int] = ..., capacity_mw: _Optional[float] = ..., energy_mwh: _Optional[float] = ..., loss_mwh: _Optional[float] = ..., congested_hours: _Optional[float] = ..., congestion_rent_usd: _Optional[float] = ..., worth_usd_per_mw: _Optional[float] = ...) -> None: ...

class ExternalTradeRow(_message.Message):
    __slots__ = ("zone", "external_zone", "year", "import_mwh", "export_mwh", "import_cost_usd", "export_revenue_usd")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    EXTERNAL_ZONE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    IMPORT_MWH_FIELD_NUMBER: _ClassVar[int]
    EXPORT_MWH_FIELD_NUMBER: _ClassVar[int]
    IMPORT_COST_USD_FIELD_NUMBER: _ClassVar[int]
    EXPORT_REVENUE_USD_FIELD_NUMBER: _ClassVar[int]
    zone: str
    external_zone: str
    year: int
    import_mwh: float
    export_mwh: float
    import_cost_usd: float
    export_revenue_usd: float
    def __init__(self, zone: _Optional[str] = ..., external_zone: _Optional[str] = ..., year: _Optional[int] = ..., import_mwh: _Optional[float] = ..., export_mwh: _Optional[float] = ..., import_cost_usd: _Optional[float] = ..., export_revenue_usd: _Optional[float] = ...) -> None: ...

class ReserveRow(_message.Message):
    __slots__ = ("country", "year", "planning_required_mw", "firm_capacity_mw", "planning_shortfall_mw", "spinning_required_mwh", "spinning_held_mwh", "spinning_shortfall_mwh")
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    PLANNING_REQUIRED_MW_FIELD_NUMBER: _ClassVar[int]
    FIRM_CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    PLANNING_SHORTFALL_MW_FIELD_NUMBER: _ClassVar[int]
    SPINNING_REQUIRED_MWH_FIELD_NUMBER: _ClassVar[int]
    SPINNING_HELD_MWH_FIELD_NUMBER: _ClassVar[int]
    SPINNING_SHORTFALL_MWH_FIELD_NUMBER: _ClassVar[int]
    country: str
    year: int
    planning_required_mw: float
    firm_capacity_mw: float
    planning_shortfall_mw: float
    spinning_required_mwh: float
    spinning_held_mwh: float
    spinning_shortfall_mwh: float
    def __init__(self, country: _Optional[str] = ..., year: _Optional[int] = ..., planning_required_mw: _Optional[float] = ..., firm_capacity_mw: _Optional[float] = ..., planning_shortfall_mw: _Optional[float] = ..., spinning_required_mwh: _Optional[float] = ..., spinning_held_mwh: _Optional[float] = ..., spinning_shortfall_mwh: _Optional[float] = ...) -> None: ...

class FuelRow(_message.Message):
    __slots__ = ("zone", "country", "technology", "fuel", "year", "energy_mwh", "fuel_mmbtu", "cost_usd", "emissions_t")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    TECHNOLOGY_FIELD_NUMBER: _ClassVar[int]
    FUEL_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    ENERGY_MWH_FIELD_NUMBER: _ClassVar[int]
    FUEL_MMBTU_FIELD_NUMBER: _ClassVar[int]
    COST_USD_FIELD_NUMBER: _ClassVar[int]
    EMISSIONS_T_FIELD_NUMBER: _ClassVar[int]
    zone: str
    country: str
    technology: str
    fuel: str
    year: int
    energy_mwh: float
    fuel_mmbtu: float
    cost_usd: float
    emissions_t: float
    def __init__(self, zone: _Optional[str] = ..., country: _Optional[str] = ..., technology: _Optional[str] = ..., fuel: _Optional[str] = ..., year: _Optional[int] = ..., energy_mwh: _Optional[float] = ..., fuel_mmbtu: _Optional[float] = ..., cost_usd: _Optional[float] = ..., emissions_t: _Optional[float] = ...) -> None: ...

class EmissionRow(_message.Message):
    __slots__ = ("country", "year", "emissions_t", "cap_t", "above_cap_t")
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    EMISSIONS_T_FIELD_NUMBER: _ClassVar[int]
    CAP_T_FIELD_NUMBER: _ClassVar[int]
    ABOVE_CAP_T_FIELD_NUMBER: _ClassVar[int]
    country: str
    year: int
    emissions_t: float
    cap_t: float
    above_cap_t: float
    def __init__(self, country: _Optional[str] = ..., year: _Optional[int] = ..., emissions_t: _Optional[float] = ..., cap_t: _Optional[float] = ..., above_cap_t: _Optional[float] = ...) -> None: ...

class ZoneSeries(_message.Message):
    __slots__ = ("zone", "year", "demand_mw", "charge_mw", "import_mw", "export_mw", "unserved_mw", "surplus_mw", "curtailed_mw")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    DEMAND_MW_FIELD_NUMBER: _ClassVar[int]
    CHARGE_MW_FIELD_NUMBER: _ClassVar[int]
    IMPORT_MW_FIELD_NUMBER: _ClassVar[int]
    EXPORT_MW_FIELD_NUMBER: _ClassVar[int]
    UNSERVED_MW_FIELD_NUMBER: _ClassVar[int]
    SURPLUS_MW_FIELD_NUMBER: _ClassVar[int]
    CURTAILED_MW_FIELD_NUMBER: _ClassVar[int]
    zone: str
    year: int
    demand_mw: _containers.RepeatedScalarFieldContainer[float]
    charge_mw: _containers.RepeatedScalarFieldContainer[float]
    import_mw: _containers.RepeatedScalarFieldContainer[float]
    export_mw: _containers.RepeatedScalarFieldContainer[float]
    unserved_mw: _containers.RepeatedScalarFieldContainer[float]
    surplus_mw: _containers.RepeatedScalarFieldContainer[float]
    curtailed_mw: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, zone: _Optional[str] = ..., year: _Optional[int] = ..., demand_mw: _Optional[_Iterable[float]] = ..., charge_mw: _Optional[_Iterable[float]] = ..., import_mw: _Optional[_Iterable[float]] = ..., export_mw: _Optional[_Iterable[float]] = ..., unserved_mw: _Optional[_Iterable[float]] = ..., surplus_mw: _Optional[_Iterable[float]] = ..., curtailed_mw: _Optional[_Iterable[float]] = ...) -> None: ...

class PriceSeries(_message.Message):
    __slots__ = ("zone", "year", "price_usd_per_mwh")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    PRICE_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    zone: str
    year: int
    price_usd_per_mwh: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, zone: _Optional[str] = ..., year: _Optional[int] = ..., price_usd_per_mwh: _Optional[_Iterable[float]] = ...) -> None: ...

class DispatchSeries(_message.Message):
    __slots__ = ("zone", "technology", "fuel", "year", "output_mw")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    TECHNOLOGY_FIELD_NUMBER: _ClassVar[int]
    FUEL_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_MW_FIELD_NUMBER: _ClassVar[int]
    zone: str
    technology: str
    fuel: str
    year: int
    output_mw: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, zone: _Optional[str] = ..., technology: _Optional[str] = ..., fuel: _Optional[str] = ..., year: _Optional[int] = ..., output_mw: _Optional[_Iterable[float]] = ...) -> None: ...

class PlantSeries(_message.Message):
    __slots__ = ("plant", "year", "output_mw", "reserve_mw", "charge_mw", "stored_mwh", "on")
    PLANT_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_MW_FIELD_NUMBER: _ClassVar[int]
    RESERVE_MW_FIELD_NUMBER: _ClassVar[int]
    CHARGE_MW_FIELD_NUMBER: _ClassVar[int]
    STORED_MWH_FIELD_NUMBER: _ClassVar[int]
    ON_FIELD_NUMBER: _ClassVar[int]
    plant: str
    year: int
    output_mw: _containers.RepeatedScalarFieldContainer[float]
    reserve_mw: _containers.RepeatedScalarFieldContainer[float]
    charge_mw: _containers.RepeatedScalarFieldContainer[float]
    stored_mwh: _containers.RepeatedScalarFieldContainer[float]
    on: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, plant: _Optional[str] = ..., year: _Optional[int] = ..., output_mw: _Optional[_Iterable[float]] = ..., reserve_mw: _Optional[_Iterable[float]] = ..., charge_mw: _Optional[_Iterable[float]] = ..., stored_mwh: _Optional[_Iterable[float]] = ..., on: _Optional[_Iterable[float]] = ...) -> None: ...

class FlowSeries(_message.Message):
    __slots__ = ("from_zone", "to_zone", "year", "flow_mw")
    FROM_ZONE_FIELD_NUMBER: _ClassVar[int]
    TO_ZONE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    FLOW_MW_FIELD_NUMBER: _ClassVar[int]
    from_zone: str
    to_zone: str
    year: int
    flow_mw: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, from_zone: _Optional[str] = ..., to_zone: _Optional[str] = ..., year: _Optional[int] = ..., flow_mw: _Optional[_Iterable[float]] = ...) -> None: ...

class RuleRow(_message.Message):
    __slots__ = ("rule", "year", "quantity", "per", "sense", "unit", "value", "limit", "miss", "penalty_usd", "price")
    RULE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    PER_FIELD_NUMBER: _ClassVar[int]
    SENSE_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    MISS_FIELD_NUMBER: _ClassVar[int]
    PENALTY_USD_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    rule: str
    year: int
    quantity: str
    per: str
    sense: str
    unit: str
    value: float
    limit: float
    miss: float
    penalty_usd: float
    price: float
    def __init__(self, rule: _Optional[str] = ..., year: _Optional[int] = ..., quantity: _Optional[str] = ..., per: _Optional[str] = ..., sense: _Optional[str] = ..., unit: _Optional[str] = ..., value: _Optional[float] = ..., limit: _Optional[float] = ..., miss: _Optional[float] = ..., penalty_usd: _Optional[float] = ..., price: _Optional[float] = ...) -> None: ...

class ShadowPriceRow(_message.Message):
    __slots__ = ("rule", "place", "year", "price", "unit", "value", "limit", "label")
    RULE_FIELD_NUMBER: _ClassVar[int]
    PLACE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    rule: str
    place: str
    year: int
    price: float
    unit: str
    value: float
    limit: float
    label: str
    def __init__(self, rule: _Optional[str] = ..., place: _Optional[str] = ..., year: _Optional[int] = ..., price: _Optional[float] = ..., unit: _Optional[str] = ..., value: _Optional[float] = ..., limit: _Optional[float] = ..., label: _Optional[str] = ...) -> None: ...

class PlantEconomicsRow(_message.Message):
    __slots__ = ("plant", "zone", "technology", "year", "capacity_mw", "energy_mwh", "energy_income_usd", "reserve_income_usd", "capacity_income_usd", "rule_income_usd", "investment_usd", "fixed_om_usd", "variable_om_usd", "fuel_usd", "carbon_usd", "spinning_reserve_usd", "startup_usd", "curtailment_usd", "charging_usd", "profit_usd", "levelised_cost_usd_per_mwh", "captured_price_usd_per_mwh")
    PLANT_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    TECHNOLOGY_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    ENERGY_MWH_FIELD_NUMBER: _ClassVar[int]
    ENERGY_INCOME_USD_FIELD_NUMBER: _ClassVar[int]
    RESERVE_INCOME_USD_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_INCOME_USD_FIELD_NUMBER: _ClassVar[int]
    RULE_INCOME_USD_FIELD_NUMBER: _ClassVar[int]
    INVESTMENT_USD_FIELD_NUMBER: _ClassVar[int]
    FIXED_OM_USD_FIELD_NUMBER: _ClassVar[int]
    VARIABLE_OM_USD_FIELD_NUMBER: _ClassVar[int]
    FUEL_USD_FIELD_NUMBER: _ClassVar[int]
    CARBON_USD_FIELD_NUMBER: _ClassVar[int]
    SPINNING_RESERVE_USD_FIELD_NUMBER: _ClassVar[int]
    STARTUP_USD_FIELD_NUMBER: _ClassVar[int]
    CURTAILMENT_USD_FIELD_NUMBER: _ClassVar[int]
    CHARGING_USD_FIELD_NUMBER: _ClassVar[int]
    PROFIT_USD_FIELD_NUMBER: _ClassVar[int]
    LEVELISED_COST_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    CAPTURED_PRICE_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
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
    levelised_cost_usd_per_mwh: float
    captured_price_usd_per_mwh: float
    def __init__(self, plant: _Optional[str] = ..., zone: _Optional[str] = ..., technology: _Optional[str] = ..., year: _Optional[int] = ..., capacity_mw: _Optional[float] = ..., energy_mwh: _Optional[float] = ..., energy_income_usd: _Optional[float] = ..., reserve_income_usd: _Optional[float] = ..., capacity_income_usd: _Optional[float] = ..., rule_income_usd: _Optional[float] = ..., investment_usd: _Optional[float] = ..., fixed_om_usd: _Optional[float] = ..., variable_om_usd: _Optional[float] = ..., fuel_usd: _Optional[float] = ..., carbon_usd: _Optional[float] = ..., spinning_reserve_usd: _Optional[float] = ..., startup_usd: _Optional[float] = ..., curtailment_usd: _Optional[float] = ..., charging_usd: _Optional[float] = ..., profit_usd: _Optional[float] = ..., levelised_cost_usd_per_mwh: _Optional[float] = ..., captured_price_usd_per_mwh: _Optional[float] = ...) -> None: ...

class CandidateRow(_message.Message):
    __slots__ = ("name", "kind", "zone", "to_zone", "built_mw", "most_mw", "reason", "limit", "limit_label", "easing_worth", "easing_unit", "capex_usd_per_mw", "entry_capex_usd_per_mw", "entry_year", "unit_mw", "whole_units", "note")
    NAME_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    TO_ZONE_FIELD_NUMBER: _ClassVar[int]
    BUILT_MW_FIELD_NUMBER: _ClassVar[int]
    MOST_MW_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    LIMIT_LABEL_FIELD_NUMBER: _ClassVar[int]
    EASING_WORTH_FIELD_NUMBER: _ClassVar[int]
    EASING_UNIT_FIELD_NUMBER: _ClassVar[int]
    CAPEX_USD_PER_MW_FIELD_NUMBER: _ClassVar[int]
    ENTRY_CAPEX_USD_PER_MW_FIELD_NUMBER: _ClassVar[int]
    ENTRY_YEAR_FIELD_NUMBER: _ClassVar[int]
    UNIT_MW_FIELD_NUMBER: _ClassVar[int]
    WHOLE_UNITS_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    name: str
    kind: str
    zone: str
    to_zone: str
    built_mw: float
    most_mw: float
    reason: str
    limit: str
    limit_label: str
    easing_worth: float
    easing_unit: str
    capex_usd_per_mw: float
    entry_capex_usd_per_mw: float
    entry_year: int
    unit_mw: float
    whole_units: bool
    note: str
    def __init__(self, name: _Optional[str] = ..., kind: _Optional[str] = ..., zone: _Optional[str] = ..., to_zone: _Optional[str] = ..., built_mw: _Optional[float] = ..., most_mw: _Optional[float] = ..., reason: _Optional[str] = ..., limit: _Optional[str] = ..., limit_label: _Optional[str] = ..., easing_worth: _Optional[float] = ..., easing_unit: _Optional[str] = ..., capex_usd_per_mw: _Optional[float] = ..., entry_capex_usd_per_mw: _Optional[float] = ..., entry_year: _Optional[int] = ..., unit_mw: _Optional[float] = ..., whole_units: _Optional[bool] = ..., note: _Optional[str] = ...) -> None: ...

class ShortageRow(_message.Message):
    __slots__ = ("kind", "place", "year", "amount", "unit", "cost_usd", "cause")
    KIND_FIELD_NUMBER: _ClassVar[int]
    PLACE_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    COST_USD_FIELD_NUMBER: _ClassVar[int]
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    kind: str
    place: str
    year: int
    amount: float
    unit: str
    cost_usd: float
    cause: str
    def __init__(self, kind: _Optional[str] = ..., place: _Optional[str] = ..., year: _Optional[int] = ..., amount: _Optional[float] = ..., unit: _Optional[str] = ..., cost_usd: _Optional[float] = ..., cause: _Optional[str] = ...) -> None: ...

class PlaceRow(_message.Message):
    __slots__ = ("zone", "latitude", "longitude")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    LATITUDE_FIELD_NUMBER: _ClassVar[int]
    LONGITUDE_FIELD_NUMBER: _ClassVar[int]
    zone: str
    latitude: float
    longitude: float
    def __init__(self, zone: _Optional[str] = ..., latitude: _Optional[float] = ..., longitude: _Optional[float] = ...) -> None: ...
