"""`gridwright reduce`."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gridwright._files import save_dataset
from gridwright._output.amounts import number, percent
from gridwright._reduce.charts import write_curves
from gridwright._reduce.days import reduce_dataset
from gridwright._reduce.folder import require_empty, write_reduced
from gridwright._reduce.proof import Proof, prove_plan
from gridwright._reduce.reduction import Reduction
from gridwright.cli._arguments import SUCCESS
from gridwright.cli._input import bad_input, connect, request_of, study_reader
from gridwright.cli._output import print_json, problems_as_json
from gridwright.cli._proof import print_proof
from gridwright.cli._solve import solve_showing_progress
from gridwright.cli._terminal import print_table, say, show, show_warnings
from gridwright.errors import InputError
from gridwright.options import Integrality, SolveOptions
from gridwright.study import Study

_MOST_CURVES = 12


def run(args: Namespace) -> int:
    out, is_file = Path(args.out), Path(args.study).is_file()
    if not args.prove and (args.relax or args.threads or args.server):
        raise bad_input("--relax, --threads and --server need --prove, as nothing else is solved")
    if not is_file:
        require_empty(out)
    elif out.is_dir() or (out.exists() and out.samefile(args.study)):
        raise bad_input(
            f"a saved dataset is reduced to a file of its own, and {out} is not that. Name one such as days.json"
        )
    study = study_reader(args)({})
    show_warnings(study.warnings, args.verbose)
    try:
        if is_file:
            reduction = reduce_dataset(study.dataset, args.day_count)
            out.parent.mkdir(parents=True, exist_ok=True)
            save_dataset(reduction.dataset, out)
        else:
            reduction = write_reduced(request_of(args), study.dataset, args.day_count, out)
    except InputError as error:
        raise InputError(p.replace(field="--days") if p.field == "days" else p for p in error.problems) from None
    curves = out.with_name(f"{out.stem}.duration_curves") if is_file else out / "duration_curves"
    write_curves(reduction.curves, curves)
    show_warnings(reduction.warnings, verbose=args.verbose)
    say(f"the reduced study is in {out}, and its duration curves are in {curves}.html")
    if not args.json:
        _print(reduction, args.verbose)
    proof = _prove(study, reduction, args) if args.prove else None
    if args.json:
        print_json(_as_json(reduction, study, out) | ({"proof": asdict(proof)} if proof else {}))
    elif proof:
        print_proof(proof, ("on these days", "over the full year"))
    return SUCCESS


def _prove(full: Study, reduction: Reduction, args: Namespace) -> Proof:
    options = SolveOptions(integrality=Integrality.RELAXED if args.relax else Integrality.DATASET, threads=args.threads)
    with connect(args) as client:
        say("planning on the reduced study")
        planned = solve_showing_progress(client, Study(reduction.dataset, full.warnings), options, args)
        say("dispatching that plan over the full year")
        return prove_plan(planned, solve_showing_progress(client, full, options.replace(fixed_plan=planned.plan), args))


def _print(reduction: Reduction, verbose: bool) -> None:
    days = [(day.season, day.name, day.reason, number(day.weight_days)) for day in reduction.days]
    print_table([("Season", "Day", "Kept for", "Weight, days"), *days], left=3)
    worst = sorted(reduction.curves, key=lambda curve: -curve.curve_error)[: None if verbose else _MOST_CURVES]
    rows = [
        (curve.name, *(percent(round(error, 4)) for error in (curve.mean_error, curve.peak_error, curve.curve_error)))
        for curve in reduction.curves
        if curve in worst
    ]
    some = f", for the worst {len(rows)} of {len(reduction.curves)}" if len(rows) < len(reduction.curves) else ""
    show(f"\nErrors as shares of each series' peak{some}:")
    print_table([("Series", "Mean", "Peak", "Duration curve"), *rows])


def _as_json(reduction: Reduction, full: Study, out: Path) -> dict[str, Any]:
    curves = [{k: v for k, v in asdict(curve).items() if k not in ("full", "reduced")} for curve in reduction.curves]
    warnings = problems_as_json((*full.warnings, *reduction.warnings))
    return {"out": str(out), "days": list(map(asdict, reduction.days)), "curves": curves, "warnings": warnings}
