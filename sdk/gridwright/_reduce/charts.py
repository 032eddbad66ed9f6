"""The duration curves of a reduction, as a table and as a page of charts."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from gridwright._output.amounts import number, percent
from gridwright._reduce.reduction import DurationCurve
from gridwright._tables.tidy import write_csv

_WIDTH, _HEIGHT = 300, 140
_STYLE = (
    "body{font:15px system-ui,sans-serif;margin:2em;color:#222}main{display:flex;flex-wrap:wrap;gap:2em}"
    "figure{margin:0;width:360px}svg{overflow:visible;font-size:11px}small{color:#555}polyline{fill:none}"
    ".full{stroke:#999;stroke-width:4;color:#777}.reduced{stroke:#0b62a4;stroke-width:1.5;color:#0b62a4}"
)


def write_curves(curves: Sequence[DurationCurve], stem: Path) -> None:
    """As `stem.csv` and `stem.html`."""
    rows = (
        (curve.name, curve.unit, index / (len(curve.full) - 1), *levels)
        for curve in curves
        for index, levels in enumerate(zip(curve.full, curve.reduced, strict=True))
    )
    write_csv(stem.with_name(f"{stem.name}.csv"), ("series", "unit", "share_of_year", "full", "reduced"), rows)
    page = (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Duration curves</title><style>{_STYLE}</style>'
        '<h1>Duration curves</h1><p>Each series from its highest hour to its lowest: <b class="full">the full year</b> '
        f'and <b class="reduced">the reduced study</b>.</p><main>{"".join(map(_figure, curves))}</main></html>\n'
    )
    stem.with_name(f"{stem.name}.html").write_text(page, encoding="utf-8")


def _figure(curve: DurationCurve) -> str:
    low, high = min(0, *curve.full), max(curve.full)

    def line(kind: str, levels: Sequence[float]) -> str:
        step, span = _WIDTH / (len(levels) - 1), high - low or 1
        points = " ".join(f"{step * at:.0f},{_HEIGHT * (high - level) / span:.1f}" for at, level in enumerate(levels))
        return f'<polyline class="{kind}" points="{points}"/>'

    return (
        f"<figure><figcaption>{escape(curve.name)}<br><small>{curve.unit}; error {percent(round(curve.curve_error, 5))}"
        f' of the peak</small></figcaption><svg role="img" viewBox="-50 -10 {_WIDTH + 60} {_HEIGHT + 30}">'
        f'<path d="M0 0V{_HEIGHT}H{_WIDTH}" fill="none" stroke="#bbb"/>'
        f"{line('full', curve.full)}{line('reduced', curve.reduced)}"
        f'<g text-anchor="end"><text x="-5" y="4">{number(high)}</text><text x="-5" y="{_HEIGHT}">{number(low)}</text>'
        f'<text x="{_WIDTH}" y="{_HEIGHT + 14}">100% of the year</text></g></svg></figure>'
    )
