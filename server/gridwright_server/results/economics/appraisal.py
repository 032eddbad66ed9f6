"""What one more MW of a candidate would gain over all years, and the capital cost at which that is nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from gridwright.dataset import LineProject, Plant, PlantStatus
from gridwright_server.model.stocks import Part
from gridwright_server.results.economics.left_out import left_out_margins_usd
from gridwright_server.results.economics.limits import BUDGET
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.running import (
    SOLVER_FAILED,
    NoFigureError,
    Running,
    line_rents_usd,
    margins_usd_per_mw,
    solved,
)
from gridwright_server.results.economics.sheet import BARRED_USD, is_barred
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Ending, Floats, Program, money_unit

_FIRST_SIZES, _MOST_SIZES = np.array([1.0, 4, 2]), np.array([1.0, 1e4, 1e2])  # Of each `Part`, for one MW.
_MOST_ROUNDS = 100
_SIZING_GAP = 1e-6


@dataclass(frozen=True)
class Candidate:
    """A plant or a line project. Arrays are by year."""

    number: int  # As in `SizeLayout`.
    subject: Plant | LineProject
    name: str
    most_mw: float
    capex_usd_per_mw: float
    unit_mw: float | None
    is_whole: bool
    in_service_mw: Floats
    most_built_mw: Floats  # In each model year.
    annuities: Floats  # The present cost of a MW built in each year, for each USD of its capital cost.

    @property
    def zones(self) -> tuple[str, ...]:
        subject = self.subject
        return (subject.zone,) if isinstance(subject, Plant) else (subject.from_zone, subject.to_zone)

    @property
    def has_parts(self) -> bool:
        return isinstance(self.subject, Plant) and bool(self.subject.storage or self.subject.csp)

    @property
    def built_mw(self) -> Floats:
        return np.diff(self.in_service_mw, prepend=0)

    @property
    def open_years(self) -> np.ndarray:
        """Those in which any of it could be built."""
        return self.most_built_mw > ((self.unit_mw or 0) * (1 - 1e-9) if self.is_whole else 0)

    def columns(self, market: Market) -> tuple[np.ndarray, float]:
        """Those of what is built and of what is in service, and the MW that one unit of them stands for."""
        sizes, subject = market.sizes, self.subject
        if isinstance(subject, Plant):
            return np.array([sizes.built(self.name), sizes.in_service(self.name)]), 1.0
        index = self.number - len(sizes.number)
        return np.array([sizes.lines_built(index), sizes.lines_in_service(index)]), subject.capacity_mw_per_line


@dataclass(frozen=True)
class Appraisal:
    gain_share: float  # In the best year to build, as a share of its capital and fixed costs. -inf if it is barred.
    entry_capex_usd_per_mw: float | None = None
    entry_year: int | None = None
    gains_usd_per_mw: Floats | None = None  # By the year in which it is built. Not for a plant with parts.


def _from_then_on(by_year: Floats) -> Floats:
    return np.cumsum(by_year[::-1])[::-1]


def candidates_of(market: Market) -> list[Candidate]:
    """A committed plant counts if its start is no model year, as the model may then leave it out."""
    system, program, x = market.system, market.problem.investment.program, market.investment.x
    remaining, found = _from_then_on(system.present_value), []
    whole = {key[0] for key in market.problem.investment.priced_keys.get("eBuiltCap", ())}
    for number, plant in enumerate(system.dataset.plants):
        if plant.status is PlantStatus.CANDIDATE or (
            plant.status is PlantStatus.COMMITTED and plant.start_year not in system.years
        ):
            annuities = (
                remaining * system.capital_recovery(plant.life_years) * system.by_year(plant.capex_multiplier, 1)
            )
            most_built_mw = market.problem.stocks.parts[Part.POWER][plant.name].most_built
            terms = (plant.capacity_mw, plant.capex_usd_per_mw, plant.unit_size_mw, plant.name in whole)
            in_service_mw = x[market.sizes.in_service(plant.name)]
            found.append(Candidate(number, plant, plant.name, *terms, in_service_mw, most_built_mw, annuities))
    has_whole_lines = market.sizes.has_whole_lines
    for index, project in enumerate(system.dataset.line_projects):
        if project.committed or not project.capacity_mw_per_line:
            continue
        ends, line_mw = (project.from_zone, project.to_zone), project.capacity_mw_per_line
        annuity = sum(system.line_annuity_usd(project.replace(cost_usd_per_line=1), zone) for zone in ends)
        terms = (project.max_lines * line_mw, project.cost_usd_per_line / line_mw, line_mw, has_whole_lines)
        columns = market.sizes.lines_in_service(index)
        by_year = (x[columns] * line_mw, program.upper[columns] * line_mw, remaining * annuity)
        found.append(Candidate(len(system.plants) + index, project, " - ".join(ends), *terms, *by_year))
    return found


def appraise(candidate: Candidate, markets: Sequence[Market]) -> Appraisal:
    """The markets are those of all futures. It may raise `NoFigureError`."""
    system, is_open = markets[0].system, candidate.open_years
    rates = candidate.annuities + sum(market.weight * _budget_rates(candidate, market) for market in markets)
    if candidate.has_parts and getattr(candidate.subject, "build_limit_mw_per_year", None) != 0:
        return _Sizing(candidate, markets).appraise(rates)
    gains_usd = np.sum([market.weight * _gains_usd_per_mw(candidate, market) for market in markets], axis=0)
    is_open = is_open & ~is_barred(gains_usd)
    if not is_open.any():
        return Appraisal(-np.inf, gains_usd_per_mw=gains_usd)
    fixed_usd = candidate.subject.fixed_om_usd_per_mw_year if isinstance(candidate.subject, Plant) else 0
    costs_usd = candidate.annuities * candidate.capex_usd_per_mw + fixed_usd * _from_then_on(system.present_value)
    share = float((gains_usd / np.maximum(costs_usd, 1))[is_open].max())
    years = np.flatnonzero(is_open & (rates > 0))
    if not len(years):
        return Appraisal(share, gains_usd_per_mw=gains_usd)
    best = years[np.argmax(gains_usd[years] / rates[years])]
    return Appraisal(share, candidate.capex_usd_per_mw + gains_usd[best] / rates[best], system.years[best], gains_usd)


def _budget_rates(candidate: Candidate, market: Market) -> Floats:
    """A cheaper plant also takes less of the capital budget."""
    system, sheet = market.system, market.investment
    life_years = candidate.subject.life_years if isinstance(candidate.subject, Plant) else 0
    price = float(sheet.pay[sheet.rows_in([BUDGET])].sum())
    return price * system.capital_recovery(life_years) * _from_then_on(system.present_value)


def _gains_usd_per_mw(candidate: Candidate, market: Market) -> Floats:
    subject, (columns, unit_mw) = candidate.subject, candidate.columns(market)
    built_usd, in_service_usd = market.size_values_usd[columns]
    if not isinstance(subject, Plant):
        running_usd = line_rents_usd(market, subject)
    elif subject.build_limit_mw_per_year == 0:
        running_usd = left_out_margins_usd(market, subject)
    else:
        running_usd = margins_usd_per_mw(market, subject)
    return np.asarray((built_usd + _from_then_on(in_service_usd + running_usd)) / unit_mw)


class _Sizing:
    """Finds the best store and field, and years to build them, for a plant with parts.

    It asks for the most gain from builds whose capital costs come to a set sum. What each year's running makes is
    concave in the sizes, and is closed in on by cutting planes.
    """

    def __init__(self, candidate: Candidate, markets: Sequence[Market]) -> None:
        assert isinstance(candidate.subject, Plant)
        self._candidate, self._markets, plant = candidate, markets, candidate.subject
        first = markets[0]
        self._columns = np.flatnonzero(first.sizes.owner == candidate.number)
        self._years = [y for y, layout in enumerate(first.layouts) if plant.name in layout.place]
        self._runs = [[Running(market, plant, y) for market in markets] for y in self._years]
        self._built = np.searchsorted(self._columns, first.sizes.built(plant.name))
        # For each year, the matrix that picks its sizes from the plant's columns.
        self._pickers = np.zeros((len(self._years), len(Part), len(self._columns)))
        for index, part in enumerate(Part):
            if plant.name in first.problem.stocks.parts[part]:
                at = np.searchsorted(self._columns, first.sizes.in_service(plant.name, part)[self._years])
                self._pickers[np.arange(len(self._years)), index, at] = 1
        self._first_sizes = _FIRST_SIZES.copy()
        if plant.storage and plant.storage.duration_hours:
            self._first_sizes[1] = plant.storage.duration_hours

    def appraise(self, rates: Floats) -> Appraisal:
        candidate, first = self._candidate, self._markets[0]
        values_usd = np.sum(
            [
                market.weight * market.size_values_usd[market.sizes.owner == candidate.number]
                for market in self._markets
            ],
            axis=0,
        )
        has_entry = bool((rates[candidate.open_years] > 0).all())
        weights = rates if has_entry else _from_then_on(first.system.present_value)
        if weights.max() > BARRED_USD**0.5:
            return Appraisal(-np.inf)
        costs_usd = first.problem.investment.program.cost[self._columns]
        found = self._best(values_usd, costs_usd, weights / weights.max())
        if found is None:
            return Appraisal(-np.inf)
        gain_usd, x = found
        share = gain_usd / max(float(costs_usd @ x), 1)
        if not has_entry:
            return Appraisal(share)
        year = first.system.years[np.flatnonzero(x[self._built] > 1e-6 * x[self._built].max())[0]]
        return Appraisal(share, candidate.capex_usd_per_mw + gain_usd / weights.max(), year)

    def _best(self, values_usd: Floats, costs_usd: Floats, weights: Floats) -> tuple[float, Floats] | None:
        count, usd = len(self._columns), money_unit(costs_usd)
        master = self._master(values_usd / usd, weights)
        values_usd = np.where(is_barred(values_usd), 0, values_usd)
        for index in range(len(self._years)):
            self._add_cut(master, index, self._first_sizes, usd)
        best_usd, best = -np.inf, np.zeros(count)
        for _ in range(_MOST_ROUNDS):
            if (ending := solved(master)) is Ending.STOPPED:
                raise NoFigureError(SOLVER_FAILED)
            if ending is Ending.INFEASIBLE:
                return None
            x, hoped_usd = master.primal()[:count], -master.value * usd
            sizes = np.maximum(self._pickers @ x, 0)
            gain_usd = values_usd @ x + sum(
                self._add_cut(master, index, each / each[0], usd) @ each
                for index, each in enumerate(sizes)
                if each[0] > 1e-9
            )
            if gain_usd > best_usd:
                best_usd, best = float(gain_usd), x
            if hoped_usd - best_usd <= _SIZING_GAP * max(float(costs_usd @ best), abs(best_usd), 1):
                return best_usd, best
        raise NoFigureError("The search for its best size did not settle.")

    def _master(self, values: Floats, weights: Floats) -> Highs:
        """Its columns are the plant's, and then what each year's running makes."""
        first, candidate, years = self._markets[0], self._candidate, len(self._years)
        own = first.problem.investment.program.part(
            first.sizes.rows_within(first.sizes.owner == candidate.number), self._columns
        )
        is_open = (own.upper > 0) & ~is_barred(values)
        is_open[self._built] &= candidate.open_years
        spending = np.zeros((1, len(values)))
        spending[0, self._built] = weights
        within_reason = (_MOST_SIZES[1:, None] * self._pickers[:, :1] - self._pickers[:, 1:]).reshape(-1, len(values))
        rows = np.vstack([own.matrix.toarray(), within_reason, spending])
        program = Program(
            sparse.csr_array(np.hstack([rows, np.zeros((len(rows), years))])),
            np.concatenate([np.zeros(len(rows) - 1), [1]]),
            np.concatenate([np.where(np.isfinite(own.row_upper), 0, np.inf), np.full(2 * years, np.inf), [1]]),
            np.concatenate([np.where(is_open, -values, 0), -np.ones(years)]),
            np.concatenate([np.zeros(len(values)), np.full(years, -np.inf)]),
            np.concatenate([np.where(is_open, np.inf, 0), np.full(years, np.inf)]),
            np.zeros(len(values) + years, bool),
        )
        return Highs(program, presolve="off")

    def _add_cut(self, master: Highs, index: int, sizes: Floats, usd: float) -> Floats:
        slopes_usd = np.zeros(len(Part))
        for market, running in zip(self._markets, self._runs[index], strict=True):
            if (found := running.slopes_usd(sizes)) is None:
                raise NoFigureError("It cannot keep to its minimum output at every size of its store.")
            slopes_usd += market.weight * found
        shares = slopes_usd / usd @ self._pickers[index]
        columns = np.append(np.flatnonzero(shares), len(shares) + index).astype(np.int32)
        master.call("addRow", 0, np.inf, len(columns), columns, np.append(shares[shares != 0], -1))
        return slopes_usd
