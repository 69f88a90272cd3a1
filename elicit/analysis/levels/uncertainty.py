"""The uncertainty of the safety levels, by the overall interval and by three that answer narrower questions."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from elicit.analysis.levels.intervals import NO_WIDTH, OUTSIDE, Interval, interval_of, panel_intervals
from elicit.analysis.levels.node_rows import is_from_experts
from elicit.analysis.privacy import FEWEST_FOR_QUARTILES
from elicit.analysis.round_data import RoundData
from elicit.errors import Channel, ElicitError, counted
from elicit.risk import NodeValue, Simulation
from elicit.risk.analyses.inputs import inputs_of
from elicit.risk.analyses.sampling import LEAST_SHAPE, by_name, uncertain_inputs
from elicit.risk.analyses.simulation import check_run, lies_outside, run_trials
from elicit.stats.pooling_methods import METHODS

TRIALS = 5000
EXPLANATIONS = {
    "confidence": (
        "How sure each source is: inputs are drawn by their confidence class, or else from the model's own "
        "distribution. What the experts said of the uncertainty is left out."
    ),
    "spread": (
        "The experts' answers and the model's own distributions: inputs that have only a confidence class are "
        "held fixed."
    ),
    "panel": "How much the value depends on who was asked. It is not the uncertainty of the result itself.",
    "overall": "Every uncertain input varies: by the experts' answers, its own distribution or its confidence class.",
}


@dataclass(frozen=True)
class Uncertainty:
    method: str
    explanation: str
    trials: int
    levels: dict[str, Interval]
    note: str = ""


def uncertainties(
    data: RoundData,
    rows: list[NodeValue],
    values: Mapping[str, float | None],
    trials: int,
    panels: int,
    seed: int,
) -> list[Uncertainty]:
    """The three narrower intervals. All but `panel` come from the node table alone, as in `elicit risk simulate`."""
    check_run(trials, seed)
    panel = panel_intervals(data, data.outputs, panels, seed)
    found = [
        *(simulated(data, rows, method, trials, seed)[0] for method in ("confidence", "spread")),
        Uncertainty("panel", EXPLANATIONS["panel"], panel.trials, panel.levels, panel.note),
    ]
    return [with_cautions(each, values) for each in found]


def with_cautions(found: Uncertainty, values: Mapping[str, float | None]) -> Uncertainty:
    def caution(value: float | None, each: Interval) -> str:
        if value is not None and lies_outside(value, each.p05, each.p95):
            return OUTSIDE
        if not each.has_width:
            return NO_WIDTH
        return each.caution if each.holds_agreed else ""

    return replace(
        found,
        levels={
            name: replace(each, caution=caution(values.get(name), each))
            for name, each in found.levels.items()
        },
    )


def simulated(
    data: RoundData, rows: list[NodeValue], method: str, trials: int, seed: int
) -> tuple[Uncertainty, Simulation | None]:
    model = data.mapping.model
    inputs = inputs_of(model, rows)
    groups = uncertain_inputs(model, inputs, method, LEAST_SHAPE if data.settings.methods_version > 1 else 0)
    try:
        run = run_trials(model, inputs, groups, method, trials, seed)
    except ElicitError as error:  # the levels themselves are sound, so the other results must not be lost
        note = f"There is no such interval, because some draws break a rule of the model. {error.on(Channel.APP)}"
        return Uncertainty(method, EXPLANATIONS[method], 0, {}, note), None
    levels = {
        name: interval_of(run.samples[name], each.mean, each.sd, np.array([each.p05, each.p50, each.p95]))
        for name, each in (run.metrics or run.top_events or run.sequences).items()
        if np.isfinite([each.p05, each.p95]).all()
    }
    asked = [row for row in rows if is_from_experts(row) and row.provenance["question"]]
    notes = list(_notes(method, asked, by_name(groups), run.capped, decided=data.settings.lean is not None))
    poor = sum(data.anonymous_results[each.id].is_drawn_from_a_poor_fit for each in data.mapping.used)
    rough = (
        "The ends of the interval are only approximate, because no distribution fits the answers to "
        f"{counted(poor, 'question')} well."
    )
    notes += [rough] if method != "confidence" and poor else []
    notes += _agreed_notes(data) if method != "confidence" else []
    return Uncertainty(method, EXPLANATIONS[method], trials, levels, " ".join(notes)), run


def _agreed_notes(data: RoundData) -> Iterator[str]:
    agreed = [data.settings.agreed[name] for name in data.mapping.agreed]
    if quantiles := sum(bool(each.levels) for each in agreed):
        yield (
            f"For {counted(quantiles, 'question')}, the draws follow the quantiles that a workshop agreed on. These "
            "show the group's uncertainty, and not how far the experts differ."
        )
    if values := len(agreed) - quantiles:
        yield (
            f"For {counted(values, 'question')}, a workshop agreed on a value with no quantiles. Where the "
            "individual answers have a fit, the draws keep its shape around that value."
        )


def _notes(
    method: str,
    asked: list[NodeValue],
    drawn: Mapping[str, object],
    capped: Mapping[str, int],
    *,
    decided: bool,
) -> Iterator[str]:
    if method != "confidence" and (lean := max((abs(row.lean_correlation) for row in asked), default=0)):
        how = "set by decision" if decided else "measured in the panel"
        yield f"Each expert's lean is kept, with a correlation of {lean:.2g}, {how}."
    if capped:
        draws = f"{counted(sum(capped.values()), 'draw')} of {counted(len(capped), 'input')}"
        yield f"{draws} came out beyond a limit. Such a draw is set to that limit."
    if held := [row for row in asked if row.node not in drawn]:
        why = (
            (
                f"have fewer than {FEWEST_FOR_QUARTILES} answers to fit, have only equal answers, or follow "
                "from a ratio or a total"
            )
            if method == "spread"
            else "are at a limit such as 0, or follow from a ratio or a total"
        )
        yield f"The interval is too narrow: it holds fixed {counted(len(held), 'asked input')}. Such inputs {why}."


def levels_by_pooling(data: RoundData) -> dict[str, dict[str, float]]:
    """The safety levels under each pooling method that uses the same questions, and exposes no further expert.

    A method is left out if, for these questions, it only stands for another one.
    """
    found, seen = {}, {_calculation(data)}
    for method in METHODS if data.mapping.used else ():
        with suppress(ElicitError):  # such as weights by performance, in a study with no seed question
            other = data.with_pooling(method)
            if method != data.settings.pooling and _calculation(other) in seen:
                continue
            seen.add(_calculation(other))
            levels = other.mapping.levels(other.pooled[None], data.outputs)
            if (
                not any(np.isnan(each[0]) for each in levels.values())
                and other.mapping.fallback_reasons.keys() <= data.mapping.fallback_reasons.keys()
                and {*other.exposed_questions} <= {*data.exposed_questions}
            ):
                found[method] = {name: float(each[0]) for name, each in levels.items()}
    return found


def _calculation(data: RoundData) -> tuple[object, ...]:
    pooling = data.pooling
    return tuple((pooling.method_for(each), pooling.point_of(each)) for each in data.mapping.used)
