import argparse
from collections.abc import Callable
from functools import partial

from benchmarks import scaling, service, studies
from benchmarks.measure import STUDIES

parser = argparse.ArgumentParser(prog="python -m benchmarks", description="All of them take about 40 minutes.")
parser.add_argument("names", nargs="*", help="default: all")
parser.add_argument("--no-baseline", action="store_true", help="skip the baselines, which take most of the time")
args = parser.parse_args()

benchmarks: dict[str, Callable[[], None]] = {
    name: partial(studies.solve, name, not args.no_baseline) for name in studies.CASES
}
benchmarks |= {
    "monte-carlo": studies.monte_carlo,
    "check": scaling.checking,
    "scaling": scaling.solving,
    "service": service.run,
}
if unknown := set(args.names) - benchmarks.keys():
    parser.error(f"there is no {', '.join(unknown)}. Choose from {', '.join(benchmarks)}")
for name in args.names or benchmarks:
    if STUDIES.is_dir() or name in ("scaling", "service"):
        benchmarks[name]()
    else:
        print(f"{name}: skipped, as the World Bank studies are not at ../shared/studies")
