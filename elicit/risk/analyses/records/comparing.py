"""Each record beside what the model expects, over the draws of the method "overall"."""

import math
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from elicit.distributions import Floats
from elicit.risk.analyses.draws import Draws
from elicit.risk.analyses.inputs import Inputs
from elicit.risk.analyses.records.evidence import CONFLICT_BELOW, Evidence, inputs_below
from elicit.risk.analyses.records.results import ComparedRecord, Estimate, Grade
from elicit.risk.analyses.sampling import Uncertain, by_name
from elicit.risk.analyses.simulation import lies_outside
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.engine.program import STRICT, Fetch, Lenient

# The least numbers of cases, after Dahlbom et al., Fire Risk Model for Fires in Ro-Ro Ship Ro-Ro Spaces.
USABLE_FROM, CAUTION_FROM = 9, 5
_CHUNK_TRIALS = 12_500


def runner(
    model: Model, inputs: Inputs, groups: list[list[Uncertain]], keys: Sequence[Hashable]
) -> Callable[[Fetch, int], Floats]:
    """A function that gives a row of draws for each key, from the inputs' draws and their number."""
    run = (
        compiler_of(model).program(tuple(keys)).varying({**inputs.given, STRICT: Lenient()}, by_name(groups))
    )

    def rows(fetch: Fetch, size: int) -> Floats:
        found = np.empty((len(keys), size))
        for row, result in zip(found, run(fetch), strict=True):
            row[:] = result
        return found

    return rows


def estimate_of(draws: Floats) -> Estimate:
    with np.errstate(all="ignore"):
        low, high = np.quantile(draws, [0.05, 0.95], method="nearest")
        mean = low if draws.min() == draws.max() else draws.mean()
    return Estimate(*(float(each) if math.isfinite(each) else None for each in (mean, low, high)))


def compare_with(
    model: Model,
    inputs: Inputs,
    groups: list[list[Uncertain]],
    records: list[Evidence],
    trials: int,
    seed: int,
) -> list[ComparedRecord]:
    """Each subject is drawn by itself, so that adding one record changes no figure of another."""
    drawn = by_name(groups)
    compared: dict[str, ComparedRecord] = {}
    for key in dict.fromkeys(record.key for record in records):
        run = runner(model, inputs, groups, [key])
        sizes = [min(_CHUNK_TRIALS, trials - start) for start in range(0, trials, _CHUNK_TRIALS)]
        draws = np.concatenate(
            [run(Draws(drawn, seed, stream, size).take, size)[0] for stream, size in enumerate(sizes)]
        )
        compared |= {each.name: _compared(model, each, draws) for each in records if each.key == key}
    return [compared[record.name] for record in records]


def mean_tails(record: Evidence, draws: Floats) -> tuple[float, float] | tuple[None, None]:
    if record.entry.events is None or np.isnan(draws).any():
        return None, None
    low, high = record.tails(draws)
    return float(low.mean()), float(high.mean())


def is_conflict(*tails: float | None) -> bool:
    return any(tail is not None and tail < CONFLICT_BELOW for tail in tails)


def _grade(cases: int) -> Grade:
    return "usable" if cases >= USABLE_FROM else "caution" if cases >= CAUTION_FROM else "disregard"


def _compared(model: Model, record: Evidence, draws: Floats) -> ComparedRecord:
    entry, expected = record.entry, estimate_of(draws)
    own = (None, None) if entry.events is None else record.own_interval()
    p_low, p_high = mean_tails(record, draws)
    return ComparedRecord(
        name=record.name,
        label=entry.label,
        of=record.subject,
        unit=model.parameters[record.subject].unit if record.subject in model.parameters else "",
        events=entry.events,
        cases=entry.cases,
        exposure=entry.exposure,
        value=entry.value,
        observed=record.observed,
        observed_p05=own[0],
        observed_p95=own[1],
        expected=expected.mean,
        expected_p05=expected.p05,
        expected_p95=expected.p95,
        p_low=p_low,
        p_high=p_high,
        conflict=is_conflict(p_low, p_high),
        outside=lies_outside(
            record.observed,
            -math.inf if expected.p05 is None else expected.p05,
            math.inf if expected.p95 is None else expected.p95,
        ),
        grade=_grade(entry.cases) if entry.cases else None,
        weight=float(entry.weight),
        reason=entry.reason,
        source=entry.source,
        status=entry.status,
        note=entry.note,
        inputs=inputs_below(model, record.key),
    )
