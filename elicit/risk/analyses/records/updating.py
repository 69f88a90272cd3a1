"""Updating by a power prior: the joint distribution of "overall", times each record's likelihood to its weight."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial

import numpy as np
from scipy.special import ndtr

from elicit.distributions import Constant, Floats, Percentiles
from elicit.errors import some
from elicit.risk.analyses.inputs import Inputs
from elicit.risk.analyses.records.comparing import estimate_of, is_conflict, mean_tails, runner
from elicit.risk.analyses.records.evidence import Evidence
from elicit.risk.analyses.records.results import Estimate, Updated
from elicit.risk.analyses.records.scores import EXPERT, Quantiles, ScoredDraws, scores_behind, whole_of
from elicit.risk.analyses.records.tempering import Chains, UntrustedError
from elicit.risk.analyses.sampling import Uncertain, by_name
from elicit.risk.engine.compiled import Model
from elicit.risk.engine.computing import standard_outputs
from elicit.risk.model.deviates import level_name

_LEAST_CHAINS, _ROUNDS = 2_000, 10
_MOST_SCORES, _MOST_KEPT = 3_000_000, 15_000_000  # numbers in one array, which bounds the memory
_PERCENTS = np.round(100 * ndtr(np.linspace(-3.5, 3.5, 29)), 3)
# The streams of the seed, apart from those of the comparison.
_DRAWS, _CHAINS = 1_000, 2_000


class Updating:
    """One run. `notes` is complete once `result` has returned."""

    def __init__(
        self, model: Model, inputs: Inputs, groups: list[list[Uncertain]], records: list[Evidence], seed: int
    ) -> None:
        self.notes: list[str] = []
        self._model, self._records, self._seed = model, records, seed
        self._runner = partial(runner, model, inputs, groups)
        self._drawn, self._quantiles = by_name(groups), Quantiles()
        self._weighted = [record for record in records if record.entry.weight]
        self._behind = {record.name: self._scores_of(record) for record in self._weighted}

    def _scores_of(self, record: Evidence) -> list[Hashable]:
        fetched: list[str] = []
        draws = self._draws({}, 0, 1)

        def fetch(name: str) -> Floats:
            fetched.append(name)
            return draws.take(name)

        subject = self._runner([record.key])(fetch, 1)[0]
        if scores := scores_behind(fetched, self._drawn):
            return scores
        if not np.isfinite(record.log_likelihood(subject)).all():
            raise UntrustedError(f"The model makes the record {record.name} impossible. Check its subject.")
        self.notes.append(
            f"The record {record.name} moves nothing, because no input of {record.subject} is uncertain."
        )
        return []

    def _draws(self, scores: Mapping[Hashable, Floats], stream: int, size: int) -> ScoredDraws:
        return ScoredDraws(self._drawn, self._seed, _DRAWS + stream, size, scores, self._quantiles)

    def _clusters(self) -> list[list[Evidence]]:
        """Records that share no score are independent. Sampling them apart takes fewer stages."""
        clusters: list[list[Evidence]] = []
        for record in (each for each in self._weighted if self._behind[each.name]):
            own = set(self._behind[record.name])
            linked = [each for each in clusters if not own.isdisjoint(self._keys(each))]
            clusters = [each for each in clusters if each not in linked]
            clusters.append([*(other for each in linked for other in each), record])
        return clusters

    def _keys(self, cluster: list[Evidence]) -> list[Hashable]:
        return list(dict.fromkeys(key for record in cluster for key in self._behind[record.name]))

    def _chains(self, cluster: list[Evidence], number: int, size: int) -> Chains:
        keys, run = self._keys(cluster), self._runner([record.key for record in cluster])

        def log_likelihood(scores: Floats) -> Floats:
            subjects = run(self._draws(dict(zip(keys, scores, strict=True)), 0, size).take, size)
            return np.asarray(np.sum(list(map(Evidence.log_likelihood, cluster, subjects)), axis=0))

        rows = {key: row for row, key in enumerate(keys)}
        blocks = [[rows[key] for key in self._behind[record.name]] for record in cluster]
        return Chains(log_likelihood, blocks, size, self._generator(1 + number))

    def _generator(self, stream: int) -> np.random.Generator:
        return np.random.Generator(
            np.random.SFC64(np.random.SeedSequence(self._seed, spawn_key=(_CHAINS, stream)))
        )

    def _moved(self, keys: list[Hashable]) -> list[str]:
        """The inputs whose draws depend on these scores."""
        names = (*self._model.parameters, *self._model.nodes)
        drawn_as = {name: name if name in self._drawn else level_name(name) for name in names}
        scored = set(keys)
        return [
            name
            for name, drawn in drawn_as.items()
            if drawn in self._drawn and not scored.isdisjoint(scores_behind([drawn], self._drawn))
        ]

    def result(self, trials: int, progress: Callable[[float], None]) -> Updated:
        """`progress` is told the share of the work that is done."""
        clusters, model = self._clusters(), self._model
        keys = [key for cluster in clusters for key in self._keys(cluster)]
        moved, metrics = self._moved(keys), list(model.metrics or model.top_events or model.sequences)
        outputs = [*standard_outputs(model)[: len(metrics)], *moved, *(each.key for each in self._records)]
        size = max(_LEAST_CHAINS, min(trials // _ROUNDS, _MOST_SCORES // max(len(keys), 1)))
        rounds = max(2, min(math.ceil(trials / size), _MOST_KEPT // (size * len(outputs))))
        samplers = [self._chains(cluster, number, size) for number, cluster in enumerate(clusters)]
        for number, chains in enumerate(samplers):
            chains.temper(partial(_share_of, progress, 0.4 * number / len(samplers), 0.4 / len(samplers)))
        run, rows = self._runner(outputs), np.empty((len(outputs), rounds * size))

        def fill(scores_of_round: Callable[[], Iterator[Floats]], start: float, share: float) -> None:
            for index in range(rounds):
                draws = self._draws(dict(zip(keys, scores_of_round(), strict=True)), index, size)
                rows[:, index * size : (index + 1) * size] = run(draws.take, size)
                progress(start + share * (index + 1) / rounds)

        # These are views, which each filling overwrites.
        of_metrics = dict(zip(metrics, rows, strict=False))
        of_inputs = dict(zip(moved, rows[len(metrics) :], strict=False))
        of_subjects = dict(
            zip((each.name for each in self._records), rows[-len(self._records) :], strict=True)
        )
        generator = self._generator(0)
        fill(lambda: (generator.standard_normal(size) for _ in keys), 0.4, 0.1)
        before, inputs_before = _estimates(of_metrics), _estimates(of_inputs)
        fill(lambda: (row for chains in samplers for row in chains.advance()), 0.5, 0.5)
        effective = min((chains.effective_draws() for chains in samplers), default=rounds * size)
        self._add_notes(of_subjects, leans=EXPERT in keys)
        return Updated(
            metrics=_estimates(of_metrics),
            before=before,
            inputs=_estimates(of_inputs),
            inputs_before=inputs_before,
            subjects=_estimates(of_subjects),
            draws=rounds * size,
            effective_draws=int(effective),
            distributions={name: _as_text(draws) for name, draws in of_inputs.items()},
            remainders=dict(self._remainders(of_inputs)),
        )

    def _add_notes(self, subjects: Mapping[str, Floats], *, leans: bool) -> None:
        if names := [
            each.name for each in self._weighted if is_conflict(*mean_tails(each, subjects[each.name][::10]))
        ]:
            self.notes.append(
                f"Even the updated model conflicts with {some(names)}. The updated figures are then a compromise "
                "that may fit neither side. Find out which side is wrong before you rely on them."
            )
        if leans:
            self.notes.append(
                "The records also move inputs that are not below their subjects, because an expert who answers high "
                "on one question tends to answer high on others."
            )

    def _remainders(self, inputs: Mapping[str, Floats]) -> Iterator[tuple[str, str]]:
        for name in inputs:
            if name in self._drawn and (whole := whole_of(name, self._drawn)) and whole.rest:
                shares = (inputs[each] / size for each, size in zip(whole.members, whole.sizes, strict=True))
                yield name, _as_text(np.maximum(whole.total - np.sum(list(shares), axis=0), 0))


def _share_of(progress: Callable[[float], None], start: float, share: float, done: float) -> None:
    progress(start + share * done)


def _estimates(draws: Mapping[str, Floats]) -> dict[str, Estimate]:
    return {name: estimate_of(each) for name, each in draws.items()}


def _as_text(draws: Floats) -> str:
    ordered = np.sort(np.clip(np.nan_to_num(draws), -1e140, 1e140))
    values = tuple(float(f"{each:.6g}") for each in ordered[(_PERCENTS / 100 * len(draws)).astype(int)])
    return str(
        Constant(values[0]) if values[0] == values[-1] else Percentiles(tuple(_PERCENTS.tolist()), values)
    )
