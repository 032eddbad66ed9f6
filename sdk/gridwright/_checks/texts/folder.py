"""Warnings about the files and tables of a study folder."""

_FORK = "If it feeds an equation of your own EPM, the answer may differ from yours. State that equation in rules.csv."

TEXTS = {
    # The files of a study folder
    "code_page": "Not Unicode, so the code page is a guess: {}. If names look wrong, pass --encoding.",
    "empty_file": "Wholly empty, as a failed export leaves a file: {}. If that is meant, keep its header.",
    "other_sheet": "Only one sheet of a workbook is read: {}.",
    "other_file": "A workbook of the same name is not read: {}. To use it, name it in the config.",
    "unknown_table": "Not a table of the model, so skipped: {}. " + _FORK,
    "misplaced_table": "Not read, as the config does not list it: {}. Move it there, or list it.",
    "unknown_setting": "Not a setting of the model, so skipped: {}. " + _FORK,
    "unknown_column": "Not a column of the model, so skipped, as in EPM: {}.",
    "unheaded_column": "Cells under no heading are skipped: {}.",
    "ends_swapped": "To stands before From, and is read by its heading, though EPM goes by position: {}. "
    "Put From first.",
    "blank_key": "Rows with a blank key are skipped: {}.",
    "near_miss": "Skipped, because the name matches nothing: {}. Correct the spelling if it should.",
    "unmatched_rows": "Rows for names that the study does not have are skipped: {}.",
    "outside_region": "Zones outside zcmap are left out: {}.",
    "no_effect": "No effect with these settings: {}.",
    "builtin_resources": "No resource file found, so Gridwright's own catalogue gives {}. Pass --resources for yours.",
    # The tables of a study folder
    "plant_left_out": "Left out, as Status is not 1, 2 or 3: {}.",
    "second_fuel": "fuel2 and HeatRate2 are ignored, as in EPM: {}. A dataset built in Python can have several fuels.",
    "storage_rows_disagree": "In both plant tables, with different values: {}. The storage table's numbers are used. "
    "Keep each value in one table.",
    "not_storage": "In pStorageDataInput, but the technology is not Storage or STOPV, so it stores nothing: {}.",
    "csp_off": "Run as ordinary plants, with no need of sun: {}. Set fEnableCSP=1 to model field and store.",
    "profile_mismatch": "Seasons, days or hours differ from the study's; missing ones count as 0: {}.",
    "half_forecast": "Half a forecast distorts the demand curve, as the other half counts as 0: {}. Add the row.",
    "zero_capex_trajectory": "A capex trajectory of all zeros is not applied, as in EPM: {}.",
    "margin_varies": "pPlanningReserveMargin varies by year, and only its first value is used: {}.",
    "no_corridor": "An import floor or contract has no corridor, so it is skipped: {}. Add one to pTransferLimit.",
    "no_carbon_content": "Burnt with no row in pFuelCarbonContent, so it emits nothing: {}. Add one, even of 0.",
    "reading_hour_order": "EPM orders the hours differently from pHours: {}. Choose with --reading.",
    "reading_interpolation": "EPM drops years outside y before it interpolates, which changes {}. See --reading.",
    "reading_default_capex": "EPM does not interpolate default capex trajectories: {}. See --reading.",
    "reading_missing_year": "EPM takes 0 for a model year that is not given, which changes {}. See --reading.",
    "reading_zero_limit": "EPM takes a transfer limit of 0 as missing: {}. See --reading.",
    "reading_blank_cap": "EPM takes a blank CO2 cap as a cap of 0: {}. See --reading.",
    "reading_one_way": "In EPM a corridor given one way only delivers nothing: {}. See --reading.",
    "reading_zero_loss": "EPM takes a loss of 0 as missing, and uses that of the other direction: {}. See --reading.",
    "zone_or_country": "Skipped, as a zone stands for a country or the reverse: {}. Write the other name.",
    "plant_zone_slip": "Plants are left out, as their zone is not in zcmap: {}. Correct the zone.",
    "country_spelt_twice": "A country is spelt two ways, so its fuel is free: {}. Use one spelling.",
    "no_hydrogen": "pFuelDataH2 marks their fuel as hydrogen, and none is made, so they give only reserves: {}.",
    "broken_map": "Zones get no place on the map from this: {}. Give latitude and longitude in zcmap.",
    # Values that are half given
    "expansion_assumed": "{} has no row fEnableCapacityExpansion, so it is taken as 1, as EPM did until November "
    "2025. Later versions take 0 and build nothing. Add the row.",
    "switch_not_set": "Given, but unused, as the switch is blank or absent: {}. Set it to 1, or to 0 if that is meant.",
    "switched_off": "Given, but switched off: {}.",
    "storage_default_unread": "As in EPM, the storage defaults give energy attributes only, so these are 0: {}. Give "
    "them in the plant's row, or in pGenDataInputDefault.",
    "nothing_to_apply": "Switched on, with nothing to apply: {}. Give the values, or set the switch to 0.",
    "needs_companion": "No effect without a companion: {}. Give it, or clear the cell.",
    "not_for_this_plant": "No effect on a plant of this kind: {}. Clear the cell, or change the plant.",
    "never_retires": "New plants never retire, so RetrYr is ignored: {}. Clear it, or end the plant's output in "
    "pEvolutionAvailability.",
    "outlives_life": "Life does not retire an existing plant, so these run on past it: {}. Give a RetrYr.",
    "blank_is_zero": "A blank counts as 0, which changes the cost: {}. Write the value, or 0 if that is meant.",
    # Earlier versions of EPM
    "older_folder": "This folder is of EPM's {}, and is read with the meanings of its time. `gridwright upgrade` "
    "lists them, and writes today's format.",
    "older_settings": "Settings have their names of generation 2: {}. They are translated, and the other tables keep "
    "today's meanings.",
    "older_annuity": "Existing plants with no capex trajectory paid an annuity, so it is added to FOMperMW: {}.",
    "older_investment_left_out": "These paid investment in their time, a constant that the cost now leaves out: {}.",
    "older_river_credit": "Availability is rescaled to give the same energy, so the capacity credit rises: {}.",
    "meaning_lost": "The cost may differ from that of the folder's time, as today's rule applies: {}.",
    "technology_unlisted": "No row in pTechData, so neither variable nor renewable: {}. Add one.",
    # The Southern Africa branch
    "dialect": "Read in the dialect of EPM's Southern Africa branch, as {}: pMaxGenerationByFuel is MW in every hour, "
    "not GWh a year, and the branch's tables apply. Pass --dialect sapp to confirm that, or standard to overrule it.",
    "dialect_unsure": "Read in the dialect of EPM's Southern Africa branch, as {}: pMaxGenerationByFuel is MW in every "
    "hour, not GWh a year, and the branch's tables apply. That sign is ambiguous, as the folder may have been run "
    "with the plain model. Choose with --dialect sapp or --dialect standard.",
    "limit_unmatched": "Limits are dropped: {}. Correct the name.",
    "cap_years_dropped": "As on the branch, columns of pMaxGenerationByFuel for other than model years are dropped, "
    "which changes the cap: {}. Give each model year a column.",
    "storage_mw_as_mwh": "As on the branch, new storage has its MWh held to BuildLimitperYear, or if committed to "
    "Capacity, though those are MW: {}.",
    "shared_pv": "As on the branch, Linked plant is not read, and these charge from all PVwSTO plants: {}.",
}
