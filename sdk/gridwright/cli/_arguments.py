"""The flags of every command. Scripts depend on these spellings."""

import argparse
from typing import Any

from gridwright.cli._flags.common import add_command, count, json_flag, pair
from gridwright.cli._flags.reading import reading_flags, upgrade_flags
from gridwright.cli._flags.results import result_flags, verbose_flag
from gridwright.cli._flags.service import job_commands, server_flags

SUCCESS, FAILED, BAD_INPUT, INFEASIBLE = 0, 1, 2, 3

_OPTIONAL_FILE: Any = {"nargs": "?", "const": "", "metavar": "FILE"}  # Empty stands for the usual file.


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gridwright",
        description="Least-cost power system planning.",
        epilog="Exit codes: 0 a plan was found or the check passed, 2 bad input, 3 infeasible, 1 anything else.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    init = add_command(commands, "init", "write the example study as a starting folder")
    init.add_argument("folder", metavar="DIR")

    check = add_command(
        commands, "check", "find what is wrong with a study, without solving it", reading_flags, _futures
    )
    check.add_argument("--filled", action="store_true", help="list every value that was filled in, and its source")
    check.add_argument("--verbose", action="store_true", help="name all that each warning concerns")
    check.add_argument(
        "--save", metavar="FILE", help="save the dataset, as JSON if FILE ends in .json, or else protobuf"
    )
    json_flag(check)

    add_command(
        commands,
        "solve",
        "find the least-cost plan of a study",
        reading_flags,
        _futures,
        _model,
        _solving,
        server_flags,
        result_flags,
    )
    _batch(
        add_command(
            commands,
            "batch",
            "solve variants of a study and compare them",
            reading_flags,
            _futures,
            _model,
            _solving,
            server_flags,
            result_flags,
        )
    )

    summary = "turn a year of hours into a few weighted days"
    groups = (reading_flags, _reduce, server_flags, verbose_flag, json_flag)
    add_command(
        commands, "reduce", summary, *groups, conflict_handler="resolve"
    )  # Its --days has a meaning of its own.

    report = add_command(commands, "report", "make one HTML report of saved results")
    report.add_argument(
        "results", nargs="+", metavar="RESULT", help="an --out folder of solve or batch, or a result.pb"
    )
    report.add_argument("--out", metavar="FILE", default="report.html", help="default: report.html")

    export = add_command(
        commands, "export", "write the model as an LP or MPS file", reading_flags, _model, verbose_flag
    )
    export.add_argument("file", nargs="?", metavar="FILE", help="ends in .lp or .mps")
    export.add_argument("--out", metavar="FILE", help="the same as FILE")

    upgrade_flags(add_command(commands, "upgrade", "write an older study folder in today's format"))
    explain = add_command(commands, "explain", "say why a plan is as it is", json_flag)
    explain.add_argument("result", metavar="RESULT", help="an --out folder of solve, or a result.pb")
    explain.add_argument("name", nargs="?", metavar="NAME", help="a plant, line, zone or rule; default: the whole plan")

    job_commands(
        commands.add_parser(
            "jobs", help="list, watch, cancel, fetch or delete the jobs on a server, and show their logs"
        )
    )
    commands.add_parser("serve", help="run the gRPC service, with workers unless --workers 0")
    commands.add_parser("worker", help="solve jobs from a shared database")
    return parser


def _futures(parser: Any) -> None:
    group = parser.add_argument_group("several futures, one plan")
    group.add_argument(
        "--futures", help="scenarios with a row of probabilities; default: futures.csv", **_OPTIONAL_FILE
    )
    group.add_argument(
        "--risk-aversion", type=float, metavar="W", help="the weight of the worst futures, from 0 to below 1"
    )
    group.add_argument("--worst-share", type=float, metavar="S", help="the probability that those hold; default: 0.1")


def _model(parser: Any) -> None:
    group = parser.add_argument_group("the model")
    whole = group.add_mutually_exclusive_group()
    whole.add_argument(
        "--integer", action="store_true", help="whole units, lines and commitment, whatever modeltype says"
    )
    whole.add_argument("--relax", action="store_true", help="no integers, whatever modeltype says")
    group.add_argument("--no-pooling", action="store_true", help="give each plant its own hourly variables")
    group.add_argument("--fix-plan", metavar="RESULT", help="only dispatch the investments of an earlier --out folder")


def _solving(parser: Any) -> None:
    group = parser.add_argument_group("solving")
    group.add_argument("--solver", choices=("highs", "scip", "cp-sat"), default="highs")
    group.add_argument("--method", choices=("auto", "whole", "by-year"), default="auto")
    group.add_argument("--gap", type=float, metavar="G", help="default: 1e-6; 1e-4 with integers; 1e-2 with commitment")
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help="stop then, with the best plan so far")
    group.add_argument("--threads", type=count, metavar="N", help="the most cores to use")
    group.add_argument("--solver-option", action="append", default=[], type=pair, metavar="NAME=VALUE")
    group.add_argument("--hourly-by-plant", action="store_true", help="also give each plant's hourly dispatch")
    group.add_argument(
        "--value-hedge", action="store_true", help="with --futures: what the hedge and foresight are worth"
    )


def _batch(parser: Any) -> None:
    group = parser.add_argument_group("the runs, beside the baseline")
    group.add_argument("--scenarios", help="default file: scenarios.csv, or input_scenarios.csv", **_OPTIONAL_FILE)
    group.add_argument(
        "-S", "--select", action="extend", nargs="+", default=[], metavar="SCENARIO", help="only these scenarios"
    )
    group.add_argument("--sensitivity", help="default file: sensitivity.csv", **_OPTIONAL_FILE)
    group.add_argument("--without-plant", action="append", default=[], metavar="NAME", help="value a plant")
    group.add_argument("--without-line", action="append", default=[], metavar="A-B", help="value a line project")
    group.add_argument("--monte-carlo", type=count, metavar="N", help="re-dispatch the baseline's plan N times")
    group.add_argument("--uncertainties", metavar="FILE", help="what Monte Carlo varies")
    group.add_argument("--seed", type=int, metavar="S", help="of the Monte Carlo samples; default: 0")
    group.add_argument("--workers", type=count, metavar="N", help="of the private server; default: one a core, up to 4")


def _reduce(parser: Any) -> None:
    group = parser.add_argument_group("the reduced study")
    group.add_argument("--days", dest="day_count", type=count, required=True, metavar="N", help="how many days it has")
    group.add_argument("--out", required=True, metavar="NEW", help="its folder, or for a saved dataset its file")
    group.add_argument("--prove", action="store_true", help="also solve it, and dispatch its plan over the full year")
    group.add_argument("--relax", action="store_true", help="with --prove: no integers, whatever modeltype says")
    group.add_argument("--threads", type=count, metavar="N", help="with --prove: the most cores to use")
    parser.set_defaults(days=None)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib import metadata

        print(
            next(
                (
                    f"{each.name} {each.version}"
                    for name in ("gridwright", "gridwright-sdk")
                    for each in metadata.distributions(name=name)
                ),
                "",
            )
        )
        parser.exit()
