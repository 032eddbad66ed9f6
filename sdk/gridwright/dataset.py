"""The input of a solve. `proto/gridwright/v1/dataset.proto` describes each field and the shapes of arrays.

The models check types only. `check_dataset` checks values and references, and reports all problems at once.
"""

from enum import StrEnum, auto

from pydantic import Field

from gridwright._model import ByYear, Model, Series


class Day(Model):
    """One day, with the hours of the year that each of its hours stands for."""

    season: str
    name: str
    weight_hours: Series


class Timeline(Model):
    """The slices of a year: representative days, or one chronology."""

    seasons: tuple[str, ...] = ()
    hours: tuple[str, ...] = ()
    days: tuple[Day, ...] = ()
    chronological: bool = False
    step_hours: Series = ()
    day_order: tuple[int, ...] = ()

    @property
    def slice_count(self) -> int:
        """The length of an array by slice."""
        return len(self.days) * len(self.hours)

    @property
    def weight_hours(self) -> Series:
        """The weight of each slice."""
        return tuple(weight for day in self.days for weight in day.weight_hours)


class Economics(Model):
    """Interest rates, and the prices put on falling short."""

    discount_rate: float
    wacc: float
    unserved_energy_usd_per_mwh: float
    surplus_usd_per_mwh: float = 0
    curtailment_usd_per_mwh: float = 0
    unmet_planning_reserve_usd_per_mw: float = 0
    unmet_spinning_reserve_usd_per_mwh: float = 0
    co2_backstop_usd_per_t: float = 0


class FuelPrice(Model):
    """What a fuel costs in one country, by year."""

    fuel: str
    usd_per_mmbtu: Series


class FuelLimit(Model):
    """How much of a fuel one country may burn in a year."""

    fuel: str
    max_mmbtu: ByYear


class Country(Model):
    """A group of zones that share fuel prices, reserves and policy."""

    name: str
    fuel_prices: tuple[FuelPrice, ...] = ()
    fuel_limits: tuple[FuelLimit, ...] = ()
    planning_margin: float | None = None
    spinning_reserve_mw: Series = ()
    co2_cap_t: ByYear = Field(default_factory=dict)
    max_external_trade_share: Series = ()


class DemandForecast(Model):
    """Demand as a peak and an energy by year, and a shape by slice."""

    peak_mw: Series
    energy_mwh: Series
    profile: Series


class GenerationLimit(Model):
    """A yearly cap on what a zone's plants of one technology generate from one fuel."""

    technology: str
    fuel: str
    max_mwh: ByYear


class Zone(Model):
    """A node of the network. Its demand is `demand_mw` (by year and slice) or a `forecast`."""

    name: str
    country: str
    demand_mw: Series = ()
    forecast: DemandForecast | None = None
    efficiency_factor: Series = ()
    generation_limits: tuple[GenerationLimit, ...] = ()
    latitude: float | None = None
    longitude: float | None = None


class Fuel(Model):
    """A source of energy."""

    name: str
    co2_t_per_mmbtu: float = 0


class Profile(Model):
    """An hourly resource, as a share of capacity by slice."""

    name: str
    values: Series


class PlantStatus(StrEnum):
    """Whether a plant is there already."""

    EXISTING = auto()
    COMMITTED = auto()
    CANDIDATE = auto()


class PlantKind(StrEnum):
    """What limits a plant's output from hour to hour."""

    DISPATCHABLE = auto()
    VARIABLE = auto()
    RUN_OF_RIVER = auto()


class FuelUse(Model):
    """A fuel as one plant burns it."""

    fuel: str
    heat_rate_mmbtu_per_mwh: float = 0


class Ramp(Model):
    """The largest change from one hour to the next, as a share of capacity."""

    up_share_per_hour: float
    down_share_per_hour: float


class Commitment(Model):
    """Makes a plant either on or off as a whole. Needs a chronological timeline."""

    min_output_share: float
    min_up_hours: int = 0
    min_down_hours: int = 0
    start_cost_usd: float = 0
    initially_on: bool = False
    hours_on: int = 0
    hours_off: int = 0


class PvCoupling(Model):
    """Limits charging to the capacity of `plant` x `profile`. With both empty, the unit cannot charge."""

    plant: str = ""
    profile: str = ""


class StorageCycle(StrEnum):
    """How a store's level links representative days."""

    DAY = auto()
    YEAR = auto()


class Storage(Model):
    """A store of electricity, whose energy capacity is a decision of its own."""

    capacity_mwh: float
    efficiency: float
    duration_hours: float | None = None
    capex_usd_per_mwh: float = 0
    fixed_om_usd_per_mwh_year: float = 0
    initial_charge_share: float = 0
    charge_ramp: Ramp | None = None
    pv_coupling: PvCoupling | None = None
    build_limit_mwh_per_year: float | None = None
    committed_mwh: float | None = None
    more_pv_couplings: tuple[PvCoupling, ...] = ()
    cycle: StorageCycle | None = None
    standing_loss_share_per_hour: float = 0
    full_credit_hours: float | None = None


class Csp(Model):
    """The solar field and heat store of a concentrating solar plant."""

    profile: str
    field_capacity_mw: float
    field_efficiency: float
    field_capex_usd_per_mw: float = 0
    field_fixed_om_usd_per_mw_year: float = 0
    store_capacity_mwh: float = 0
    store_efficiency: float = 1
    store_capex_usd_per_mwh: float = 0
    store_fixed_om_usd_per_mwh_year: float = 0


class Reservoir(Model):
    """Lets a dispatchable plant carry water from season to season. Its seasonal availability is then its inflow."""

    volume_mwh: float = 0
    min_release_share: Series = ()


class Plant(Model):
    """A generator or storage unit. For a new plant, `capacity_mw` is the most that can be built."""

    name: str
    zone: str
    technology: str
    fuels: tuple[FuelUse, ...]
    status: PlantStatus
    capacity_mw: float
    start_year: int | None = None
    retirement_year: int | None = None
    life_years: float = 0
    build_limit_mw_per_year: float | None = None
    unit_size_mw: float | None = None
    capex_usd_per_mw: float = 0
    capex_multiplier: Series = ()
    fixed_om_usd_per_mw_year: float = 0
    variable_om_usd_per_mwh: float = 0
    reserve_cost_usd_per_mwh: float = 0
    reserve_share: float = 0
    overload_share: float = 0
    availability: Series = ()
    availability_multiplier: Series = ()
    kind: PlantKind = PlantKind.DISPATCHABLE
    profile: str = ""
    renewable: bool = False
    capacity_credit: float | None = None
    min_output_share: float = 0
    ramp: Ramp | None = None
    commitment: Commitment | None = None
    storage: Storage | None = None
    csp: Csp | None = None
    pondage_hours: float = 0
    reservoir: Reservoir | None = None


class TradeContract(Model):
    """Energy that a corridor must carry in one season: at least, or exactly."""

    season: str
    energy_mwh: ByYear
    exact: bool = False


class Corridor(Model):
    """One direction of a path between two zones. `limit_mw` is by year and season."""

    from_zone: str
    to_zone: str
    limit_mw: Series = ()
    unlimited: bool = False
    loss_share: Series = ()
    min_flow_mw: Series = ()
    contracts: tuple[TradeContract, ...] = ()


class LineProject(Model):
    """New lines between two zones. Both directions must be among the dataset's corridors."""

    from_zone: str
    to_zone: str
    capacity_mw_per_line: float
    cost_usd_per_line: float
    max_lines: float
    earliest_year: int | None = None
    life_years: float | None = None
    committed: bool = False


class ExternalZone(Model):
    """A market outside the model, with prices by year and slice. A price of 0 closes it."""

    name: str
    price_usd_per_mwh: Series


class ExternalLink(Model):
    """A connection between a zone and an outside market, with limits by year and season."""

    zone: str
    external_zone: str
    import_limit_mw: Series = ()
    export_limit_mw: Series = ()


class Reserves(Model):
    """Reserve rules for the system as a whole."""

    system_planning_margin: float | None = None
    count_interconnections: bool = False
    near_peak_share: float = 0
    system_spinning_reserve_mw: Series = ()
    forecast_error_share: float = 0


class Policy(Model):
    """Policy for the system as a whole."""

    carbon_price_usd_per_t: Series = ()
    co2_cap_t: ByYear = Field(default_factory=dict)
    min_renewable_share: ByYear = Field(default_factory=dict)
    capital_budget_usd: float | None = None
    max_hourly_import_share: float | None = None
    max_hourly_export_share: float | None = None


class InvestmentRules(Model):
    """How investment and retirement are decided."""

    forbid_expansion: bool = False
    economic_retirement: bool = False
    annuity_per_line: bool = False


class RuleQuantity(StrEnum):
    """What a rule adds up."""

    GENERATION = auto()
    EMISSIONS = auto()
    FUEL = auto()
    CAPACITY = auto()
    BUILD = auto()
    IMPORTS = auto()
    EXPORTS = auto()
    NET_IMPORTS = auto()


class RuleStatus(StrEnum):
    """Which plants a rule counts."""

    EXISTING = auto()
    NEW = auto()


class RulePeriod(StrEnum):
    """The time over which a rule adds up."""

    YEAR = auto()
    SEASON = auto()
    HOUR = auto()
    HORIZON = auto()


class RuleSense(StrEnum):
    """How a rule holds its sum against its value."""

    MAX = auto()
    MIN = auto()
    EQUAL = auto()


class RuleBase(StrEnum):
    """What a rule's value is a share of, in the chosen zones."""

    DEMAND = auto()
    PEAK = auto()
    GENERATION = auto()
    CAPACITY = auto()


class Rule(Model):
    """A planner's own constraint: a cap, a floor or a target on the total of some plants or zones."""

    name: str
    quantity: RuleQuantity
    sense: RuleSense
    countries: tuple[str, ...] = ()
    zones: tuple[str, ...] = ()
    technologies: tuple[str, ...] = ()
    fuels: tuple[str, ...] = ()
    plants: tuple[str, ...] = ()
    status: RuleStatus | None = None
    per: RulePeriod = RulePeriod.YEAR
    share_of: RuleBase | None = None
    penalty_usd_per_unit: float | None = None
    value_by_year: ByYear = Field(default_factory=dict)
    horizon_value: float | None = None
    corridors_only: bool = False
    absent_names: tuple[str, ...] = ()


class Future(Model):
    """One way that things may turn out."""

    name: str
    probability: float
    dataset: "Dataset"


class RiskAversion(Model):
    """Gives weight to the dearest futures (conditional value at risk)."""

    weight: float
    worst_share: float


class Dataset(Model):
    """A fully resolved study. Whatever is present applies: to switch a rule off, leave its data out."""

    name: str = ""
    years: tuple[int, ...]
    timeline: Timeline
    economics: Economics
    countries: tuple[Country, ...]
    zones: tuple[Zone, ...]
    fuels: tuple[Fuel, ...] = ()
    plants: tuple[Plant, ...] = ()
    profiles: tuple[Profile, ...] = ()
    corridors: tuple[Corridor, ...] = ()
    line_projects: tuple[LineProject, ...] = ()
    external_zones: tuple[ExternalZone, ...] = ()
    external_links: tuple[ExternalLink, ...] = ()
    reserves: Reserves = Field(default_factory=Reserves)
    policy: Policy = Field(default_factory=Policy)
    investment: InvestmentRules = Field(default_factory=InvestmentRules)
    relax_integers: bool = False
    rules: tuple[Rule, ...] = ()
    futures: tuple[Future, ...] = ()
    risk_aversion: RiskAversion | None = None
