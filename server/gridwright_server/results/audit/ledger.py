"""Keeps the largest violation."""

from collections.abc import Sequence
from typing import Any

import numpy as np


class Ledger:
    def __init__(self, small_mw: float) -> None:
        self.small_mw = small_mw
        self.largest = 0.0
        self.worst = ""
        self.checks = 0
        self.year: int | None = None

    def at_most(self, rule: str, subjects: str | Sequence[str], value: Any, limit: Any, size: Any = None) -> None:
        """`subjects` names the first axis. A violation is relative to the larger side, and to at least `size`.

        Without a size, the values are MW or MWh, and are judged against `small_mw`.
        """
        size = self.small_mw if size is None else size
        value, limit = np.asarray(value, float), np.asarray(limit, float)
        excess = np.atleast_1d((value - limit) / np.maximum(np.maximum(np.abs(value), np.abs(limit)), size))
        self.checks += excess.size
        if excess.size == 0 or excess.max() <= self.largest:
            return
        excess = np.nan_to_num(excess, nan=np.inf)  # What is not a number breaks every rule.
        at = np.unravel_index(excess.argmax(), excess.shape)
        self.largest = float(excess[at])
        subject = subjects if isinstance(subjects, str) else subjects[at[0]]
        self.worst = f"{rule}: {subject}" + (f", {self.year}" if self.year else "")

    def equal(self, rule: str, subjects: str | Sequence[str], value: Any, wanted: Any, size: Any = None) -> None:
        self.at_most(rule, subjects, value, wanted, size)
        self.at_most(rule, subjects, wanted, value, size)

    def whole(self, rule: str, subject: str, value: Any) -> None:
        self.equal(rule, subject, value, np.round(value), 1)
