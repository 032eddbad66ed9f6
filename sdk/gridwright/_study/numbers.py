"""Numbers as spreadsheets write them around the world."""

import functools
import math
import re
from collections import Counter

_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ \u00a0\u202f\u2009'\u2019]\d{3})+(?:[.,]\d*)?")
_WITH_DECIMAL_MARK = {
    ".": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?|,\d+)(?:[eE][+-]?\d+)?"),
}
_YEAR_WITH_DECIMAL = re.compile(r"(19|2\d)\d\d[.,]0")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_OTHER = {".": ",", ",": "."}
_SWITCHES = dict.fromkeys(("true", "yes", "vrai", "wahr", "verdadero", "verdadeiro"), 1.0) | dict.fromkeys(
    ("false", "no", "faux", "falsch", "falso"), 0.0
)
_CYCLES = {"empty": 0.0, "day": 1.0, "year": 2.0}


class NumberError(ValueError):
    """A cell is no number, or could be two."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def unambiguous(value: float) -> str:
    """Text that reads back as `value` in any file."""
    text = str(int(value)) if value.is_integer() else repr(value)
    return text + "0" if _AMBIGUOUS.fullmatch(text) else text


def switch_value(text: str) -> float | None:
    """1 or 0 for a word such as TRUE or FALSE."""
    return _SWITCHES.get(text.casefold())


def word_value(text: str, kind: str) -> float | None:
    """The number that a word stands for in a cell of this kind."""
    if kind == "cycle":
        return _CYCLES.get(text.casefold())
    return switch_value(text) if kind in ("switch", "contract") else None


class Numbers:
    """Reads the numbers of one file. Only `1,234` and `1.234` can be read two ways; the file's other cells decide."""

    def __init__(self, rows: list[list[str]], separator: str) -> None:
        self._rows = rows
        self.separator = separator

    def parse(self, text: str) -> float:
        if text[-4:-3] != "." or text[0] == "0":
            try:
                value = float(text)
                if math.isfinite(value) and "_" not in text:
                    return value + 0.0  # No negative zero.
            except ValueError:
                pass
        digits, percent = _bare(text)
        ambiguous = _AMBIGUOUS.fullmatch(digits)
        marks = self._decimal_mark(ambiguous[1], text) if ambiguous else ".,"
        for mark in marks:
            if _WITH_DECIMAL_MARK[mark].fullmatch(digits):
                mantissa, _, exponent = digits.replace(_OTHER[mark], "").replace(mark, ".").lower().partition("e")
                # Shifting the exponent makes 6% the very same number as 0.06.
                value = float(f"{mantissa}e{int(exponent[:9] or 0) - 2 * percent}")
                if math.isfinite(value):
                    return value + 0.0
        fix = "Mend the formula in the spreadsheet" if text[0] in "#=" else "Write a number, or leave the cell blank"
        raise NumberError("not_a_number", f"{text[:60]!r} is not a number. {fix}")

    def try_parse(self, text: str) -> float | None:
        try:
            return self.parse(text) if text else None
        except NumberError:
            return None

    def _decimal_mark(self, mark: str, text: str) -> str:
        shown = self._marks_shown
        if len(shown) == 1:
            return next(iter(shown))
        # Spreadsheets pair commas between cells with decimal points, and semicolons with decimal commas.
        if (self.separator, mark) == (",", ".") or (not shown and (self.separator, mark) == (";", ",")):
            return mark
        whole, decimal = text.replace(mark, ""), text + "0"
        cause = "the file uses both decimal marks" if shown else "no other cell shows the file's decimal mark"
        raise NumberError("ambiguous_number", f"{text!r} is ambiguous, as {cause}. Write {whole} or {decimal}")

    @functools.cached_property
    def _marks_shown(self) -> set[str]:
        """The decimal marks of the cells that can be read only one way."""
        cells = {_bare(cell)[0] for row in self._rows for cell in row if cell and len(cell) < 40}
        ambiguous = {cell for cell in cells if _AMBIGUOUS.fullmatch(cell)}
        shown = set()
        for cell in cells - ambiguous:
            marks = [mark for mark, form in _WITH_DECIMAL_MARK.items() if form.fullmatch(cell)]
            if len(marks) == 1 and not _YEAR_WITH_DECIMAL.fullmatch(cell):
                shown.add(marks[0])
        if not shown and any(re.fullmatch(r"\d{1,3}", cell) for cell in cells):
            # Beside a plain 950, several numbers like 17,080 have no decimals: those would not all be three long.
            grouped = Counter(cell[-4] for cell in ambiguous)
            padded = {cell[-4] for cell in ambiguous if cell.endswith("0")}
            if len(grouped) == 1 and (mark := next(iter(grouped))) in padded and grouped[mark] >= 3:
                return {"."} if self.separator == "," else {_OTHER[mark]}
        return shown


def _bare(text: str) -> tuple[str, bool]:
    """The number without spaces between thousands, a currency or a percent sign, and whether it had the last."""
    text = text.translate(_FULL_WIDTH).replace("\u2212", "-").replace("\u200b", "").removeprefix("'")
    percent = text.endswith("%")
    text = text.removesuffix("%").replace("$", "", 1).strip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    if _SPACED.fullmatch(text):
        text = re.sub(r"[^\d.,+-]", "", text)
    return text, percent
