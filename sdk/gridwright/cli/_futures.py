"""From the flags for several futures to a study that has them."""

from argparse import Namespace
from collections.abc import Callable, Mapping
from dataclasses import replace

from gridwright.cli._input import bad_input, study_reader
from gridwright.dataset import RiskAversion
from gridwright.errors import InputError
from gridwright.study import Study

_USUAL_WORST_SHARE = 0.1


def futures_reader(args: Namespace) -> Callable[[Mapping[str, str]], Study]:
    """As `study_reader`. A future's own file wins over one that the caller replaces."""
    read, aversion = study_reader(args), _risk_aversion(args)

    def read_all(files: Mapping[str, str]) -> Study:
        if args.futures is None:
            study = read(files)
            if not study.dataset.futures and (aversion or getattr(args, "value_hedge", False)):
                raise bad_input(f"{'--risk-aversion' if aversion else '--value-hedge'} needs --futures")
            return replace(study, dataset=study.dataset.replace(risk_aversion=aversion)) if aversion else study
        from gridwright._batch.futures import study_with_futures
        from gridwright._batch.sheets import find_table

        path = find_table(args.study, args.futures or "futures.csv")
        study = study_with_futures(lambda own: read({**files, **own}), path, aversion)
        if args.strict and study.warnings:
            raise InputError(study.warnings)
        return study

    return read_all


def _risk_aversion(args: Namespace) -> RiskAversion | None:
    weight, share = args.risk_aversion, _USUAL_WORST_SHARE if args.worst_share is None else args.worst_share
    if weight is None:
        if args.worst_share is not None:
            raise bad_input("--worst-share needs --risk-aversion")
        return None
    if not 0 <= weight < 1:
        raise bad_input(f"--risk-aversion is {weight:g}, and must be at least 0 and below 1")
    if not 0 < share <= 1:
        raise bad_input(f"--worst-share is {share:g}, and must be above 0 and at most 1 (10% is 0.1)")
    return RiskAversion(weight=weight, worst_share=share)
