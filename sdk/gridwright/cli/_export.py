"""`gridwright export`."""

from argparse import Namespace

from gridwright.cli._arguments import SUCCESS
from gridwright.cli._input import bad_input, model_options, study_reader
from gridwright.cli._terminal import show_warnings


def run(args: Namespace) -> int:
    if bool(args.file) == bool(args.out):
        raise bad_input("name one file to write, ending in .lp or .mps")
    options, study = model_options(args), study_reader(args)({})
    show_warnings(study.warnings, getattr(args, "verbose", False))
    try:
        from gridwright_server.export import write_model
    except ModuleNotFoundError:
        raise bad_input("`gridwright export` needs all of Gridwright, and only the client is installed") from None
    write_model(study.dataset, args.file or args.out, options)
    print(f"Wrote {args.file or args.out}")
    return SUCCESS
