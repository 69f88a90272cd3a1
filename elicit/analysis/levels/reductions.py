"""A round seen through its control options: each option's reduction takes the place of a safety level."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from elicit.analysis.inputs.mapping import InputMapping
from elicit.analysis.round_data import RoundData
from elicit.distributions import Floats
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.risk.analyses.options.changes import Trials
from elicit.risk.analyses.options.uncertainty import reduction_of

_PREFIX = "the option "  # no name in a model has a space


def output_of(option: str) -> str:
    return _PREFIX + option


def with_reductions(data: RoundData, metric: str) -> RoundData:
    """The same round, whose mapping gives `metric` and, under `output_of`, what each option takes off it.

    So a reduction gets its `panel` interval and its shares of variance by the same rules as a safety level.
    """
    return _Round(**_fields_of(data), metric=metric)


def _fields_of(instance: Any) -> Mapping[str, Any]:
    return {each.name: getattr(instance, each.name) for each in fields(instance)}


@dataclass(frozen=True, eq=False)
class _Mapping(InputMapping):
    metric: str = ""

    def levels(self, pooled: Floats, outputs: list[str]) -> dict[str, Floats]:
        model, metric, size = self.model, self.metric, len(pooled)
        values, factors = self.node_values(pooled)
        values |= {name: np.full(size, np.nan) for name in model.unset if name not in values}
        base = evaluate_where_defined(model, values, [metric], size)[metric]
        base[np.isnan(sum(factors.values(), np.zeros(size)))] = np.nan
        return {
            name: base
            if name == metric
            else reduction_of(model, name.removeprefix(_PREFIX), metric, values, base, Trials())
            for name in outputs
        }


@dataclass(frozen=True, eq=False)
class _Round(RoundData):
    metric: str = ""

    @cached_property
    def mapping(self) -> InputMapping:
        return _Mapping(**_fields_of(super().mapping), metric=self.metric)
