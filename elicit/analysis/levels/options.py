"""A study's control options under each kind of uncertainty, and the questions that their verdicts rest on."""

from dataclasses import dataclass, replace

import numpy as np

from elicit.analysis.levels.decisive import DecisiveQuestion, decisive_questions
from elicit.analysis.levels.intervals import panel_intervals
from elicit.analysis.levels.node_rows import is_from_experts
from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.levels.quantify import Run
from elicit.analysis.levels.reductions import output_of, with_reductions
from elicit.analysis.round_data import RoundData
from elicit.errors import Channel, ElicitError, counted
from elicit.risk import Comparison, Model, OptionSimulation, compare
from elicit.risk.analyses.inputs import Inputs, inputs_of
from elicit.risk.analyses.options.comparison import unit_of
from elicit.risk.analyses.options.uncertainty import run_options, summarised
from elicit.risk.analyses.placeholders import describe
from elicit.risk.analyses.sampling import LEAST_SHAPE, by_name, uncertain_inputs
from elicit.risk.analyses.simulation import KEPT_TRIALS

# Evenly spaced quantiles stand in for draws. The 5th and the 95th percentile are among them.
_QUANTILES = np.clip(np.linspace(0, 1, 2001), 1e-4, 1 - 1e-4)
_OF_THE_EXPERTS = ("spread", "panel")  # they decide under an earlier version of the methods
_WITHDRAWN = "There is no such interval, and no question is named, because an expert has withdrawn since."


@dataclass(frozen=True)
class OptionOutlook:
    """The options at the study's values, under each kind of uncertainty, and what could change their verdicts."""

    comparison: Comparison
    uncertainty: list[OptionSimulation]
    questions: list[DecisiveQuestion]
    notes: list[str]
    simulated: bool

    def to_ask_again(self) -> list[str]:
        """The ids of the decisive questions, the weightiest first."""
        return list(
            dict.fromkeys(each.question for each in sorted(self.questions, key=lambda each: -each.share))
        )


def option_outlook(
    data: RoundData, quantification: Quantification, limit: float | None = None
) -> OptionOutlook:
    """Weigh the options on the same draws as the quantification's intervals, or on the default run if it has none."""
    model = data.mapping.model
    run = (
        Run(quantification.seed, quantification.trials, quantification.panels)
        if quantification.trials
        else Run()
    )
    inputs = inputs_of(model, quantification.node_values())
    comparison = compare(model, inputs.given, limit=limit)
    if not comparison.years and quantification.level in comparison.base:
        level = str(quantification.level)
        comparison = replace(comparison, metric=level, unit=unit_of(model, level))
    least_shape = LEAST_SHAPE if quantification.methods_version > 1 else 0
    found = [
        _drawn(model, inputs, comparison, method, least_shape, run) for method in ("confidence", "spread")
    ]
    overall = []
    if quantification.methods_version > 2:
        overall.append(_drawn(model, inputs, comparison, "overall", least_shape, run))
    questions = []
    if quantification.after_withdrawal:
        found.append(OptionSimulation("panel", 0, run.seed, None, {}, [_WITHDRAWN]))
    else:
        reductions = with_reductions(data, comparison.metric)
        found.append(_panel(reductions, comparison, run))
        open_verdicts = {
            (name, cost.cost)
            for each in overall or [one for one in found if one.method in _OF_THE_EXPERTS]
            for name, option in each.options.items()
            for cost in option.appraisals
            if cost.open
        }
        questions = decisive_questions(reductions, comparison, open_verdicts, run.seed)
    doubted = [each.about for each in quantification.doubts if each.code == "placeholders"]
    notes = [
        f"{each.name} rests on {describe(each.placeholders)}. No expert has set these, and the verdicts may change "
        "when one does."
        for each in quantification.levels
        if each.name == comparison.metric and each.placeholders and each.placeholders not in doubted
    ]
    if data.mapping.agreed and comparison.limit is not None:
        agreed = counted(len(data.mapping.agreed), "question")
        notes.append(
            f"A workshop has agreed on {agreed}. Such questions are not listed among those that could change a verdict."
        )
    return OptionOutlook(comparison, found + overall, questions, notes, quantification.simulated)


def _drawn(
    model: Model, inputs: Inputs, comparison: Comparison, method: str, least_shape: float, run: Run
) -> OptionSimulation:
    groups = uncertain_inputs(model, inputs, method, least_shape)
    try:
        found = run_options(model, inputs, groups, comparison, method, min(run.trials, KEPT_TRIALS), run.seed)
    except ElicitError as error:
        note = f"There is no such interval, because some draws break a rule of the model. {error.on(Channel.APP)}"
        return OptionSimulation(method, 0, run.seed, None, {}, [note])
    asked = {
        name for name, row in inputs.rows.items() if is_from_experts(row) and row.provenance.get("question")
    }
    if held := asked - by_name(groups).keys():
        note = (
            f"The intervals may be too narrow, because they hold fixed {counted(len(held), 'asked input')}."
        )
        return replace(found, notes=[*found.notes, note])
    return found


def _panel(data: RoundData, comparison: Comparison, run: Run) -> OptionSimulation:
    outputs = {name: output_of(name) for name in comparison.options}
    found = panel_intervals(data, [comparison.metric, *outputs.values()], run.panels, run.seed)
    samples = {name: curve(_QUANTILES) for name, curve in found.curves.items()}
    reductions = {name: samples[output] for name, output in outputs.items() if output in samples}
    base = samples.get(comparison.metric)
    return summarised(comparison, "panel", found.trials, run.seed, base, reductions, [found.note])
