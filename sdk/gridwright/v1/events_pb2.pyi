from gridwright.v1 import problem_pb2 as _problem_pb2
from gridwright.v1 import result_pb2 as _result_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Event(_message.Message):
    __slots__ = ("sequence", "attempt", "unix_seconds", "queued", "building", "model_size", "iteration", "warning", "finished", "heartbeat")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    ATTEMPT_FIELD_NUMBER: _ClassVar[int]
    UNIX_SECONDS_FIELD_NUMBER: _ClassVar[int]
    QUEUED_FIELD_NUMBER: _ClassVar[int]
    BUILDING_FIELD_NUMBER: _ClassVar[int]
    MODEL_SIZE_FIELD_NUMBER: _ClassVar[int]
    ITERATION_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    HEARTBEAT_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    attempt: int
    unix_seconds: float
    queued: Queued
    building: Building
    model_size: ModelSize
    iteration: _result_pb2.Iteration
    warning: _problem_pb2.Problem
    finished: Finished
    heartbeat: Heartbeat
    def __init__(self, sequence: _Optional[int] = ..., attempt: _Optional[int] = ..., unix_seconds: _Optional[float] = ..., queued: _Optional[_Union[Queued, _Mapping]] = ..., building: _Optional[_Union[Building, _Mapping]] = ..., model_size: _Optional[_Union[ModelSize, _Mapping]] = ..., iteration: _Optional[_Union[_result_pb2.Iteration, _Mapping]] = ..., warning: _Optional[_Union[_problem_pb2.Problem, _Mapping]] = ..., finished: _Optional[_Union[Finished, _Mapping]] = ..., heartbeat: _Optional[_Union[Heartbeat, _Mapping]] = ...) -> None: ...

class Queued(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Building(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ModelSize(_message.Message):
    __slots__ = ("rows", "columns", "nonzeros", "integers")
    ROWS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    NONZEROS_FIELD_NUMBER: _ClassVar[int]
    INTEGERS_FIELD_NUMBER: _ClassVar[int]
    rows: int
    columns: int
    nonzeros: int
    integers: int
    def __init__(self, rows: _Optional[int] = ..., columns: _Optional[int] = ..., nonzeros: _Optional[int] = ..., integers: _Optional[int] = ...) -> None: ...

class Finished(_message.Message):
    __slots__ = ("status", "npv_usd", "error")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    NPV_USD_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    status: _result_pb2.Status
    npv_usd: float
    error: str
    def __init__(self, status: _Optional[_Union[_result_pb2.Status, str]] = ..., npv_usd: _Optional[float] = ..., error: _Optional[str] = ...) -> None: ...

class Heartbeat(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...
