"""Why no more of a candidate is built."""

import math

from gridwright._output.amounts import amount, percent
from gridwright._output.explain.words import one_unit, usd
from gridwright.rows import CandidateRow

MARGIN_NOTE = (
    "These figures hold at the margin: for the next MW or unit, with all else as in the plan. A larger change moves "
    "the prices and gains less. A whole unit or line is such a change, so it may need a lower cost than is stated."
)


def why(row: CandidateRow) -> list[str]:
    """The first sentence says how much is built, and the second why."""
    built = "is not built"
    if row.reason == "built_in_full":
        built = f"is built in full, at {amount(row.built_mw, 'MW')}"
    elif row.built_mw:
        built = f"is built to {amount(row.built_mw, 'MW')} of {amount(row.most_mw, 'MW')}"
    sentences = [f"{'The line ' * (row.kind == 'line')}{row.name} {built}.", *_reason(row), *_entry(row), row.note]
    return [sentence for sentence in sentences if sentence]


def _reason(row: CandidateRow) -> list[str]:
    whole = f"whole {'lines' if row.kind == 'line' else 'units'} of {amount(row.unit_mw or 0, 'MW')}"
    match row.reason:
        case "built_in_full" if row.easing_worth:
            return [f"Room for 1 MW more would save {usd(row.easing_worth)} of net present cost."]
        case "too_dear":
            return ["It would earn less than it costs."]
        case "breaks_even" if row.built_mw:
            return ["It breaks even: no limit holds it, and more of it would lower prices until it made a loss."]
        case "breaks_even":
            return ["It would just break even, so it ties with what is built in its place."]
        case "own_limit" | "system_limit":
            return [f"It is held by {row.limit_label}.", *_easing(row)]
        case "not_allowed":
            return [f"It is ruled out by {row.limit_label}.", *_easing(row)]
        case "whole_units" if row.note:
            return [f"It comes in {whole}."]
        case "whole_units" if row.built_mw:
            return [f"It comes in {whole}, and one more would not pay."]
        case "whole_units":
            return [
                f"Its first MW would pay, but it comes in {whole}, and one would not. A relaxed solve shows the MW."
            ]
        case "unknown":
            return ["No figure can be given."]
    return []


def _easing(row: CandidateRow) -> list[str]:
    if row.easing_worth is None:
        return []
    saving = f"{usd(row.easing_worth)} of net present cost" if row.easing_worth else "nothing"
    is_yearly = "per_year" in row.limit and "%" not in row.easing_unit
    return [f"Easing that by {one_unit(row.easing_unit)}{' a year' * is_yearly} would save {saving}."]


def _entry(row: CandidateRow) -> list[str]:
    entry_usd, capex_usd = row.entry_capex_usd_per_mw, row.capex_usd_per_mw
    if entry_usd is None:
        return []
    subject = "With room to build, it" if row.reason == "not_allowed" else "It"
    if entry_usd <= 0:
        return [f"{subject} would not be built even at a capital cost of 0 USD/MW."]
    text = f"{subject} would be built, in {row.entry_year}, at a capital cost below {_rounded_down(entry_usd)} USD/MW"
    if row.kind == "line" and row.unit_mw:
        text += f" ({_rounded_down(entry_usd * row.unit_mw)} USD a line)"
    if entry_usd < 0.9999 * capex_usd:
        text += f", which is {percent(1 - entry_usd / capex_usd)} less than its {capex_usd:,.0f} USD/MW"
    sentences = [f"{text}."]
    if row.whole_units:
        unit = f"{'line' if row.kind == 'line' else 'unit'} of {amount(row.unit_mw or 0, 'MW')}"
        sentences.append(f"That is for its first MW: a whole {unit} may need a lower cost.")
    return sentences


def _rounded_down(value: float) -> str:
    """So that every cost below the figure shown is below the true one."""
    decimals = max(3 - math.floor(math.log10(value)), 0)
    return f"{math.floor(value * 10**decimals * (1 + 1e-9)) / 10**decimals:,.{decimals}f}"
