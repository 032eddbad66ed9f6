"""Lines, tables and warnings: styled on a terminal, and plain in a pipe or a file, where rich is never loaded."""

import os
import sys
import textwrap
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, TextIO

from gridwright._checks.ranking import rank_warnings
from gridwright.problem import Problem

if TYPE_CHECKING:
    from rich.console import Console

_MOST_UNFOLDED = 4


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


@cache
def console(stream: TextIO) -> "Console":
    """One for each stream, so that what is said while a live line shows goes above it."""
    from rich.console import Console

    return Console(file=stream, markup=False, highlight=False, emoji=False)


def show(text: str, stream: TextIO | None = None, style: str = "") -> None:
    """On a terminal, long lines break between words, and a leading `warning [code]:` or `error:` stands out."""
    stream = stream or sys.stdout
    if not is_terminal(stream):
        print(text, file=stream, flush=True)
        return
    from rich.text import Text

    indent = "  " * text.startswith(("warning", "error"))
    wrapper = textwrap.TextWrapper(
        console(stream).width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    lines = Text("\n".join(map(wrapper.fill, text.split("\n"))), style)
    lines.highlight_regex(r"^warning( \[\w+\])?:", "yellow")
    lines.highlight_regex(r"^error( \[\w+\])?:", "bold red")
    console(stream).print(lines, soft_wrap=True)


def say(text: str) -> None:
    show(text, sys.stderr)


def warning_text(problem: Problem, verbose: bool = False) -> str:
    subjects = "".join(f"\n    - {subject}" for subject in problem.subjects) if verbose else ""
    return f"warning [{problem.code}]: {problem.message}{subjects}"


def show_warnings(warnings: Iterable[Problem], verbose: bool = False, stream: TextIO | None = None) -> None:
    """Those that change the answer come first. Where the rest would crowd them, one line stands for the rest."""
    grave, notes = rank_warnings(warnings)
    is_folded = not verbose and len(notes) > 1 and len(grave) + len(notes) > _MOST_UNFOLDED
    for problem in grave if is_folded else grave + notes:
        show(warning_text(problem, verbose), stream or sys.stderr)
    if is_folded:
        codes = ", ".join(problem.code for problem in notes)
        count = f"{len(notes)} {'more ' * bool(grave)}warnings"
        show(f"{count} are less likely to matter ({codes}). Add --verbose to see them.", stream or sys.stderr, "dim")


def print_table(rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """The first row is the header. The first `left` columns are aligned left, and the rest right."""
    if is_terminal(sys.stdout) and _print_rich_table(rows, left):
        return
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if index < left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def _print_rich_table(rows: Sequence[Sequence[str]], left: int) -> bool:
    """Words may move to the next line, and no amount is cut. Returns False if the terminal is too narrow for that."""
    from rich import box
    from rich.cells import cell_len
    from rich.table import Table

    def longest(texts: Iterable[str]) -> int:
        return max(map(cell_len, texts), default=1)

    columns = list(zip(*rows, strict=True))
    widths = [longest(cells) for cells in columns]
    least = [
        longest(" ".join(cells).split() if index < left else [*cells[0].split(), *cells[1:]])
        for index, cells in enumerate(columns)
    ]
    room = console(sys.stdout).width - 2 * (len(columns) - 1)
    if sum(least) > room:
        return False
    while sum(widths) > room:  # Headings give way first, and then the text with the most to spare.
        can_give = [index for index in range(len(columns)) if widths[index] > least[index]]
        widths[max(can_give, key=lambda index: (index >= left, widths[index] - least[index]))] -= 1
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False, border_style="dim")
    for index, (cells, width) in enumerate(zip(columns, widths, strict=True)):
        table.add_column(cells[0], justify="left" if index < left else "right", width=width, overflow="fold")
    for row in rows[1:]:
        table.add_row(*row)
    console(sys.stdout).print(table)
    return True
