"""The sections on how far to trust the result: its warnings, and how it was solved."""

from gridwright._checks.ranking import rank_warnings
from gridwright._output.amounts import cost_unit, gap_text, is_telling
from gridwright._output.report.parts import PALETTE, Chart, Section, Table, axis
from gridwright.options import Solver
from gridwright.result import Result

_SOLVERS = {Solver.HIGHS: "HiGHS", Solver.SCIP: "SCIP", Solver.CP_SAT: "CP-SAT"}


def warnings(result: Result) -> Section:
    titles = ("These may change the answer", "These are less likely to matter")
    tables = [
        Table(title, [("Code", "Warning"), *((each.code, each.message) for each in problems)], 2, prose=1)
        for title, problems in zip(titles, rank_warnings(result.warnings), strict=True)
        if problems
    ]
    return Section("Warnings", "Read these before relying on the figures." if tables else "None.", tables)


def convergence(result: Result) -> Section:
    averse = result.hedge if result.hedge and result.hedge.risk_aversion else None
    least_usd = averse.objective_usd if averse else result.npv_usd or 0.0
    note = f"{_SOLVERS[result.solver]} ran for {sum(result.seconds.values()):,.1f} s. "
    if not is_telling(result.gap):
        note += "No useful bound was proven."
    elif gap_text(result.gap) == "0":
        note += f"No plan is {'better' if averse else 'cheaper'}."
    else:
        share = gap_text(result.gap) if result.gap >= 1e-4 else "0.0001%" if result.gap <= 1e-6 else "0.01%"
        note += f"No plan is more than {share} {'better' if averse else 'cheaper'}."
    if audit := result.audit:
        note += f" The audit checked {audit.checks:,} values; the largest violation is {audit.max_violation:.0e}."
    if len(result.convergence) < 2:
        return Section("Convergence", note)
    unit, seconds = cost_unit([least_usd]), [round(step.seconds, 2) for step in result.convergence]

    def shown(usd: float | None) -> float | None:
        """The first bounds are far below anything possible."""
        return None if usd is None or usd < least_usd - abs(least_usd) else round(unit.scaled(usd), unit.decimals + 1)

    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "x": seconds, "line": {"color": colour, "shape": "hv"}}
        | {"y": [shown(getattr(step, field)) for step in result.convergence]}
        for name, field, colour in (("Best plan", "npv_usd", PALETTE[0]), ("Proven bound", "bound_usd", PALETTE[1]))
    ]
    span = [unit.scaled(least_usd + share * abs(least_usd)) for share in (-0.05, 0.1)]
    layout = {"xaxis": axis("seconds"), "yaxis": axis(unit.name) | {"range": span, "hoverformat": ",.8~r"}}
    return Section("Convergence", note, [Chart("Cost and bound", {(): traces}, layout | {"height": 300}, wide=True)])
