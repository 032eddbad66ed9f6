"""What the cells of an older folder meant in their time: carried over where today's model can say the same."""

from collections.abc import Iterator

from gridwright._checks.findings import Findings
from gridwright._study.drafts import Draft, read_drafts
from gridwright._study.filling import capex_multiplier
from gridwright._study.labels import Speller, fold
from gridwright._study.layout import PLANT_ATTRIBUTES
from gridwright._study.older.editing import Editor
from gridwright._study.older.forms import TODAY, Upgrade
from gridwright._study.older.names import LOST_SETTINGS
from gridwright._study.plants import PlantReader
from gridwright._study.sheets import locate
from gridwright._study.source import Source
from gridwright.dataset import Dataset, PlantKind, PlantStatus

_USD_PER_MILLION = 1e6
_KWH_PER_MWH = 1000


def carry_over(source: Source, upgrade: Upgrade) -> None:
    """Rewrite cells, so that today's reading of them gives the cost that they gave."""
    rescaled = upgrade.generation < TODAY and not source.settings.has_row("EPM_FILL_ROR_FROM_AVAILABILITY")
    if upgrade.generation > 2 and not rescaled:
        return
    # The meanings depend on the defaults, so the plants are read once for this alone.
    trial = Source(source.folder, source.settings, Findings(), source.as_epm, source.sapp)
    trial.years, trial.timeline, trial.country_of = source.years, source.timeline, source.country_of
    trial.names = {kind: dict(names) for kind, names in source.names.items()}
    drafts = read_drafts(trial)
    reader, edits = PlantReader(trial, drafts), _Edits(source, trial, upgrade)
    for draft in drafts:
        if upgrade.generation == 2:
            edits.carry_costs(draft)
        if rescaled and fold(draft.technology) in reader.variable and draft.availability:
            edits.rescale_availability(draft, reader.profile_values(draft))
    for name, editor in edits.editors.items():
        source.folder.put(name, editor.sheet())
    for error in trial.findings.errors:
        source.findings.error(error.code, error.message, file=error.file, row=error.row, column=error.column)


class _Edits:
    def __init__(self, source: Source, trial: Source, upgrade: Upgrade) -> None:
        self._source = source
        self._trial = trial
        self._upgrade = upgrade
        self.editors: dict[str, Editor] = {}

    def _editor(self, name: str) -> Editor:
        if name not in self.editors:
            self.editors[name] = Editor(self._trial.table(name))
        return self.editors[name]

    def _set(self, draft: Draft, column: str, value: float) -> None:
        """In each row of the plant that gives the column, or else in the row that should."""
        rows = [row for row in draft.rows if row.text(column)] or [draft.rows[0 if column in PLANT_ATTRIBUTES else -1]]
        for row in rows:
            for same in row.table.peek_all((fold(draft.name),)):
                self._editor(row.table.layout.name).set(same.line, column, value)

    def carry_costs(self, draft: Draft) -> None:
        """In generation 2, existing plants paid investment too, and FixedOMMWh was charged on power."""
        added_usd_per_mw = draft.number("FixedOMMWh") if draft.stores else 0.0
        if added_usd_per_mw:
            self._set(draft, "FixedOMMWh", 0)
            self._upgrade.note(f"{draft.name}: FixedOMMWh is added to FOMperMW, as it was charged per MW.")
        if draft.status is PlantStatus.EXISTING and draft.number("Capacity"):
            if capex_multiplier(self._trial, draft):
                self._commit_late_arrival(draft)
            elif annuity_usd_per_mw := self._annuity_usd_per_mw(draft):
                added_usd_per_mw += annuity_usd_per_mw
                if draft.own_row("Capex"):  # It would look like a cost that is ignored.
                    self._set(draft, "Capex", 0)
                self._source.findings.warn("older_annuity", draft.name)
                self._upgrade.note(
                    f"{draft.name}: its annuity of {annuity_usd_per_mw:,.0f} USD/MW is added to FOMperMW."
                )
        if added_usd_per_mw:
            self._set(draft, "FOMperMW", draft.number("FOMperMW") + added_usd_per_mw)

    def _annuity_usd_per_mw(self, draft: Draft) -> float:
        capex_usd_per_mw = draft.number("Capex", scale=_USD_PER_MILLION)
        if draft.stores:
            capex_usd_per_mw += draft.number("CapexMWh", scale=_KWH_PER_MWH) * _hours_stored(draft)
        life, wacc = draft.number("Life"), self._source.settings["WACC"]
        if not life:
            return 0.0
        return capex_usd_per_mw * (wacc / (1 - (1 + wacc) ** -life) if wacc > 1e-12 else 1 / life)

    def _commit_late_arrival(self, draft: Draft) -> None:
        years, start_year = self._source.years, draft.number("StYr", "year")
        if not years[0] < start_year <= years[-1]:
            return
        if 0 < draft.number("RetrYr", "year") < years[-1]:
            if self._annuity_usd_per_mw(draft):
                self._source.findings.warn("older_investment_left_out", draft.name)
            return
        arrival = next(year for year in years if year >= start_year)
        self._set(draft, "Status", 2)
        self._set(draft, "StYr", arrival)
        if draft.number("DescreteCap", "switch"):  # All of it arrived, whole units or not.
            self._set(draft, "DescreteCap", 0)
        if draft.stores and _hours_stored(draft):
            self._set(draft, "StorageDuration", _hours_stored(draft))
        self._upgrade.note(
            f"{draft.name} is committed for {arrival}, the model year in which it arrived and was paid for."
        )

    def rescale_availability(self, draft: Draft, profile: tuple[float, ...]) -> None:
        """Availability only capped a season's energy, and now scales every hour of the profile."""
        timeline, old = self._source.timeline, [share or 0.0 for share in draft.availability or ()]
        seasons = [day.season for day in timeline.days for _ in timeline.hours]
        slices = list(zip(seasons, timeline.weight_hours, profile, strict=True))
        new = []
        for season, share in zip(timeline.seasons, old, strict=True):
            full_load_hours = sum(hours * value for each, hours, value in slices if each == season)
            season_hours = sum(hours for each, hours, _ in slices if each == season)
            new.append(min(1.0, share * season_hours / full_load_hours) if full_load_hours > 0 else share)
        if new == old:
            return
        editor = self._editor("pAvailability")
        lines = [row.line for row in self._trial.table("pAvailability").peek_all((fold(draft.name),))]
        for line in lines or [editor.add_row(draft.name)]:
            for season, share in zip(timeline.seasons, new, strict=True):
                editor.set(line, season, share)
        self._upgrade.note(f"{draft.name}: its availability is divided by its profile's mean, for the same energy.")
        if draft.is_a("ROR") and self._source.settings["fApplyPlanningReserveConstraint"]:
            self._source.findings.warn("older_river_credit", draft.name)


def _hours_stored(draft: Draft) -> float:
    return draft.number("CapacityMWh") / draft.number("Capacity") or draft.number("StorageDuration")


def report_lost(source: Source, upgrade: Upgrade, drafts: list[Draft], dataset: Dataset) -> None:
    """Warn of each meaning that today's model lacks, where it touches this study."""
    lost = [LOST_SETTINGS[name] for name in upgrade.lost_settings]
    if upgrade.generation == 2:
        lost += _lost_of_generation_2(source, dataset)
    if upgrade.generation == 3:
        lost += _lost_of_generation_3(drafts)
    if upgrade.generation < TODAY:
        lost += _lost_of_both(source, drafts)
    for meaning in lost:
        source.findings.warn("meaning_lost", meaning)
    profiled = {key[1] for key in source.table("pVREProfile")} if upgrade.unlisted_technologies else set()
    listed = Speller(name for name in source.names["technology"].values() if name not in upgrade.unlisted_technologies)
    for technology in upgrade.unlisted_technologies:
        if any(draft.is_a(technology) for draft in drafts) and (
            listed.hint(technology) or fold(technology) in profiled
        ):
            source.findings.warn("technology_unlisted", technology + listed.hint(technology))


def _some(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:3]) + (f" and {len(names) - 3} others" if len(names) > 3 else "")


def _lost_of_generation_2(source: Source, dataset: Dataset) -> Iterator[str]:
    settings = source.settings
    if settings.glance("sIntercoReserveContributionPct") and settings["fApplyCountrySpinReserveConstraint"]:
        yield "interco_reserve_contribution counted spare import capacity as spinning reserve"
    if held := [plant.name for plant in dataset.plants if plant.min_output_share]:
        entry = source.folder.entries.get("sRelevant")
        sheet = source.folder.glance(locate(source.folder.root, entry.value if entry else "load/sRelevant.csv"))
        if not {fold(day.name) for day in dataset.timeline.days} <= {
            fold(c) for _, cells in sheet.lines for c in cells
        }:
            yield f"before June 2025 there was no minimum output outside sRelevant ({_some(held)})"
    filled = [fill for fill in source.fills if fill.value]
    if tables := [fill.attribute.split()[0] for fill in filled if fill.source == "interpolated"] + source.interpolated:
        yield f"a model year with no value was 0, and is now interpolated ({_some(tables)})"
    variable = {plant.name for plant in dataset.plants if plant.kind is not PlantKind.DISPATCHABLE}
    if mixed := [f.subject for f in filled if f.subject in variable and f.source.endswith("where its own is 0")]:
        yield f"a 0 in pVREgenProfile stayed 0, and now takes the zone's value ({_some(mixed)})"


def _lost_of_generation_3(drafts: list[Draft]) -> Iterator[str]:
    if committed := [draft.name for draft in drafts if draft.status is PlantStatus.COMMITTED]:
        yield f"Status 2 was existing until November 2025, then candidate, and is now committed ({_some(committed)})"
    zeros = []
    for draft in drafts:
        own, default = draft.rows[0], draft.default_row("pGenDataInput")
        for column in PLANT_ATTRIBUTES if default else ():
            if default and own.glance(column) == 0 and default.glance(column) and column in draft.columns_read:
                zeros.append(f"{column} of {draft.name}")
    if zeros:
        yield f"a 0 in the plant table took the default, and is now 0 ({_some(zeros)})"


def _lost_of_both(source: Source, drafts: list[Draft]) -> Iterator[str]:
    if dual := [draft.name for draft in drafts if draft.has_second_fuel]:
        yield f"fuel2 was a second fuel, burnt at HeatRate2 ({_some(dual)})"
    towers = [draft.name for draft in drafts if draft.is_a("CSPPlant") and source.settings["fEnableCSP"]]
    if towers and {"capacity", "capex", "fixedom", "vom"} & source.table("pCSPData").columns.keys():
        yield f"columns of pCSPData without MWh were not read, so these yielded nothing ({_some(towers)})"
