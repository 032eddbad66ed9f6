import argparse
from collections.abc import Callable
from functools import partial

from benchmarks import chaos, features, futures, methods, recovery, rts, scaling, service, studies
from benchmarks.measure import STUDIES

parser = argparse.ArgumentParser(prog="python -m benchmarks", description="All of them take about two hours.")
parser.add_argument("names", nargs="*", help="default: all")
parser.add_argument("--alone", action="store_true", help="do not time the last release or PyPSA")
args = parser.parse_args()

benchmarks: dict[str, Callable[[], None]] = {
    name: partial(studies.solve, name, not args.alone) for name in studies.CASES
}
benchmarks |= {
    "example": partial(studies.example, not args.alone),
    "scenarios": studies.scenarios,
    "rts-weeks": partial(rts.weeks, not args.alone),
    "rts-year": rts.year,
    "expansion": partial(rts.expansion, not args.alone),
    "auto": methods.auto,
    "features": features.on_days,
    "hourly-features": features.on_hours,
    "futures": futures.ten_futures,
    "twelve-days": futures.twelve_days,
    "monte-carlo": studies.monte_carlo,
    "check": scaling.checking,
    "scaling": scaling.solving,
    "service": service.run,
    "chaos": chaos.run,
    "recovery": recovery.run,
}
if unknown := set(args.names) - benchmarks.keys():
    parser.error(f"there is no {', '.join(unknown)}. Choose from {', '.join(benchmarks)}")
for name in args.names or benchmarks:
    if STUDIES.is_dir() or name in ("service", "chaos"):
        benchmarks[name]()
    else:
        print(f"{name}: skipped, as the World Bank studies are not at ../shared/studies")
