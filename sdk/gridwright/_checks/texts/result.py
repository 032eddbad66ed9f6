"""Warnings about a solve and its result."""

TEXTS = {
    "line_annuity": "As in EPM, new lines are paid off over the summed lives of a zone's corridors: {}. "
    "Set fAnnuityPerLine=1 to use their own.",
    "unserved_energy": "The plan leaves demand unserved: {}.",
    "no_prices": "The result has no prices and no internal trade costs: {}.",
    "approximate_prices": "Prices are only approximate: {}.",
    "no_integers": "CP-SAT decides only integers, and {}, so HiGHS solved it.",
    "plan_breaks_rules": "The fixed plan is taken as given, though the dataset would not allow it: {}.",
    "hedge_not_valued": "Part of the hedge's worth is not known, as {}.",
    "future_left_out": "Left out, as its probability is 0: {}.",
    "future_is_baseline": "The same as the baseline, although it names files of its own: {}. Check those files.",
    "baseline_column": "In the Southern Africa dialect the config is the baseline, as in EPM, so the column baseline "
    "differs from it to no effect, in {}. Rename the column to run it.",
    "commitment_dropped": "Days that stand alone have no commitment, so these lose their starts, minimum times and "
    "minimum output: {}.",
    "heat_store_starts_empty": "In the reduced study these heat stores start each day empty: {}.",
    "margin_raised": "A country's own peak is on no chosen day, so its planning margin is raised to ask for the same "
    "firm capacity: {}.",
    "cut_chronology": "Only {} are solved, weighted to stand for the whole year.",
}
