"""Fault trees and event trees as SVG, on sheets that fit a page. Users' text is only ever text in them."""

from elicit.report.drawings.figures import event_tree, fault_tree, model_figures, risk_metrics, tree_figures
from elicit.report.drawings.sheets import Figure
from elicit.report.drawings.values import Mark, TreeValues, model_values, study_values

__all__ = [
    "Figure",
    "Mark",
    "TreeValues",
    "event_tree",
    "fault_tree",
    "model_figures",
    "model_values",
    "risk_metrics",
    "study_values",
    "tree_figures",
]
