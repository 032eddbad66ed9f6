"""The flags for reading a study."""

from typing import Any

from gridwright.cli._flags.common import count, json_flag, pair


def reading_flags(parser: Any) -> None:
    parser.add_argument("study", metavar="FOLDER", help="a study folder, or a saved dataset")
    group = parser.add_argument_group("reading the study")
    _folder_flags(group)
    group.add_argument(
        "--set", action="append", default=[], type=pair, metavar="SETTING=VALUE", help="change a setting"
    )
    group.add_argument(
        "--file",
        dest="files",
        action="append",
        default=[],
        type=pair,
        metavar="TABLE=PATH",
        help="replace a table; relative to the folder",
    )
    group.add_argument(
        "--reading", choices=("written", "epm"), help="epm reproduces EPM's misreadings; default: written"
    )
    group.add_argument(
        "--dialect",
        choices=("auto", "standard", "sapp"),
        help="sapp is that of EPM's Southern Africa branch; default: auto, which tells it from the folder",
    )
    group.add_argument("--days", type=_days, metavar="N|FIRST-LAST", help="cut a chronology down to these days")
    group.add_argument("--strict", action="store_true", help="treat warnings as errors")


def upgrade_flags(parser: Any) -> None:
    parser.add_argument("study", metavar="FOLDER", help="the older folder, which is left as it is")
    parser.add_argument("out", metavar="OUT", help="the folder to write, which must be new or empty")
    _folder_flags(parser)
    json_flag(parser)


def _folder_flags(group: Any) -> None:
    group.add_argument("--config", metavar="FILE", help="in place of config.csv; relative to the folder")
    group.add_argument("--resources", metavar="DIR", help="where pTechFuel and the generic tables are")
    group.add_argument("--years", type=_years, metavar="2025,2030", help="in place of the table y")
    group.add_argument(
        "--encoding", metavar="NAME", help="the code page of files that are not Unicode; default: detected"
    )


def _years(text: str) -> list[int]:
    return [count(part.strip()) for part in text.split(",")]


def _days(text: str) -> tuple[int, int]:
    """The first and the last."""
    first, dash, last = text.partition("-")
    return (count(first), count(last)) if dash else (1, count(first))
