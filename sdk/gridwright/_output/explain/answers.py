"""What `gridwright explain` answers: about the whole plan, or about one name."""

import difflib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gridwright._model import Model
from gridwright._output.amounts import amount, total_cost
from gridwright._output.explain.candidates import MARGIN_NOTE, why
from gridwright._output.explain.plan import cost_drivers, present_values, shortage_rows, shortages, what_binds
from gridwright._output.explain.words import capitalised, in_years, listed, usd
from gridwright.result import Result
from gridwright.rows import CandidateRow, PlantEconomicsRow, ShadowPriceRow

_MOST_LISTED = 5
_ALL = 1000
_INCOMES = {"energy": "energy", "reserve": "spinning reserve", "capacity": "firm capacity", "rule": "limits and rules"}


class UnknownNameError(Exception):
    """Its message is for the user."""


@dataclass
class Answer:
    """Paragraphs under headings, and the rows of the result's tables that they come from."""

    sections: dict[str, list[str]] = field(default_factory=dict)
    tables: dict[str, list[Model]] = field(default_factory=dict)

    def say(self, heading: str, *paragraphs: str) -> None:
        if paragraphs:
            self.sections.setdefault(heading, []).extend(paragraphs)

    def cite(self, table: str, rows: Sequence[Model]) -> None:
        self.tables.setdefault(table, []).extend(rows)


def about_the_plan(result: Result) -> Answer:
    answer = Answer()
    answer.say(
        "What drives the cost", f"The net present cost is {total_cost(result.npv_usd or 0)}.", *cost_drivers(result)
    )
    answer.say("What binds", *what_binds(result) or ["No limit or rule adds to the cost."])
    answer.say("Candidates held back the most", *(" ".join(why(row)) for row in _most_held(result.candidates)))
    answer.say("Candidates that lose narrowly", *(" ".join(why(row)) for row in _nearest(result.candidates)[:3]))
    answer.say("Shortages", *shortages(result) or ["There are none."])
    answer.say("Bear in mind", MARGIN_NOTE, *result.price_notes)
    answer.cite("shadow_prices", [row for row in result.shadow_prices if row.price])
    answer.cite("candidates", result.candidates)
    answer.cite("shortages", shortage_rows(result))
    return answer


def _most_held(candidates: Sequence[CandidateRow]) -> list[CandidateRow]:
    held = [row for row in candidates if row.reason in ("own_limit", "not_allowed") and row.easing_unit == "USD/MW"]
    return sorted((row for row in held if row.easing_worth), key=lambda row: -(row.easing_worth or 0))[:3]


def _nearest(candidates: Sequence[CandidateRow]) -> list[CandidateRow]:
    losers = [row for row in candidates if row.reason == "too_dear" and (row.entry_capex_usd_per_mw or 0) > 0]
    losers.sort(key=lambda row: row.capex_usd_per_mw / (row.entry_capex_usd_per_mw or 1))
    return [row for row in losers if row.capex_usd_per_mw < 1.5 * (row.entry_capex_usd_per_mw or 0)]


def names_in(result: Result) -> dict[str, list[tuple[str, ...]]]:
    """All that can be asked about. Each name has the kind of each thing that bears it, and that thing's key."""
    found: dict[str, dict[tuple[str, ...], None]] = {}
    named: list[tuple[str, tuple[str, ...]]] = [(row.plant, ("plant", row.plant)) for row in result.plants]
    for row in result.flows:
        ends = sorted((row.from_zone, row.to_zone))
        named += [(sign.join(way), ("line", *ends)) for way in (ends, ends[::-1]) for sign in (" - ", "-", " to ")]
    named += [(name, ("place", name)) for row in result.zones for name in (row.zone, row.country)]
    named += [(row.rule, ("rule", row.rule)) for row in result.rules]
    named += [(row.rule, ("rule", row.rule)) for row in result.shadow_prices]
    for name, thing in named:
        found.setdefault(name, {})[thing] = None
    return {name: list(things) for name, things in found.items()}


def about(result: Result, name: str) -> Answer:
    """It raises `UnknownNameError` if nothing has that name."""
    names, answer = names_in(result), Answer()
    folded = " ".join(name.split()).casefold()
    things = names.get(name) or [
        thing for each in names if " ".join(each.split()).casefold() == folded for thing in names[each]
    ]
    if not things:
        raise UnknownNameError(_unknown(name, folded, list(names)))
    for kind, *key in dict.fromkeys(things):
        {"plant": _plant, "line": _line, "place": _place, "rule": _rule}[kind](result, answer, key)
    answer.say("Bear in mind", MARGIN_NOTE, *result.price_notes)
    return answer


def _unknown(name: str, folded: str, names: list[str]) -> str:
    by_folded = {each.casefold(): each for each in names}
    near = difflib.get_close_matches(folded, by_folded, 3, 0.7) or [
        each for each in by_folded if folded and folded in each
    ]
    hint = "The result's plants.csv, zones.csv and shadow_prices.csv have the names; a line is 'A - B'"
    if near:
        hint = f"Did you mean {' or '.join(repr(by_folded[each]) for each in near[:_MOST_LISTED])}?"
    return f"the result has no plant, line, zone, country or rule named {name!r}. {hint}"


def _plant(result: Result, answer: Answer, key: Sequence[str]) -> None:
    (name,), heading = key, f"The plant {key[0]}"
    candidates = [row for row in result.candidates if row.kind == "plant" and row.name == name]
    years = [row for row in result.plant_economics if row.plant == name]
    answer.say(heading, *(" ".join(why(row)) for row in candidates))
    if not candidates:
        answer.say(heading, f"{name} is existing or committed, so building it is not the plan's choice.")
    if years:
        answer.say(heading, *_earnings(result, years))
    elif not candidates:
        answer.say(heading, "It is in service in no model year.")
    answer.cite("candidates", candidates)
    answer.cite("plant_economics", years)


def _earnings(result: Result, years: Sequence[PlantEconomicsRow]) -> Iterator[str]:
    weights = present_values(result)

    def summed(name: str) -> float:
        return float(sum(getattr(row, name) * weights[row.year] for row in years))

    incomes = {label: summed(f"{name}_income_usd") for name, label in _INCOMES.items()}
    income_usd, profit_usd, energy_mwh = sum(incomes.values()), summed("profit_usd"), summed("energy_mwh")
    cost_usd = income_usd - profit_usd
    noise_usd = 1e-4 * max(abs(income_usd), abs(cost_usd))
    parts = [f"{usd(value)} from {label}" for label, value in incomes.items() if abs(value) > noise_usd]
    outcome = "so it breaks even"
    if abs(profit_usd) > noise_usd:
        outcome = f"a {'profit' if profit_usd > 0 else 'loss'} of {usd(abs(profit_usd))}"
    yield (
        f"It is in service {in_years(row.year for row in years)}. In present value it earns "
        f"{listed(parts) or 'nothing'}, and costs {usd(cost_usd)}{', ' if outcome.startswith('so') else ': '}{outcome}."
    )
    if any(row.captured_price_usd_per_mwh is not None for row in years):
        cost, price = (amount(value / energy_mwh, "USD/MWh") for value in (cost_usd, incomes["energy"]))
        yield f"Its levelised cost is {cost}, and its output fetches {price}."
    else:
        yield "It never runs."


def _line(result: Result, answer: Answer, ends: Sequence[str]) -> None:
    heading, weights = f"The corridor {' - '.join(ends)}", present_values(result)
    candidates = [row for row in result.candidates if row.kind == "line" and {row.zone, row.to_zone} == set(ends)]
    answer.say(heading, *[" ".join(why(row)) for row in candidates] or ["It has no candidate line."])
    for way in (tuple(ends), tuple(ends[::-1])):
        flows = [row for row in result.flows if (row.from_zone, row.to_zone) == way]
        if not flows:
            continue
        rent_usd = sum((row.congestion_rent_usd or 0) * weights[row.year] for row in flows)
        busiest, best = (
            max(flows, key=lambda row: row.energy_mwh),
            max(flows, key=lambda row: row.worth_usd_per_mw or 0),
        )
        text = "From {} to {} it carries ".format(*way)
        if busiest.energy_mwh > 1e-6:
            rent = f"{usd(rent_usd)} in present value" if abs(rent_usd) > 1e-9 * abs(result.npv_usd or 0) else "nothing"
            text += f"up to {amount(busiest.energy_mwh, 'MWh')} a year, and its congestion rent is {rent}."
        else:
            text += "nothing."
        if best.worth_usd_per_mw:
            text += f" One more MW would save up to {usd(best.worth_usd_per_mw)} a year, in {best.year}."
        elif best.worth_usd_per_mw is not None:
            text += " One more MW would save nothing."
        answer.say(heading, text)
        answer.cite("flows", flows)
    answer.cite("candidates", candidates)


def _place(result: Result, answer: Answer, key: Sequence[str]) -> None:
    """A zone, or a country with all its zones."""
    (name,) = key
    rows = [row for row in result.zones if name in (row.zone, row.country)]
    zones = list(dict.fromkeys(row.zone for row in rows))
    places = {*zones, *(row.country for row in rows)}
    for zone in zones:
        priced = [
            (row.year, row.price_usd_per_mwh) for row in rows if row.zone == zone and row.price_usd_per_mwh is not None
        ]
        prices = [f"{amount(price, 'USD/MWh')} in {year}" for year, price in dict([*priced[:1], *priced[-1:]]).items()]
        answer.say(f"Prices in {name}", *[f"The mean price in {zone} is {listed(prices)}."] * bool(prices))
    limits = [row for row in result.shadow_prices if places & _places_of(row)]
    candidates = [row for row in result.candidates if {row.zone, row.to_zone} & set(zones)]
    short = [row for row in shortage_rows(result) if row.place in places and row.kind != "rule"]
    answer.say(
        f"What binds in {name}", *what_binds(result, _ALL, limits) or ["No limit or rule there adds to the cost."]
    )
    answer.say(f"Shortages in {name}", *shortages(result, short) or ["There are none."])
    answer.say(f"Candidates in {name}", *(" ".join(why(row)) for row in candidates if row.reason != "built_in_full"))
    for table, cited in (("zones", rows), ("shadow_prices", limits), ("shortages", short), ("candidates", candidates)):
        answer.cite(table, cited)


def _places_of(row: ShadowPriceRow) -> set[str]:
    where = row.place.split(", ")[0]
    return {row.place, where, *where.split(" to "), *row.place.split("; ")}


def _rule(result: Result, answer: Answer, key: Sequence[str]) -> None:
    """A planner's rule, or an equation in all its places."""
    (name,), heading = key, f"The rule {key[0]}"
    prices = [row for row in result.shadow_prices if row.rule == name]
    rules = [row for row in result.rules if row.rule == name]
    held = [row for row in result.candidates if row.limit == name]
    if prices:
        answer.say(heading, *what_binds(result, _ALL, prices) or ["Easing it would save nothing in any year."])
    else:
        answer.say(heading, "It has no price, because the solve did not impose it.")
    for row in rules:
        asked = {"max": "at most", "min": "at least", "equal": "exactly"}[row.sense]
        when = in_years([row.year]) + (f", in its tightest {row.per}," if row.per in ("hour", "season") else "")
        price = f" Easing it saves {amount(row.price, 'USD')} for each {row.unit}." if row.price else ""
        sides = f"{amount(row.value, row.unit)} against {asked} {amount(row.limit, row.unit)}"
        answer.say(heading, f"{capitalised(when)} the plan has {sides}.{price}")
    answer.say(
        heading, *shortages(result, [row for row in result.shortages if (row.kind, row.place) == ("rule", name)])
    )
    if held:
        answer.say(heading, f"It holds back {listed([row.name for row in held])}.")
    for table, cited in (("rules", rules), ("shadow_prices", prices), ("candidates", held)):
        answer.cite(table, cited)
