"""All that the model asks of Pyomo's private attributes. tests/model/test_pyomo.py fails if Pyomo changes them."""

from typing import Any


def members(variable: Any) -> list[Any]:
    """The same as list(variable.values()), several times faster."""
    return list(variable._data.values())
