"""Where the search starts. Trials far from the optimum are the dearest to solve, so a coarse copy takes those."""

from concurrent.futures import Executor

import numpy as np

from gridwright.options import Plan
from gridwright_server.methods.decomposition.fines import Fines
from gridwright_server.methods.decomposition.master import Master
from gridwright_server.methods.decomposition.rounds import Rounds
from gridwright_server.methods.decomposition.search import Search
from gridwright_server.methods.decomposition.split import Split
from gridwright_server.methods.decomposition.steps import Steps
from gridwright_server.model.capacity import NAMES
from gridwright_server.model.stocks import Part
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, SolverError, relative_gap

_HOURS_TOGETHER = 6
_WORTH_A_COPY_NONZEROS = 60_000
_COARSE_GAP = 5e-3
_MOST_OF_TIME_LIMIT = 0.3
_COARSE_ERROR = 0.01  # About how far its cost lies from the real one.
_TRACE = 1e-3
# The first limits on a move, as shares of each decision's span: from nothing, and from a point near the optimum.
_FAR, _NEAR = 0.15, 0.01


def first_search(
    split: Split, master: Master, fines: Fines, plan: Plan | None, control: Control, pool: Executor
) -> Search | Ending:
    """`plan` is that of a similar study."""
    x, spans, system = _first_point(split, master, plan, control), split.spans, split.problem.system
    if isinstance(x, Ending):
        return x
    search = Search(x, Steps(spans, (_NEAR if plan else _FAR) * spans), fines)
    is_large = sum(piece.part.matrix.nnz for piece in split.pieces) > _WORTH_A_COPY_NONZEROS
    if (
        not (is_large and master.has_choices and system.hours_per_day >= 2 * _HOURS_TOGETHER)
        or split.problem.has_commitment
    ):
        return search
    day, hour = np.divmod(np.arange(len(system.slices)), system.hours_per_day)
    groups = np.unique(day * system.hours_per_day + hour // _HOURS_TOGETHER, return_inverse=True)[1]
    weights = np.maximum(system.hours, 1e-6 * system.hours.max())
    copies = list(pool.map(lambda piece: piece.coarse(groups, weights), split.pieces))
    rounds = Rounds(split, copies, fines, pool)

    tried: list[Floats] = []
    first_usd = np.inf

    def is_enough() -> bool:
        nonlocal first_usd
        first_usd = first_usd if tried else search.lowest_usd
        tried.append(search.x)
        control.report("coarse round", rounds.count)
        return control.seconds > _MOST_OF_TIME_LIMIT * control.time_limit_seconds

    try:
        if rounds.converge(search, _COARSE_GAP, control, is_enough, needs_plan=False) is Ending.STOPPED and not tried:
            return Ending.STOPPED
    except SolverError:  # Averaged rows can contradict each other. The copy is only a guide.
        return Search(x, Steps(spans, _FAR * spans), fines)
    assert search.lowest
    for piece, copy in zip(split.pieces, copies, strict=True) if not control.stopped() else ():
        piece.start_like(copy)
    # A plan that is nearly as good on the coarse copy is likely better on the real one.
    is_plan_near = plan and relative_gap(first_usd, search.lowest_usd) < _COARSE_ERROR
    x = x if is_plan_near else search.lowest.x
    # With a trace of every plant that was tried, the first cuts already have each one's true worth.
    return Search(
        x + _TRACE * (np.mean(tried, axis=0) - x), Steps(spans, np.minimum(search.steps.limits, _NEAR * spans)), fines
    )


def _first_point(split: Split, master: Master, plan: Plan | None, control: Control) -> Floats | Ending:
    first = master.propose(control)
    x = first if isinstance(first, Ending) else first.x
    if plan and not isinstance(x, Ending):
        x = master.nearest(_as_columns(plan, split), split.spans, control)
    if isinstance(x, Ending) or len(x) == split.shared:
        return x
    return master.nearest(split.with_budgets(x[: split.shared]), split.spans, control)


def _as_columns(plan: Plan, split: Split) -> Floats:
    """NaN where the plan says nothing."""
    problem, x = split.problem, np.full(len(split.program.cost), np.nan)
    years, plants = len(problem.system.years), {each.plant: each for each in plan.plants}

    def fill(variable: str, rows: list[tuple[float, ...]], unit: float) -> None:
        values = [row if len(row) == years else [np.nan] * years for row in rows]
        x[problem.investment.columns[variable]] = np.ravel(values) / unit

    for part in Part:
        sizes = [getattr(plants.get(name), part.value, ()) for name in problem.stocks.parts[part]]
        fill(NAMES[part][0], sizes, problem.unit_mw)
    lines = {(each.from_zone, each.to_zone): each.lines for each in plan.lines}
    fill("vNewTransmissionLine", [lines.get(ends, ()) for ends in problem.stocks.lines], 1)
    return x
