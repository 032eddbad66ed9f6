"""Solves with commitment relaxed, which gives the bound and the capacities, and then makes the commitment whole."""

import itertools
import logging
import threading
from concurrent.futures import Executor

import numpy as np

from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.methods.commitment.shortlist import States
from gridwright_server.methods.commitment.windows import Windows
from gridwright_server.methods.decomposition.benders import PRICING_GAP, Benders
from gridwright_server.methods.decomposition.pieces import Piece
from gridwright_server.methods.progress import Progress
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, relative_gap

_LONG_HOURS = 500  # From here on, a bound from one week at a time is far cheaper than the relaxation whole.
_MOST_DIVES = 4
_LEAST_GAIN = 0.1  # Of the distance to the gap that is wanted: three passes that gain less end the search.
_LOG = logging.getLogger(__name__)


class Commitment:
    def __init__(self, problem: CompiledModel, control: Control, pool: Executor) -> None:
        self._problem, self._control, self._pool = problem, control, pool
        self._relaxed = Benders(problem, control.bounds_only(), pool)
        self._split, self._pieces = self._relaxed.split, self._relaxed.split.pieces
        self._progress = Progress("commitment", problem, control)
        self._x, self._bound_usd = np.zeros(0), -np.inf
        self._windows: list[Windows] = []
        self._counter, self._lock = itertools.count(1), threading.Lock()

    def solve(self) -> Solution:
        ending = self._resume() or self._relax()
        if ending is not Ending.FINISHED:
            return Solution(ending, self._bound_usd)
        endings = set(self._pool.map(self._commit, self._pieces, self._windows))
        if endings != {Ending.FINISHED}:
            return Solution(Ending.STOPPED if Ending.STOPPED in endings else Ending.INFEASIBLE, self._bound_usd)
        gaps = [self._gap()]
        while gaps[-1] > self._control.gap and not self._control.stopped():
            if len(gaps) > 3 and gaps[-4] - gaps[-1] < _LEAST_GAIN * (gaps[-4] - self._control.gap):
                break
            list(self._pool.map(self._improve, self._pieces, self._windows, itertools.repeat(len(gaps) - 1)))
            gaps.append(self._gap())
            _LOG.info("commitment, pass %d: gap %.3g", len(gaps), gaps[-1])
        is_cut_short = gaps[-1] > self._control.gap and self._control.stopped()
        return Solution(Ending.STOPPED if is_cut_short else Ending.FINISHED, self._bound_usd, *self._values())

    def _relax(self) -> Ending:
        x = self._relaxed.only_choice() if len(self._problem.system.slices) > _LONG_HOURS else None
        if x is not None:
            self._open_windows(x)
            if not any(windows.has_budgets for windows in self._windows):
                return self._bound_by_weeks()
            self._windows = []
        ending = self._relaxed.solve(max(self._control.gap / 10, PRICING_GAP))
        self._bound_usd, best = self._relaxed.bound_usd, self._relaxed.best
        if ending is Ending.FINISHED and best:
            self._open_windows(best.x)
            for windows, found in zip(self._windows, best.evaluations, strict=True):
                windows.z = found.z.copy()
        return ending

    def _bound_by_weeks(self) -> Ending:
        bound_usd = self._split.program.value(self._x)
        bounds = self._pool.map(lambda windows: windows.relaxed_bound(self._control), self._windows)
        for piece, windows, bound in zip(self._pieces, self._windows, bounds, strict=True):
            if isinstance(bound, Ending):
                return bound
            bound_usd, windows.hours_done = bound_usd + piece.usd * bound, 0
        self._bound_usd = bound_usd
        return Ending.FINISHED

    def _open_windows(self, x: Floats) -> None:
        self._x = x
        for piece in self._pieces:
            piece.unload()
        busy = sum(bool(piece.part.integer.any()) for piece in self._pieces)
        dives = min(max(self._control.threads // max(busy, 1), 1), _MOST_DIVES)
        self._windows = [Windows(piece.program_at(x), self._states(piece), dives) for piece in self._pieces]

    def _states(self, piece: Piece) -> States:
        problem, block, part = self._problem, self._problem.years[piece.y], piece.part
        keys, slices = problem.hourly_keys[piece.y], len(problem.system.slices)
        unit, unit_mw = np.full(len(block.program.cost), -1), np.zeros(len(block.program.cost))
        if numbers := {name: number for number, name in enumerate(keys.get("isOn", ()))}:
            sizes_mw = [problem.system.plants[name].capacity_mw for name in numbers]
            unit_mw[block.columns["isOn"]] = np.repeat(sizes_mw, slices)
            for variable in ("isOn", "isStartup", "isShutdown", "vPwrOut"):
                unit[block.columns[variable]] = np.repeat([numbers.get(key, -1) for key in keys[variable]], slices)
        # Columns that the reduction added stand for no unit.
        places = block.first_own + part.block_column
        places[(part.block_column < 0) | (places >= len(unit))] = -1
        return States(part.slice, np.append(unit, -1)[places], np.append(unit_mw, 0)[places], part.penalised)

    def _allowed_loss(self, piece: Piece) -> float:
        share = piece.part.integer.sum() / max(sum(each.part.integer.sum() for each in self._pieces), 1)
        return float(self._control.gap / 4 * abs(self._bound_usd) * share / piece.usd)

    def _commit(self, piece: Piece, windows: Windows) -> Ending:
        allowed_loss = self._allowed_loss(piece)
        while windows.hours_done < windows.hours:
            if (ending := windows.commit_next(allowed_loss, self._control)) is not Ending.FINISHED:
                return ending
            self._note_window()
        return Ending.FINISHED

    def _improve(self, piece: Piece, windows: Windows, turn: int) -> None:
        for start in windows.starts(turn) if piece.part.integer.any() else ():
            before = windows.program.value(windows.z)
            windows.improve(start, turn, self._allowed_loss(piece), self._control)
            self._note_window()
            if self._control.stopped() or (
                windows.program.value(windows.z) < before and self._gap() <= self._control.gap
            ):
                return

    def _note_window(self) -> None:
        with self._lock:
            self._control.report("window", next(self._counter), bound_usd=self._bound_usd)
            self._progress.keep(
                lambda: {
                    "x": self._x,
                    "bound_usd": np.array(self._bound_usd),
                    "hours_done": np.array([windows.hours_done for windows in self._windows]),
                    "z": np.concatenate([windows.z for windows in self._windows]),
                }
            )

    def _resume(self) -> Ending | None:
        if (saved := self._progress.saved) is None:
            return None
        self._open_windows(saved["x"])
        self._bound_usd = float(saved["bound_usd"])
        by_piece = np.split(saved["z"], np.cumsum([len(windows.z) for windows in self._windows])[:-1])
        for windows, z, hours_done in zip(self._windows, by_piece, saved["hours_done"].tolist(), strict=True):
            windows.z, windows.hours_done = z, hours_done
        return Ending.FINISHED

    def _values(self) -> tuple[Floats, list[Floats]]:
        return self._x[: self._split.shared], self._split.own_columns(self._x, [windows.z for windows in self._windows])

    def _gap(self) -> float:
        """With the penalties of any demand that gives way."""
        by_piece = [
            piece.usd * each.program.value(each.z) for piece, each in zip(self._pieces, self._windows, strict=True)
        ]
        return relative_gap(self._split.cost_usd(self._x, np.array(by_piece)), self._bound_usd)
