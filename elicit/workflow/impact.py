"""What the panel means for the risk: how far a safety level moves with an answer, a question or the panel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elicit.distributions import Floats
from elicit.errors import ElicitError
from elicit.study.questionnaire import Question
from elicit.workflow.basis import Basis
from elicit.workflow.feeding import SUFFICIENT, plan_feeding
from elicit.workflow.pooling import leave_out, with_whole_shares

PANELS = 2000
MOST_PANELS = 100_000
DEFAULT_SHARE = 0.8
_STEP = 1e-6
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Share:
    """A question's part of the variance of a safety level."""

    question: Question
    share: float


@dataclass(frozen=True)
class Resampled:
    """`levels` holds the panels on which every adjustment reached its target; `lost` counts the others."""

    levels: dict[str, Floats]
    lost: int


def leave_out_impacts(
    basis: Basis, left_out: Sequence[tuple[str, str | None]], level: str
) -> list[float | None]:
    """For each (expert, question), the relative change of the level were it excluded. No question is all."""
    feeding, pooling = basis.feeding, basis.pooling
    rows, apart = [basis.pooled], {}
    for index, (expert, question) in enumerate(left_out, 1):
        without = leave_out(pooling, expert, question)
        pooled = without.pooled()
        affected = [basis.panel.questions[question]] if question else basis.panel.questions.values()
        if pooling.method not in ("mean", "median") or any(
            min(pooling.counts(each)) <= SUFFICIENT for each in affected
        ):
            # A question may now have too few answers, and its nodes fall back on the model's values.
            own = plan_feeding(basis.questionnaire, feeding.model, without, basis.method, pooled)
            if own.held != feeding.held:
                apart[index], pooled = own.levels(pooled[None], [level])[level][0], basis.pooled
        rows.append(pooled)
    levels = feeding.levels(np.array(rows), [level])[level]
    levels[list(apart)] = list(apart.values())
    return [
        float(each / levels[0] - 1) if levels[0] > 0 and np.isfinite(each) else None for each in levels[1:]
    ]


def variance_shares(basis: Basis, level: str, seed: int = 0) -> list[Share]:
    """Each question's share: its squared derivative times the variance of its pooled value. Largest first."""
    feeding, panel = basis.feeding, basis.panel
    ratios = [feeding.ratios[group.id] for group in feeding.groups if group.id in feeding.ratios]
    questions = list({fed.question.id: fed.question for fed in [*feeding.fed.values(), *ratios]}.values())
    columns = [column for column, _ in panel.probabilities(questions)]
    if not columns:
        return []
    steps = np.tile(basis.pooled, (2, len(columns), 1))
    own = (np.arange(len(columns)), columns)
    steps[0][own], steps[1][own] = np.maximum(steps[0][own] - _STEP, 0), np.minimum(steps[1][own] + _STEP, 1)
    widths = steps[1][own] - steps[0][own]
    moved = with_whole_shares(panel, steps.reshape(-1, len(basis.pooled)))
    below, above = feeding.levels(moved, [level])[level].reshape(2, -1)
    slopes = dict(zip(columns, np.nan_to_num((above - below) / widths), strict=True))
    # The variance of a mean is known. That of any other pool is found by resampling the experts.
    exact = basis.method.pooling == "mean"
    samples = panel.values if exact else _resampled_pools(basis, PANELS, seed)
    variances = []
    for question in questions:
        centre = panel.centre(question)
        effect = samples[:, centre] @ np.array([slopes[column] for column in centre])
        count = basis.pooling.counts(question)[0]
        variances.append(np.nanvar(effect, ddof=1) / count if exact else np.var(effect) * count / (count - 1))
    total = sum(variances)
    shares = [
        Share(question, float(each / total) if total > 0 else 0.0)
        for question, each in zip(questions, variances, strict=True)
    ]
    return sorted(shares, key=lambda each: -each.share)


def holding(shares: Sequence[Share], wanted: float = DEFAULT_SHARE) -> list[Share]:
    """The fewest questions that together hold this much of the variance."""
    if not 0 < wanted <= 1:
        raise ElicitError("The share must be above 0 and at most 1, as 0.8 for 80 %.")
    before = np.cumsum([0, *(each.share for each in shares)])
    return [
        each for each, held in zip(shares, before, strict=False) if held < wanted - 1e-12 and each.share > 0
    ]


def _resampled_pools(basis: Basis, panels: int, seed: int) -> Floats:
    experts = len(basis.panel.experts)
    picks = np.random.default_rng(seed).integers(experts, size=(panels, experts))
    at_once = max(1, _CELLS_AT_ONCE // basis.panel.values.size)
    pooled = np.concatenate(
        [basis.pooling.resampled(picks[start : start + at_once]) for start in range(0, panels, at_once)]
    )
    # A drawn panel may hold nobody who answered some question. That question then keeps its pooled value.
    return np.where(np.isnan(pooled), basis.pooled, pooled)


def resample_panel(basis: Basis, outputs: list[str], panels: int = PANELS, seed: int = 0) -> Resampled:
    """Draw whole experts with replacement, pool, adjust and evaluate. Each expert's lean stays intact."""
    if not 2 <= panels <= MOST_PANELS:
        raise ElicitError(f"The number of resampled panels must be from 2 to {MOST_PANELS:,}.")
    pooled = (
        _resampled_pools(basis, panels, seed) if basis.panel.experts else np.tile(basis.pooled, (panels, 1))
    )
    levels = basis.feeding.levels(pooled, outputs)
    kept = np.all([~np.isnan(each) for each in levels.values()], axis=0)
    return Resampled({name: each[kept] for name, each in levels.items()}, int(panels - kept.sum()))
