from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class PlantStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PLANT_STATUS_UNSPECIFIED: _ClassVar[PlantStatus]
    PLANT_STATUS_EXISTING: _ClassVar[PlantStatus]
    PLANT_STATUS_COMMITTED: _ClassVar[PlantStatus]
    PLANT_STATUS_CANDIDATE: _ClassVar[PlantStatus]

class PlantKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PLANT_KIND_UNSPECIFIED: _ClassVar[PlantKind]
    PLANT_KIND_DISPATCHABLE: _ClassVar[PlantKind]
    PLANT_KIND_VARIABLE: _ClassVar[PlantKind]
    PLANT_KIND_RUN_OF_RIVER: _ClassVar[PlantKind]

class RuleQuantity(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RULE_QUANTITY_UNSPECIFIED: _ClassVar[RuleQuantity]
    RULE_QUANTITY_GENERATION: _ClassVar[RuleQuantity]
    RULE_QUANTITY_EMISSIONS: _ClassVar[RuleQuantity]
    RULE_QUANTITY_FUEL: _ClassVar[RuleQuantity]
    RULE_QUANTITY_CAPACITY: _ClassVar[RuleQuantity]
    RULE_QUANTITY_BUILD: _ClassVar[RuleQuantity]
    RULE_QUANTITY_IMPORTS: _ClassVar[RuleQuantity]
    RULE_QUANTITY_EXPORTS: _ClassVar[RuleQuantity]
    RULE_QUANTITY_NET_IMPORTS: _ClassVar[RuleQuantity]

class RuleStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RULE_STATUS_UNSPECIFIED: _ClassVar[RuleStatus]
    RULE_STATUS_EXISTING: _ClassVar[RuleStatus]
    RULE_STATUS_NEW: _ClassVar[RuleStatus]

class RulePeriod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RULE_PERIOD_UNSPECIFIED: _ClassVar[RulePeriod]
    RULE_PERIOD_YEAR: _ClassVar[RulePeriod]
    RULE_PERIOD_SEASON: _ClassVar[RulePeriod]
    RULE_PERIOD_HOUR: _ClassVar[RulePeriod]
    RULE_PERIOD_HORIZON: _ClassVar[RulePeriod]

class RuleSense(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RULE_SENSE_UNSPECIFIED: _ClassVar[RuleSense]
    RULE_SENSE_MAX: _ClassVar[RuleSense]
    RULE_SENSE_MIN: _ClassVar[RuleSense]
    RULE_SENSE_EQUAL: _ClassVar[RuleSense]

class RuleBase(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RULE_BASE_UNSPECIFIED: _ClassVar[RuleBase]
    RULE_BASE_DEMAND: _ClassVar[RuleBase]
    RULE_BASE_PEAK: _ClassVar[RuleBase]
    RULE_BASE_GENERATION: _ClassVar[RuleBase]
    RULE_BASE_CAPACITY: _ClassVar[RuleBase]

class StorageCycle(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STORAGE_CYCLE_UNSPECIFIED: _ClassVar[StorageCycle]
    STORAGE_CYCLE_DAY: _ClassVar[StorageCycle]
    STORAGE_CYCLE_YEAR: _ClassVar[StorageCycle]
PLANT_STATUS_UNSPECIFIED: PlantStatus
PLANT_STATUS_EXISTING: PlantStatus
PLANT_STATUS_COMMITTED: PlantStatus
PLANT_STATUS_CANDIDATE: PlantStatus
PLANT_KIND_UNSPECIFIED: PlantKind
PLANT_KIND_DISPATCHABLE: PlantKind
PLANT_KIND_VARIABLE: PlantKind
PLANT_KIND_RUN_OF_RIVER: PlantKind
RULE_QUANTITY_UNSPECIFIED: RuleQuantity
RULE_QUANTITY_GENERATION: RuleQuantity
RULE_QUANTITY_EMISSIONS: RuleQuantity
RULE_QUANTITY_FUEL: RuleQuantity
RULE_QUANTITY_CAPACITY: RuleQuantity
RULE_QUANTITY_BUILD: RuleQuantity
RULE_QUANTITY_IMPORTS: RuleQuantity
RULE_QUANTITY_EXPORTS: RuleQuantity
RULE_QUANTITY_NET_IMPORTS: RuleQuantity
RULE_STATUS_UNSPECIFIED: RuleStatus
RULE_STATUS_EXISTING: RuleStatus
RULE_STATUS_NEW: RuleStatus
RULE_PERIOD_UNSPECIFIED: RulePeriod
RULE_PERIOD_YEAR: RulePeriod
RULE_PERIOD_SEASON: RulePeriod
RULE_PERIOD_HOUR: RulePeriod
RULE_PERIOD_HORIZON: RulePeriod
RULE_SENSE_UNSPECIFIED: RuleSense
RULE_SENSE_MAX: RuleSense
RULE_SENSE_MIN: RuleSense
RULE_SENSE_EQUAL: RuleSense
RULE_BASE_UNSPECIFIED: RuleBase
RULE_BASE_DEMAND: RuleBase
RULE_BASE_PEAK: RuleBase
RULE_BASE_GENERATION: RuleBase
RULE_BASE_CAPACITY: RuleBase
STORAGE_CYCLE_UNSPECIFIED: StorageCycle
STORAGE_CYCLE_DAY: StorageCycle
STORAGE_CYCLE_YEAR: StorageCycle

class Dataset(_message.Message):
    __slots__ = ("name", "years", "timeline", "economics", "countries", "zones", "fuels", "plants", "profiles", "corridors", "line_projects", "external_zones", "external_links", "reserves", "policy", "investment", "relax_integers", "rules", "futures", "risk_aversion")
    NAME_FIELD_NUMBER: _ClassVar[int]
    YEARS_FIELD_NUMBER: _ClassVar[int]
    TIMELINE_FIELD_NUMBER: _ClassVar[int]
    ECONOMICS_FIELD_NUMBER: _ClassVar[int]
    COUNTRIES_FIELD_NUMBER: _ClassVar[int]
    ZONES_FIELD_NUMBER: _ClassVar[int]
    FUELS_FIELD_NUMBER: _ClassVar[int]
    PLANTS_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    CORRIDORS_FIELD_NUMBER: _ClassVar[int]
    LINE_PROJECTS_FIELD_NUMBER: _ClassVar[int]
    EXTERNAL_ZONES_FIELD_NUMBER: _ClassVar[int]
    EXTERNAL_LINKS_FIELD_NUMBER: _ClassVar[int]
    RESERVES_FIELD_NUMBER: _ClassVar[int]
    POLICY_FIELD_NUMBER: _ClassVar[int]
    INVESTMENT_FIELD_NUMBER: _ClassVar[int]
    RELAX_INTEGERS_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    FUTURES_FIELD_NUMBER: _ClassVar[int]
    RISK_AVERSION_FIELD_NUMBER: _ClassVar[int]
    name: str
    years: _containers.RepeatedScalarFieldContainer[int]
    timeline: Timeline
    economics: Economics
    countries: _containers.RepeatedCompositeFieldContainer[Country]
    zones: _containers.RepeatedCompositeFieldContainer[Zone]
    fuels: _containers.RepeatedCompositeFieldContainer[Fuel]
    plants: _containers.RepeatedCompositeFieldContainer[Plant]
    profiles: _containers.RepeatedCompositeFieldContainer[Profile]
    corridors: _containers.RepeatedCompositeFieldContainer[Corridor]
    line_projects: _containers.RepeatedCompositeFieldContainer[LineProject]
    external_zones: _containers.RepeatedCompositeFieldContainer[ExternalZone]
    external_links: _containers.RepeatedCompositeFieldContainer[ExternalLink]
    reserves: Reserves
    policy: Policy
    investment: InvestmentRules
    relax_integers: bool
    rules: _containers.RepeatedCompositeFieldContainer[Rule]
    futures: _containers.RepeatedCompositeFieldContainer[Future]
    risk_aversion: RiskAversion
    def __init__(self, name: _Optional[str] = ..., years: _Optional[_Iterable[int]] = ..., timeline: _Optional[_Union[Timeline, _Mapping]] = ..., economics: _Optional[_Union[Economics, _Mapping]] = ..., countries: _Optional[_Iterable[_Union[Country, _Mapping]]] = ..., zones: _Optional[_Iterable[_Union[Zone, _Mapping]]] = ..., fuels: _Optional[_Iterable[_Union[Fuel, _Mapping]]] = ..., plants: _Optional[_Iterable[_Union[Plant, _Mapping]]] = ..., profiles: _Optional[_Iterable[_Union[Profile, _Mapping]]] = ..., corridors: _Optional[_Iterable[_Union[Corridor, _Mapping]]] = ..., line_projects: _Optional[_Iterable[_Union[LineProject, _Mapping]]] = ..., external_zones: _Optional[_Iterable[_Union[ExternalZone, _Mapping]]] = ..., external_links: _Optional[_Iterable[_Union[ExternalLink, _Mapping]]] = ..., reserves: _Optional[_Union[Reserves, _Mapping]] = ..., policy: _Optional[_Union[Policy, _Mapping]] = ..., investment: _Optional[_Union[InvestmentRules, _Mapping]] = ..., relax_integers: _Optional[bool] = ..., rules: _Optional[_Iterable[_Union[Rule, _Mapping]]] = ..., futures: _Optional[_Iterable[_Union[Future, _Mapping]]] = ..., risk_aversion: _Optional[_Union[RiskAversion, _Mapping]] = ...) -> None: ...

class Timeline(_message.Message):
    __slots__ = ("seasons", "hours", "days", "chronological", "step_hours", "day_order")
    SEASONS_FIELD_NUMBER: _ClassVar[int]
    HOURS_FIELD_NUMBER: _ClassVar[int]
    DAYS_FIELD_NUMBER: _ClassVar[int]
    CHRONOLOGICAL_FIELD_NUMBER: _ClassVar[int]
    STEP_HOURS_FIELD_NUMBER: _ClassVar[int]
    DAY_ORDER_FIELD_NUMBER: _ClassVar[int]
    seasons: _containers.RepeatedScalarFieldContainer[str]
    hours: _containers.RepeatedScalarFieldContainer[str]
    days: _containers.RepeatedCompositeFieldContainer[Day]
    chronological: bool
    step_hours: _containers.RepeatedScalarFieldContainer[float]
    day_order: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, seasons: _Optional[_Iterable[str]] = ..., hours: _Optional[_Iterable[str]] = ..., days: _Optional[_Iterable[_Union[Day, _Mapping]]] = ..., chronological: _Optional[bool] = ..., step_hours: _Optional[_Iterable[float]] = ..., day_order: _Optional[_Iterable[int]] = ...) -> None: ...

class Day(_message.Message):
    __slots__ = ("season", "name", "weight_hours")
    SEASON_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_HOURS_FIELD_NUMBER: _ClassVar[int]
    season: str
    name: str
    weight_hours: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, season: _Optional[str] = ..., name: _Optional[str] = ..., weight_hours: _Optional[_Iterable[float]] = ...) -> None: ...

class Economics(_message.Message):
    __slots__ = ("discount_rate", "wacc", "unserved_energy_usd_per_mwh", "surplus_usd_per_mwh", "curtailment_usd_per_mwh", "unmet_planning_reserve_usd_per_mw", "unmet_spinning_reserve_usd_per_mwh", "co2_backstop_usd_per_t")
    DISCOUNT_RATE_FIELD_NUMBER: _ClassVar[int]
    WACC_FIELD_NUMBER: _ClassVar[int]
    UNSERVED_ENERGY_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    SURPLUS_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    CURTAILMENT_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    UNMET_PLANNING_RESERVE_USD_PER_MW_FIELD_NUMBER: _ClassVar[int]
    UNMET_SPINNING_RESERVE_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    CO2_BACKSTOP_USD_PER_T_FIELD_NUMBER: _ClassVar[int]
    discount_rate: float
    wacc: float
    unserved_energy_usd_per_mwh: float
    surplus_usd_per_mwh: float
    curtailment_usd_per_mwh: float
    unmet_planning_reserve_usd_per_mw: float
    unmet_spinning_reserve_usd_per_mwh: float
    co2_backstop_usd_per_t: float
    def __init__(self, discount_rate: _Optional[float] = ..., wacc: _Optional[float] = ..., unserved_energy_usd_per_mwh: _Optional[float] = ..., surplus_usd_per_mwh: _Optional[float] = ..., curtailment_usd_per_mwh: _Optional[float] = ..., unmet_planning_reserve_usd_per_mw: _Optional[float] = ..., unmet_spinning_reserve_usd_per_mwh: _Optional[float] = ..., co2_backstop_usd_per_t: _Optional[float] = ...) -> None: ...

class Country(_message.Message):
    __slots__ = ("name", "fuel_prices", "fuel_limits", "planning_margin", "spinning_reserve_mw", "co2_cap_t", "max_external_trade_share")
    class Co2CapTEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    NAME_FIELD_NUMBER: _ClassVar[int]
    FUEL_PRICES_FIELD_NUMBER: _ClassVar[int]
    FUEL_LIMITS_FIELD_NUMBER: _ClassVar[int]
    PLANNING_MARGIN_FIELD_NUMBER: _ClassVar[int]
    SPINNING_RESERVE_MW_FIELD_NUMBER: _ClassVar[int]
    CO2_CAP_T_FIELD_NUMBER: _ClassVar[int]
    MAX_EXTERNAL_TRADE_SHARE_FIELD_NUMBER: _ClassVar[int]
    name: str
    fuel_prices: _containers.RepeatedCompositeFieldContainer[FuelPrice]
    fuel_limits: _containers.RepeatedCompositeFieldContainer[FuelLimit]
    planning_margin: float
    spinning_reserve_mw: _containers.RepeatedScalarFieldContainer[float]
    co2_cap_t: _containers.ScalarMap[int, float]
    max_external_trade_share: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., fuel_prices: _Optional[_Iterable[_Union[FuelPrice, _Mapping]]] = ..., fuel_limits: _Optional[_Iterable[_Union[FuelLimit, _Mapping]]] = ..., planning_margin: _Optional[float] = ..., spinning_reserve_mw: _Optional[_Iterable[float]] = ..., co2_cap_t: _Optional[_Mapping[int, float]] = ..., max_external_trade_share: _Optional[_Iterable[float]] = ...) -> None: ...

class FuelPrice(_message.Message):
    __slots__ = ("fuel", "usd_per_mmbtu")
    FUEL_FIELD_NUMBER: _ClassVar[int]
    USD_PER_MMBTU_FIELD_NUMBER: _ClassVar[int]
    fuel: str
    usd_per_mmbtu: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, fuel: _Optional[str] = ..., usd_per_mmbtu: _Optional[_Iterable[float]] = ...) -> None: ...

class FuelLimit(_message.Message):
    __slots__ = ("fuel", "max_mmbtu")
    class MaxMmbtuEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    FUEL_FIELD_NUMBER: _ClassVar[int]
    MAX_MMBTU_FIELD_NUMBER: _ClassVar[int]
    fuel: str
    max_mmbtu: _containers.ScalarMap[int, float]
    def __init__(self, fuel: _Optional[str] = ..., max_mmbtu: _Optional[_Mapping[int, float]] = ...) -> None: ...

class Zone(_message.Message):
    __slots__ = ("name", "country", "demand_mw", "forecast", "efficiency_factor", "generation_limits", "latitude", "longitude")
    NAME_FIELD_NUMBER: _ClassVar[int]
    COUNTRY_FIELD_NUMBER: _ClassVar[int]
    DEMAND_MW_FIELD_NUMBER: _ClassVar[int]
    FORECAST_FIELD_NUMBER: _ClassVar[int]
    EFFICIENCY_FACTOR_FIELD_NUMBER: _ClassVar[int]
    GENERATION_LIMITS_FIELD_NUMBER: _ClassVar[int]
    LATITUDE_FIELD_NUMBER: _ClassVar[int]
    LONGITUDE_FIELD_NUMBER: _ClassVar[int]
    name: str
    country: str
    demand_mw: _containers.RepeatedScalarFieldContainer[float]
    forecast: DemandForecast
    efficiency_factor: _containers.RepeatedScalarFieldContainer[float]
    generation_limits: _containers.RepeatedCompositeFieldContainer[GenerationLimit]
    latitude: float
    longitude: float
    def __init__(self, name: _Optional[str] = ..., country: _Optional[str] = ..., demand_mw: _Optional[_Iterable[float]] = ..., forecast: _Optional[_Union[DemandForecast, _Mapping]] = ..., efficiency_factor: _Optional[_Iterable[float]] = ..., generation_limits: _Optional[_Iterable[_Union[GenerationLimit, _Mapping]]] = ..., latitude: _Optional[float] = ..., longitude: _Optional[float] = ...) -> None: ...

class DemandForecast(_message.Message):
    __slots__ = ("peak_mw", "energy_mwh", "profile")
    PEAK_MW_FIELD_NUMBER: _ClassVar[int]
    ENERGY_MWH_FIELD_NUMBER: _ClassVar[int]
    PROFILE_FIELD_NUMBER: _ClassVar[int]
    peak_mw: _containers.RepeatedScalarFieldContainer[float]
    energy_mwh: _containers.RepeatedScalarFieldContainer[float]
    profile: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, peak_mw: _Optional[_Iterable[float]] = ..., energy_mwh: _Optional[_Iterable[float]] = ..., profile: _Optional[_Iterable[float]] = ...) -> None: ...

class GenerationLimit(_message.Message):
    __slots__ = ("technology", "fuel", "max_mwh")
    class MaxMwhEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    TECHNOLOGY_FIELD_NUMBER: _ClassVar[int]
    FUEL_FIELD_NUMBER: _ClassVar[int]
    MAX_MWH_FIELD_NUMBER: _ClassVar[int]
    technology: str
    fuel: str
    max_mwh: _containers.ScalarMap[int, float]
    def __init__(self, technology: _Optional[str] = ..., fuel: _Optional[str] = ..., max_mwh: _Optional[_Mapping[int, float]] = ...) -> None: ...

class Fuel(_message.Message):
    __slots__ = ("name", "co2_t_per_mmbtu")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CO2_T_PER_MMBTU_FIELD_NUMBER: _ClassVar[int]
    name: str
    co2_t_per_mmbtu: float
    def __init__(self, name: _Optional[str] = ..., co2_t_per_mmbtu: _Optional[float] = ...) -> None: ...

class Profile(_message.Message):
    __slots__ = ("name", "values")
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    name: str
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...

class Plant(_message.Message):
    __slots__ = ("name", "zone", "technology", "fuels", "status", "capacity_mw", "start_year", "retirement_year", "life_years", "build_limit_mw_per_year", "unit_size_mw", "capex_usd_per_mw", "capex_multiplier", "fixed_om_usd_per_mw_year", "variable_om_usd_per_mwh", "reserve_cost_usd_per_mwh", "reserve_share", "overload_share", "availability", "availability_multiplier", "kind", "profile", "renewable", "capacity_credit", "min_output_share", "ramp", "commitment", "storage", "csp", "pondage_hours", "reservoir")
    NAME_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    TECHNOLOGY_FIELD_NUMBER: _ClassVar[int]
    FUELS_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    START_YEAR_FIELD_NUMBER: _ClassVar[int]
    RETIREMENT_YEAR_FIELD_NUMBER: _ClassVar[int]
    LIFE_YEARS_FIELD_NUMBER: _ClassVar[int]
    BUILD_LIMIT_MW_PER_YEAR_FIELD_NUMBER: _ClassVar[int]
    UNIT_SIZE_MW_FIELD_NUMBER: _ClassVar[int]
    CAPEX_USD_PER_MW_FIELD_NUMBER: _ClassVar[int]
    CAPEX_MULTIPLIER_FIELD_NUMBER: _ClassVar[int]
    FIXED_OM_USD_PER_MW_YEAR_FIELD_NUMBER: _ClassVar[int]
    VARIABLE_OM_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    RESERVE_COST_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    RESERVE_SHARE_FIELD_NUMBER: _ClassVar[int]
    OVERLOAD_SHARE_FIELD_NUMBER: _ClassVar[int]
    AVAILABILITY_FIELD_NUMBER: _ClassVar[int]
    AVAILABILITY_MULTIPLIER_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    PROFILE_FIELD_NUMBER: _ClassVar[int]
    RENEWABLE_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_CREDIT_FIELD_NUMBER: _ClassVar[int]
    MIN_OUTPUT_SHARE_FIELD_NUMBER: _ClassVar[int]
    RAMP_FIELD_NUMBER: _ClassVar[int]
    COMMITMENT_FIELD_NUMBER: _ClassVar[int]
    STORAGE_FIELD_NUMBER: _ClassVar[int]
    CSP_FIELD_NUMBER: _ClassVar[int]
    PONDAGE_HOURS_FIELD_NUMBER: _ClassVar[int]
    RESERVOIR_FIELD_NUMBER: _ClassVar[int]
    name: str
    zone: str
    technology: str
    fuels: _containers.RepeatedCompositeFieldContainer[FuelUse]
    status: PlantStatus
    capacity_mw: float
    start_year: int
    retirement_year: int
    life_years: float
    build_limit_mw_per_year: float
    unit_size_mw: float
    capex_usd_per_mw: float
    capex_multiplier: _containers.RepeatedScalarFieldContainer[float]
    fixed_om_usd_per_mw_year: float
    variable_om_usd_per_mwh: float
    reserve_cost_usd_per_mwh: float
    reserve_share: float
    overload_share: float
    availability: _containers.RepeatedScalarFieldContainer[float]
    availability_multiplier: _containers.RepeatedScalarFieldContainer[float]
    kind: PlantKind
    profile: str
    renewable: bool
    capacity_credit: float
    min_output_share: float
    ramp: Ramp
    commitment: Commitment
    storage: Storage
    csp: Csp
    pondage_hours: float
    reservoir: Reservoir
    def __init__(self, name: _Optional[str] = ..., zone: _Optional[str] = ..., technology: _Optional[str] = ..., fuels: _Optional[_Iterable[_Union[FuelUse, _Mapping]]] = ..., status: _Optional[_Union[PlantStatus, str]] = ..., capacity_mw: _Optional[float] = ..., start_year: _Optional[int] = ..., retirement_year: _Optional[int] = ..., life_years: _Optional[float] = ..., build_limit_mw_per_year: _Optional[float] = ..., unit_size_mw: _Optional[float] = ..., capex_usd_per_mw: _Optional[float] = ..., capex_multiplier: _Optional[_Iterable[float]] = ..., fixed_om_usd_per_mw_year: _Optional[float] = ..., variable_om_usd_per_mwh: _Optional[float] = ..., reserve_cost_usd_per_mwh: _Optional[float] = ..., reserve_share: _Optional[float] = ..., overload_share: _Optional[float] = ..., availability: _Optional[_Iterable[float]] = ..., availability_multiplier: _Optional[_Iterable[float]] = ..., kind: _Optional[_Union[PlantKind, str]] = ..., profile: _Optional[str] = ..., renewable: _Optional[bool] = ..., capacity_credit: _Optional[float] = ..., min_output_share: _Optional[float] = ..., ramp: _Optional[_Union[Ramp, _Mapping]] = ..., commitment: _Optional[_Union[Commitment, _Mapping]] = ..., storage: _Optional[_Union[Storage, _Mapping]] = ..., csp: _Optional[_Union[Csp, _Mapping]] = ..., pondage_hours: _Optional[float] = ..., reservoir: _Optional[_Union[Reservoir, _Mapping]] = ...) -> None: ...

class FuelUse(_message.Message):
    __slots__ = ("fuel", "heat_rate_mmbtu_per_mwh")
    FUEL_FIELD_NUMBER: _ClassVar[int]
    HEAT_RATE_MMBTU_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    fuel: str
    heat_rate_mmbtu_per_mwh: float
    def __init__(self, fuel: _Optional[str] = ..., heat_rate_mmbtu_per_mwh: _Optional[float] = ...) -> None: ...

class Ramp(_message.Message):
    __slots__ = ("up_share_per_hour", "down_share_per_hour")
    UP_SHARE_PER_HOUR_FIELD_NUMBER: _ClassVar[int]
    DOWN_SHARE_PER_HOUR_FIELD_NUMBER: _ClassVar[int]
    up_share_per_hour: float
    down_share_per_hour: float
    def __init__(self, up_share_per_hour: _Optional[float] = ..., down_share_per_hour: _Optional[float] = ...) -> None: ...

class Commitment(_message.Message):
    __slots__ = ("min_output_share", "min_up_hours", "min_down_hours", "start_cost_usd", "initially_on", "hours_on", "hours_off")
    MIN_OUTPUT_SHARE_FIELD_NUMBER: _ClassVar[int]
    MIN_UP_HOURS_FIELD_NUMBER: _ClassVar[int]
    MIN_DOWN_HOURS_FIELD_NUMBER: _ClassVar[int]
    START_COST_USD_FIELD_NUMBER: _ClassVar[int]
    INITIALLY_ON_FIELD_NUMBER: _ClassVar[int]
    HOURS_ON_FIELD_NUMBER: _ClassVar[int]
    HOURS_OFF_FIELD_NUMBER: _ClassVar[int]
    min_output_share: float
    min_up_hours: int
    min_down_hours: int
    start_cost_usd: float
    initially_on: bool
    hours_on: int
    hours_off: int
    def __init__(self, min_output_share: _Optional[float] = ..., min_up_hours: _Optional[int] = ..., min_down_hours: _Optional[int] = ..., start_cost_usd: _Optional[float] = ..., initially_on: _Optional[bool] = ..., hours_on: _Optional[int] = ..., hours_off: _Optional[int] = ...) -> None: ...

class Storage(_message.Message):
    __slots__ = ("capacity_mwh", "efficiency", "duration_hours", "capex_usd_per_mwh", "fixed_om_usd_per_mwh_year", "initial_charge_share", "charge_ramp", "pv_coupling", "build_limit_mwh_per_year", "committed_mwh", "more_pv_couplings", "cycle", "standing_loss_share_per_hour", "full_credit_hours")
    CAPACITY_MWH_FIELD_NUMBER: _ClassVar[int]
    EFFICIENCY_FIELD_NUMBER: _ClassVar[int]
    DURATION_HOURS_FIELD_NUMBER: _ClassVar[int]
    CAPEX_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    FIXED_OM_USD_PER_MWH_YEAR_FIELD_NUMBER: _ClassVar[int]
    INITIAL_CHARGE_SHARE_FIELD_NUMBER: _ClassVar[int]
    CHARGE_RAMP_FIELD_NUMBER: _ClassVar[int]
    PV_COUPLING_FIELD_NUMBER: _ClassVar[int]
    BUILD_LIMIT_MWH_PER_YEAR_FIELD_NUMBER: _ClassVar[int]
    COMMITTED_MWH_FIELD_NUMBER: _ClassVar[int]
    MORE_PV_COUPLINGS_FIELD_NUMBER: _ClassVar[int]
    CYCLE_FIELD_NUMBER: _ClassVar[int]
    STANDING_LOSS_SHARE_PER_HOUR_FIELD_NUMBER: _ClassVar[int]
    FULL_CREDIT_HOURS_FIELD_NUMBER: _ClassVar[int]
    capacity_mwh: float
    efficiency: float
    duration_hours: float
    capex_usd_per_mwh: float
    fixed_om_usd_per_mwh_year: float
    initial_charge_share: float
    charge_ramp: Ramp
    pv_coupling: PvCoupling
    build_limit_mwh_per_year: float
    committed_mwh: float
    more_pv_couplings: _containers.RepeatedCompositeFieldContainer[PvCoupling]
    cycle: StorageCycle
    standing_loss_share_per_hour: float
    full_credit_hours: float
    def __init__(self, capacity_mwh: _Optional[float] = ..., efficiency: _Optional[float] = ..., duration_hours: _Optional[float] = ..., capex_usd_per_mwh: _Optional[float] = ..., fixed_om_usd_per_mwh_year: _Optional[float] = ..., initial_charge_share: _Optional[float] = ..., charge_ramp: _Optional[_Union[Ramp, _Mapping]] = ..., pv_coupling: _Optional[_Union[PvCoupling, _Mapping]] = ..., build_limit_mwh_per_year: _Optional[float] = ..., committed_mwh: _Optional[float] = ..., more_pv_couplings: _Optional[_Iterable[_Union[PvCoupling, _Mapping]]] = ..., cycle: _Optional[_Union[StorageCycle, str]] = ..., standing_loss_share_per_hour: _Optional[float] = ..., full_credit_hours: _Optional[float] = ...) -> None: ...

class PvCoupling(_message.Message):
    __slots__ = ("plant", "profile")
    PLANT_FIELD_NUMBER: _ClassVar[int]
    PROFILE_FIELD_NUMBER: _ClassVar[int]
    plant: str
    profile: str
    def __init__(self, plant: _Optional[str] = ..., profile: _Optional[str] = ...) -> None: ...

class Csp(_message.Message):
    __slots__ = ("profile", "field_capacity_mw", "field_efficiency", "field_capex_usd_per_mw", "field_fixed_om_usd_per_mw_year", "store_capacity_mwh", "store_efficiency", "store_capex_usd_per_mwh", "store_fixed_om_usd_per_mwh_year")
    PROFILE_FIELD_NUMBER: _ClassVar[int]
    FIELD_CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    FIELD_EFFICIENCY_FIELD_NUMBER: _ClassVar[int]
    FIELD_CAPEX_USD_PER_MW_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIXED_OM_USD_PER_MW_YEAR_FIELD_NUMBER: _ClassVar[int]
    STORE_CAPACITY_MWH_FIELD_NUMBER: _ClassVar[int]
    STORE_EFFICIENCY_FIELD_NUMBER: _ClassVar[int]
    STORE_CAPEX_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    STORE_FIXED_OM_USD_PER_MWH_YEAR_FIELD_NUMBER: _ClassVar[int]
    profile: str
    field_capacity_mw: float
    field_efficiency: float
    field_capex_usd_per_mw: float
    field_fixed_om_usd_per_mw_year: float
    store_capacity_mwh: float
    store_efficiency: float
    store_capex_usd_per_mwh: float
    store_fixed_om_usd_per_mwh_year: float
    def __init__(self, profile: _Optional[str] = ..., field_capacity_mw: _Optional[float] = ..., field_efficiency: _Optional[float] = ..., field_capex_usd_per_mw: _Optional[float] = ..., field_fixed_om_usd_per_mw_year: _Optional[float] = ..., store_capacity_mwh: _Optional[float] = ..., store_efficiency: _Optional[float] = ..., store_capex_usd_per_mwh: _Optional[float] = ..., store_fixed_om_usd_per_mwh_year: _Optional[float] = ...) -> None: ...

class Corridor(_message.Message):
    __slots__ = ("from_zone", "to_zone", "limit_mw", "unlimited", "loss_share", "min_flow_mw", "contracts")
    FROM_ZONE_FIELD_NUMBER: _ClassVar[int]
    TO_ZONE_FIELD_NUMBER: _ClassVar[int]
    LIMIT_MW_FIELD_NUMBER: _ClassVar[int]
    UNLIMITED_FIELD_NUMBER: _ClassVar[int]
    LOSS_SHARE_FIELD_NUMBER: _ClassVar[int]
    MIN_FLOW_MW_FIELD_NUMBER: _ClassVar[int]
    CONTRACTS_FIELD_NUMBER: _ClassVar[int]
    from_zone: str
    to_zone: str
    limit_mw: _containers.RepeatedScalarFieldContainer[float]
    unlimited: bool
    loss_share: _containers.RepeatedScalarFieldContainer[float]
    min_flow_mw: _containers.RepeatedScalarFieldContainer[float]
    contracts: _containers.RepeatedCompositeFieldContainer[TradeContract]
    def __init__(self, from_zone: _Optional[str] = ..., to_zone: _Optional[str] = ..., limit_mw: _Optional[_Iterable[float]] = ..., unlimited: _Optional[bool] = ..., loss_share: _Optional[_Iterable[float]] = ..., min_flow_mw: _Optional[_Iterable[float]] = ..., contracts: _Optional[_Iterable[_Union[TradeContract, _Mapping]]] = ...) -> None: ...

class TradeContract(_message.Message):
    __slots__ = ("season", "energy_mwh", "exact")
    class EnergyMwhEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    SEASON_FIELD_NUMBER: _ClassVar[int]
    ENERGY_MWH_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    season: str
    energy_mwh: _containers.ScalarMap[int, float]
    exact: bool
    def __init__(self, season: _Optional[str] = ..., energy_mwh: _Optional[_Mapping[int, float]] = ..., exact: _Optional[bool] = ...) -> None: ...

class LineProject(_message.Message):
    __slots__ = ("from_zone", "to_zone", "capacity_mw_per_line", "cost_usd_per_line", "max_lines", "earliest_year", "life_years", "committed")
    FROM_ZONE_FIELD_NUMBER: _ClassVar[int]
    TO_ZONE_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MW_PER_LINE_FIELD_NUMBER: _ClassVar[int]
    COST_USD_PER_LINE_FIELD_NUMBER: _ClassVar[int]
    MAX_LINES_FIELD_NUMBER: _ClassVar[int]
    EARLIEST_YEAR_FIELD_NUMBER: _ClassVar[int]
    LIFE_YEARS_FIELD_NUMBER: _ClassVar[int]
    COMMITTED_FIELD_NUMBER: _ClassVar[int]
    from_zone: str
    to_zone: str
    capacity_mw_per_line: float
    cost_usd_per_line: float
    max_lines: float
    earliest_year: int
    life_years: float
    committed: bool
    def __init__(self, from_zone: _Optional[str] = ..., to_zone: _Optional[str] = ..., capacity_mw_per_line: _Optional[float] = ..., cost_usd_per_line: _Optional[float] = ..., max_lines: _Optional[float] = ..., earliest_year: _Optional[int] = ..., life_years: _Optional[float] = ..., committed: _Optional[bool] = ...) -> None: ...

class ExternalZone(_message.Message):
    __slots__ = ("name", "price_usd_per_mwh")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PRICE_USD_PER_MWH_FIELD_NUMBER: _ClassVar[int]
    name: str
    price_usd_per_mwh: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., price_usd_per_mwh: _Optional[_Iterable[float]] = ...) -> None: ...

class ExternalLink(_message.Message):
    __slots__ = ("zone", "external_zone", "import_limit_mw", "export_limit_mw")
    ZONE_FIELD_NUMBER: _ClassVar[int]
    EXTERNAL_ZONE_FIELD_NUMBER: _ClassVar[int]
    IMPORT_LIMIT_MW_FIELD_NUMBER: _ClassVar[int]
    EXPORT_LIMIT_MW_FIELD_NUMBER: _ClassVar[int]
    zone: str
    external_zone: str
    import_limit_mw: _containers.RepeatedScalarFieldContainer[float]
    export_limit_mw: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, zone: _Optional[str] = ..., external_zone: _Optional[str] = ..., import_limit_mw: _Optional[_Iterable[float]] = ..., export_limit_mw: _Optional[_Iterable[float]] = ...) -> None: ...

class Reserves(_message.Message):
    __slots__ = ("system_planning_margin", "count_interconnections", "near_peak_share", "system_spinning_reserve_mw", "forecast_error_share")
    SYSTEM_PLANNING_MARGIN_FIELD_NUMBER: _ClassVar[int]
    COUNT_INTERCONNECTIONS_FIELD_NUMBER: _ClassVar[int]
    NEAR_PEAK_SHARE_FIELD_NUMBER: _ClassVar[int]
    SYSTEM_SPINNING_RESERVE_MW_FIELD_NUMBER: _ClassVar[int]
    FORECAST_ERROR_SHARE_FIELD_NUMBER: _ClassVar[int]
    system_planning_margin: float
    count_interconnections: bool
    near_peak_share: float
    system_spinning_reserve_mw: _containers.RepeatedScalarFieldContainer[float]
    forecast_error_share: float
    def __init__(self, system_planning_margin: _Optional[float] = ..., count_interconnections: _Optional[bool] = ..., near_peak_share: _Optional[float] = ..., system_spinning_reserve_mw: _Optional[_Iterable[float]] = ..., forecast_error_share: _Optional[float] = ...) -> None: ...

class Policy(_message.Message):
    __slots__ = ("carbon_price_usd_per_t", "co2_cap_t", "min_renewable_share", "capital_budget_usd", "max_hourly_import_share", "max_hourly_export_share")
    class Co2CapTEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    class MinRenewableShareEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    CARBON_PRICE_USD_PER_T_FIELD_NUMBER: _ClassVar[int]
    CO2_CAP_T_FIELD_NUMBER: _ClassVar[int]
    MIN_RENEWABLE_SHARE_FIELD_NUMBER: _ClassVar[int]
    CAPITAL_BUDGET_USD_FIELD_NUMBER: _ClassVar[int]
    MAX_HOURLY_IMPORT_SHARE_FIELD_NUMBER: _ClassVar[int]
    MAX_HOURLY_EXPORT_SHARE_FIELD_NUMBER: _ClassVar[int]
    carbon_price_usd_per_t: _containers.RepeatedScalarFieldContainer[float]
    co2_cap_t: _containers.ScalarMap[int, float]
    min_renewable_share: _containers.ScalarMap[int, float]
    capital_budget_usd: float
    max_hourly_import_share: float
    max_hourly_export_share: float
    def __init__(self, carbon_price_usd_per_t: _Optional[_Iterable[float]] = ..., co2_cap_t: _Optional[_Mapping[int, float]] = ..., min_renewable_share: _Optional[_Mapping[int, float]] = ..., capital_budget_usd: _Optional[float] = ..., max_hourly_import_share: _Optional[float] = ..., max_hourly_export_share: _Optional[float] = ...) -> None: ...

class InvestmentRules(_message.Message):
    __slots__ = ("forbid_expansion", "economic_retirement", "annuity_per_line")
    FORBID_EXPANSION_FIELD_NUMBER: _ClassVar[int]
    ECONOMIC_RETIREMENT_FIELD_NUMBER: _ClassVar[int]
    ANNUITY_PER_LINE_FIELD_NUMBER: _ClassVar[int]
    forbid_expansion: bool
    economic_retirement: bool
    annuity_per_line: bool
    def __init__(self, forbid_expansion: _Optional[bool] = ..., economic_retirement: _Optional[bool] = ..., annuity_per_line: _Optional[bool] = ...) -> None: ...

class Rule(_message.Message):
    __slots__ = ("name", "quantity", "sense", "countries", "zones", "technologies", "fuels", "plants", "status", "per", "share_of", "penalty_usd_per_unit", "value_by_year", "horizon_value", "corridors_only", "absent_names")
    class ValueByYearEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    NAME_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    SENSE_FIELD_NUMBER: _ClassVar[int]
    COUNTRIES_FIELD_NUMBER: _ClassVar[int]
    ZONES_FIELD_NUMBER: _ClassVar[int]
    TECHNOLOGIES_FIELD_NUMBER: _ClassVar[int]
    FUELS_FIELD_NUMBER: _ClassVar[int]
    PLANTS_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    PER_FIELD_NUMBER: _ClassVar[int]
    SHARE_OF_FIELD_NUMBER: _ClassVar[int]
    PENALTY_USD_PER_UNIT_FIELD_NUMBER: _ClassVar[int]
    VALUE_BY_YEAR_FIELD_NUMBER: _ClassVar[int]
    HORIZON_VALUE_FIELD_NUMBER: _ClassVar[int]
    CORRIDORS_ONLY_FIELD_NUMBER: _ClassVar[int]
    ABSENT_NAMES_FIELD_NUMBER: _ClassVar[int]
    name: str
    quantity: RuleQuantity
    sense: RuleSense
    countries: _containers.RepeatedScalarFieldContainer[str]
    zones: _containers.RepeatedScalarFieldContainer[str]
    technologies: _containers.RepeatedScalarFieldContainer[str]
    fuels: _containers.RepeatedScalarFieldContainer[str]
    plants: _containers.RepeatedScalarFieldContainer[str]
    status: RuleStatus
    per: RulePeriod
    share_of: RuleBase
    penalty_usd_per_unit: float
    value_by_year: _containers.ScalarMap[int, float]
    horizon_value: float
    corridors_only: bool
    absent_names: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., quantity: _Optional[_Union[RuleQuantity, str]] = ..., sense: _Optional[_Union[RuleSense, str]] = ..., countries: _Optional[_Iterable[str]] = ..., zones: _Optional[_Iterable[str]] = ..., technologies: _Optional[_Iterable[str]] = ..., fuels: _Optional[_Iterable[str]] = ..., plants: _Optional[_Iterable[str]] = ..., status: _Optional[_Union[RuleStatus, str]] = ..., per: _Optional[_Union[RulePeriod, str]] = ..., share_of: _Optional[_Union[RuleBase, str]] = ..., penalty_usd_per_unit: _Optional[float] = ..., value_by_year: _Optional[_Mapping[int, float]] = ..., horizon_value: _Optional[float] = ..., corridors_only: _Optional[bool] = ..., absent_names: _Optional[_Iterable[str]] = ...) -> None: ...

class Future(_message.Message):
    __slots__ = ("name", "probability", "dataset")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PROBABILITY_FIELD_NUMBER: _ClassVar[int]
    DATASET_FIELD_NUMBER: _ClassVar[int]
    name: str
    probability: float
    dataset: Dataset
    def __init__(self, name: _Optional[str] = ..., probability: _Optional[float] = ..., dataset: _Optional[_Union[Dataset, _Mapping]] = ...) -> None: ...

class RiskAversion(_message.Message):
    __slots__ = ("weight", "worst_share")
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    WORST_SHARE_FIELD_NUMBER: _ClassVar[int]
    weight: float
    worst_share: float
    def __init__(self, weight: _Optional[float] = ..., worst_share: _Optional[float] = ...) -> None: ...

class Reservoir(_message.Message):
    __slots__ = ("volume_mwh", "min_release_share")
    VOLUME_MWH_FIELD_NUMBER: _ClassVar[int]
    MIN_RELEASE_SHARE_FIELD_NUMBER: _ClassVar[int]
    volume_mwh: float
    min_release_share: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, volume_mwh: _Optional[float] = ..., min_release_share: _Optional[_Iterable[float]] = ...) -> None: ...
