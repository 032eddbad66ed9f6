"""The switches and numbers of `pSettings`."""

from collections.abc import Mapping

from gridwright._checks.findings import Findings
from gridwright._study.folder import MODEL_TYPE, Entry, Folder, named_values
from gridwright._study.labels import Speller, fold
from gridwright._study.numbers import NumberError, Numbers, unambiguous, word_value
from gridwright._study.tables import value_fault

_SWITCHES = (
    "fEnableCapacityExpansion", "fDispatchMode", "fEnableInternalExchange", "fRemoveInternalTransferLimit",
    "fAllowTransferExpansion", "fAnnuityPerLine", "fEnableExternalExchange", "fEnableCarbonPrice",
    "fEnableEnergyEfficiency", "fEnableCSP", "fEnableStorage", "fEnableEconomicRetirement", "fUseSimplifiedDemand",
    "fCountIntercoForReserves", "fApplyPlanningReserveConstraint", "fApplyCountrySpinReserveConstraint",
    "fApplySystemSpinReserveConstraint", "fApplyCountryCo2Constraint", "fApplySystemCo2Constraint",
    "fApplyFuelConstraint", "fApplyGenerationPhaseout", "fApplyCapitalConstraint", "fApplyMinGenShareAllHours",
    "fApplyRampConstraint", "fApplyMinGenCommitment", "fApplyMUDT", "fApplyStartupCost", "fEnableH2Production",
    "EPM_FILL_HYDRO_AVAILABILITY", "EPM_FILL_HYDRO_CAPEX", "EPM_FILL_ROR_FROM_AVAILABILITY",
    "fApplyCapacityExpansionLimit", "fHydroMeansSkipLeftOut",
)  # fmt: skip
_AMOUNTS = (
    "VoLL", "ReserveVoLL", "SpinReserveVoLL", "CostSurplus", "CostCurtail", "CO2backstop",
    "sMaxHourlyImportExternalShare", "sMaxHourlyExportExternalShare", "sPeakLoadProximityThreshold",
    "sReserveMarginPct", "sVREForecastErrorPct", "sMaxCapitalInvestment", "sStepHours", "sFullCreditHours",
)  # fmt: skip
_WITHOUT_EFFECT = ("H2UnservedCost", "fEnableCapexTrajectoryH2", "sIntercoReserveContributionPct")
_ALSO_SWITCHES = ("sIntercoReserveContributionPct", "fApplyContractedTrade")
EXPANSION = "fEnableCapacityExpansion"

# Each setting, with the kind of value that it takes.
SETTINGS = (
    dict.fromkeys(_SWITCHES, "switch")
    | dict.fromkeys(_AMOUNTS + _WITHOUT_EFFECT, "")
    | dict.fromkeys(("WACC", "DR", "InitialSOCforBattery", "sMinRenewableSharePct"), "share")
    | dict.fromkeys(("sRenewableTargetYear", "sContractedTradeFirstYear"), "year")
    | {"fApplyContractedTrade": "contract", "sStorageCycle": "cycle"}
)
SETTING_NAMES = {fold(name): name for name in SETTINGS}


class Settings:
    """A setting that is blank or absent is 0. Each is checked when it is first used."""

    def __init__(self, folder: Folder, overrides: Mapping[str, str | float], findings: Findings) -> None:
        self._findings = findings
        self._entries: dict[str, list[Entry]] = {}
        self._values: dict[str, float] = {}
        self._given: list[str] = []
        self._model_type = folder.entries.get(MODEL_TYPE)
        sheet = folder.sheet("pSettings", required=True)
        self._file, self._numbers = sheet.file, sheet.numbers
        for given, entry in named_values(sheet, SETTING_NAMES):
            if name := SETTING_NAMES.get(fold(given)):
                self._entries.setdefault(name, []).append(entry)
            elif entry.value:
                findings.warn("unknown_setting", given + Speller(SETTINGS).hint(given))
        self.readable = bool(self._entries)
        if sheet.readable and not self.readable:
            message = "has no setting. Its second column names the settings, and its third gives their values"
            findings.error("missing_column", message, file=sheet.file)
        for given, value in overrides.items():
            self._override(given, value if isinstance(value, str) else unambiguous(float(value)))
        if EXPANSION not in self._entries:  # EPM always built new plants until it gained this switch.
            self._values[EXPANSION] = 1.0

    def __getitem__(self, name: str) -> float:
        if name not in self._values:
            first, *others = self._entries.get(name, [Entry("", "")])
            self._values[name] = self._parse(name, first)
            for other in others:
                if self._parse(name, other) != self._values[name]:
                    other.error(self._findings, "duplicate", f"{name} is also in row {first.row}. Keep one row")
        return self._values[name]

    def has_row(self, name: str) -> bool:
        return name in self._entries

    def is_in_use(self, name: str) -> bool:
        return name in self._values

    def is_stated(self, name: str) -> bool:
        """Whether it has a value. A switch that is written as 0 is off by choice, and a blank one may be a slip."""
        return self.has_row(name) and bool(self._entries[name][0].value)

    def glance(self, name: str) -> float:
        """The value, without taking it into use."""
        text = self._entries[name][0].value if name in self._entries else ""
        return self._numbers.try_parse(text) or word_value(text, SETTINGS[name]) or 0.0

    def describe(self, name: str) -> str:
        return f"{name}={self[name]:g}" + ("" if name in self._entries else f" (it is not in {self._file})")

    def values(self) -> dict[str, float]:
        """All that are given and readable, used or not."""
        return {name: self.glance(name) for name in self._entries} | self._values

    def error(self, name: str, code: str, message: str) -> None:
        self._entries.get(name, [Entry("", "")])[0].error(self._findings, code, message)

    @property
    def relaxed(self) -> bool:
        """Whether the config asks for RMIP. EPM's default is MIP."""
        entry = self._model_type
        if entry and fold(entry.value) not in ("mip", "rmip"):
            entry.error(self._findings, "impossible_value", f"modeltype is {entry.value!r}, and must be MIP or RMIP")
        return entry is not None and fold(entry.value) == "rmip"

    def report_unused(self) -> None:
        """Name what the caller set in vain, and switches that are on and depend on one that is off."""
        for name in self._entries:
            is_on = SETTINGS[name] == "switch" and name not in _WITHOUT_EFFECT and self.glance(name)
            expected = (is_on and name.startswith("fApply")) or (name in _ALSO_SWITCHES and self.glance(name))
            if name not in self._values and (name in self._given or expected):
                self._findings.warn("no_effect", name)

    def _override(self, given: str, text: str) -> None:
        if fold(given) == MODEL_TYPE:
            self._model_type = Entry(text, "")
        elif name := SETTING_NAMES.get(fold(given)):
            self._entries[name] = [Entry(text.strip(), "")]
            self._given.append(name)
            self._parse(name, self._entries[name][0])
        else:
            self._findings.error("unknown_name", f"there is no setting {given}{Speller(SETTINGS).hint(given)}")

    def _parse(self, name: str, entry: Entry) -> float:
        kind, numbers = SETTINGS[name], self._numbers if entry.file else Numbers([], ",")
        try:
            value = word_value(entry.value, kind)
            if value is None:
                value = numbers.parse(entry.value) if entry.value else 0.0
        except NumberError as error:
            entry.error(self._findings, error.code, f"{name}: {error}")
            return 0.0
        if fault := value_fault(kind, value):
            entry.error(self._findings, "impossible_value", f"{name} is {entry.value}, and {fault}")
            return 0.0
        return value
