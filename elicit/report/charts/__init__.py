"""Charts as Vega-Lite specifications. Users' text is only ever data in them, never an expression."""

from elicit.report.charts.answers import answer_charts, answers_chart, fit_chart
from elicit.report.charts.levels import fn_chart, histogram, share_chart, tornado
from elicit.report.charts.options import option_chart, reduction_chart
from elicit.report.charts.own_results import own_result_chart
from elicit.report.charts.parts import Chart
from elicit.report.charts.rounds import agreement_chart, movement_chart, round_level_chart

__all__ = [
    "Chart",
    "agreement_chart",
    "answer_charts",
    "answers_chart",
    "fit_chart",
    "fn_chart",
    "histogram",
    "movement_chart",
    "option_chart",
    "own_result_chart",
    "reduction_chart",
    "round_level_chart",
    "share_chart",
    "tornado",
]
