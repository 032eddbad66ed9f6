"""All that the model asks of Pyomo's insides. tests/model/test_pyomo.py fails if Pyomo changes them."""

from collections.abc import Iterator
from typing import Any

import pyomo.core as pyo
from pyomo.core.base.var import IndexedVar


class OnDemandVar(IndexedVar):  # type: ignore[misc]
    """Acts as Var(keys, slices), but makes each member only when it is asked for."""

    def __init__(self, keys: list[tuple[Any, ...]], count: int, within: Any) -> None:
        super().__init__(pyo.Any, dense=False, within=within)
        self.positions = {key: position for position, key in enumerate(keys)}
        self.count, self.within = count, within

    def keys(self, *_: Any, **__: Any) -> Iterator[tuple[Any, ...]]:
        return ((*key, t) for key in self.positions for t in range(self.count))

    def dim(self) -> int:
        return len(next(iter(self.positions))) + 1

    def __len__(self) -> int:
        return len(self.positions) * self.count

    def __contains__(self, index: Any) -> bool:
        return isinstance(index, tuple) and index[:-1] in self.positions and index[-1] in range(self.count)

    def _getitem_when_not_present(self, index: Any) -> Any:
        if index not in self:
            raise KeyError(f"{self.local_name} has no member {index}")
        return super()._getitem_when_not_present(index)

    def made(self) -> dict[int, Any]:
        """The members that were asked for, by their place among all."""
        return {self.positions[index[:-1]] * self.count + index[-1]: member for index, member in self._data.items()}
