"""Scoring experts against what is known: Cooke's classical model, and Brier scores."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from elicit.errors import ElicitError
from elicit.files.excalibur import read_excalibur
from elicit.stats import POOLS, Performance, Score, brier_score, classical_model, pool
from elicit.study.schema import Kind
from elicit.workflow.access import Caller, reading
from elicit.workflow.lookup import visible_round
from elicit.workflow.panel import load_panel
from elicit.workflow.pooling import score_panel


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


def score_files(dtt: Path, rls: Path | None = None) -> Scores:
    study = read_excalibur(dtt, rls)
    performance = classical_model(study.assessments)
    return Scores(study.experts, study.questions, performance, notes=(*study.notes, *performance.notes))


def score_study(caller: Caller, study: str, number: int | None = None) -> Scores:
    """A frequency whose true value is none or all of its cases is an outcome, and gets a Brier score."""
    with reading(caller, study) as ledger:
        _, panel = load_panel(ledger, visible_round(ledger, caller, number))
        simulated = ledger.study.simulated
    known = [each for each in panel.questions.values() if each.true_value is not None]
    outcomes = [
        each
        for each in known
        if each.kind is not Kind.QUANTILES and each.out_of and each.true_value in (0, 1)
    ]
    has_seeds = any(each.kind is Kind.QUANTILES for each in known)
    if not (outcomes or has_seeds) or not panel.experts:
        raise ElicitError(
            'There is nothing to score. It takes answers to questions that have a "true_value".'
        )
    questions, performance = score_panel(panel) if has_seeds else ([], None)
    notes = list(performance.notes if performance else ())
    if unused := [each.id for each in known if each not in outcomes and each.kind is not Kind.QUANTILES]:
        notes.append(
            f"{len(unused)} true values, such as that of {unused[0]}, are neither seeds nor outcomes, "
            "and are not scored."
        )
    brier, pool_brier = {}, {}
    if outcomes:
        matrix = panel.values[:, [column for column, _ in panel.probabilities(outcomes)]]
        truth, out_of = (
            np.array([each.true_value for each in outcomes]),
            [each.out_of or 0 for each in outcomes],
        )
        brier = dict(zip(panel.experts, brier_score(matrix, truth).tolist(), strict=True))
        pool_brier = {
            name: float(brier_score(pool(matrix, name, out_of=out_of), truth))
            for name in POOLS
            if name != "weighted"
        }
    return Scores(
        panel.experts, [each.id for each in questions], performance, brier, pool_brier, notes, simulated
    )
