"""How two quantifications differ."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from elicit.analysis.levels.quantification import Quantification
from elicit.errors import counted
from elicit.risk import RecordCheck

TOLERANCE = 1e-6  # relative: fits are iterated, and their last digits vary between machines


@dataclass(frozen=True)
class Difference:
    name: str
    label: str
    first: float | None
    second: float | None


@dataclass(frozen=True)
class Comparison:
    first: Quantification
    second: Quantification
    levels: list[Difference]
    nodes: list[Difference]  # those that differ, the largest change first
    settings: list[str]


def fixed_figures(quantification: Quantification) -> dict[str, Any]:
    """The figures that must be the same when it is worked out again.

    Free text is left out, since an erasure may have taken names out of it.
    """
    facts = ("answers", "declined", "excluded", "pooled", "mean", "q1", "median", "q3", "grade", "agreed")
    return {
        "questionnaire": quantification.questionnaire_hash,
        "pooling": quantification.pooling,
        "node": {
            row.node: {
                "probability": row.probability,
                "source": row.source,
                "factor": row.factor,
                "lean": row.lean_correlation,
                "fitted to": row.fitted_to,
                "distribution": {drawn.family: drawn.parameters()}
                if (drawn := row.value().distribution)
                else None,
                **{key: row.provenance.get(key) for key in facts},
            }
            for row in quantification.nodes
        },
        "question": {
            f"{row.question} {row.part}".strip(): {key: getattr(row, key) for key in facts}
            for row in quantification.questions
        },
        "across rounds": {name: dict(enumerate(ends)) for name, ends in quantification.across_rounds.items()},
        "consensus": {
            row.question: {"values": row.values, "levels": row.levels, "used": row.used}
            for row in quantification.agreed
        },
        "level without consensus": {each.name: each.value for each in quantification.individual_levels},
        "level": {level.name: level.value for level in quantification.levels},
        "other figure": {
            level.name: {key: getattr(level, key) for key in ("at_medians", "overall_mean", "experts_mean")}
            for level in quantification.levels
        },
        "uncertainty": {
            each.method: {
                name: {"p05": one.p05, "p50": one.p50, "p95": one.p95} for name, one in each.levels.items()
            }
            for each in quantification.uncertainty
        },
        **_record_figures(quantification.records),
    }


def _record_figures(check: RecordCheck | None) -> dict[str, Any]:
    if check is None:
        return {}
    facts = ("observed", "expected", "expected_p05", "expected_p95", "p_low", "p_high", "conflict", "weight")
    updated = asdict(check.updated) if check.updated else {}
    return {
        "record": {each.name: {key: getattr(each, key) for key in facts} for each in check.records},
        "updated": {key: updated.get(key) for key in ("metrics", "before", "inputs", "subjects")},
    }


def differences(place: str, stored: Any, fresh: Any, scale: float = 0) -> Iterator[str]:
    """A figure may differ by `TOLERANCE` times its own size, or times `scale` if that is larger."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in dict.fromkeys([*stored, *fresh]):
            # A fit finds mu only to within a share of sigma, however near to 0 it lies.
            spread = sigma if key == "mu" and isinstance(sigma := stored.get("sigma"), float) else 0
            yield from differences(f"{place} {key}".strip(), stored.get(key), fresh.get(key), spread)
    elif stored != fresh and not (
        isinstance(stored, float)
        and isinstance(fresh, float)
        and math.isclose(stored, fresh, rel_tol=TOLERANCE, abs_tol=max(TOLERANCE * scale, 1e-300))
    ):
        yield f"{place}: frozen as {stored}, but now {fresh}."


def compare_quantifications(first: Quantification, second: Quantification) -> Comparison:
    def pairs(
        one: Mapping[str, tuple[str, float | None]], other: Mapping[str, tuple[str, float | None]]
    ) -> list[Difference]:
        absent = ("", None)
        return [
            Difference(name, label, one.get(name, absent)[1], other.get(name, absent)[1])
            for name, (label, _) in {**one, **other}.items()
        ]

    levels = pairs(
        *(
            {each.name: (each.label, each.value) for each in quantification.levels}
            for quantification in (first, second)
        )
    )
    nodes = pairs(
        *(
            {
                row.node: (
                    f"{row.tier.replace('_', ' ').capitalize() or 'Parameter'}: {row.provenance['label'] or row.node}",
                    row.probability,
                )
                for row in quantification.nodes
            }
            for quantification in (first, second)
        )
    )
    moved = [
        each
        for each in nodes
        if each.first is None
        or each.second is None
        or not math.isclose(each.first, each.second, rel_tol=1e-9)
    ]
    moved.sort(key=lambda each: -abs((each.first or 0) - (each.second or 0)))
    settings = [
        f"The {words} differs: {str(getattr(first, key))[:20]} against {str(getattr(second, key))[:20]}."
        for key, words in (
            ("round", "round"),
            ("pooling", "pooling method"),
            ("experts", "number of experts"),
            ("questionnaire_hash", "questionnaire as asked"),
            ("settings_hash", "questionnaire behind the feeds and adjustments"),
            ("model_hash", "model"),
            ("seed", "seed"),
            ("methods_version", "version of the methods"),
        )
        if getattr(first, key) != getattr(second, key)
    ]
    one, other = (
        {row.question: (row.values, row.levels) for row in each.agreed if row.used}
        for each in (first, second)
    )
    if changed := [name for name in {**one, **other} if one.get(name) != other.get(name)]:
        settings.append(f"The workshop consensus differs for {counted(len(changed), 'question')}.")
    return Comparison(first, second, levels, moved, settings)
