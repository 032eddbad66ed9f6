"""What the flags of all commands share."""

import argparse
from typing import Any


def add_command(commands: Any, name: str, summary: str, *groups: Any, **settings: Any) -> Any:
    description = summary[0].upper() + summary[1:] + "."
    parser = commands.add_parser(name, help=summary, description=description, allow_abbrev=False, **settings)
    for add_group in groups:
        add_group(parser)
    return parser


def json_flag(parser: Any) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")


def pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name.strip(), value


def count(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 2**31):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
