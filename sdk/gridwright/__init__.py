"""Least-cost power system planning: typed datasets, a study-folder reader, and a client for the service.

The public API is what this module exports, and the modules whose names have no leading underscore.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gridwright._checks import Check, check_dataset
    from gridwright._files import fingerprint, load_dataset, load_result, save_dataset
    from gridwright.async_client import AsyncBatch, AsyncClient, AsyncJob
    from gridwright.chronology import cut_chronology
    from gridwright.client import Batch, Client, Job
    from gridwright.dataset import (
        Commitment,
        Corridor,
        Country,
        Csp,
        Dataset,
        Day,
        DemandForecast,
        Economics,
        ExternalLink,
        ExternalZone,
        Fuel,
        FuelLimit,
        FuelPrice,
        FuelUse,
        Future,
        GenerationLimit,
        InvestmentRules,
        LineProject,
        Plant,
        PlantKind,
        PlantStatus,
        Policy,
        Profile,
        PvCoupling,
        Ramp,
        Reserves,
        Reservoir,
        RiskAversion,
        Rule,
        RuleBase,
        RulePeriod,
        RuleQuantity,
        RuleSense,
        RuleStatus,
        Storage,
        StorageCycle,
        Timeline,
        TradeContract,
        Zone,
    )
    from gridwright.errors import (
        AuthenticationError,
        ConflictError,
        GridwrightError,
        InfeasibleError,
        InputError,
        JobCancelledError,
        JobFailedError,
        LimitError,
        NoPlanError,
        NotAllowedError,
        NotFoundError,
        ServiceError,
        UnavailableError,
    )
    from gridwright.events import Event
    from gridwright.jobs import JobInfo, JobRequest, JobState, TenantInfo, WebhookDelivery, WebhookState, WorkerInfo
    from gridwright.options import Integrality, LinePlan, Method, Plan, PlantPlan, SolveOptions, Solver
    from gridwright.problem import Problem
    from gridwright.result import Audit, Conflict, FutureResult, Hedge, Result, Status
    from gridwright.study import Fill, Study, read_study

__all__ = [
    "AsyncBatch",
    "AsyncClient",
    "AsyncJob",
    "Audit",
    "AuthenticationError",
    "Batch",
    "Check",
    "Client",
    "Commitment",
    "Conflict",
    "ConflictError",
    "Corridor",
    "Country",
    "Csp",
    "Dataset",
    "Day",
    "DemandForecast",
    "Economics",
    "Event",
    "ExternalLink",
    "ExternalZone",
    "Fill",
    "Fuel",
    "FuelLimit",
    "FuelPrice",
    "FuelUse",
    "Future",
    "FutureResult",
    "GenerationLimit",
    "GridwrightError",
    "Hedge",
    "InfeasibleError",
    "InputError",
    "Integrality",
    "InvestmentRules",
    "Job",
    "JobCancelledError",
    "JobFailedError",
    "JobInfo",
    "JobRequest",
    "JobState",
    "LimitError",
    "LinePlan",
    "LineProject",
    "Method",
    "NoPlanError",
    "NotAllowedError",
    "NotFoundError",
    "Plan",
    "Plant",
    "PlantKind",
    "PlantPlan",
    "PlantStatus",
    "Policy",
    "Problem",
    "Profile",
    "PvCoupling",
    "Ramp",
    "Reserves",
    "Reservoir",
    "Result",
    "RiskAversion",
    "Rule",
    "RuleBase",
    "RulePeriod",
    "RuleQuantity",
    "RuleSense",
    "RuleStatus",
    "ServiceError",
    "SolveOptions",
    "Solver",
    "Status",
    "Storage",
    "StorageCycle",
    "Study",
    "TenantInfo",
    "Timeline",
    "TradeContract",
    "UnavailableError",
    "WebhookDelivery",
    "WebhookState",
    "WorkerInfo",
    "Zone",
    "check_dataset",
    "cut_chronology",
    "fingerprint",
    "load_dataset",
    "load_result",
    "read_study",
    "save_dataset",
]

# Loaded on first use, so that the command line can start its server before it spends time on imports.
_MODULES = (
    "dataset",
    "options",
    "problem",
    "result",
    "errors",
    "events",
    "jobs",
    "_checks",
    "_files",
    "chronology",
    "study",
    "client",
    "async_client",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for module in _MODULES:
            if found := vars(importlib.import_module(f"gridwright.{module}")).get(name):
                return found
    raise AttributeError(f"module 'gridwright' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
