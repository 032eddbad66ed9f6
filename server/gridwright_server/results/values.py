"""A plan in full: every decision of every plant and corridor. Tables are made from it, and the audit checks it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass
class YearValues:
    """The last axis is by slice. The first follows the dataset's order, and dictionaries are by plant name."""

    fuel_output_mw: Floats  # One row for each fuel of each plant.
    reserve_mw: Floats  # By plant.
    flow_mw: Floats  # By corridor.
    import_mw: Floats  # By external link.
    export_mw: Floats
    unserved_mw: Floats  # By zone.
    surplus_mw: Floats
    price_usd_per_mwh: Floats | None
    charge_mw: dict[str, Floats] = field(default_factory=dict)  # From the grid, or for CSP from the field.
    # In a store or a pond. For a store that cycles over the year, on the emptiest date that each day stands for.
    stored_mwh: dict[str, Floats] = field(default_factory=dict)
    date_start_mwh: dict[str, Floats] = field(default_factory=dict)  # Of such a store, by date and not by slice.
    spilled_mw: dict[str, Floats] = field(default_factory=dict)  # From a pond.
    heat_mw: dict[str, Floats] = field(default_factory=dict)
    withdrawn_mw: dict[str, Floats] = field(default_factory=dict)
    on: dict[str, Floats] = field(default_factory=dict)
    starts: dict[str, Floats] = field(default_factory=dict)
    stops: dict[str, Floats] = field(default_factory=dict)


@dataclass
class PlanValues:
    """The arrays are by plant or line project, and year."""

    capacity_mw: Floats
    storage_mwh: Floats
    field_mw: Floats
    lines: Floats
    years: list[YearValues]
