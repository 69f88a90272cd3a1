"""Scoring experts against what is known: Cooke's classical model, and Brier scores."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

import numpy as np

from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.analysis.answers.performance import score_matrix
from elicit.errors import Code, ElicitError, counted
from elicit.stats import POOLS, Performance, Score, brier_score, pool
from elicit.stats.pooling_methods import METHODS


@dataclass(frozen=True)
class Scores:
    """An expert's `weight` is the global one with no cut-off. Brier scores are by expert and by pool."""

    experts: Sequence[str]
    questions: Sequence[str] = ()
    performance: Performance | None = None
    brier: Mapping[str, float] = field(default_factory=dict)
    pool_brier: Mapping[str, float] = field(default_factory=dict)
    notes: Sequence[str] = ()
    simulated: bool = False

    def expert_rows(self) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = [
            {"expert": name, "brier": self.brier.get(name)} for name in self.experts
        ]
        if self.performance:
            weights = np.asarray(self.performance.pools["global_alpha0"].expert_weights).tolist()
            for row, score, weight in zip(rows, self.performance.experts, weights, strict=True):
                row |= {**asdict(score), "weight": weight}
        return rows

    def pool_rows(self) -> dict[str, dict[str, Any]]:
        rows: dict[str, dict[str, Any]] = {name: {"brier": score} for name, score in self.pool_brier.items()}
        for name, each in self.performance.pools.items() if self.performance else ():
            quantiles = dict(zip(self.questions, each.quantiles.tolist(), strict=True))
            rows[name] = {
                **{key.name: getattr(each, key.name) for key in fields(Score)},
                "cut_off": each.cut_off,
                "quantiles": quantiles,
            }
        return rows


def score_experts(matrix: AnswerMatrix) -> Scores:
    """A frequency whose true value is none or all of its cases is an outcome, and gets a Brier score."""
    known = [each for each in matrix.questions.values() if each.true_value is not None]
    outcomes = [
        each
        for each in known
        if not each.states_distribution and each.is_probability and each.true_value in (0, 1)
    ]
    has_seeds = any(each.states_distribution for each in known)
    if not (outcomes or has_seeds) or not matrix.experts:
        raise ElicitError(
            "There is nothing to score. Scoring needs answers to questions that have a true value.",
            code=Code.TOO_FEW,
        )
    questions, performance = score_matrix(matrix) if has_seeds else ([], None)
    notes = list(performance.notes if performance else ())
    if unused := [each.id for each in known if each not in outcomes and not each.states_distribution]:
        notes.append(
            f"The scores leave out {counted(len(unused), 'true value')}, such as that of {unused[0]}. "
            "Only seed questions and the outcomes of single events can be scored."
        )
    brier, pool_brier = {}, {}
    if outcomes:
        probabilities = matrix.values[:, [column for column, _ in matrix.probabilities(outcomes)]]
        truth, out_of = (
            np.array([each.true_value for each in outcomes]),
            [each.out_of or 0 for each in outcomes],
        )
        brier = dict(zip(matrix.experts, brier_score(probabilities, truth).tolist(), strict=True))
        pool_brier = {
            name: float(brier_score(pool(probabilities, name, out_of=out_of), truth))
            for name in POOLS
            if not METHODS[name].is_weighted
        }
    return Scores(matrix.experts, [each.id for each in questions], performance, brier, pool_brier, notes)
