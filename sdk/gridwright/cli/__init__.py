"""The `gridwright` command. Its flags are public, and its code is not."""

import atexit
import gc
import importlib
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import ExitStack

from gridwright._transport.local import LocalServer
from gridwright._transport.processes import available_cores
from gridwright.cli._arguments import BAD_INPUT, FAILED, build_parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")  # A plant's name must not fail in a narrow console.
    if arguments[:1] in (["serve"], ["worker"]):
        return _run_server(arguments[0], arguments[1:])
    args = build_parser().parse_args(arguments)
    is_shared_batch = args.command == "batch" and args.server
    signal.signal(signal.SIGTERM, _leave_the_jobs if is_shared_batch else signal.default_int_handler)
    # Imports and reading make many objects and little garbage, and none needs collecting at the exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        with ExitStack() as cleanup:
            return _run(args, cleanup)
    except KeyboardInterrupt:
        print("\ninterrupted", file=sys.stderr)
    except BrokenPipeError:  # Whoever read the output, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return FAILED


def _leave_the_jobs(*_: object) -> None:
    """A pod that is evicted starts again, and takes them up."""
    raise SystemExit("stopped. The jobs go on, and the same command will collect them")


def _run(args: object, cleanup: ExitStack) -> int:
    given = vars(args)
    try:
        # A private server takes a second to start, so it does that while this process loads and reads the study.
        if (given["command"] in ("solve", "batch") or given.get("prove")) and not given["server"]:
            workers = (given["workers"] or min(available_cores(), 4)) if given["command"] == "batch" else 1
            given["local_server"] = server = LocalServer(workers)
            cleanup.callback(server.stop)
        code: int = importlib.import_module(f"gridwright.cli._{given['command']}").run(args)
    except Exception as error:
        from gridwright.cli._output import report_failure

        return report_failure(error, as_json=given.get("json", False), verbose=given.get("verbose", False))
    return code


def _run_server(command: str, arguments: list[str]) -> int:
    try:
        from gridwright_server.main import main as run
    except ModuleNotFoundError:
        print(
            f"error: `gridwright {command}` needs all of Gridwright, and only the client is installed", file=sys.stderr
        )
        return BAD_INPUT
    return run(command, arguments)
