"""The keys of a model file. This is also the table of elements, which the reader and the workbook follow."""

from typing import Annotated, Any, Literal

from elicit.fields import Target, hints_of
from elicit.risk.model.element import Element
from elicit.risk.model.elements.common_causes import COMMON_CAUSES
from elicit.risk.model.elements.contexts import CONTEXTS, SOURCES
from elicit.risk.model.elements.costs import APPRAISAL, COSTS, AppraisalEntry, CostEntry
from elicit.risk.model.elements.criteria import (
    INDIVIDUAL_RISK,
    POWER_MEAN,
    IndividualRiskEntry,
    PowerMeanEntry,
    SocietalRiskEntry,
)
from elicit.risk.model.elements.event_trees import EVENT_TREES, EventTreeEntry
from elicit.risk.model.elements.fault_trees import FAULT_TREES, FaultTreeEntry
from elicit.risk.model.elements.metrics import METRICS, MetricEntry
from elicit.risk.model.elements.options import OPTIONS, OptionEntry
from elicit.risk.model.elements.parameters import PARAMETERS, ParameterEntry
from elicit.risk.model.elements.phases import ALIGNMENTS, AlignmentEntry
from elicit.risk.model.elements.records import RECORDS, RecordEntry
from elicit.risk.model.elements.scenarios import SCENARIOS
from elicit.risk.model.entries import Names, Number, about, short_for
from elicit.risk.model.expressions import DEFAULT_MISSION_TIME
from elicit.shapes import Limits, Shape

FORMAT = 1


class ModelFile(Shape):
    format: Annotated[int, about("Format", "The version of the file's format.")]
    title: Annotated[str, about("Title", "The model's title.")] = ""
    description: Annotated[str, about("Description", "What the model covers.")] = ""
    credit: Annotated[str, about("Credit", "Whose work it is.")] = ""
    notes: Annotated[Names, about("Notes", "Shown with every result.")] = []
    mission_time: Annotated[
        Number, Limits(ge=0), about("Mission time", "In hours, for formulas. The default is 8760.")
    ] = DEFAULT_MISSION_TIME
    alignments: Annotated[
        dict[str, AlignmentEntry], about("Alignments", in_editor="Mission phases"), ALIGNMENTS
    ] = {}
    contexts: Annotated[
        dict[str, Names], about("Contexts", entry="Group of contexts", refers_to=Target.CONTEXT), CONTEXTS
    ] = {}
    confidence: Annotated[
        dict[str, Literal["low", "medium", "high", "none"]],
        about("Sources", in_editor="Confidence in each source"),
        SOURCES,
    ] = {}
    parameters: Annotated[
        dict[str, Annotated[ParameterEntry, short_for("value")]],
        about("Parameters", entry="Parameter"),
        PARAMETERS,
    ] = {}
    fault_trees: Annotated[
        dict[str, FaultTreeEntry], about("Fault trees", entry="Fault tree"), FAULT_TREES, COMMON_CAUSES
    ] = {}
    event_trees: Annotated[
        dict[str, EventTreeEntry], about("Event trees", entry="Event tree"), EVENT_TREES
    ] = {}
    scenarios: Annotated[
        dict[str, dict[str, Any]], about("Scenarios", in_editor="Outcomes", entry="Outcome"), SCENARIOS
    ] = {}
    metrics: Annotated[dict[str, MetricEntry], about("Safety levels", entry="Safety level"), METRICS] = {}
    appraisal: Annotated[
        AppraisalEntry | None, about("Appraisal", in_editor="Cost-benefit settings"), APPRAISAL
    ] = None
    societal_risk: Annotated[SocietalRiskEntry | None, about("Societal risk")] = None
    individual_risk: Annotated[IndividualRiskEntry | None, about("Individual risk"), INDIVIDUAL_RISK] = None
    power_mean: Annotated[PowerMeanEntry | None, about("Power mean"), POWER_MEAN] = None
    costs: Annotated[
        dict[str, Annotated[CostEntry, short_for("initial")]], about("Costs", entry="Cost"), COSTS
    ] = {}
    options: Annotated[
        dict[str, OptionEntry],
        about("Options", in_editor="Risk control options", entry="Risk control option"),
        OPTIONS,
    ] = {}
    records: Annotated[dict[str, RecordEntry], about("Records", entry="Record"), RECORDS] = {}
    variants: Annotated[dict[str, dict[str, Any]], about("Variants", entry="Variant")] = {}


def elements() -> list[tuple[str, Element]]:
    """Each element with the key of its section, in the order in which they are read."""
    return [
        (key, mark)
        for key, hint in hints_of(ModelFile).items()
        for mark in getattr(hint, "__metadata__", ())
        if isinstance(mark, Element)
    ]
