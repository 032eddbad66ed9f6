from gridwright.v1 import dataset_pb2 as _dataset_pb2
from gridwright.v1 import options_pb2 as _options_pb2
from gridwright.v1 import problem_pb2 as _problem_pb2
from gridwright.v1 import tables_pb2 as _tables_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Status(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STATUS_UNSPECIFIED: _ClassVar[Status]
    STATUS_OPTIMAL: _ClassVar[Status]
    STATUS_FEASIBLE: _ClassVar[Status]
    STATUS_TIME_LIMIT: _ClassVar[Status]
    STATUS_CANCELLED: _ClassVar[Status]
    STATUS_INFEASIBLE: _ClassVar[Status]
    STATUS_NO_PLAN: _ClassVar[Status]
STATUS_UNSPECIFIED: Status
STATUS_OPTIMAL: Status
STATUS_FEASIBLE: Status
STATUS_TIME_LIMIT: Status
STATUS_CANCELLED: Status
STATUS_INFEASIBLE: Status
STATUS_NO_PLAN: Status

class Result(_message.Message):
    __slots__ = ("status", "npv_usd", "bound_usd", "gap", "costs_usd", "warnings", "audit", "seconds", "conflicts", "name", "solver", "method", "timeline", "plan", "years", "costs", "zones", "plants", "storage", "lines", "flows", "external_trade", "reserves", "fuels", "emissions", "balances", "prices", "dispatch", "plant_dispatch", "hourly_flows", "convergence", "rules", "shadow_prices", "places", "plant_economics", "candidates", "shortages", "price_notes", "futures", "hedge")
    class CostsUsdEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class SecondsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    STATUS_FIELD_NUMBER: _ClassVar[int]
    NPV_USD_FIELD_NUMBER: _ClassVar[int]
    BOUND_USD_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    COSTS_USD_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    AUDIT_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    CONFLICTS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    TIMELINE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    YEARS_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    ZONES_FIELD_NUMBER: _ClassVar[int]
    PLANTS_FIELD_NUMBER: _ClassVar[int]
    STORAGE_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    FLOWS_FIELD_NUMBER: _ClassVar[int]
    EXTERNAL_TRADE_FIELD_NUMBER: _ClassVar[int]
    RESERVES_FIELD_NUMBER: _ClassVar[int]
    FUELS_FIELD_NUMBER: _ClassVar[int]
    EMISSIONS_FIELD_NUMBER: _ClassVar[int]
    BALANCES_FIELD_NUMBER: _ClassVar[int]
    PRICES_FIELD_NUMBER: _ClassVar[int]
    DISPATCH_FIELD_NUMBER: _ClassVar[int]
    PLANT_DISPATCH_FIELD_NUMBER: _ClassVar[int]
    HOURLY_FLOWS_FIELD_NUMBER: _ClassVar[int]
    CONVERGENCE_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    SHADOW_PRICES_FIELD_NUMBER: _ClassVar[int]
    PLACES_FIELD_NUMBER: _ClassVar[int]
    PLANT_ECONOMICS_FIELD_NUMBER: _ClassVar[int]
    CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    SHORTAGES_FIELD_NUMBER: _ClassVar[int]
    PRICE_NOTES_FIELD_NUMBER: _ClassVar[int]
    FUTURES_FIELD_NUMBER: _ClassVar[int]
    HEDGE_FIELD_NUMBER: _ClassVar[int]
    status: Status
    npv_usd: float
    bound_usd: float
    gap: float
    costs_usd: _containers.ScalarMap[str, float]
    warnings: _containers.RepeatedCompositeFieldContainer[_problem_pb2.Problem]
    audit: Audit
    seconds: _containers.ScalarMap[str, float]
    conflicts: _containers.RepeatedCompositeFieldContainer[Conflict]
    name: str
    solver: _options_pb2.Solver
    method: _options_pb2.Method
    timeline: _dataset_pb2.Timeline
    plan: _options_pb2.Plan
    years: _containers.RepeatedCompositeFieldContainer[_tables_pb2.YearRow]
    costs: _containers.RepeatedCompositeFieldContainer[_tables_pb2.CostRow]
    zones: _containers.RepeatedCompositeFieldContainer[_tables_pb2.ZoneRow]
    plants: _containers.RepeatedCompositeFieldContainer[_tables_pb2.PlantRow]
    storage: _containers.RepeatedCompositeFieldContainer[_tables_pb2.StorageRow]
    lines: _containers.RepeatedCompositeFieldContainer[_tables_pb2.LineRow]
    flows: _containers.RepeatedCompositeFieldContainer[_tables_pb2.FlowRow]
    external_trade: _containers.RepeatedCompositeFieldContainer[_tables_pb2.ExternalTradeRow]
    reserves: _containers.RepeatedCompositeFieldContainer[_tables_pb2.ReserveRow]
    fuels: _containers.RepeatedCompositeFieldContainer[_tables_pb2.FuelRow]
    emissions: _containers.RepeatedCompositeFieldContainer[_tables_pb2.EmissionRow]
    balances: _containers.RepeatedCompositeFieldContainer[_tables_pb2.ZoneSeries]
    prices: _containers.RepeatedCompositeFieldContainer[_tables_pb2.PriceSeries]
    dispatch: _containers.RepeatedCompositeFieldContainer[_tables_pb2.DispatchSeries]
    plant_dispatch: _containers.RepeatedCompositeFieldContainer[_tables_pb2.PlantSeries]
    hourly_flows: _containers.RepeatedCompositeFieldContainer[_tables_pb2.FlowSeries]
    convergence: _containers.RepeatedCompositeFieldContainer[Iteration]
    rules: _containers.RepeatedCompositeFieldContainer[_tables_pb2.RuleRow]
    shadow_prices: _containers.RepeatedCompositeFieldContainer[_tables_pb2.ShadowPriceRow]
    places: _containers.RepeatedCompositeFieldContainer[_tables_pb2.PlaceRow]
    plant_economics: _containers.RepeatedCompositeFieldContainer[_tables_pb2.PlantEconomicsRow]
    candidates: _containers.RepeatedCompositeFieldContainer[_tables_pb2.CandidateRow]
    shortages: _containers.RepeatedCompositeFieldContainer[_tables_pb2.ShortageRow]
    price_notes: _containers.RepeatedScalarFieldContainer[str]
    futures: _containers.RepeatedCompositeFieldContainer[FutureResult]
    hedge: Hedge
    def __init__(self, status: _Optional[_Union[Status, str]] = ..., npv_usd: _Optional[float] = ..., bound_usd: _Optional[float] = ..., gap: _Optional[float] = ..., costs_usd: _Optional[_Mapping[str, float]] = ..., warnings: _Optional[_Iterable[_Union[_problem_pb2.Problem, _Mapping]]] = ..., audit: _Optional[_Union[Audit, _Mapping]] = ..., seconds: _Optional[_Mapping[str, float]] = ..., conflicts: _Optional[_Iterable[_Union[Conflict, _Mapping]]] = ..., name: _Optional[str] = ..., solver: _Optional[_Union[_options_pb2.Solver, str]] = ..., method: _Optional[_Union[_options_pb2.Method, str]] = ..., timeline: _Optional[_Union[_dataset_pb2.Timeline, _Mapping]] = ..., plan: _Optional[_Union[_options_pb2.Plan, _Mapping]] = ..., years: _Optional[_Iterable[_Union[_tables_pb2.YearRow, _Mapping]]] = ..., costs: _Optional[_Iterable[_Union[_tables_pb2.CostRow, _Mapping]]] = ..., zones: _Optional[_Iterable[_Union[_tables_pb2.ZoneRow, _Mapping]]] = ..., plants: _Optional[_Iterable[_Union[_tables_pb2.PlantRow, _Mapping]]] = ..., storage: _Optional[_Iterable[_Union[_tables_pb2.StorageRow, _Mapping]]] = ..., lines: _Optional[_Iterable[_Union[_tables_pb2.LineRow, _Mapping]]] = ..., flows: _Optional[_Iterable[_Union[_tables_pb2.FlowRow, _Mapping]]] = ..., external_trade: _Optional[_Iterable[_Union[_tables_pb2.ExternalTradeRow, _Mapping]]] = ..., reserves: _Optional[_Iterable[_Union[_tables_pb2.ReserveRow, _Mapping]]] = ..., fuels: _Optional[_Iterable[_Union[_tables_pb2.FuelRow, _Mapping]]] = ..., emissions: _Optional[_Iterable[_Union[_tables_pb2.EmissionRow, _Mapping]]] = ..., balances: _Optional[_Iterable[_Union[_tables_pb2.ZoneSeries, _Mapping]]] = ..., prices: _Optional[_Iterable[_Union[_tables_pb2.PriceSeries, _Mapping]]] = ..., dispatch: _Optional[_Iterable[_Union[_tables_pb2.DispatchSeries, _Mapping]]] = ..., plant_dispatch: _Optional[_Iterable[_Union[_tables_pb2.PlantSeries, _Mapping]]] = ..., hourly_flows: _Optional[_Iterable[_Union[_tables_pb2.FlowSeries, _Mapping]]] = ..., convergence: _Optional[_Iterable[_Union[Iteration, _Mapping]]] = ..., rules: _Optional[_Iterable[_Union[_tables_pb2.RuleRow, _Mapping]]] = ..., shadow_prices: _Optional[_Iterable[_Union[_tables_pb2.ShadowPriceRow, _Mapping]]] = ..., places: _Optional[_Iterable[_Union[_tables_pb2.PlaceRow, _Mapping]]] = ..., plant_economics: _Optional[_Iterable[_Union[_tables_pb2.PlantEconomicsRow, _Mapping]]] = ..., candidates: _Optional[_Iterable[_Union[_tables_pb2.CandidateRow, _Mapping]]] = ..., shortages: _Optional[_Iterable[_Union[_tables_pb2.ShortageRow, _Mapping]]] = ..., price_notes: _Optional[_Iterable[str]] = ..., futures: _Optional[_Iterable[_Union[FutureResult, _Mapping]]] = ..., hedge: _Optional[_Union[Hedge, _Mapping]] = ...) -> None: ...

class FutureResult(_message.Message):
    __slots__ = ("name", "probability", "result", "baseline_plan_usd", "foresight_usd")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PROBABILITY_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    BASELINE_PLAN_USD_FIELD_NUMBER: _ClassVar[int]
    FORESIGHT_USD_FIELD_NUMBER: _ClassVar[int]
    name: str
    probability: float
    result: Result
    baseline_plan_usd: float
    foresight_usd: float
    def __init__(self, name: _Optional[str] = ..., probability: _Optional[float] = ..., result: _Optional[_Union[Result, _Mapping]] = ..., baseline_plan_usd: _Optional[float] = ..., foresight_usd: _Optional[float] = ...) -> None: ...

class Hedge(_message.Message):
    __slots__ = ("objective_usd", "bound_usd", "risk_aversion", "worst_mean_usd", "worth_usd", "foresight_worth_usd", "baseline_plan")
    OBJECTIVE_USD_FIELD_NUMBER: _ClassVar[int]
    BOUND_USD_FIELD_NUMBER: _ClassVar[int]
    RISK_AVERSION_FIELD_NUMBER: _ClassVar[int]
    WORST_MEAN_USD_FIELD_NUMBER: _ClassVar[int]
    WORTH_USD_FIELD_NUMBER: _ClassVar[int]
    FORESIGHT_WORTH_USD_FIELD_NUMBER: _ClassVar[int]
    BASELINE_PLAN_FIELD_NUMBER: _ClassVar[int]
    objective_usd: float
    bound_usd: float
    risk_aversion: _dataset_pb2.RiskAversion
    worst_mean_usd: float
    worth_usd: float
    foresight_worth_usd: float
    baseline_plan: _options_pb2.Plan
    def __init__(self, objective_usd: _Optional[float] = ..., bound_usd: _Optional[float] = ..., risk_aversion: _Optional[_Union[_dataset_pb2.RiskAversion, _Mapping]] = ..., worst_mean_usd: _Optional[float] = ..., worth_usd: _Optional[float] = ..., foresight_worth_usd: _Optional[float] = ..., baseline_plan: _Optional[_Union[_options_pb2.Plan, _Mapping]] = ...) -> None: ...

class Iteration(_message.Message):
    __slots__ = ("stage", "number", "npv_usd", "bound_usd", "gap", "seconds")
    STAGE_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    NPV_USD_FIELD_NUMBER: _ClassVar[int]
    BOUND_USD_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    stage: str
    number: int
    npv_usd: float
    bound_usd: float
    gap: float
    seconds: float
    def __init__(self, stage: _Optional[str] = ..., number: _Optional[int] = ..., npv_usd: _Optional[float] = ..., bound_usd: _Optional[float] = ..., gap: _Optional[float] = ..., seconds: _Optional[float] = ...) -> None: ...

class Audit(_message.Message):
    __slots__ = ("max_violation", "worst", "tolerance", "checks")
    MAX_VIOLATION_FIELD_NUMBER: _ClassVar[int]
    WORST_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    CHECKS_FIELD_NUMBER: _ClassVar[int]
    max_violation: float
    worst: str
    tolerance: float
    checks: int
    def __init__(self, max_violation: _Optional[float] = ..., worst: _Optional[str] = ..., tolerance: _Optional[float] = ..., checks: _Optional[int] = ...) -> None: ...

class Conflict(_message.Message):
    __slots__ = ("rule", "subject", "year", "required", "possible", "unit", "message")
    RULE_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    YEAR_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_FIELD_NUMBER: _ClassVar[int]
    POSSIBLE_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    rule: str
    subject: str
    year: int
    required: float
    possible: float
    unit: str
    message: str
    def __init__(self, rule: _Optional[str] = ..., subject: _Optional[str] = ..., year: _Optional[int] = ..., required: _Optional[float] = ..., possible: _Optional[float] = ..., unit: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...
