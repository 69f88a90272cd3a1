"""The shape of a model file. Fields typed `Any` may hold a table by context, which `scope` reads."""

from typing import Annotated, Any, Literal

from elicit.shapes import Before, Limits, Shape

FORMAT = 1
DEFAULT_MISSION_TIME = 8760.0  # hours


def _short_for(key: str) -> Before:
    """Lets `name: 3` stand for `name: {key: 3}`."""
    return Before(lambda given: given if isinstance(given, dict) else {key: given})


Names = Annotated[list[str], Before(lambda given: [given] if isinstance(given, str) else given)]
Number = Annotated[float, Limits(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Limits(gt=0)]
Years = Annotated[int, Limits(strict=True, ge=1, le=1000)]


class Entry(Shape):
    label: str = ""


class Sourced(Entry):
    source: Any = ""
    status: Any = ""
    note: Any = ""


class ParameterEntry(Sourced):
    value: Any
    per: Names = []
    unit: str = ""


class NodeEntry(Sourced):
    probability: Any
    distribution: Any = None
    confidence: Any = None
    draw: Any = ""


class GateEntry(Entry):
    and_: Names | None = None
    or_: Names | None = None
    not_: Names | None = None
    xor: Names | None = None
    nand: Names | None = None
    nor: Names | None = None
    sum: Names | None = None
    at_least: Annotated[int, Limits(strict=True, ge=1)] | None = None
    of: Names | None = None
    top_event: bool = False


class HouseEventEntry(Entry):
    state: Annotated[bool, Limits(strict=True)]


class CommonCauseEntry(Sourced):
    model: Literal["beta-factor", "MGL", "alpha-factor", "phi-factor"]
    members: dict[str, str] | list[str]
    probability: Any
    factors: Annotated[list[Any], Before(lambda given: given if isinstance(given, list) else [given])]


class FaultTreeEntry(Entry):
    per: Names = []
    shares: bool = False
    plain_names: bool = False
    top: GateEntry | None = None
    gates: dict[str, GateEntry] = {}
    nodes: dict[str, Annotated[NodeEntry, _short_for("probability")]] = {}
    house_events: dict[str, Annotated[HouseEventEntry, _short_for("state")]] = {}
    common_causes: dict[str, CommonCauseEntry] = {}


class BeforeFork(Entry):
    """What an event tree or a branch may say of all that follows it."""

    fork: str = ""
    free_fork: bool = False
    factor: Any = None
    assumes: Any = None


class BranchEntry(Sourced, BeforeFork):
    when: str | None = None
    unless: str | None = None
    probability: Any = None
    confidence: Any = None
    context: Names = []
    branches: "dict[str, BranchEntry] | None" = None
    then: str | None = None
    scenario: str | None = None
    sequence: str | None = None


class EventTreeEntry(BeforeFork):
    per: Names = []
    plain_names: bool = False
    frequency: Any
    when: str | None = None
    branches: dict[str, BranchEntry]
    forks: dict[str, dict[str, BranchEntry]] = {}


class MetricEntry(Entry):
    unit: str = ""
    sum: Any = None
    formula: Any = None
    reference: Number | None = None


class SocietalRiskEntry(Entry):
    fatalities: Any
    distribution: Literal["fixed", "poisson"] = "fixed"
    intolerable: Positive | None = None
    negligible: Positive | None = None
    slope: Annotated[Number, Limits(lt=0, ge=-10)] = -1


class GroupEntry(Entry):
    exposure: Annotated[Number, Limits(ge=0, le=1)]
    intolerable: Positive | None = None


class IndividualRiskEntry(Entry):
    metric: str
    negligible: Positive | None = None
    groups: dict[str, GroupEntry]


class PowerMeanEntry(Entry):
    scenarios: Names
    powers: list[Positive]


class CostEntry(Entry):
    initial: Number = 0
    annual: Number = 0
    periodic: Number = 0
    years: list[Years] = []
    exchange_rate: Positive = 1


class OptionEntry(Entry):
    set: dict[str, Any] = {}
    scale: dict[str, Any] = {}
    branches: dict[str, Any] = {}
    frequency: dict[str, Any] = {}
    costs: Names = []


class AppraisalEntry(Entry):
    metric: str
    years: Years
    discount_rate: Annotated[Number, Limits(ge=0, lt=1)]
    currency: str = ""
    benefits: Names = []
    limit: Positive | None = None


class PhaseEntry(Entry):
    time_fraction: Annotated[Number, Limits(gt=0, le=1)]
    house_events: dict[str, Annotated[bool, Limits(strict=True)]] = {}


class AlignmentEntry(Entry):
    phases: dict[str, PhaseEntry]


class ModelFile(Shape):
    format: int
    title: str = ""
    description: str = ""
    credit: str = ""
    notes: Names = []
    mission_time: Annotated[Number, Limits(ge=0)] = DEFAULT_MISSION_TIME
    alignments: dict[str, AlignmentEntry] = {}
    contexts: dict[str, Names] = {}
    confidence: dict[str, Literal["low", "medium", "high", "none"]] = {}
    parameters: dict[str, Annotated[ParameterEntry, _short_for("value")]] = {}
    fault_trees: dict[str, FaultTreeEntry] = {}
    event_trees: dict[str, EventTreeEntry] = {}
    scenarios: dict[str, dict[str, Any]] = {}
    metrics: dict[str, MetricEntry] = {}
    societal_risk: SocietalRiskEntry | None = None
    individual_risk: IndividualRiskEntry | None = None
    power_mean: PowerMeanEntry | None = None
    appraisal: AppraisalEntry | None = None
    costs: dict[str, Annotated[CostEntry, _short_for("initial")]] = {}
    options: dict[str, OptionEntry] = {}
    variants: dict[str, dict[str, Any]] = {}
