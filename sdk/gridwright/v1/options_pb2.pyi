from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Solver(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SOLVER_UNSPECIFIED: _ClassVar[Solver]
    SOLVER_HIGHS: _ClassVar[Solver]
    SOLVER_SCIP: _ClassVar[Solver]
    SOLVER_CP_SAT: _ClassVar[Solver]

class Method(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    METHOD_UNSPECIFIED: _ClassVar[Method]
    METHOD_AUTO: _ClassVar[Method]
    METHOD_WHOLE: _ClassVar[Method]
    METHOD_BY_YEAR: _ClassVar[Method]

class Integrality(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    INTEGRALITY_UNSPECIFIED: _ClassVar[Integrality]
    INTEGRALITY_DATASET: _ClassVar[Integrality]
    INTEGRALITY_INTEGER: _ClassVar[Integrality]
    INTEGRALITY_RELAXED: _ClassVar[Integrality]
SOLVER_UNSPECIFIED: Solver
SOLVER_HIGHS: Solver
SOLVER_SCIP: Solver
SOLVER_CP_SAT: Solver
METHOD_UNSPECIFIED: Method
METHOD_AUTO: Method
METHOD_WHOLE: Method
METHOD_BY_YEAR: Method
INTEGRALITY_UNSPECIFIED: Integrality
INTEGRALITY_DATASET: Integrality
INTEGRALITY_INTEGER: Integrality
INTEGRALITY_RELAXED: Integrality

class SolveOptions(_message.Message):
    __slots__ = ("solver", "method", "disable_pooling", "integrality", "gap", "time_limit_seconds", "threads", "hourly_by_plant", "omit_hourly", "fixed_plan", "solver_options", "start_plan", "value_hedge")
    class SolverOptionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    DISABLE_POOLING_FIELD_NUMBER: _ClassVar[int]
    INTEGRALITY_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    TIME_LIMIT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    HOURLY_BY_PLANT_FIELD_NUMBER: _ClassVar[int]
    OMIT_HOURLY_FIELD_NUMBER: _ClassVar[int]
    FIXED_PLAN_FIELD_NUMBER: _ClassVar[int]
    SOLVER_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    START_PLAN_FIELD_NUMBER: _ClassVar[int]
    VALUE_HEDGE_FIELD_NUMBER: _ClassVar[int]
    solver: Solver
    method: Method
    disable_pooling: bool
    integrality: Integrality
    gap: float
    time_limit_seconds: float
    threads: int
    hourly_by_plant: bool
    omit_hourly: bool
    fixed_plan: Plan
    solver_options: _containers.ScalarMap[str, str]
    start_plan: Plan
    value_hedge: bool
    def __init__(self, solver: _Optional[_Union[Solver, str]] = ..., method: _Optional[_Union[Method, str]] = ..., disable_pooling: _Optional[bool] = ..., integrality: _Optional[_Union[Integrality, str]] = ..., gap: _Optional[float] = ..., time_limit_seconds: _Optional[float] = ..., threads: _Optional[int] = ..., hourly_by_plant: _Optional[bool] = ..., omit_hourly: _Optional[bool] = ..., fixed_plan: _Optional[_Union[Plan, _Mapping]] = ..., solver_options: _Optional[_Mapping[str, str]] = ..., start_plan: _Optional[_Union[Plan, _Mapping]] = ..., value_hedge: _Optional[bool] = ...) -> None: ...

class Plan(_message.Message):
    __slots__ = ("plants", "lines")
    PLANTS_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    plants: _containers.RepeatedCompositeFieldContainer[PlantPlan]
    lines: _containers.RepeatedCompositeFieldContainer[LinePlan]
    def __init__(self, plants: _Optional[_Iterable[_Union[PlantPlan, _Mapping]]] = ..., lines: _Optional[_Iterable[_Union[LinePlan, _Mapping]]] = ...) -> None: ...

class PlantPlan(_message.Message):
    __slots__ = ("plant", "capacity_mw", "storage_mwh", "field_mw")
    PLANT_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_MW_FIELD_NUMBER: _ClassVar[int]
    STORAGE_MWH_FIELD_NUMBER: _ClassVar[int]
    FIELD_MW_FIELD_NUMBER: _ClassVar[int]
    plant: str
    capacity_mw: _containers.RepeatedScalarFieldContainer[float]
    storage_mwh: _containers.RepeatedScalarFieldContainer[float]
    field_mw: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, plant: _Optional[str] = ..., capacity_mw: _Optional[_Iterable[float]] = ..., storage_mwh: _Optional[_Iterable[float]] = ..., field_mw: _Optional[_Iterable[float]] = ...) -> None: ...

class LinePlan(_message.Message):
    __slots__ = ("from_zone", "to_zone", "lines")
    FROM_ZONE_FIELD_NUMBER: _ClassVar[int]
    TO_ZONE_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    from_zone: str
    to_zone: str
    lines: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, from_zone: _Optional[str] = ..., to_zone: _Optional[str] = ..., lines: _Optional[_Iterable[float]] = ...) -> None: ...
