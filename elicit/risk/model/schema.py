"""The shape of a model file. Fields typed `Any` may hold a table by context, which `scope` reads."""

from functools import partial
from typing import Annotated, Any, Literal

from elicit.fields import About, Nature, Target
from elicit.shapes import Before, Limits, Shape
from elicit.tables.sheets.columns import Form, InSheet

FORMAT = 1
DEFAULT_MISSION_TIME = 8760.0  # hours
A_VALUE = (
    "A number, a formula such as 1 - exp(-rate * hours), or a distribution such as beta(alpha=2, beta=8)."
)

about = partial(About, nature=Nature.MODEL)
about_value = partial(about, by_context=True, refers_to=Target.FORMULA)
RARE = InSheet(rare=True)


def short_for(key: str) -> Before:
    """Lets `name: 3` stand for `name: {key: 3}`."""
    return Before(lambda given: given if isinstance(given, dict) else {key: given})


Names = Annotated[list[str], Before(lambda given: [given] if isinstance(given, str) else given)]
Number = Annotated[float, Limits(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Limits(gt=0)]
Years = Annotated[int, Limits(strict=True, ge=1, le=1000)]
Per = Annotated[
    Names,
    about("For each", "Repeats it for each value of these dimensions.", refers_to=Target.DIMENSION),
    InSheet(
        advice='Repeats it for each value of these dimensions, from the sheet "Model contexts".',
        offers_from="Model contexts",
        also=("per",),
    ),
]
Unit = Annotated[str, about("Unit", "Such as per year, or people. Units are never converted.")]
PlainNames = Annotated[
    bool,
    about("Plain names", "Write yes if the names in this tree do not start with the tree's name."),
    RARE,
]
Confidence = Annotated[
    Any,
    about(
        "Confidence",
        "How uncertain the value is in a simulation. Leave it empty to use the confidence of its source.",
        by_context=True,
    ),
    InSheet(form=Form.NAME, choices={word: word for word in ("low", "medium", "high", "none")}, rare=True),
]


class Entry(Shape):
    label: Annotated[
        str,
        about("Description", "What it is, in words. Results show it."),
        InSheet(also=("label",), width=32),
    ] = ""


class Sourced(Entry):
    source: Annotated[
        Any,
        about(
            "Source",
            "Where the value is from. In a study, each input whose source is expert needs a question.",
            by_context=True,
        ),
        InSheet(form=Form.NAME, offers_from="Sources"),
    ] = ""
    status: Annotated[
        Any,
        about("Status", "Whether the value is inferred, fitted or invented.", by_context=True),
        InSheet(form=Form.NAME, offers=("inferred", "fitted", "invented"), rare=True),
    ] = ""
    note: Annotated[
        Any, about("Note", "How the value was reached.", by_context=True), InSheet(also=("notes",), widest=70)
    ] = ""


class ParameterEntry(Sourced):
    value: Annotated[Any, about_value("Value", f'{A_VALUE} Or "to be set".')]
    per: Per = []
    unit: Unit = ""


class NodeEntry(Sourced):
    probability: Annotated[
        Any, about_value("Probability", f'{A_VALUE} Or "to be set", or "absent".'), InSheet(also=("value",))
    ]
    distribution: Annotated[
        Any,
        about("Distribution", "A spread for a probability that is a plain number.", by_context=True),
        InSheet(form=Form.NAME, rare=True),
    ] = None
    confidence: Confidence = None
    draw: Annotated[
        Any,
        about("Draw", "Events with the same text here share one draw.", by_context=True),
        InSheet(form=Form.NAME, rare=True),
    ] = ""


_about_inputs = partial(about, refers_to=Target.EVENT)


class GateEntry(Entry):
    and_: Annotated[Names | None, _about_inputs("AND", "All of these inputs occur.")] = None
    or_: Annotated[Names | None, _about_inputs("OR", "At least one of these inputs occurs.")] = None
    not_: Annotated[Names | None, _about_inputs("NOT", "This input does not occur.")] = None
    xor: Annotated[Names | None, _about_inputs("XOR", "Just one of these two inputs occurs.")] = None
    nand: Annotated[Names | None, _about_inputs("NAND", "Not all of these inputs occur.")] = None
    nor: Annotated[Names | None, _about_inputs("NOR", "None of these inputs occurs.")] = None
    sum: Annotated[Names | None, _about_inputs("SUM", "These inputs are added up.")] = None
    at_least: Annotated[
        Annotated[int, Limits(strict=True, ge=1)] | None, about("At least", "How many inputs must occur.")
    ] = None
    of: Annotated[Names | None, _about_inputs("Of", "The inputs that are counted.")] = None
    top_event: Annotated[
        bool, about("Also a top event", "Write yes to list this gate among the results."), RARE
    ] = False


class HouseEventEntry(Entry):
    state: Annotated[bool, Limits(strict=True), about("State", "Whether it is true or false.")]


class CommonCauseEntry(Sourced):
    model: Annotated[
        Literal["beta-factor", "MGL", "alpha-factor", "phi-factor"],
        about("Model", "How failures are shared."),
    ]
    members: Annotated[
        dict[str, str] | list[str],
        about("Members", "The names of the events that can fail together."),
        InSheet(form=Form.NAMES, advice="Their names. In the fault tree, each is a transfer."),
    ]
    probability: Annotated[
        Any,
        about_value("Probability", "The probability that one member fails, from any cause."),
        InSheet(also=("value",)),
    ]
    factors: Annotated[
        list[Any],
        Before(lambda given: given if isinstance(given, list) else [given]),
        about_value("Factors", "The model's factors, in their order."),
        InSheet(heading="Factor", key="", numbered=True),
    ]


class FaultTreeEntry(Entry):
    per: Per = []
    shares: Annotated[
        bool, about("Shares", "Write yes if the tree holds parts of a frequency, not events."), RARE
    ] = False
    plain_names: PlainNames = False
    top: Annotated[GateEntry | None, about("Top event", "The gate that has the name of the tree.")] = None
    gates: Annotated[dict[str, GateEntry], about("Gates")] = {}
    nodes: Annotated[dict[str, Annotated[NodeEntry, short_for("probability")]], about("Basic events")] = {}
    house_events: Annotated[
        dict[str, Annotated[HouseEventEntry, short_for("state")]], about("House events")
    ] = {}
    common_causes: Annotated[dict[str, CommonCauseEntry], about("Common causes")] = {}


class BeforeFork(Entry):
    """What an event tree or a branch may say of all that follows it."""

    fork: Annotated[
        str,
        about("Next fork", "The functional event that the next fork asks about."),
        InSheet(form=Form.NAME, rare=True),
    ] = ""
    free_fork: Annotated[bool, about("Free fork", "Write yes if the next fork need not sum to 1."), RARE] = (
        False
    )
    factor: Annotated[Any, about_value("Factor", "A number that multiplies all that follows."), RARE] = None
    assumes: Annotated[Any, about_value("Assumes", "A condition that must hold."), RARE] = None


class BranchEntry(Sourced, BeforeFork):
    when: Annotated[
        str | None, about("When", "The branch is taken when this event occurs.", refers_to=Target.EVENT)
    ] = None
    unless: Annotated[
        str | None, about("Unless", "The branch is taken unless this event occurs.", refers_to=Target.EVENT)
    ] = None
    probability: Annotated[Any, about_value("Probability", f'{A_VALUE} Or "remainder".')] = None
    confidence: Confidence = None
    context: Annotated[
        Names,
        about("Context", "A context value that holds from this branch on.", refers_to=Target.CONTEXT),
        RARE,
    ] = []
    branches: Annotated["dict[str, BranchEntry] | None", about("Branches", "The next fork.")] = None
    then: Annotated[
        str | None,
        about(
            "Continues in",
            "The part of this tree that follows, in place of a scenario.",
            refers_to=Target.FORK,
        ),
        RARE,
    ] = None
    scenario: Annotated[
        str | None,
        about("Scenario", "How the sequence ends.", refers_to=Target.SCENARIO),
        InSheet(offers_from="Consequences"),
    ] = None
    sequence: Annotated[
        str | None,
        about("Sequence", "Branches with the same name here count as one sequence."),
        InSheet(form=Form.NAME, advice="Rows with the same name here count as one sequence.", rare=True),
    ] = None


class EventTreeEntry(BeforeFork):
    per: Per = []
    plain_names: PlainNames = False
    frequency: Annotated[
        Any,
        about_value(
            "Frequency",
            "A number or a formula. To ask experts for it, make it a parameter and write that name here.",
        ),
        InSheet(offers_from="Parameters"),
    ]
    when: Annotated[
        str | None,
        about("Only when", "A gate or event that every sequence needs.", refers_to=Target.EVENT),
        RARE,
    ] = None
    branches: Annotated[dict[str, BranchEntry], about("Branches", "The first fork.")]
    forks: Annotated[
        dict[str, dict[str, BranchEntry]], about("Shared forks", "Parts that several branches lead to.")
    ] = {}


class MetricEntry(Entry):
    unit: Unit = ""
    sum: Annotated[
        Any,
        about(
            "Sum of",
            "A consequence, or a formula of consequences. It is multiplied by the frequency of each sequence, "
            "and added up.",
            refers_to=Target.FORMULA,
        ),
        InSheet(also=("sum",)),
    ] = None
    formula: Annotated[
        Any,
        about(
            "Formula", "A formula of other safety levels, parameters and events.", refers_to=Target.FORMULA
        ),
    ] = None
    reference: Annotated[Number | None, about("Reference", "A published value to compare with."), RARE] = None


class SocietalRiskEntry(Entry):
    fatalities: Annotated[
        Any, about("Fatalities", "The consequence or formula for an FN curve.", refers_to=Target.FORMULA)
    ]
    distribution: Annotated[Literal["fixed", "poisson"], about("Distribution", "fixed, or poisson.")] = (
        "fixed"
    )
    intolerable: Annotated[Positive | None, about("Intolerable", "The upper ALARP line at one death.")] = None
    negligible: Annotated[Positive | None, about("Negligible", "The lower ALARP line at one death.")] = None
    slope: Annotated[
        Number, Limits(lt=0, ge=-10), about("Slope", "The slope of both lines. The default is -1.")
    ] = -1


class GroupEntry(Entry):
    exposure: Annotated[
        Number,
        Limits(ge=0, le=1),
        about("Exposure", "The share of the time that they are there, from 0 to 1."),
    ]
    intolerable: Annotated[
        Positive | None, about("Intolerable", "The risk that is intolerable for them.")
    ] = None


class IndividualRiskEntry(Entry):
    metric: Annotated[
        str, about("Safety level", "The risk to a person who is always there.", refers_to=Target.METRIC), RARE
    ]
    negligible: Annotated[
        Positive | None, about("Negligible", "The risk that is negligible for everyone."), RARE
    ] = None
    groups: Annotated[dict[str, GroupEntry], about("Exposed groups")]


class PowerMeanEntry(Entry):
    scenarios: Annotated[
        Names, about("Scenarios", "Those that count as escalation.", refers_to=Target.SCENARIO), RARE
    ]
    powers: Annotated[list[Positive], about("Powers", "Such as 1; 5; 10"), RARE]


class CostEntry(Entry):
    initial: Annotated[Number, about("Initial", "Paid once, at the start.")] = 0
    annual: Annotated[Number, about("Annual", "Paid every year.")] = 0
    periodic: Annotated[
        Number,
        about("Periodic", "Paid in certain years."),
        InSheet(advice="Paid in the years of the next column."),
    ] = 0
    years: Annotated[list[Years], about("In years", "Such as 7; 14"), InSheet(also=("years",))] = []
    exchange_rate: Annotated[
        Positive, about("Exchange rate", "Converts it to the appraisal's currency."), RARE
    ] = 1


def _about_change(label: str, meaning: str, target: Target) -> About:
    return about(label, meaning, refers_to=Target.FORMULA, keys_refer_to=target)


class OptionEntry(Entry):
    set: Annotated[dict[str, Any], _about_change("Set to", "New values of inputs.", Target.INPUT)] = {}
    scale: Annotated[dict[str, Any], _about_change("Multiply by", "Factors on inputs.", Target.INPUT)] = {}
    branches: Annotated[
        dict[str, Any], _about_change("Set branch to", "New probabilities of branches.", Target.BRANCH)
    ] = {}
    frequency: Annotated[
        dict[str, Any],
        _about_change("Multiply frequency by", "Factors on initiating events.", Target.EVENT_TREE),
    ] = {}
    costs: Annotated[
        Names,
        about(
            "Costs",
            "The names of its costs. Each cost is one way to pay for the option, and is appraised by itself.",
            refers_to=Target.COST,
        ),
        InSheet(offers_from="Costs"),
    ] = []


class AppraisalEntry(Entry):
    metric: Annotated[
        str,
        about(
            "Safety level",
            "The safety level whose reduction is weighed against costs.",
            refers_to=Target.METRIC,
        ),
    ]
    years: Annotated[Years, about("Years", "The years over which costs are counted.")]
    discount_rate: Annotated[Number, Limits(ge=0, lt=1), about("Discount rate", "Such as 0.05 or 5 %.")]
    currency: Annotated[str, about("Currency", "Such as EUR.")] = ""
    benefits: Annotated[
        Names, about("Benefits", "Safety levels that are in this currency per year.", refers_to=Target.METRIC)
    ] = []
    limit: Annotated[
        Positive | None, about("Limit", "The most that it is worth paying to avert one death.")
    ] = None


class PhaseEntry(Entry):
    time_fraction: Annotated[
        Number, Limits(gt=0, le=1), about("Time fraction", "Its share of the time, from 0 to 1.")
    ]
    house_events: Annotated[
        dict[str, Annotated[bool, Limits(strict=True)]],
        about("House events", "Those that are true or false in this phase.", keys_refer_to=Target.EVENT),
    ] = {}


class AlignmentEntry(Entry):
    phases: Annotated[dict[str, PhaseEntry], about("Phases")]


class ModelFile(Shape):
    format: Annotated[int, about("Format", "The version of the file's format.")]
    title: Annotated[str, about("Title", "The model's title.")] = ""
    description: Annotated[str, about("Description", "What the model covers.")] = ""
    credit: Annotated[str, about("Credit", "Whose work it is.")] = ""
    notes: Annotated[Names, about("Notes", "Shown with every result.")] = []
    mission_time: Annotated[
        Number, Limits(ge=0), about("Mission time", "In hours, for formulas. The default is 8760.")
    ] = DEFAULT_MISSION_TIME
    alignments: Annotated[dict[str, AlignmentEntry], about("Alignments")] = {}
    contexts: Annotated[dict[str, Names], about("Contexts", refers_to=Target.CONTEXT)] = {}
    confidence: Annotated[dict[str, Literal["low", "medium", "high", "none"]], about("Sources")] = {}
    parameters: Annotated[dict[str, Annotated[ParameterEntry, short_for("value")]], about("Parameters")] = {}
    fault_trees: Annotated[dict[str, FaultTreeEntry], about("Fault trees")] = {}
    event_trees: Annotated[dict[str, EventTreeEntry], about("Event trees")] = {}
    scenarios: Annotated[dict[str, dict[str, Any]], about("Scenarios")] = {}
    metrics: Annotated[dict[str, MetricEntry], about("Safety levels")] = {}
    societal_risk: Annotated[SocietalRiskEntry | None, about("Societal risk")] = None
    individual_risk: Annotated[IndividualRiskEntry | None, about("Individual risk")] = None
    power_mean: Annotated[PowerMeanEntry | None, about("Power mean")] = None
    appraisal: Annotated[AppraisalEntry | None, about("Appraisal")] = None
    costs: Annotated[dict[str, Annotated[CostEntry, short_for("initial")]], about("Costs")] = {}
    options: Annotated[dict[str, OptionEntry], about("Options")] = {}
    variants: Annotated[dict[str, dict[str, Any]], about("Variants")] = {}
