"""`gridwright explain`."""

from argparse import Namespace

from gridwright._files import load_result
from gridwright._output.explain.answers import UnknownNameError, about, about_the_plan
from gridwright._output.explain.plan import has_prices
from gridwright.cli._arguments import SUCCESS
from gridwright.cli._input import bad_input
from gridwright.cli._output import print_json
from gridwright.cli._terminal import show
from gridwright.result import Result


def run(args: Namespace) -> int:
    result = load_result(args.result)
    if result.npv_usd is None:
        conflicts = "".join(f"\n  {conflict.message}" for conflict in result.conflicts)
        raise bad_input(f"{args.result} holds no plan to explain: its status is {result.status}{conflicts}", "no_plan")
    if not has_prices(result):
        raise bad_input(f"{args.result} has no shadow prices to explain it with. {_why_no_prices(result)}", "no_prices")
    try:
        answer = about_the_plan(result) if args.name is None else about(result, args.name)
    except UnknownNameError as error:
        raise bad_input(str(error), "unknown_name") from None
    if args.json:
        tables = {name: [row.model_dump(mode="json") for row in rows] for name, rows in answer.tables.items()}
        print_json({"name": args.name, "sections": answer.sections, **tables})
        return SUCCESS
    for index, (heading, paragraphs) in enumerate(answer.sections.items()):
        show("\n" * bool(index) + heading, style="bold")
        for paragraph in paragraphs:
            show(f"- {paragraph}")
    return SUCCESS


def _why_no_prices(result: Result) -> str:
    if result.price_notes:
        return " ".join(result.price_notes)
    if any(warning.code == "no_prices" for warning in result.warnings):
        return "The solve stopped before they were known. Solve again with more time"
    return "It was saved by an earlier release of Gridwright. Solve the study again"
