"""What is shown when a plan has been dispatched in another study than its own."""

from argparse import Namespace
from collections.abc import Mapping
from dataclasses import asdict, astuple, fields
from pathlib import Path

from gridwright._output.amounts import number, percent, total_cost
from gridwright._output.text_tables import TextRows, column
from gridwright._reduce.proof import Proof, ZoneProof, prove_plan
from gridwright._tables.folder import adding_to
from gridwright._tables.tidy import write_csv
from gridwright.cli._output import deliver
from gridwright.cli._terminal import print_table, show
from gridwright.result import Result

_PLACES = ("in its own study", "in this one")


def deliver_with_proof(planned: Result, result: Result, args: Namespace, settings: Mapping[str, float]) -> None:
    if planned.npv_usd is None:  # A plan that was written by hand has no cost to hold against.
        deliver(result, args, settings)
        return
    proof = prove_plan(planned, result)
    deliver(result, args, settings, more={"proof": asdict(proof)}, proof=proof_text(proof))
    if args.out:
        with adding_to(Path(args.out)) as drafts:
            write_csv(drafts / "proof.csv", [each.name for each in fields(ZoneProof)], map(astuple, proof.zones))
    if not args.json:
        print_proof(proof)


def print_proof(proof: Proof, places: tuple[str, str] = _PLACES) -> None:
    sentence, rows = proof_text(proof, places)
    show(f"\n{sentence}\n")
    print_table(rows)


def proof_text(proof: Proof, places: tuple[str, str] = _PLACES) -> tuple[str, TextRows]:
    """A sentence, and a table of each zone in the year in which it is shortest."""
    sign = "+" if proof.cost_error > 0 else ""
    costs = f"{total_cost(proof.planned_npv_usd)} {places[0]}, and {total_cost(proof.dispatched_npv_usd)} {places[1]}"
    sentence = f"The plan costs {costs}: a cost error of {sign}{percent(round(proof.cost_error, 7))}."
    worst: dict[str, ZoneProof] = {}
    for row in proof.zones:
        if row.zone not in worst or row.unserved_mwh >= worst[row.zone].unserved_mwh:
            worst[row.zone] = row
    rows = list(worst.values())
    demand_mwh = max(row.demand_mwh for row in rows)
    columns = [
        ["Zone", *(row.zone for row in rows)],
        ["Worst year", *(str(row.year) for row in rows)],
        column("Unserved as planned", "MWh", [row.planned_unserved_mwh for row in rows], demand_mwh),
        column("Unserved", "MWh", [row.unserved_mwh for row in rows], demand_mwh),
        ["Hours of shortage", *(number(row.shortage_hours or 0) for row in rows)],
        column("Largest shortage", "MW", [row.peak_shortage_mw or 0 for row in rows], demand_mwh / 8760),
    ]
    return sentence, list(zip(*columns, strict=True))
