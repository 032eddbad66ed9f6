"""Draws each year as SVG, once for a wide page and once for a phone. It needs no tiles and no script."""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape

from gridwright._output.amounts import amount, number, percent
from gridwright._output.report.map.fitting import Box, Canvas, fitted, on_curve
from gridwright._output.report.map.places import Link, arranged, projected
from gridwright._output.report.parts import IMPORTS_COLOUR, UNSERVED_COLOUR, Drawing, Section
from gridwright._output.sources import colour_of, plain_name, source_of, stacking_order
from gridwright._output.totals import Size
from gridwright.result import Result

_USES = ((0.8, "#b3261e", "over 80%"), (0.4, "#d9962b", "40 to 80%"), (0, "#5b83ab", "under 40%"))
_NEW_COLOUR = "#8fe0b0"
_IDLE = 'stroke="#9aa3ae" stroke-width="1.2" stroke-dasharray="4 4"'
_MARKET_RADIUS = 7


@dataclass(frozen=True)
class _Screen:
    name: str
    width: int
    largest_radius: float
    widest_corridor: float
    longest_name: int


_SCREENS = (_Screen("broad", 1080, 42, 9, 24), _Screen("narrow", 340, 24, 6, 15))


@dataclass
class _Corridor:
    """Both directions in one year. Each pair is from the link's first end, and from its second."""

    sent_mwh: list[float] = field(default_factory=lambda: [0.0, 0.0])
    capacity_mw: list[float] = field(default_factory=lambda: [0.0, 0.0])
    congested_hours: float = 0
    new_mw: float = 0

    def use(self, year_hours: float) -> float | None:
        """The two directions share the year's hours. None if there is no limit to hold it against."""
        pairs = [(mwh, mw) for mwh, mw in zip(self.sent_mwh, self.capacity_mw, strict=True) if mwh > 0 and mw > 0]
        if not pairs or math.inf in self.capacity_mw or not year_hours:
            return None
        return min(sum(mwh / mw for mwh, mw in pairs) / year_hours, 1)


def network_map(result: Result) -> Section:
    """A map is never worth a result, so a fault in it costs only itself."""
    try:
        return _Map(result).section()
    except Exception as error:
        return Section("Map", f"The map could not be drawn ({error!r}). The rest of the report does not depend on it.")


class _Map:
    def __init__(self, result: Result) -> None:
        self._years = [row.year for row in result.years]
        self._hours = sum(result.timeline.weight_hours)
        self._size = Size.of(result)
        self._rows = {(row.zone, row.year): row for row in result.zones}
        self._zones = list(dict.fromkeys(row.zone for row in result.zones))
        self._colours = {"Imported": IMPORTS_COLOUR, "Unserved": UNSERVED_COLOUR}
        self._supply_mwh = self._supplies(result)
        self._corridors = self._open_corridors(result)
        self._links = list(dict.fromkeys(link for link, _ in self._corridors))
        self._names = list(dict.fromkeys([*self._zones, *(name for link in self._links for name in link)]))
        degrees = {row.zone: (row.latitude, row.longitude) for row in result.places if row.zone in self._zones}
        self._given = projected(degrees)
        if len(set(self._given.values())) < 2:
            self._given = {}

    def _supplies(self, result: Result) -> dict[tuple[str, int], dict[str, float]]:
        found: dict[tuple[str, int], dict[str, float]] = {key: defaultdict(float) for key in self._rows}
        sourced = [(source_of(row.technology, row.fuel), row) for row in result.fuels]
        for source, row in sorted(sourced, key=lambda each: stacking_order(each[0])):
            self._colours[plain_name(source)] = colour_of(source)
            found[row.zone, row.year][plain_name(source)] += row.energy_mwh
        for key, zone in self._rows.items():
            net_mwh = zone.import_mwh + zone.external_import_mwh - zone.export_mwh - zone.external_export_mwh
            found[key] |= {"Imported": max(net_mwh, 0), "Unserved": zone.unserved_mwh}
        return {
            key: {name: mwh for name, mwh in mix.items() if mwh > max(5e-4 * sum(mix.values()), 0)}
            for key, mix in found.items()
        }

    def _open_corridors(self, result: Result) -> dict[tuple[Link, int], _Corridor]:
        found: dict[tuple[Link, int], _Corridor] = defaultdict(_Corridor)
        for flow in result.flows:
            corridor, way = found[_link(flow.from_zone, flow.to_zone), flow.year], flow.from_zone > flow.to_zone
            corridor.sent_mwh[way] = flow.energy_mwh
            corridor.capacity_mw[way] = math.inf if flow.capacity_mw is None else flow.capacity_mw
            corridor.congested_hours += flow.congested_hours
        for line in result.lines:
            if self._size.is_built(line.capacity_mw):
                found[_link(line.from_zone, line.to_zone), line.year].new_mw += line.capacity_mw
        for trade in result.external_trade:
            if self._size.counts(trade.import_mwh + trade.export_mwh, "MWh"):
                market = f"{trade.external_zone} (outside)"
                sent_mwh = [trade.export_mwh, trade.import_mwh][:: 1 if trade.zone < market else -1]
                found[_link(trade.zone, market), trade.year] = _Corridor(sent_mwh, [math.inf] * 2)
        return {key: each for key, each in found.items() if self._size.is_built(max(each.capacity_mw))}

    def section(self) -> Section:
        points = arranged(self._names, self._links, self._given)
        views = {year: f'<svg class="shapes"><defs>{"".join(self._pies(year))}</defs></svg>' for year in self._years}
        for screen in _SCREENS:
            is_turned = screen.name == "narrow" and not self._given
            canvas = fitted(
                {name: point * 1j if is_turned else point for name, point in points.items()},
                self._links,
                {name: max(self._radius(name, year, screen) for year in self._years) for name in self._names},
                {name: _shortened(name, screen) for name in self._names},
                screen.width,
                bool(self._given),
            )
            for year in self._years:
                views[year] += self._svg(year, screen, canvas)
        return Section("Map", self._note(), [Drawing("Supply, prices and trade", views, "Year", self._legend())])

    def _note(self) -> str:
        note = "A disc's size and slices show where a zone's energy comes from."
        if self._links:
            note += " A corridor's width shows the energy that it carries, and its arrow the net direction."
        if len(self._zones) > 1 and not self._given:
            note += " The zones are laid out by their links. For true places, add latitude and longitude to zcmap."
        elif 0 < len(self._given) < len(self._zones):
            note += " A zone with a dashed rim has no place in zcmap, and is put by its links, not where it lies."
        return note

    def _radius(self, name: str, year: int, screen: _Screen) -> float:
        if (name, year) not in self._supply_mwh:
            return _MARKET_RADIUS
        most_mwh = max(sum(mix.values()) for mix in self._supply_mwh.values()) or 1
        largest = screen.largest_radius * (1.5 if len(self._names) <= 3 else 1.2 if len(self._names) <= 8 else 1)
        return largest * (0.27 + 0.73 * math.sqrt(sum(self._supply_mwh[name, year].values()) / most_mwh))

    def _pies(self, year: int) -> Iterator[str]:
        """Of radius 1. Each slice is a dash of a thick circle."""
        for index, zone in enumerate(self._zones):
            mix, start, slices = self._supply_mwh[zone, year], 0.0, ""
            for name, mwh in mix.items():
                length = math.pi * mwh / sum(mix.values())
                dashes = f"0 {start:.3f} {length + 0.004:.3f} 4"
                slices += f'<circle r=".5" stroke="{self._colours[name]}" stroke-dasharray="{dashes}"/>'
                start += length
            yield f'<g id="pie-{year}-{index}" fill="none" transform="rotate(-90)">{slices}</g>'

    def _svg(self, year: int, screen: _Screen, canvas: Canvas) -> str:
        radii = {name: self._radius(name, year, screen) for name in self._names}
        links = [link for link in self._links if (link, year) in self._corridors]
        names = [name for name in self._names if name in self._zones or any(name in link for link in links)]
        taken = [Box(canvas.points[name], (1 + 1j) * radii[name]) for name in names]
        taken += [canvas.labels[name].beside(canvas.points[name], radii[name]) for name in names]
        links.sort(key=lambda link: -sum(self._corridors[link, year].sent_mwh))
        drawn = [self._corridor(link, year, screen, canvas, radii, taken) for link in links]
        body = "".join(line for line, _ in drawn) + "".join(text for _, text in drawn)
        body += "".join(self._zone(name, year, radii[name], screen, canvas) for name in names)
        box = f"0 0 {canvas.size.real:.0f} {canvas.size.imag:.0f}"
        return (
            f'<svg class="map {screen.name}" viewBox="{box}" role="img" aria-label="The system in {year}">{body}</svg>'
        )

    def _corridor(
        self,
        link: Link,
        year: int,
        screen: _Screen,
        canvas: Canvas,
        radii: Mapping[str, float],
        taken: list[Box],
    ) -> tuple[str, str]:
        """Its line, and its label if there is room among the boxes that are `taken`."""
        corridor = self._corridors[link, year]
        start, middle, end = canvas.points[link[0]], canvas.middles[link], canvas.points[link[1]]
        path = f'd="M{_xy(start)}Q{_xy(2 * middle - (start + end) / 2)} {_xy(end)}"'
        carried_mwh, use = sum(corridor.sent_mwh), corridor.use(self._hours)
        most_mwh = max(sum(each.sent_mwh) for each in self._corridors.values()) or 1
        width = 1.5 + (screen.widest_corridor - 1.5) * math.sqrt(max(carried_mwh, 0) / most_mwh)
        shapes = f'<path {path} stroke="{_NEW_COLOUR}" stroke-width="{width + 8:.1f}"/>' * bool(corridor.new_mw)
        title = f"<title>{escape(self._corridor_text(link, corridor))}</title>"
        if not self._size.counts(carried_mwh, "MWh"):
            return f'<g fill="none">{title}{shapes}<path {path} {_IDLE}/></g>', ""
        colour = "#7b8794" if use is None else next(colour for least, colour, _ in _USES if use >= least)
        share = min(max(0.5 + (radii[link[0]] - radii[link[1]]) / (2 * abs(end - start) or 1), 0.2), 0.8)
        at = on_curve(start, middle, end, share)
        way = cmath.rect(1, cmath.phase(on_curve(start, middle, end, share + 0.01) - at))
        tip = way * (4 + 0.9 * width) * (1 if corridor.sent_mwh[0] >= corridor.sent_mwh[1] else -1)
        arrow = f"M{_xy(at + tip)}L{_xy(at + tip * (-0.8 + 0.9j))} {_xy(at + tip * (-0.8 - 0.9j))}z"
        shapes += f'<path {path} stroke="{colour}" stroke-width="{width:.1f}"/>'
        shapes += f'<path d="{arrow}" fill="{colour}" stroke="#fff"/>'
        line, text = f'<g fill="none">{title}{shapes}</g>', amount(carried_mwh, "MWh")
        half = complex(3.1 * len(text), 7)
        tracks = [box for other, track in canvas.tracks.items() if other != link for box in track]
        for side in (1j * way, -1j * way):
            centre = at + side * (abs(tip) + 2 + abs(side.real) * half.real + abs(side.imag) * half.imag)
            box = Box(centre, half + 3 + 2j)
            if box.is_within(canvas.size) and not any(map(box.overlaps, taken + tracks)):
                taken.append(box)
                return line, f'<text class="small" x="{centre.real:.0f}" y="{centre.imag + 4:.0f}">{text}</text>'
        return line, ""

    def _corridor_text(self, link: Link, corridor: _Corridor) -> str:
        lines = [
            f"{a} to {b}: {amount(mwh if self._size.counts(mwh, 'MWh') else 0, 'MWh')}"
            + (f" on {amount(mw, 'MW')}" if mw < math.inf else "")
            for (a, b), mwh, mw in zip((link, link[::-1]), corridor.sent_mwh, corridor.capacity_mw, strict=True)
        ]
        if (use := corridor.use(self._hours)) is not None and use > 1e-4:
            lines.append(f"{percent(use)} used, and full for {min(corridor.congested_hours, self._hours):,.0f} h")
        return "\n".join(lines + [f"New lines: {amount(corridor.new_mw, 'MW')}"] * bool(corridor.new_mw))

    def _zone(self, name: str, year: int, radius: float, screen: _Screen, canvas: Canvas) -> str:
        point, side = canvas.points[name], canvas.labels[name].side
        row, lines = self._rows.get((name, year)), [name]
        price = "" if row is None or row.price_usd_per_mwh is None else f"{_price(row.price_usd_per_mwh)} USD/MWh"
        if row is None:
            shape = f'<rect x="{point.real - 6:.0f}" y="{point.imag - 6:.0f}" width="12" height="12" fill="#7b8794"/>'
            price = "outside"
        else:
            mix = self._supply_mwh[name, year]
            lines.append(f"Demand: {amount(row.demand_mwh, 'MWh')}" + f", at {price}" * bool(price))
            lines += [
                f"{source}: {amount(mix[source], 'MWh')} ({percent(mix[source] / sum(mix.values()))})"
                for source in sorted(mix, key=mix.__getitem__, reverse=True)
            ]
            kind, rim = ("disc loose", 3) if self._given and name not in self._given else ("disc", 1.5)
            shape = (
                f'<circle class="{kind}" cx="{point.real:.0f}" cy="{point.imag:.0f}" r="{radius + rim:.1f}"/>'
                f'<use href="#pie-{year}-{self._zones.index(name)}" '
                f'transform="translate({_xy(point)})scale({radius:.1f})"/>'
            )
        box = canvas.labels[name].beside(point, radius)
        x, top = box.centre.real - side.real * box.half.real, box.centre.imag - 3 + (0 if price else 6 - 6 * side.imag)
        align = "right" if side.real > 0 else "left" if side.real < 0 else ""
        label = f'<text class="{align}" x="{x:.0f}" y="{top:.0f}">{escape(_shortened(name, screen))}</text>'
        label += f'<text class="small {align}" x="{x:.0f}" y="{top + 14:.0f}">{price}</text>' * bool(price)
        title = escape("\n".join(lines))
        return f"<g><title>{title}</title>{shape}{label}</g>"

    def _legend(self) -> str:
        present = {name for mix in self._supply_mwh.values() for name in mix}
        names = sorted(filter(present.__contains__, self._colours), key=lambda name: name in ("Imported", "Unserved"))
        sources = [_key("dot", self._colours[name], name) for name in names]
        corridors = self._corridors.values()
        uses = [each.use(self._hours) for each in corridors if self._size.counts(sum(each.sent_mwh), "MWh")]
        lines = [_key("bar", colour, f"Used {text}") for _, colour, text in _USES if any(uses)]
        lines += [_key("bar", "#7b8794", "Outside trade, or no limit")] * (None in uses)
        lines += [_key("bar idle", "none", "Idle")] * (len(uses) < len(corridors))
        lines += [_key("band", _NEW_COLOUR, "New line")] * any(each.new_mw for each in corridors)
        return "".join(f'<p class="legend">{"".join(keys)}</p>' for keys in (sources, lines) if keys)


def _link(a: str, b: str) -> Link:
    return (a, b) if a < b else (b, a)


def _key(kind: str, colour: str, text: str) -> str:
    return f'<span><span class="{kind}" style="background:{colour}"></span>{escape(text)}</span>'


def _price(usd_per_mwh: float) -> str:
    return number(round(usd_per_mwh, 6), 2)


def _xy(point: complex) -> str:
    return f"{point.real:.0f},{point.imag:.0f}"


def _shortened(name: str, screen: _Screen) -> str:
    name, most = name.removesuffix(" (outside)"), screen.longest_name
    ending = re.split(r"[ _-]", name)[-1][-most // 2 :]  # Zones of one country differ in their last word.
    return name if len(name) <= most else f"{name[: most - 1 - len(ending)]}…{ending}"
