"""All that the server may import from the SDK's insides.

Names load on first use, so that a server can start its solver process before it spends time on imports.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gridwright._checks import check_dataset as check_dataset
    from gridwright._checks.demand import demand_mw as demand_mw
    from gridwright._checks.demand import near_peak_slices as near_peak_slices
    from gridwright._checks.findings import warning as warning
    from gridwright._checks.sizes import amount as amount
    from gridwright._checks.sizes import in_years as in_years
    from gridwright._files import fingerprint as fingerprint
    from gridwright._files import problems_of as problems_of
    from gridwright._model import Model as Model
    from gridwright._transport.connection import is_loopback as is_loopback
    from gridwright._transport.processes import DETACHED as DETACHED
    from gridwright._transport.processes import available_cores as available_cores

_HOMES = {
    "check_dataset": "_checks",
    "demand_mw": "_checks.demand",
    "near_peak_slices": "_checks.demand",
    "amount": "_checks.sizes",
    "in_years": "_checks.sizes",
    "warning": "_checks.findings",
    "fingerprint": "_files",
    "problems_of": "_files",
    "Model": "_model",
    "is_loopback": "_transport.connection",
    "DETACHED": "_transport.processes",
    "available_cores": "_transport.processes",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"the server may not import {name!r} from the SDK")
        return getattr(importlib.import_module(f"gridwright.{_HOMES[name]}"), name)
