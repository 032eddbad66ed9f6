import io
import subprocess
import sys

import pytest

from gridwright._checks.findings import warning
from gridwright.cli._progress import BatchProgress, Progress
from gridwright.cli._terminal import print_table, show_warnings
from gridwright.events import Building, Event, Finished, Iteration, Queued

WARNINGS = [
    *(warning(code, "x") for code in ("outside_region", "plant_left_out", "blank_key", "no_profile")),
    warning("no_fuel_price", *"abcdef"),
]
EARLY = Event(iteration=Iteration(stage="round", number=1, npv_usd=2e10, bound_usd=-2.3e11, gap=12.5, seconds=75))


class Screen(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def on_screen(monkeypatch):
    def use(stream, columns=80):
        for name, value in {"TERM": "xterm", "COLUMNS": str(columns), "NO_COLOR": "1"}.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(sys, stream, Screen())
        return getattr(sys, stream)

    return use


def test_warnings_that_change_the_answer_come_first_and_the_rest_fold(capsys):
    show_warnings(WARNINGS)
    first, second, folded = capsys.readouterr().err.splitlines()
    assert ("[no_fuel_price]" in first, "[no_profile]" in second) == (True, True)
    assert folded.startswith("3 more warnings") and "blank_key" in folded and "--verbose" in folded
    show_warnings(WARNINGS, verbose=True)
    text = capsys.readouterr().err
    assert (text.count("warning ["), "    - f" in text) == (5, True)


def test_a_log_gets_plain_lines_and_each_warning_once(capsys):
    with Progress(WARNINGS[:1]) as progress:
        for event in (Event(warning=WARNINGS[0]), *[Event(warning=WARNINGS[3])] * 2, EARLY, EARLY):
            progress(event)
    assert capsys.readouterr().err.splitlines() == [
        f"warning [no_profile]: {WARNINGS[3].message}",
        "75.0 s, round 1: best cost 20,000.000 million USD",
    ]


def test_the_live_line_has_the_cost_and_the_time_and_gives_the_cursor_back(on_screen):
    screen = on_screen("stderr")
    with pytest.raises(KeyboardInterrupt), Progress() as progress:
        progress(Event(warning=WARNINGS[3]))
        progress(EARLY)
        raise KeyboardInterrupt
    text = screen.getvalue()
    assert ("1:15" in text, "best cost 20,000.000 million USD" in text, "gap" in text) == (True, True, False)
    assert "\x1b[2Kwarning" in text  # The live line is wiped first.
    assert text.rindex("\x1b[?25h") > text.rindex("\x1b[?25l")


def test_the_bar_counts_the_runs_that_have_ended(on_screen):
    screen = on_screen("stderr")
    with BatchProgress(2) as progress:
        for name, event in (
            ("a", {"queued": Queued()}),
            ("a", {"finished": Finished()}),
            ("b", {"building": Building()}),
        ):
            progress(name, Event(**event))
    assert "1 of 2 runs" in screen.getvalue()


@pytest.mark.parametrize("columns", [20, 45, 120])
def test_a_table_cuts_no_amount_and_takes_no_name_for_markup(on_screen, columns):
    screen = on_screen("stdout", columns)
    print_table([("Run", "Cost, million USD", "New lines MW"), ("[red]dry[/] :sun: years", "123,456.789", "1,234,567")])
    assert all(text in screen.getvalue() for text in ("[red]dry[/]", ":sun:", "123,456.789", "1,234,567"))
    assert ("─" in screen.getvalue()) == (columns > 20)


def test_a_pipe_loads_no_rich():
    code = (
        "import sys; from gridwright.cli import _output, _progress\n"
        "with _progress.Progress(): _output.say('a'); _output.print_table([('b',)])\n"
        "print({'rich', 'plotly'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "b\nset()\n"
