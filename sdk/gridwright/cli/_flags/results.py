"""The flags for results."""

from typing import Any

from gridwright.cli._flags.common import json_flag


def result_flags(parser: Any) -> None:
    group = parser.add_argument_group("results")
    group.add_argument("--out", metavar="DIR", help="write CSV tables, report.html and result.pb there")
    group.add_argument("--format", choices=("tidy", "epm"), default="tidy", help="epm also writes EPM's CSV files")
    json_flag(group)
    verbose_flag(group)


def verbose_flag(parser: Any) -> None:
    parser.add_argument("--verbose", action="store_true", help="show every warning, and all that each concerns")
