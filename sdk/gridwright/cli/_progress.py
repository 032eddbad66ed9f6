"""Progress on standard error: one live line on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from gridwright._output.amounts import search_text
from gridwright.cli._terminal import console, is_terminal, say, show_warnings
from gridwright.events import Event, Iteration
from gridwright.problem import Problem

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

_LOG_EVERY_SECONDS = 2


class _LiveLine:
    """Shows `_line` until the `with` block ends, and then leaves nothing of it on the screen."""

    def __init__(self) -> None:
        self._live: Live | None = None
        self._start = time.monotonic()

    def __enter__(self) -> Self:
        if is_terminal(sys.stderr):
            from rich.live import Live

            self._live = Live(
                console=console(sys.stderr),
                get_renderable=self._line,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start(refresh=True)
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()
            self._live = None

    def _line(self) -> "RenderableType":
        raise NotImplementedError

    def _clock(self) -> str:
        minutes, seconds = divmod(int(time.monotonic() - self._start), 60)
        return f"{minutes}:{seconds:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


class Progress(_LiveLine):
    """Takes one job's events. Warnings that were `shown` before are not repeated."""

    def __init__(self, shown: Iterable[Problem] = (), verbose: bool = False) -> None:
        super().__init__()
        self._shown = {(problem.code, subject) for problem in shown for subject in problem.subjects or ("",)}
        self._verbose = verbose
        self._warnings: list[Problem] = []
        self._doing, self._found = "starting", ""
        self._logged = float("-inf")

    def __call__(self, event: Event) -> None:
        if problem := event.warning:  # They come in runs, which are ranked as a whole.
            subjects = {(problem.code, subject) for subject in problem.subjects or ("",)}
            self._warnings += [problem] * (not subjects <= self._shown)
            self._shown |= subjects
            return
        self._flush_warnings()
        if event.iteration:
            self._advance(event.iteration)
        elif not self._live or event.model_size or (event.queued and event.attempt):
            say(str(event))
        if event.queued or event.building:
            self._doing, self._found = str(event), ""
        elif event.model_size or event.finished:
            self._doing = "solving" if event.model_size else "fetching the result"

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self._flush_warnings()

    def _flush_warnings(self) -> None:
        show_warnings(self._warnings, self._verbose)
        self._warnings = []

    def _advance(self, step: Iteration) -> None:
        now = time.monotonic()
        self._start = min(self._start, now - step.seconds)  # The job may be older than this command.
        self._doing = f"{step.stage} {step.number:,}"
        self._found = search_text(step.npv_usd, step.bound_usd, step.gap) or self._found
        if not self._live and now >= self._logged + _LOG_EVERY_SECONDS:
            self._logged = now
            say(f"{step.seconds:.1f} s, {self._doing}" + f": {self._found}" * bool(self._found))

    def _line(self) -> "RenderableType":
        from rich.text import Text

        parts = [(self._clock(), "cyan"), *([(self._found, "bold")] if self._found else []), (self._doing, "")]
        return Text("  ", no_wrap=True, overflow="ellipsis").join(Text(text, style) for text, style in parts)


class BatchProgress(_LiveLine):
    """Takes the events of `total` runs. One that was solved before sends none."""

    def __init__(self, total: int) -> None:
        super().__init__()
        self._total = total
        self._running: tuple[str, ...] = ()
        self._done = 0

    def __call__(self, name: str, event: Event) -> None:
        if event.building or event.finished or event.queued:
            self._running = tuple(each for each in self._running if each != name) + (name,) * bool(event.building)
        self._done += bool(event.finished)
        if event.finished or (event.queued and event.attempt) or (event.building and not self._live):
            say(f"{name}: {'started' if event.building else event}")

    def _line(self) -> "RenderableType":
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        line = Table.grid(padding=(0, 2))
        running = Text(", ".join(self._running), "dim")
        running.truncate(max(1, console(sys.stderr).width - 56), overflow="ellipsis")
        bar = ProgressBar(self._total, self._done, width=24)
        line.add_row(Text(self._clock(), "cyan"), bar, f"{self._done} of {self._total} runs", running)
        return line
