"""The flags of every command. Scripts depend on these spellings."""

import argparse
from typing import Any

SUCCESS, FAILED, BAD_INPUT, INFEASIBLE = 0, 1, 2, 3

_USUAL_FILE = ""  # A flag that may name a file was given without one.


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gridwright",
        description="Least-cost power system planning.",
        epilog="Exit codes: 0 a plan was found or the check passed, 2 bad input, 3 infeasible, 1 anything else.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    init = _command(commands, "init", "write the example study as a starting folder")
    init.add_argument("folder", metavar="DIR")

    check = _command(commands, "check", "find what is wrong with a study, without solving it", _reading)
    check.add_argument("--filled", action="store_true", help="list every value that was filled in, and its source")
    check.add_argument("--verbose", action="store_true", help="name all that each warning concerns")
    check.add_argument(
        "--save", metavar="FILE", help="save the dataset, as JSON if FILE ends in .json, or else protobuf"
    )
    _json(check)

    _command(commands, "solve", "find the least-cost plan of a study", _reading, _model, _solving, _server, _results)
    _batch(
        _command(
            commands,
            "batch",
            "solve variants of a study and compare them",
            _reading,
            _model,
            _solving,
            _server,
            _results,
        )
    )

    report = _command(commands, "report", "make one HTML report of saved results")
    report.add_argument(
        "results", nargs="+", metavar="RESULT", help="an --out folder of solve or batch, or a result.pb"
    )
    report.add_argument("--out", metavar="FILE", default="report.html", help="default: report.html")

    export = _command(commands, "export", "write the model as an LP or MPS file", _reading, _model)
    export.add_argument("file", nargs="?", metavar="FILE", help="ends in .lp or .mps")
    export.add_argument("--out", metavar="FILE", help="the same as FILE")

    _jobs(commands.add_parser("jobs", help="list, watch, cancel, fetch or delete the jobs on a server"))
    commands.add_parser("serve", help="run the gRPC service, with workers unless --workers 0")
    commands.add_parser("worker", help="solve jobs from a shared database")
    return parser


def _command(commands: Any, name: str, summary: str, *groups: Any) -> Any:
    parser = commands.add_parser(name, help=summary, description=summary.capitalize() + ".", allow_abbrev=False)
    for add_group in groups:
        add_group(parser)
    return parser


def _reading(parser: Any) -> None:
    parser.add_argument("study", metavar="FOLDER", help="a study folder, or a saved dataset")
    group = parser.add_argument_group("reading the study")
    group.add_argument("--config", metavar="FILE", help="in place of config.csv; relative to the folder")
    group.add_argument("--resources", metavar="DIR", help="where pTechFuel and the generic tables are")
    group.add_argument(
        "--set", action="append", default=[], type=_pair, metavar="SETTING=VALUE", help="change a setting"
    )
    group.add_argument(
        "--file",
        dest="files",
        action="append",
        default=[],
        type=_pair,
        metavar="TABLE=PATH",
        help="replace a table; relative to the folder",
    )
    group.add_argument("--years", type=_years, metavar="2025,2030", help="in place of the table y")
    group.add_argument(
        "--reading", choices=("written", "epm"), help="epm reproduces EPM's misreadings; default: written"
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="the code page of files that are not Unicode; default: cp1252"
    )
    group.add_argument("--days", type=_days, metavar="N|FIRST-LAST", help="cut a chronology down to these days")
    group.add_argument("--strict", action="store_true", help="treat warnings as errors")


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
    group.add_argument("--threads", type=_count, metavar="N", help="the most cores to use")
    group.add_argument("--solver-option", action="append", default=[], type=_pair, metavar="NAME=VALUE")
    group.add_argument("--hourly-by-plant", action="store_true", help="also give each plant's hourly dispatch")


def _server(parser: Any, default: str | None = None) -> None:
    group = parser.add_argument_group("the server")
    group.add_argument(
        "--server", metavar="HOST:PORT", default=default, help=f"default: {default or 'start a private one'}"
    )
    group.add_argument("--token-file", metavar="FILE", help="holds the bearer token; or set GRIDWRIGHT_TOKEN")
    group.add_argument(
        "--tls",
        action=argparse.BooleanOptionalAction,
        help="default: on with a certificate, or a token beyond loopback",
    )
    group.add_argument("--ca-cert", metavar="FILE", help="trust this authority for the server's certificate")
    group.add_argument("--client-cert", metavar="FILE", help="for mutual TLS")
    group.add_argument("--client-key", metavar="FILE", help="for mutual TLS")


def _results(parser: Any) -> None:
    group = parser.add_argument_group("results")
    group.add_argument("--out", metavar="DIR", help="write CSV tables, report.html and result.pb there")
    group.add_argument("--format", choices=("tidy", "epm"), default="tidy", help="epm also writes EPM's CSV files")
    _json(group)


def _json(parser: Any) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")


def _batch(parser: Any) -> None:
    group = parser.add_argument_group("the runs, beside the baseline")
    optional_file: Any = {"nargs": "?", "const": _USUAL_FILE, "metavar": "FILE"}
    group.add_argument("--scenarios", help="default file: scenarios.csv", **optional_file)
    group.add_argument(
        "-S", "--select", action="extend", nargs="+", default=[], metavar="SCENARIO", help="only these scenarios"
    )
    group.add_argument("--sensitivity", help="default file: sensitivity.csv", **optional_file)
    group.add_argument("--without-plant", action="append", default=[], metavar="NAME", help="value a plant")
    group.add_argument("--without-line", action="append", default=[], metavar="A-B", help="value a line project")
    group.add_argument("--monte-carlo", type=_count, metavar="N", help="re-dispatch the baseline's plan N times")
    group.add_argument("--uncertainties", metavar="FILE", help="what Monte Carlo varies")
    group.add_argument("--seed", type=int, metavar="S", help="of the Monte Carlo samples; default: 0")
    group.add_argument(
        "--workers", type=_count, metavar="N", help="of the private server; default: one a core, up to 4"
    )


def _jobs(parser: Any) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")

    def server(each: Any) -> None:
        _server(each, "127.0.0.1:50051")

    listing = _command(actions, "list", "list jobs, the newest first", server, _json)
    listing.add_argument(
        "--state", action="append", default=[], choices=("queued", "running", "done", "failed", "cancelled")
    )
    listing.add_argument("--label", action="append", default=[], type=_pair, metavar="KEY=VALUE")
    listing.add_argument("--batch", default="", metavar="ID")
    listing.add_argument("--limit", type=_count, metavar="N", help="default: all")
    for name, summary, more in (
        ("watch", "follow a job's events to its end", _json),
        ("cancel", "stop a job, keeping its best plan so far", _json),
        ("result", "wait for a job, and show or save its result", _results),
        ("delete", "remove a job and its result", _json),
    ):
        _command(actions, name, summary, server, more).add_argument("job_id", metavar="JOB")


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


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name.strip(), value


def _count(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 2**31):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _years(text: str) -> list[int]:
    return [_count(part.strip()) for part in text.split(",")]


def _days(text: str) -> tuple[int, int]:
    """The first and the last."""
    first, dash, last = text.partition("-")
    return (_count(first), _count(last)) if dash else (1, _count(first))
