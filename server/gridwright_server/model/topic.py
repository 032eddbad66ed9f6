"""What a topic's file declares: its equations, what pooling must keep apart, and what may give way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from gridwright_server.model.blocks import Investment, Year
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.requirements import Requirement


@dataclass(frozen=True)
class Topic:
    investment: tuple[Callable[[Investment], None], ...] = ()  # Each adds to the investment block.
    year: tuple[Callable[[Year], None], ...] = ()  # Each adds to one year's block.
    pooling: Pooling = field(default_factory=Pooling)
    may_give_way: Mapping[str, Requirement] = field(default_factory=dict)  # By equation.
    priced_by_slice: tuple[str, ...] = ()  # Hourly equations whose duals a solve returns. All others always are.
