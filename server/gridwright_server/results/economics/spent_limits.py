"""The price of a limit that leaves no room at all, such as "no new coal" or a phase-out to 0.

Any dual above the true price is right for such a row, and a solver often gives a far higher one. So those who would use
the limit are given a little room under it, at the plan's other prices, and the price is what that room then fetches.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from gridwright.dataset import Plant
from gridwright_server.results.economics.limits import LimitRows
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.running import NoFigureError, line_rents_usd, margins_usd_per_mw, solved
from gridwright_server.results.economics.sheet import Sheet, entries_of, is_barred
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Ending, Floats, Program, money_unit

_ROOM = 1e-3  # Of a small amount of power.
_MOST_ROWS = 100_000


class SpentLimits:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._margins_usd: dict[int, Floats] = {}

    def saving_usd(self, sheet: Sheet, each: LimitRows) -> float | None:
        """In present value, from one more unit in all rows of a limit. None if it cannot be had."""
        market, asked = self._market, each.rows[sheet.is_closed[each.rows]]
        closed = [np.zeros(len(other.dual), bool) for other in market.sheets]
        for mask, other in zip(closed, market.sheets, strict=True):
            if each.year is None:  # A limit over the horizon reaches the years through rows of theirs.
                mask |= other.is_closed & other.rows_under(each.limit)
            if other is sheet:
                mask[asked] = True
        try:
            program, first_rows = self._users(closed)
        except NoFigureError:
            return None
        if len(program.row_lower) > _MOST_ROWS:
            return None
        index = market.sheets.index(sheet)
        rows = first_rows[index] + np.searchsorted(np.flatnonzero(closed[index]), asked)
        program, scale = program.with_scaled_rows()
        room = scale[rows] / scale[rows].min() * _ROOM
        program.row_lower[rows] -= room
        program.row_upper[rows] += room
        usd = money_unit(program.cost)
        highs = Highs(replace(program, cost=program.cost / usd))
        if solved(highs) is not Ending.FINISHED:
            return None
        others = np.setdiff1d(each.rows, asked)
        return float(np.abs(highs.row_duals()[rows]) @ scale[rows] * usd + np.abs(sheet.dual[others]).sum())

    def _users(self, closed: list[np.ndarray]) -> tuple[Program, np.ndarray]:
        """All who are in the closed rows as one program, and where each block's closed rows start in it."""
        market = self._market
        touched = [np.zeros(len(sheet.x), bool) for sheet in market.sheets]
        for mask, sheet, rows in zip(touched, market.sheets, closed, strict=True):
            mask[sheet.column[rows[sheet.row]]] = True
        sizes, running = self._involved(touched)
        exempt = market.without_rows(closed)
        own_rows = [market.sizes.rows_within(sizes)]
        own_rows += [layout.rows_within(own) for layout, own in zip(market.layouts, running, strict=True)]
        columns = [np.flatnonzero(each) for each in (sizes, *running)]
        shared, parts = [], []
        for sheet, rows, own, at in zip(market.sheets, closed, own_rows, columns, strict=True):
            chosen = np.concatenate([sheet.block_rows[rows], own])
            parts.append(sheet.block.program.with_integers_at(sheet.x).part(chosen, at))
            shared.append(sheet.block.program.matrix[chosen][:, columns[0]])
        values_usd = [(exempt.size_values_usd + self._other_running_usd(sizes, running))[columns[0]]]
        values_usd[0][market.sizes.is_sum[columns[0]]] = 0  # Its plants have that value already.
        values_usd += [sheet.values_usd[at] for sheet, at in zip(exempt.years, columns[1:], strict=True)]
        is_fixed = np.isin(market.sizes.owner[columns[0]], market.sizes.whole_owners)
        parts[0].lower[is_fixed] = parts[0].upper[is_fixed] = market.investment.x[columns[0][is_fixed]]
        running_matrix = sparse.block_diag([parts[0].matrix[:, :0], *(part.matrix for part in parts[1:])])
        sides = {
            name: np.concatenate([getattr(part, name) for part in parts]) / market.system.small_mw
            for name in ("lower", "upper", "row_lower", "row_upper")
        }
        value_usd = np.concatenate(values_usd)
        sides["upper"] = np.where(is_barred(value_usd), sides["lower"], sides["upper"])
        program = Program(
            matrix=sparse.hstack([sparse.vstack(shared), running_matrix], format="csr"),
            cost=np.where(is_barred(value_usd), 0, -value_usd),
            integer=np.zeros(len(value_usd), bool),
            **sides,
        )
        return program, np.cumsum([0, *(len(part.row_lower) for part in parts)])

    def _involved(self, touched: list[np.ndarray]) -> tuple[np.ndarray, list[np.ndarray]]:
        """Masks of the investment columns, and of each year's own. A plant with parts is run in all years."""
        market, count = self._market, len(touched[0])
        sizes = np.any([each[:count] for each in touched], axis=0)
        running = [each & (np.arange(len(each)) >= count) for each in touched[1:]]
        with_parts = [(number, p.name) for number, p in enumerate(market.system.dataset.plants) if p.storage or p.csp]
        while True:
            before, owners = sizes.sum(), set(market.sizes.owner[sizes].tolist())
            for layout, own in zip(market.layouts, running, strict=True):
                fleets = {layout.place[name][0] for n, name in with_parts if n in owners and name in layout.place}
                fleets |= set(np.unique(layout.owner[own]).tolist()) - {-1, len(layout.fleets)}
                if fleets & layout.entangled or (own.any() and not layout.trade_is_plain):
                    raise NoFigureError
                own |= np.isin(layout.owner, list(fleets), kind="table") if fleets else False
                column = entries_of(layout.block.program.matrix, layout.rows_within(own))[1]
                sizes[column[column < count]] = True
            sizes = market.sizes.with_all_of_their_owners(sizes)
            if sizes.sum() == before:
                return sizes, running

    def _other_running_usd(self, sizes: np.ndarray, running: list[np.ndarray]) -> Floats:
        """By investment column: what a unit makes in the years in which the program does not run it."""
        market, values_usd = self._market, np.zeros(len(sizes))
        dataset, program = market.system.dataset, market.problem.investment.program
        subjects = (*dataset.plants, *dataset.line_projects)
        for number in np.unique(market.sizes.owner[sizes & (program.lower < program.upper)]).tolist():
            if number < 0:
                continue
            if not isinstance(subject := subjects[number], Plant):
                columns = market.sizes.lines_in_service(number - len(dataset.plants))
                values_usd[columns] = line_rents_usd(market, subject, running)
            elif not (subject.storage or subject.csp):
                if number not in self._margins_usd:
                    self._margins_usd[number] = margins_usd_per_mw(market, subject)
                is_run = [
                    subject.name in layout.place and own[layout.outputs(layout.place[subject.name][0])[0].start]
                    for layout, own in zip(market.layouts, running, strict=True)
                ]
                values_usd[market.sizes.in_service(subject.name)] = np.where(is_run, 0, self._margins_usd[number])
        return values_usd
