"""Corridors, new lines, and trade with outside markets."""

from gridwright._study.hourly import HourlyTable
from gridwright._study.labels import Speller, fold, tidy
from gridwright._study.series import blanks_as_zero, interpolated, row_values, stepped, stepped_or_zero
from gridwright._study.source import Fill, Source
from gridwright._study.tables import Row, Table
from gridwright.dataset import Corridor, ExternalLink, ExternalZone, LineProject, TradeContract

Direction = tuple[str, str]

_COMMITTED, _CANDIDATE = 2, 3


def read_network(source: Source) -> tuple[tuple[Corridor, ...], tuple[LineProject, ...]]:
    settings = source.settings
    if not settings["fEnableInternalExchange"]:
        return (), ()
    table = source.table("pTransferLimit")
    limits = {(a, b): _limit_mw(source, table, (a, b), (), f"{a} to {b}") for a, b in _directions(source, table)}
    limits = {direction: limit_mw for direction, limit_mw in limits.items() if limit_mw or _is_shut(source, direction)}
    listed = _directions(source, source.table("pNewTransmission"))
    for a, b in listed:
        limits = {(a, b): (), (b, a): ()} | limits
    corridors = tuple(_corridor(source, a, b, limits[a, b], (b, a) in limits) for a, b in sorted(limits, key=_order))
    for name in ("pMinImport", *(["pContractedTradeFlag"] if _contract_mode(source) else [])):
        demands = source.table(name)
        for key in demands:
            ends = source.spelling("zone", key[0]), source.spelling("zone", key[1])
            cells = demands.peek(key).cells[len(key) :]
            if all(ends) and ends not in limits and any(demands.sheet.numbers.try_parse(cell) for cell in cells):
                source.findings.warn("no_corridor", f"{ends[0]} to {ends[1]}")
    if not settings["fAllowTransferExpansion"]:
        return corridors, ()
    pairs: dict[frozenset[str], Direction] = {}
    for direction in listed:
        pairs.setdefault(frozenset(direction), direction)
    return corridors, tuple(_line_project(source, a, b) for a, b in pairs.values())


def _is_shut(source: Source, direction: Direction) -> bool:
    """The Southern Africa branch keeps a corridor whose limits are written as 0, and its years in the line annuity."""
    rows = (source.table("pTransferLimit").get(*direction, season) for season in source.timeline.seasons)
    return source.sapp and any(0 in row_values(row).values() for row in rows)


def _contract_mode(source: Source) -> float:
    return 0 if source.sapp else source.settings["fApplyContractedTrade"]


def _order(direction: Direction) -> tuple[str, ...]:
    return tuple(map(fold, direction))


def _directions(source: Source, table: Table) -> list[Direction]:
    """The pairs of the study's zones that a table has rows for."""
    found: dict[Direction, None] = {}
    for key in table:
        a, b = source.spelling("zone", key[0]), source.spelling("zone", key[1])
        if a and b and a != b:
            found[a, b] = None
            _check_season(source, table, key)
        elif a and b:
            source.findings.warn("unmatched_rows", f"{a} to itself in {table.file}")
    return list(found)


def _check_season(source: Source, table: Table, key: tuple[str, ...]) -> None:
    if len(key) > 2 and key[2] not in source.names["season"]:
        source.findings.warn("profile_mismatch", f"season {table.peek(key).labels[2]} in {table.file}")


def _limit_mw(
    source: Source, table: Table, ends: Direction, suffix: tuple[str, ...], subject: str
) -> tuple[float, ...]:
    """By year and season; empty if it is 0 throughout."""
    rows = [table.get(*ends, season, *suffix) for season in source.timeline.seasons]
    by_season = [
        interpolated(source, row_values(row), table.layout.name, f"{subject} in {season}", is_limit=True)
        or (0.0,) * len(source.years)
        for season, row in zip(source.timeline.seasons, rows, strict=True)
    ]
    limit_mw = tuple(limit for by_year in zip(*by_season, strict=True) for limit in by_year)
    first = min((int(name) for name in table.columns if name.isdecimal()), default=0)
    if first > source.years[0] and any(limit_mw) and not source.sapp:
        source.findings.warn("blank_is_zero", f"every limit before {first}, the first year of {table.file}")
    if any(limit_mw) and None in rows:
        source.findings.warn("profile_mismatch", f"{subject} in {table.file}")
    return limit_mw if any(limit_mw) else ()


def _corridor(source: Source, a: str, b: str, limit_mw: tuple[float, ...], both_ways: bool) -> Corridor:
    subject = f"{a} to {b}"
    loss_share = _loss_share(source, a, b)
    if not both_ways:
        source.findings.warn("reading_one_way", subject)
        loss_share = (1.0,) * len(source.years) if source.as_epm else loss_share
    floor_mw = stepped_or_zero(source, row_values(source.table("pMinImport").get(a, b)), "pMinImport", subject)
    return Corridor(
        from_zone=a,
        to_zone=b,
        limit_mw=limit_mw,
        unlimited=bool(source.settings["fRemoveInternalTransferLimit"]),
        loss_share=loss_share if any(loss_share) else (),
        min_flow_mw=floor_mw if any(floor_mw) else (),
        contracts=tuple(_contracts(source, a, b)),
    )


def _loss_share(source: Source, a: str, b: str) -> tuple[float, ...]:
    """From the row of the receiver, or in a year that it leaves blank, from the row of the other direction."""
    table, subject = source.table("pLossFactorInternal"), f"{a} to {b}"
    own = stepped(source, row_values(table.get(b, a), "loss_share"), table.layout.name, subject)
    if all(own):
        return tuple(share or 0.0 for share in own)
    given = row_values(table.get(a, b), "loss_share")
    other = stepped(source, given, table.layout.name, subject if None in own else "")
    written = [share if share is not None else back for share, back in zip(own, other, strict=True)]
    epm = written if source.sapp else [share or back for share, back in zip(own, other, strict=True)]
    if any((x or 0) != (y or 0) for x, y in zip(written, epm, strict=True)):
        source.findings.warn("reading_zero_loss", subject)
    return blanks_as_zero(source, epm if source.as_epm else written, table.layout.name, subject)


def _contracts(source: Source, a: str, b: str) -> list[TradeContract]:
    contracts = []
    mode = _contract_mode(source)
    for season in source.timeline.seasons if mode else ():
        flag = source.table("pContractedTradeFlag").get(a, b, season)
        row, subject = source.table("pContractedTradeEnergy").get(a, b, season), f"{a} to {b} in {season}"
        if flag is None and row and any(map(row.glance, row.table.columns)):
            source.findings.warn("needs_companion", f"pContractedTradeEnergy of {subject} (pContractedTradeFlag)")
        if flag and flag.number("value", "switch"):
            given = row_values(row, scale=1000)
            by_year = zip(source.years, stepped(source, given, "pContractedTradeEnergy", f"{a} to {b}"), strict=True)
            owed = {y: mwh for y, mwh in by_year if y >= source.settings["sContractedTradeFirstYear"]}
            if None in owed.values() and (mode == 1 or not any(owed.values())):
                source.findings.warn("blank_is_zero", f"pContractedTradeEnergy of {subject}")
            energy_mwh = {year: mwh or 0.0 for year, mwh in owed.items()}
            contracts.append(TradeContract(season=season, energy_mwh=energy_mwh, exact=mode == 1))
    return contracts


def _line_project(source: Source, a: str, b: str) -> LineProject:
    table = source.table("pNewTransmission")
    rows: list[Row] = [row for row in (table.get(a, b), table.get(b, a)) if row]

    def larger(column: str, field: str = "", scale: float = 1) -> float:
        return max(row.number(column, field, scale) or 0.0 for row in rows)

    status = larger("Status")
    needed = ("MaximumNumOfLines", "CostPerLine") if status == _COMMITTED else ("MaximumNumOfLines",)
    blanks = [column for column in needed if not any(row.text(column) for row in rows)]
    if status and blanks:
        source.findings.warn("blank_is_zero", f"{', '.join(blanks)} of the line {a} - {b}")
    if status not in (0, _COMMITTED, _CANDIDATE):
        source.findings.warn("odd_value", f"the line {a} - {b} has Status {status:g}, and is taken as a candidate")
    return LineProject(
        from_zone=a,
        to_zone=b,
        capacity_mw_per_line=larger("CapacityPerLine") if status else 0.0,
        cost_usd_per_line=larger("CostPerLine", scale=1e6),
        max_lines=larger("MaximumNumOfLines"),
        earliest_year=int(larger("EarliestEntry", "year")) or None,
        life_years=larger("Life") or None,
        committed=status == _COMMITTED,
    )


def read_external_trade(source: Source) -> tuple[tuple[ExternalZone, ...], tuple[ExternalLink, ...]]:
    if not source.settings["fEnableExternalExchange"]:
        return (), ()
    # The heading counts as a name too. It has no limits, and so a list with no heading loses no zone.
    source.define("external zone", (tidy(next(filter(None, cells))) for _, cells in source.folder.sheet("zext").lines))
    table = source.table("pExtTransferLimit")
    pairs: dict[Direction, None] = {}
    for key in table:
        zone, market = source.spelling("zone", key[0]), source.spelling("external zone", key[1])
        if zone and market:
            pairs[zone, market] = None
            _check_season(source, table, key)
            if key[3] not in ("import", "export"):
                row = table.peek(key)
                hint = Speller(["Import", "Export"]).hint(key[3])
                source.findings.warn(
                    "near_miss" if hint else "unmatched_rows", f"{row.labels[3]} in {table.file}{hint}"
                )
    links = []
    for zone, market in pairs:
        bought = _limit_mw(source, table, (zone, market), ("Import",), f"{market} to {zone}")
        sold = _limit_mw(source, table, (zone, market), ("Export",), f"{zone} to {market}")
        if bought or sold:
            links.append(ExternalLink(zone=zone, external_zone=market, import_limit_mw=bought, export_limit_mw=sold))
    if not links:
        return (), ()
    prices = HourlyTable(source, "pTradePrice", "any")
    names = dict.fromkeys(link.external_zone for link in links)
    return tuple(ExternalZone(name=name, price_usd_per_mwh=_prices(source, prices, name)) for name in names), tuple(
        links
    )


def _prices(source: Source, table: HourlyTable, market: str) -> tuple[float, ...]:
    arrays = {year: table.values(market, year=year) or () for year in table.years(market)}
    zeros = (0.0,) * len(source.years)
    by_slice = list(zip(*arrays.values(), strict=True)) or [()] * source.timeline.slice_count
    lines = {
        given: interpolated(source, dict(zip(arrays, given, strict=True)), "pTradePrice", "", skip_zeros=True) or zeros
        for given in set(by_slice)
    }
    prices = {year: tuple(lines[given][index] for given in by_slice) for index, year in enumerate(source.years)}
    for year, values in prices.items():
        if any(values) and values != arrays.get(year):
            source.fills.append(Fill(market, f"pTradePrice {year}", values, "interpolated"))
    return tuple(price for values in prices.values() for price in values)
