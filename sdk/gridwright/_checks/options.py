"""What makes solve options unusable, alone or with their dataset."""

from gridwright._checks.fields import FieldWalk
from gridwright._checks.findings import Findings
from gridwright.dataset import Dataset
from gridwright.options import Method, Plan, SolveOptions, Solver

_TOLERANCE = (1e-10, 1e-4)
_SEED = range(2**31)

# Only these reach a solver, so that no option reads or writes a file. Each gives its choices or its range.
SOLVER_OPTIONS: dict[Solver, dict[str, set[str] | range | tuple[float, float]]] = {
    Solver.HIGHS: {
        "solver": {"choose", "simplex", "ipm", "ipx", "hipo"},
        "presolve": {"choose", "on", "off"},
        "run_crossover": {"choose", "on", "off"},
        "random_seed": _SEED,
        "primal_feasibility_tolerance": _TOLERANCE,
        "dual_feasibility_tolerance": _TOLERANCE,
        "mip_feasibility_tolerance": _TOLERANCE,
        "mip_heuristic_effort": (0.0, 1.0),
    },
    Solver.SCIP: {"randomization/randomseedshift": _SEED, "numerics/feastol": _TOLERANCE},
    Solver.CP_SAT: {"random_seed": _SEED, "linearization_level": range(3)},
}


def find_option_errors(dataset: Dataset, options: SolveOptions, findings: Findings) -> None:
    FieldWalk(dataset, findings).check(options, "options.")
    if options.gap is not None and options.gap >= 1:
        findings.error("impossible_value", "must be below 1 (1% is 0.01)", field="options.gap")
    if options.method is Method.BY_YEAR and options.solver is not Solver.HIGHS:
        message = f"solving by year needs duals, which {options.solver} does not give: use HiGHS, or solve whole"
        findings.error("contradiction", message, field="options.method")
    if options.hourly_by_plant and options.omit_hourly:
        findings.error("contradiction", "cannot go with omit_hourly", field="options.hourly_by_plant")
    if options.solver_options and options.method is Method.BY_YEAR:
        findings.error("contradiction", "apply to the whole method only", field="options.solver_options")
    for name, text in options.solver_options.items():
        if fault := _solver_option_fault(options.solver, name, text):
            findings.error("solver_option", fault, field=f"options.solver_options[{name}]")
    if options.fixed_plan is not None:
        _check_plan(dataset, options.fixed_plan, findings)


def _solver_option_fault(solver: Solver, name: str, text: str) -> str:
    allowed = SOLVER_OPTIONS[solver].get(name)
    if allowed is None:
        return f"is not allowed; {solver} takes {', '.join(SOLVER_OPTIONS[solver])}"
    if isinstance(allowed, set):
        return "" if text in allowed else f"must be one of {', '.join(sorted(allowed))}"
    try:
        if int(text) in allowed if isinstance(allowed, range) else allowed[0] <= float(text) <= allowed[1]:
            return ""
    except ValueError:
        pass
    return f"must be a {'whole ' if isinstance(allowed, range) else ''}number from {allowed[0]} to {allowed[-1]}"


def _check_plan(dataset: Dataset, plan: Plan, findings: Findings) -> None:
    plants = {plant.name: plant for plant in dataset.plants}
    projects = [f"{project.from_zone} - {project.to_zone}" for project in dataset.line_projects]
    for part, given, wanted in (
        ("plants", [item.plant for item in plan.plants], list(plants)),
        ("lines", [f"{item.from_zone} - {item.to_zone}" for item in plan.lines], projects),
    ):
        path = f"options.fixed_plan.{part}"
        for name in sorted(set(wanted) - set(given)):
            findings.error("missing_value", f"has no entry for {name!r}", field=path)
        for name in sorted(set(given) - set(wanted)):
            findings.error("unknown_name", f"{name!r} is not in the dataset", field=path)
        if len(set(given)) < len(given):
            findings.error("duplicate", "has two entries of one name", field=path)
    for index, item in enumerate(plan.plants):
        plant = plants.get(item.plant)
        if plant and (bool(item.storage_mwh), bool(item.field_mw)) != (
            bool(plant.storage or plant.csp),
            bool(plant.csp),
        ):
            message = "needs storage_mwh if and only if the plant has a store, and field_mw if and only if it is CSP"
            findings.error("contradiction", message, field=f"options.fixed_plan.plants[{index}]")
