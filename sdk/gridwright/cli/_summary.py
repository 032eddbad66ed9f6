"""What is printed of one result."""

from gridwright._checks.ranking import rank_warnings
from gridwright._output.amounts import gap_text, is_telling, total_cost
from gridwright._output.futures import future_rows, future_sentences
from gridwright._output.labels import STATUS_LABELS
from gridwright._output.text_tables import cost_rows, is_binding, is_missed, penalties_text, rule_rows, year_rows
from gridwright._output.totals import Size
from gridwright.cli._terminal import print_table, show
from gridwright.result import Result, Status

_MOST_RULE_ROWS = 40


def print_summary(result: Result) -> None:
    assert result.npv_usd is not None and result.audit is not None
    gap = f"gap {gap_text(result.gap)}" if is_telling(result.gap) else "no proven bound"
    style = "bold green" if result.status is Status.OPTIMAL else "bold yellow"
    show(f"\n{STATUS_LABELS[result.status]}: {total_cost(result.npv_usd)} ({gap})", style=style)
    if result.futures:
        show("That is the expected cost, and the tables are means over the futures.")
    if text := penalties_text(result):
        show(text)
    for rows in (cost_rows(result), year_rows(result)):
        print()
        print_table(rows)
    if result.rules:
        _print_rules(result)
    if result.futures:
        print()
        print_table(future_rows(result))
        if sentences := list(future_sentences(result)):
            show("\n".join(["", *sentences]))
    ending = "Stopped after" if result.status in (Status.TIME_LIMIT, Status.CANCELLED) else "Solved in"
    show(
        f"\nAudit passed: the largest violation is {result.audit.max_violation:.1e}. "
        f"{ending} {sum(result.seconds.values()):.1f} s."
    )
    if count := len(rank_warnings(result.warnings)[0]):
        show(f"{count} warning{'s' * (count > 1)} may bear on this answer.", style="yellow")


def _print_rules(result: Result) -> None:
    """If they would fill the screen, only those that shape the plan most."""
    shown, size = list(result.rules), Size.of(result)
    if len(shown) > _MOST_RULE_ROWS:
        active = [row for row in shown if is_missed(row, size) or is_binding(row)]
        active.sort(key=lambda row: (-row.penalty_usd, -abs((row.price or 0) * row.limit)))
        chosen = set(map(id, active[:_MOST_RULE_ROWS]))
        shown = [row for row in shown if id(row) in chosen]
    print()
    if shown:
        print_table(rule_rows(result, shown), left=3)
    if left_out := len(result.rules) - len(shown):
        show(f"{left_out:,} rows of rules that bind less or not at all are in the report and rules.csv, with --out.")
