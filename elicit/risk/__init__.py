"""The risk-tree evaluator: exact fault trees and event trees, with no study and no database."""

from elicit.risk.evaluation import Evaluation, evaluate, evaluate_arrays
from elicit.risk.model import Model, load_model, parse_model
from elicit.risk.node_files import read_node_table, write_node_table
from elicit.risk.node_values import NodeValue, node_table, values_of
from elicit.risk.structure import Gate, Metric, Node

__all__ = [
    "Evaluation",
    "Gate",
    "Metric",
    "Model",
    "Node",
    "NodeValue",
    "evaluate",
    "evaluate_arrays",
    "load_model",
    "node_table",
    "parse_model",
    "read_node_table",
    "values_of",
    "write_node_table",
]
