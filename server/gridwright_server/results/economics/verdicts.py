"""Why no more of each candidate is built."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from gridwright import rows
from gridwright.dataset import Plant, PlantStatus
from gridwright_server.results.economics import own_limits
from gridwright_server.results.economics.appraisal import Appraisal, Candidate, appraise, candidates_of
from gridwright_server.results.economics.exact import Questions
from gridwright_server.results.economics.limits import BUDGET, Limit
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.own_limits import REACHED
from gridwright_server.results.economics.running import NoFigureError

Verdict = dict[str, Any]  # Columns of a `CandidateRow`.

_EVEN = 1e-4  # A gain or loss within this share of a candidate's cost is none.
_FAR_FROM_EVEN = 1e-2  # At the optimum, nothing that is free to change is this far off.
_SHORT_OF_OPTIMUM = "The plan's prices call for {} of it, so the plan is short of the optimum here."


class Judge:
    """With futures, there is a market and a set of a result's fields for each."""

    def __init__(self, markets: Sequence[Market], fields: Sequence[dict[str, Any]], questions: Questions) -> None:
        self._markets, self._market, self._questions = markets, markets[0], questions
        self._system = markets[0].system
        self._candidates = candidates_of(markets[0])
        self._appraisals: dict[int, Appraisal] = {}
        self._profits_usd: dict[str, float] = defaultdict(float)
        self._worths_usd: dict[tuple[str, str], float] = defaultdict(float)
        for market, each in zip(markets, fields, strict=True):
            for row in each["plant_economics"]:
                self._profits_usd[row.plant] += market.weight * market.present_value(row.year) * row.profit_usd
            for row in each["shadow_prices"]:
                self._worths_usd[row.rule, row.place] += market.weight * market.present_value(row.year) * row.price

    def table(self) -> list[rows.CandidateRow]:
        verdicts = {}
        for candidate in self._candidates:
            try:
                verdicts[candidate.number] = self._verdict(candidate)
            except NoFigureError as error:
                verdicts[candidate.number] = {"reason": "unknown", "note": str(error)}
        open_cases = [c for c in self._candidates if verdicts[c.number]["reason"] in ("too_dear", "breaks_even")]
        for number, (gain_share, limit) in self._holding_limits(open_cases).items():
            verdicts[number] |= {
                "reason": "system_limit",
                "limit": limit.rule,
                "limit_label": limit.label,
                "easing_worth": self._worths_usd[limit.rule, limit.place],
                "easing_unit": limit.price_unit,
            }
            if gain_share < -_EVEN:
                verdicts[number]["note"] += " Even if it were exempt from that, it would not be built at its cost."
        return [_row(candidate, verdicts[candidate.number]) for candidate in self._candidates]

    def _appraise(self, candidate: Candidate) -> Appraisal:
        if candidate.number not in self._appraisals:
            self._appraisals[candidate.number] = appraise(candidate, self._markets)
        return self._appraisals[candidate.number]

    def _is_built(self, candidate: Candidate) -> bool:
        return bool(candidate.in_service_mw[-1] > 1e-5 * self._system.small_mw)

    def _cost_usd(self, candidate: Candidate) -> float:
        """The capital and fixed costs of what is built."""
        market = self._market
        own = market.sizes.owner == candidate.number
        return float(market.problem.investment.program.cost[own] @ market.investment.x[own])

    def _is_trace(self, candidate: Candidate) -> bool:
        """A solve by year may leave a little of a plan that it gave up, at a loss."""
        if candidate.is_whole or not self._is_built(candidate) or candidate.in_service_mw[-1] > self._system.small_mw:
            return False
        if isinstance(candidate.subject, Plant):
            return self._profits_usd[candidate.name] < -_FAR_FROM_EVEN * max(self._cost_usd(candidate), 1)
        return self._appraise(candidate).gain_share < -_FAR_FROM_EVEN

    def _verdict(self, candidate: Candidate) -> Verdict:
        built_mw = candidate.in_service_mw[-1]
        is_full = built_mw >= REACHED * candidate.most_mw > 0
        if self._market.problem.stocks.is_fixed or not np.isfinite(self._market.dual_gap):
            if is_full:
                return {"reason": "built_in_full"}
            given = self._market.problem.stocks.is_fixed
            raise NoFigureError("The plan was given, and not chosen." if given else "The prices leave out investment.")
        if is_full:
            return {"reason": "built_in_full"} | own_limits.size_limit(candidate).columns(
                self._size_worth_usd(candidate)
            )
        if not candidate.most_built_mw.any():
            return self._never_allowed(candidate)
        if candidate.is_whole and not self._has_room_for_a_unit(candidate):
            return {"reason": "whole_units", "note": "Its limits leave no room for one more."}
        if self._is_trace(candidate):
            note = "The little that is built lies within the solve's gap."
            return self._not_built(candidate, self._appraise(candidate)) | {"note": note}
        if candidate.has_parts and self._is_built(candidate):
            return self._built_with_parts(candidate)
        found = self._appraise(candidate)
        if not self._is_built(candidate):
            return self._not_built(candidate, found)
        if found.gain_share < -_FAR_FROM_EVEN and not candidate.is_whole:
            raise NoFigureError(_SHORT_OF_OPTIMUM.format("less"))
        assert found.gains_usd_per_mw is not None
        if candidate.is_whole:
            return self._built_in_units(candidate, found.gains_usd_per_mw)
        if found.gain_share > _EVEN and own_limits.years_at_build_limit(candidate, self._market).any():
            assert isinstance(candidate.subject, Plant)
            moves = self._questions.moves
            worth_usd = own_limits.build_limit_worth_usd(candidate, self._market, found.gains_usd_per_mw, moves)
            return {"reason": "own_limit"} | own_limits.build_limit(candidate.subject).columns(worth_usd)
        if found.gain_share > _FAR_FROM_EVEN:
            raise NoFigureError(_SHORT_OF_OPTIMUM.format("more"))
        return {"reason": "breaks_even"}

    def _size_worth_usd(self, candidate: Candidate) -> float | None:
        if candidate.is_whole:
            return None
        if isinstance(candidate.subject, Plant) and candidate.has_parts:
            is_alone = len(own_limits.reached_limits(self._market, candidate.subject)) == 1
            return max(self._profits_usd[candidate.name], 0) / candidate.most_mw if is_alone else None
        with suppress(NoFigureError):
            gains_usd = self._appraise(candidate).gains_usd_per_mw
            assert gains_usd is not None
            return own_limits.size_worth_usd(candidate, self._market, gains_usd, self._questions.moves)
        return None

    def _never_allowed(self, candidate: Candidate) -> Verdict:
        subject, last = candidate.subject, self._system.years[-1]
        start = subject.start_year if isinstance(subject, Plant) else subject.earliest_year
        if self._system.dataset.investment.forbid_expansion:
            columns = {"limit": "forbid_expansion", "limit_label": "the study's ban on all building"}
        elif start is not None and start > last:
            field = "start_year" if isinstance(subject, Plant) else "earliest_year"
            columns = {"limit": field, "limit_label": f"its earliest year, {start}, which is after {last}"}
        elif isinstance(subject, Plant) and candidate.most_mw:
            columns = self._without_room(candidate, subject)
        else:
            columns = own_limits.size_limit(candidate).columns()
        return {"reason": "not_allowed"} | columns

    def _without_room(self, candidate: Candidate, plant: Plant) -> Verdict:
        """Its build limit is 0."""
        limit, is_open = own_limits.build_limit(plant), np.array(self._system.years) >= (plant.start_year or 0)
        try:
            found = appraise(
                replace(candidate, most_built_mw=np.where(is_open, candidate.most_mw, 0), is_whole=False), self._markets
            )
        except NoFigureError as error:
            return limit.columns() | {"note": str(error)}
        assert found.gains_usd_per_mw is not None
        worth_usd = float(np.maximum(found.gains_usd_per_mw, 0) @ (self._system.weight_years * is_open))
        return limit.columns(worth_usd) | ({} if worth_usd else _entry(candidate, found))

    def _has_room_for_a_unit(self, candidate: Candidate) -> bool:
        unit_mw = (candidate.unit_mw or 0) * (1 - 1e-6)
        return bool(candidate.open_years.any() and candidate.most_mw - candidate.in_service_mw[-1] >= unit_mw)

    def _built_in_units(self, candidate: Candidate, gains_usd: np.ndarray) -> Verdict:
        fits = candidate.most_built_mw - candidate.built_mw >= (candidate.unit_mw or 0) * (1 - 1e-6)
        gaining = candidate.open_years & (gains_usd > 0)
        subject = candidate.subject
        if isinstance(subject, Plant) and gaining.any() and not fits[gaining].any():
            return {"reason": "own_limit"} | own_limits.build_limit(subject).columns()
        return self._no_further_unit(candidate) if gaining.any() else {"reason": "whole_units"}

    def _no_further_unit(self, candidate: Candidate) -> Verdict:
        """One more MW would pay. A hard limit with too little room for a whole unit has no dual to show for it."""
        sheet, ((built, in_service), column_mw) = self._market.investment, candidate.columns(self._market)
        room = sheet.by_row(sheet.share * sheet.x[sheet.column]) - sheet.right
        is_hard = sheet.by_row(sheet.is_shortfall[sheet.column]) == 0
        broken = []  # For each year in which it could be built.
        for y in np.flatnonzero(candidate.open_years):
            added = np.isin(sheet.column, [built[y], *in_service[y:]]) * (candidate.unit_mw or 0) / column_mw
            change = sheet.by_row(sheet.share * added)
            is_broken = is_hard & (change < 0) & (room + change * REACHED < 0)
            broken.append([each.limit for each in sheet.limits if is_broken[each.rows].any()])
        if not all(broken):
            return {"reason": "whole_units"}
        limit, note = broken[-1][0], "That leaves too little room for one more whole unit."
        return {"reason": "system_limit", "limit": limit.rule, "limit_label": limit.label, "note": note}

    def _built_with_parts(self, candidate: Candidate) -> Verdict:
        """All its profit is owed to the limits that it has reached, in proportion to them."""
        assert isinstance(candidate.subject, Plant)
        reached = own_limits.reached_limits(self._market, candidate.subject)
        profit_usd = self._profits_usd[candidate.name]
        reached = [limit for limit in reached if limit.amount]
        if not reached or profit_usd <= _EVEN * self._cost_usd(candidate):
            return {"reason": "whole_units" if candidate.is_whole else "breaks_even"}
        if len(reached) == 1:
            return {"reason": "own_limit"} | reached[0].columns(
                None if candidate.is_whole else profit_usd / reached[0].amount
            )
        named = [limit.columns() for limit in reached]
        return {
            "reason": "own_limit",
            "limit": "; ".join(each["limit"] for each in named),
            "limit_label": " and ".join(each["limit_label"] for each in named),
            **({} if candidate.is_whole else {"easing_worth": profit_usd / 100, "easing_unit": "USD/%"}),
        }

    def _not_built(self, candidate: Candidate, found: Appraisal) -> Verdict:
        subject = candidate.subject
        if isinstance(subject, Plant) and subject.storage:
            for limit in own_limits.reached_limits(self._market, subject):
                if not limit.amount:
                    return {"reason": "not_allowed"} | limit.columns()
        if isinstance(subject, Plant) and self._cannot_keep_minimum(subject):
            label = "its minimum output, which is more than it has available"
            return {"reason": "not_allowed", "limit": "min_output_share", "limit_label": label}
        found, note = self._settled(candidate, found)
        if found.gain_share == -np.inf:
            return {"reason": "too_dear", "note": "No lower capital cost would get it built."}
        if found.gain_share > _EVEN and candidate.is_whole:
            return self._no_further_unit(candidate)
        if found.gain_share > _FAR_FROM_EVEN:
            raise NoFigureError(_SHORT_OF_OPTIMUM.format("more"))
        if found.gain_share >= -_EVEN and not self._questions.moves:
            note = note or "A tie can also mean that its prices are not unique. It would then need a lower cost."
        verdict = {"reason": "too_dear" if found.gain_share < -_EVEN else "breaks_even", "note": note}
        if found.entry_capex_usd_per_mw is None:
            return verdict | {"note": note or "It pays no annuity, so its capital cost does not matter."}
        return verdict | _entry(candidate, found)

    def _cannot_keep_minimum(self, plant: Plant) -> bool:
        """In the last year, in which whatever is built is in service."""
        y, least = len(self._system.years) - 1, plant.min_output_share * (1 - 1e-9)
        group = self._market.layouts[y].place[plant.name][1]
        is_dry = not plant.reservoir and min(self._system.availability(plant, y)) < least
        return bool(is_dry or group.output_limit.min() < least)

    def _exact(self, candidate: Candidate) -> Appraisal | None:
        market, capex_usd = self._market, candidate.capex_usd_per_mw
        # What a plant takes of the budget changes with its cost, which one linear question cannot follow.
        if isinstance(candidate.subject, Plant) and market.investment.pay[market.investment.rows_in([BUDGET])].any():
            return None
        if not (candidate.annuities[candidate.open_years].all() and (moves := self._questions.moves)):
            return None
        (built, _), unit_mw = candidate.columns(market)
        block = market.problem.investment
        keys = block.priced_keys.get("eBuiltCap", [])
        whole_rows = [block.rows["eBuiltCap"].start + row for row, key in enumerate(keys) if key[0] == candidate.name]
        found = moves.entry(built, candidate.annuities * candidate.open_years * unit_mw, np.array(whole_rows, int))
        if found is None or found[0] == np.inf:
            return found and Appraisal(-np.inf)
        loss_usd, builds = found
        year = self._system.years[np.flatnonzero(builds > 1e-6 * builds.max())[0]]
        return Appraisal(-loss_usd / max(capex_usd, abs(loss_usd), 1), capex_usd - loss_usd, year)

    def _settled(self, candidate: Candidate, found: Appraisal) -> tuple[Appraisal, str]:
        """Where prices are not unique: the exact figure, or else the one that is sure, with a word on the rest."""
        capex_usd = candidate.capex_usd_per_mw
        if exact := self._exact(candidate):
            return exact, ""
        idle = [zone for zone in candidate.zones if any(zone in each.idle_zones for each in self._markets)]
        if not (idle and found.entry_capex_usd_per_mw is not None and self._could_enter_with_another(candidate, idle)):
            return found, ""
        most_usd = appraise(
            candidate, [each.with_solved_idle_prices() for each in self._markets]
        ).entry_capex_usd_per_mw
        if most_usd is None or most_usd <= max(1.01 * found.entry_capex_usd_per_mw, 0):
            return found, ""
        note = (
            f"Nothing runs in {' or '.join(idle)} at times, so prices there are not settled. Built with another "
            f"candidate it may enter at a higher cost, though not above {min(most_usd, capex_usd):,.0f} USD/MW."
        )
        return found if found.entry_capex_usd_per_mw > 0 else replace(found, entry_capex_usd_per_mw=None), note

    def _could_enter_with_another(self, candidate: Candidate, zones: Sequence[str]) -> bool:
        return any(
            other is not candidate
            and other.most_built_mw.any()
            and (len(other.zones) + len(candidate.zones) > 2 or other.has_parts)
            for other in self._candidates
            if set(other.zones) & set(zones)
        )

    def _holding_limits(self, candidates: Sequence[Candidate]) -> dict[int, tuple[float, Limit]]:
        """A limit holds a candidate that would gain if it alone were exempt, or that it bars at any cost.

        Each comes with what the candidate would then gain.
        """
        best: dict[int, tuple[float, Limit]] = {}
        for limit in dict.fromkeys(limit for market in self._markets for limit in market.charges):
            charged = [c for c in candidates if any(c.number in each.charges.get(limit, ()) for each in self._markets)]
            exempt = [market.without(limit) for market in self._markets] if charged else []
            for candidate in charged:
                if candidate.has_parts and self._is_built(candidate):
                    gain, before = self._worths_usd[limit.rule, limit.place], 0.0  # It breaks even while paying.
                else:
                    try:
                        gain, before = appraise(candidate, exempt).gain_share, self._appraise(candidate).gain_share
                    except NoFigureError:
                        continue
                bars = before == -np.inf and any(market.is_spent(limit) for market in self._markets)
                holds = bars or gain > max(before, 0) + _EVEN
                if holds and (candidate.number not in best or gain > best[candidate.number][0]):
                    best[candidate.number] = (gain, limit)
        return best


def _entry(candidate: Candidate, found: Appraisal) -> Verdict:
    if found.entry_capex_usd_per_mw is None:
        return {}
    entry_usd = min(found.entry_capex_usd_per_mw, candidate.capex_usd_per_mw)
    return {"entry_capex_usd_per_mw": entry_usd, "entry_year": found.entry_year if entry_usd > 0 else None}


def _row(candidate: Candidate, verdict: Verdict) -> rows.CandidateRow:
    subject = candidate.subject
    if isinstance(subject, Plant) and subject.status is PlantStatus.COMMITTED and verdict["reason"] != "built_in_full":
        optional = "It is committed, but its start is no model year, which makes it optional."
        verdict = verdict | {"note": f"{verdict.get('note', '')} {optional}".strip()}
    return rows.CandidateRow(
        name=candidate.name,
        kind="plant" if isinstance(subject, Plant) else "line",
        zone=candidate.zones[0],
        to_zone="".join(candidate.zones[1:]),
        built_mw=candidate.in_service_mw[-1] if candidate.in_service_mw[-1] > 1e-9 else 0,
        most_mw=candidate.most_mw,
        capex_usd_per_mw=candidate.capex_usd_per_mw,
        unit_mw=candidate.unit_mw,
        whole_units=candidate.is_whole,
        **verdict,
    )
