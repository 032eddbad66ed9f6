"""The flags for a server and its jobs."""

import argparse
from typing import Any

from gridwright.cli._flags.common import add_command, count, json_flag, pair
from gridwright.cli._flags.results import result_flags


def server_flags(parser: Any, default: str | None = None) -> None:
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


def job_commands(parser: Any) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")

    def server(each: Any) -> None:
        server_flags(each, "127.0.0.1:50051")

    listing = add_command(actions, "list", "list jobs, the newest first", server, json_flag)
    listing.add_argument(
        "--state", action="append", default=[], choices=("queued", "running", "done", "failed", "cancelled")
    )
    listing.add_argument("--label", action="append", default=[], type=pair, metavar="KEY=VALUE")
    listing.add_argument("--batch", default="", metavar="ID")
    listing.add_argument("--tenant", default="", metavar="NAME", help="for an operator; default: all")
    listing.add_argument("--limit", type=count, metavar="N", help="default: all")
    add_command(actions, "tenants", "show your jobs and solver time, or to an operator everyone's", server, json_flag)
    add_command(actions, "workers", "show the workers to an operator", server, json_flag)
    for name, summary, more in (
        ("watch", "follow a job's events to its end", json_flag),
        ("log", "show what a job's solver has printed", json_flag),
        ("cancel", "stop a job, keeping its best plan so far", json_flag),
        ("result", "wait for a job, and show or save its result", result_flags),
        ("delete", "remove a job and its result", json_flag),
    ):
        add_command(actions, name, summary, server, more).add_argument("job_id", metavar="JOB")
