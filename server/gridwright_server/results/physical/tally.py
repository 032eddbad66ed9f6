"""Gathers amounts by kind, place and year, and words each kind as one warning."""

from collections import defaultdict

from gridwright._for_server import amount, in_years, warning
from gridwright.problem import Problem


class Tally:
    def __init__(self) -> None:
        self._found: dict[tuple[str, str, str, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))

    def add(self, code: str, place: str, year: int, value: float, fate: str = "", unit: str = "MWh") -> None:
        self._found[code, place, fate, unit][year] += value

    def warnings(self) -> list[Problem]:
        """The largest amounts come first, as a message names only a few."""
        subjects = defaultdict(list)
        for (code, place, fate, unit), by_year in sorted(self._found.items(), key=lambda item: -max(item[1].values())):
            size = f"{amount(max(by_year.values()), unit)} {fate}".rstrip()
            if len(by_year) > 1:
                size = f"up to {size} in a year"
            subjects[code].append(f"{place} in {in_years(by_year)} ({size})")
        return [warning(code, *each) for code, each in subjects.items()]
