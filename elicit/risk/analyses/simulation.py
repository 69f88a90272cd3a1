"""Monte Carlo over the uncertain inputs. Each trial is an exact evaluation of the whole model."""

import math
import os
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass, field
from functools import cache
from itertools import islice
from numbers import Integral

import numpy as np

from elicit import frames
from elicit.distributions import Floats
from elicit.errors import Code, ElicitError, some
from elicit.frames import DataFrame
from elicit.risk.analyses.draws import Draws
from elicit.risk.analyses.inputs import Inputs, inputs_of, prepared
from elicit.risk.analyses.node_values import Values
from elicit.risk.analyses.sampling import Method, Uncertain, by_name, count_varying, uncertain_inputs
from elicit.risk.analyses.summaries import Summary, Tally
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.engine.computing import standard_outputs
from elicit.risk.engine.from_frames import Numbers
from elicit.risk.engine.program import STRICT, Lenient
from elicit.risk.engine.spare import too_large
from elicit.risk.model.deviates import level_name
from elicit.risk.model.limits import MAX_TRIALS
from elicit.risk.model.structure import CONFIDENCE

KEPT_TRIALS = 100_000
_CHUNK_TRIALS = 12_500
_CHUNK_VALUES = 8_000_000
_ENDLESS = 1e140


@dataclass(frozen=True)
class Simulation:
    """The results of a Monte Carlo run.

    Attributes
    ----------
    metrics, top_events, sequences
        The summary of each result.
    method, trials, seed
        The settings of the run.
    drawn
        How many inputs varied.
    capped
        By input, how many draws fell outside its limits, such as 0 to 1, and were set to that limit.
    samples
        The first trials of each metric, or else of each top event, for plots.
    outside
        The results whose own value lies outside their 90 % interval, each with that value.
    notes
        A sentence for each row of a node table whose distribution was moved, because its value was edited,
        and one on distributions that move with other inputs.
    breaches
        Under "overall": for each rule of the model that some trials broke, the number of those trials.
    """

    metrics: dict[str, Summary]
    top_events: dict[str, Summary]
    sequences: dict[str, Summary]
    method: str
    trials: int
    seed: int
    drawn: int
    capped: dict[str, int]
    samples: dict[str, Floats] = field(repr=False, compare=False)
    outside: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    breaches: dict[str, int] = field(default_factory=dict)

    def to_frame(self) -> DataFrame:
        """A row for each metric, top event and sequence, with its `kind` and its summary."""
        groups = {"metric": self.metrics, "top_event": self.top_events, "sequence": self.sequences}
        rows = [(name, kind, each) for kind, group in groups.items() for name, each in group.items()]
        frame = frames.records_frame(Summary, (each for *_, each in rows))
        return frames.make_frame([row[:2] for row in rows], ["name", "kind"]).join(frame).set_index("name")


def check_run(trials: int, seed: int, most: int = MAX_TRIALS) -> None:
    if not isinstance(trials, Integral) or not 2 <= trials <= most:
        raise ElicitError(
            f"The number of trials is {trials}. Give a whole number from 2 to {most:,}.",
            code=Code.OUT_OF_RANGE,
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise ElicitError(f"The seed is {seed}. Give a whole number, 0 or more.", code=Code.OUT_OF_RANGE)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def simulate(
    model: Model,
    values: Values = None,
    *,
    method: Method = "confidence",
    trials: int = 5_000,
    seed: int = 0,
    settings: Numbers = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Carry the uncertainty of the inputs through to every result, by Monte Carlo.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, iterable of NodeValue, Series or DataFrame, optional
        Numbers by name, or a node table, to replace the model's own values.
    method : {"confidence", "spread", "overall"}, default "confidence"
        With "confidence", a node of class low, medium or high is Beta(k p, k (1 - p)), with k = 11, 51 or
        251. For a rare event k is raised until both shapes are at least 0.5. With "spread", and for a node
        with no class, its own distribution is drawn if it has one, with the table's lean correlation. A
        parameter's distribution is drawn under every method. With "overall", every uncertain input varies: each
        node and parameter is drawn from its distribution, or else by its class. A fit to a few experts' numbers is
        widened, and a value that a trial takes beyond a limit of the model is set to that limit.
    trials : int, default 5000
        How many times the inputs are drawn.
    seed : int, default 0
        The same seed gives the same result.
    settings : mapping of str to float, optional
        Numbers by name that are applied after `values`. An input that is set loses its own distribution.
    threads : int, optional
        How many threads to use, by default one for each core. This does not change the result.
    progress : callable, optional
        It is called now and then with the number of trials done, and the number of all trials.

    Returns
    -------
    Simulation
        The mean, standard deviation and percentiles of each result.

    Raises
    ------
    ElicitError
        If a name is unknown, a value is out of range, or a trial breaks the sum of a fork under another method
        than "overall".

    References
    ----------
    Dahlbom et al. (2024), Fire Risk Model for Fires in Ro-Ro Ship Ro-Ro Spaces, for the confidence classes.

    Examples
    --------
    >>> from elicit import risk
    >>> pump = risk.simulate(risk.load_model("starter"), trials=10_000, seed=1).top_events["pump"]
    >>> round(pump.p05, 2), round(pump.mean, 2), round(pump.p95, 2)
    (0.01, 0.03, 0.05)
    """
    check_run(trials, seed)
    if threads is not None and threads < 1:
        raise ElicitError(f"The number of threads is {threads}. Give 1 or more.", code=Code.OUT_OF_RANGE)
    model, values, settings = prepared(model, values, settings)
    inputs = inputs_of(model, values, settings)
    return run_trials(
        model, inputs, uncertain_inputs(model, inputs, method), method, trials, seed, threads, progress
    )


def _chunk_size(model: Model, outputs: int) -> int:
    """The number of trials in a chunk. Each chunk has its own random numbers, so this must depend only on the model."""
    return max(1, min(_CHUNK_TRIALS, _CHUNK_VALUES // (len(model.nodes) + len(model.parameters) + outputs)))


def trial_inputs(
    model: Model, inputs: Inputs, groups: list[list[Uncertain]], trials: int, seed: int, method: str = ""
) -> Iterator[tuple[int, dict[str, Floats]]]:
    """The same draws as in `run_trials`, chunk by chunk, each with its number of trials."""
    outputs, drawn = standard_outputs(model), by_name(groups)
    run = (
        compiler_of(model)
        .program(outputs)
        .varying({**inputs.given, STRICT: Lenient() if method == "overall" else True}, drawn)
    )
    chunk = _chunk_size(model, len(outputs))
    for start in range(0, trials, chunk):
        size = min(chunk, trials - start)
        take = cache(Draws(drawn, seed, start // chunk, size, thrifty=method == "overall").take)
        run(take)  # an input's random numbers depend on when the program asks for it
        yield size, {name: take(name) for name in drawn}


def run_trials(
    model: Model,
    inputs: Inputs,
    groups: list[list[Uncertain]],
    method: str,
    trials: int,
    seed: int,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    outputs = standard_outputs(model)
    drawn = by_name(groups)
    lenient = Lenient() if method == "overall" else None
    run = compiler_of(model).program(outputs).varying({**inputs.given, STRICT: lenient or True}, drawn)
    chunk = _chunk_size(model, len(outputs))
    starts = range(0, trials, chunk)
    workers = threads or _cores()
    tallies = [Tally() for _ in outputs]
    plotted = list(model.metrics or model.top_events or model.sequences)
    samples = np.empty((len(plotted), min(trials, KEPT_TRIALS, _CHUNK_VALUES // max(len(plotted), 1))))
    capped: Counter[str] = Counter()

    def run_chunk(start: int) -> tuple[list[Floats], dict[str, int]]:
        size = min(chunk, trials - start)
        draws = Draws(drawn, seed, start // chunk, size, thrifty=method == "overall")
        return [
            np.full(size, result) if np.ndim(result) == 0 else result for result in run(draws.take)
        ], draws.capped

    pool = ThreadPoolExecutor(workers)
    try:
        # Chunks are tallied in order while the next few are drawn, so only those few are ever in memory.
        submitted = (pool.submit(run_chunk, start) for start in starts)
        running = deque(islice(submitted, workers + 2))
        for start in starts:
            results, outside = running.popleft().result()
            running.extend(islice(submitted, 1))
            capped.update(outside)
            for kept, result in zip(samples[:, start : start + chunk], results, strict=False):
                kept[:] = result[: len(kept)]
            for tally, result in zip(tallies, results, strict=True):
                tally.add(np.clip(result, -_ENDLESS, _ENDLESS) if lenient else result)
            if progress:
                progress(min(start + chunk, trials), trials)
    finally:
        pool.shutdown(cancel_futures=True)
    found = [_endless(tally.summary()) if lenient else tally.summary() for tally in tallies]
    if lenient:
        samples[np.abs(samples) >= _ENDLESS] *= np.inf
    breaches: Counter[str] = Counter()
    for check, count in lenient.breaches if lenient else ():
        breaches[check.rule] += count
    own = compiler_of(model).program(outputs).run(inputs.given, strict=False)
    names, summaries = (*model.metrics, *model.top_events, *model.sequences), iter(found)
    return Simulation(
        metrics={name: next(summaries) for name in model.metrics},
        top_events={name: next(summaries) for name in model.top_events},
        sequences={name: next(summaries) for name in model.sequences},
        method=method,
        trials=trials,
        seed=seed,
        drawn=count_varying(groups),
        capped=dict(capped),
        samples=dict(zip(plotted, samples, strict=True)),
        outside={
            name: float(value)
            for name, value, each in zip(names, own, found, strict=True)
            if lies_outside(value, each.p05, each.p95)
        },
        notes=[f"{name} is left out. {reason}" for name, reason in too_large(compiler_of(model)).items()]
        + [
            note
            for name, note in inputs.edits.items()
            if method != "confidence" or inputs.rows[name].confidence not in CONFIDENCE
        ]
        + _on_nested_draws(model, drawn),
        breaches={rule: min(count, trials) for rule, count in sorted(breaches.items()) if count},
    )


def _endless(summary: Summary) -> Summary:
    """Infinite trials were tallied as very large ones, which leaves the percentiles below them as they are."""
    return Summary(
        *(each * math.inf if abs(each) > _ENDLESS / MAX_TRIALS**2 else each for each in astuple(summary))
    )


def _on_nested_draws(model: Model, drawn: Mapping[str, object]) -> list[str]:
    names = [name for name in model.nodes if level_name(name) in drawn]
    sentence = (
        f"The distribution of {some(names)} moves with the inputs that it uses. "
        "A draw from it that falls outside 0 to 1 is set to that bound."
    )
    return [sentence] if names else []


def lies_outside(value: float, low: float, high: float) -> bool:
    """Whether a value is outside an interval by more than a rounding error. An undefined value is not."""
    return bool(value < low - 1e-9 * abs(low) or value > high + 1e-9 * abs(high))
