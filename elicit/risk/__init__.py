"""The risk-tree evaluator: exact fault trees and event trees, with no study and no database."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from elicit.distributions import Distribution, Percentiles
    from elicit.doubts import Doubt
    from elicit.risk.analyses.cases import Case, CaseResults, evaluate_cases, read_cases
    from elicit.risk.analyses.evaluation import ArrayResults, Evaluation, evaluate, evaluate_arrays
    from elicit.risk.analyses.fn_curves import BandPoint, CurvePoint
    from elicit.risk.analyses.importances import (
        Correlations,
        Effect,
        Importance,
        Importances,
        Sensitivity,
        importance,
        rank_correlations,
        sensitivity,
    )
    from elicit.risk.analyses.minimal_cut_sets.analysis import CutSet, CutSetList, CutSets, cut_sets
    from elicit.risk.analyses.node_tables import NodeTable, NodeValue
    from elicit.risk.analyses.node_values import node_table, values_of
    from elicit.risk.analyses.options import Appraisal, Comparison, OptionResult, compare
    from elicit.risk.analyses.options.uncertainty import (
        Bounds,
        OptionSimulation,
        UncertainAppraisal,
        UncertainOption,
        simulate_options,
    )
    from elicit.risk.analyses.profiles import Contribution, IndividualRisk, Profile, risk_profile
    from elicit.risk.analyses.records.checking import check_records
    from elicit.risk.analyses.records.exporting import updated_node_table
    from elicit.risk.analyses.records.results import ComparedRecord, Estimate, RecordCheck, Updated
    from elicit.risk.analyses.simulation import Simulation, simulate
    from elicit.risk.analyses.summaries import Summary
    from elicit.risk.analyses.table_doubts import doubts_in
    from elicit.risk.engine.compiled import Model
    from elicit.risk.formats.loading import load_model, parse_model
    from elicit.risk.formats.node_files import read_node_table, write_node_table
    from elicit.risk.formats.open_psa.own_files import update_open_psa
    from elicit.risk.formats.open_psa.writing import write_open_psa
    from elicit.risk.formats.workbook.writing import write_workbook
    from elicit.risk.model.expressions import Call
    from elicit.risk.model.structure import Branch, CommonCause, EventTree, Gate, Metric, Node, Parameter

__all__ = [
    "Appraisal",
    "ArrayResults",
    "BandPoint",
    "Bounds",
    "Branch",
    "Call",
    "Case",
    "CaseResults",
    "CommonCause",
    "ComparedRecord",
    "Comparison",
    "Contribution",
    "Correlations",
    "CurvePoint",
    "CutSet",
    "CutSetList",
    "CutSets",
    "Distribution",
    "Doubt",
    "Effect",
    "Estimate",
    "Evaluation",
    "EventTree",
    "Gate",
    "Importance",
    "Importances",
    "IndividualRisk",
    "Metric",
    "Model",
    "Node",
    "NodeTable",
    "NodeValue",
    "OptionResult",
    "OptionSimulation",
    "Parameter",
    "Percentiles",
    "Profile",
    "RecordCheck",
    "Sensitivity",
    "Simulation",
    "Summary",
    "UncertainAppraisal",
    "UncertainOption",
    "Updated",
    "check_records",
    "compare",
    "cut_sets",
    "doubts_in",
    "evaluate",
    "evaluate_arrays",
    "evaluate_cases",
    "importance",
    "load_model",
    "node_table",
    "parse_model",
    "rank_correlations",
    "read_cases",
    "read_node_table",
    "risk_profile",
    "sensitivity",
    "simulate",
    "simulate_options",
    "update_open_psa",
    "updated_node_table",
    "values_of",
    "write_node_table",
    "write_open_psa",
    "write_workbook",
]

# A module is loaded when one of its names is first used, so that a command pays only for what it needs.
_NAMES = {
    "elicit.distributions": "Distribution Percentiles",
    "elicit.doubts": "Doubt",
    "elicit.risk.analyses.table_doubts": "doubts_in",
    "elicit.risk.analyses.cases": "Case CaseResults evaluate_cases read_cases",
    "elicit.risk.analyses.evaluation": "ArrayResults Evaluation evaluate evaluate_arrays",
    "elicit.risk.model.expressions": "Call",
    "elicit.risk.analyses.importances": (
        "Correlations Effect Importance Importances Sensitivity importance rank_correlations sensitivity"
    ),
    "elicit.risk.analyses.minimal_cut_sets.analysis": "CutSet CutSetList CutSets cut_sets",
    "elicit.risk.engine.compiled": "Model",
    "elicit.risk.formats.loading": "load_model parse_model",
    "elicit.risk.formats.node_files": "read_node_table write_node_table",
    "elicit.risk.analyses.node_tables": "NodeTable NodeValue",
    "elicit.risk.analyses.node_values": "node_table values_of",
    "elicit.risk.formats.open_psa.own_files": "update_open_psa",
    "elicit.risk.formats.open_psa.writing": "write_open_psa",
    "elicit.risk.analyses.options": "Appraisal Comparison OptionResult compare",
    "elicit.risk.analyses.options.uncertainty": (
        "Bounds OptionSimulation UncertainAppraisal UncertainOption simulate_options"
    ),
    "elicit.risk.analyses.fn_curves": "BandPoint CurvePoint",
    "elicit.risk.analyses.profiles": "Contribution IndividualRisk Profile risk_profile",
    "elicit.risk.analyses.records.checking": "check_records",
    "elicit.risk.analyses.records.exporting": "updated_node_table",
    "elicit.risk.analyses.records.results": "ComparedRecord Estimate RecordCheck Updated",
    "elicit.risk.analyses.simulation": "Simulation simulate",
    "elicit.risk.model.structure": "Branch CommonCause EventTree Gate Metric Node Parameter",
    "elicit.risk.analyses.summaries": "Summary",
    "elicit.risk.formats.workbook.writing": "write_workbook",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(module), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
