"""A record as evidence on one output of the compiled model: its likelihood, its tails and its own interval."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from elicit.distributions import Floats
from elicit.risk.engine.compiled import Model, compiler_of, origin_of
from elicit.risk.model.elements.records import RecordEntry, is_about_sequence, subject_named

CONFLICT_BELOW = 0.025


@dataclass(frozen=True)
class Evidence:
    """`key` is the program's key of what the record observes."""

    name: str
    entry: RecordEntry
    subject: str
    key: Hashable

    @property
    def observed(self) -> float:
        entry = self.entry
        if entry.value is not None:
            return entry.value
        return (entry.events or 0) / (entry.cases or entry.exposure or 1)

    def _possible(self, draws: Floats) -> Floats:
        """A parameter's distribution may reach beyond what a probability or a rate can be."""
        return np.clip(draws, 0, 1 if self.entry.cases else 1e280)

    def log_likelihood(self, draws: Floats) -> Floats:
        """With the record's weight, and apart from a constant. An undefined draw cannot explain the record."""
        from scipy.special import xlog1py, xlogy

        entry, events, draws = self.entry, self.entry.events or 0, self._possible(draws)
        others = xlog1py(entry.cases - events, -draws) if entry.cases else -draws * (entry.exposure or 0)
        found = entry.weight * (xlogy(events, draws) + others)
        return np.where(np.isnan(found), -np.inf, found)

    def tails(self, draws: Floats) -> tuple[Floats, Floats]:
        """For each draw of the subject, the chance of so few events or fewer, and of so many or more."""
        from scipy.special import betainc, gammainc, gammaincc

        entry, events, draws = self.entry, self.entry.events or 0, self._possible(draws)
        certain = np.ones_like(draws)
        if cases := entry.cases:
            return (
                betainc(cases - events, events + 1, 1 - draws) if events < cases else certain,
                betainc(events, cases - events + 1, draws) if events else certain,
            )
        means = draws * (entry.exposure or 0)
        return gammaincc(events + 1, means), gammainc(events, means) if events else certain

    def own_interval(self) -> tuple[float, float]:
        """The 90 % interval of Clopper and Pearson for cases, and of Garwood for an exposure."""
        from scipy.special import betaincinv, gammaincinv

        events = self.entry.events or 0
        if cases := self.entry.cases:
            return (
                float(betaincinv(events, cases - events + 1, 0.05)) if events else 0.0,
                float(betaincinv(events + 1, cases - events, 0.95)) if events < cases else 1.0,
            )
        exposure = self.entry.exposure or 1
        least = float(gammaincinv(events, 0.05)) if events else 0.0
        return least / exposure, float(gammaincinv(events + 1, 0.95)) / exposure


def evidence_of(model: Model) -> list[Evidence]:
    compiler = compiler_of(model)
    found = []
    for name, entry in origin_of(model).file.records.items():
        subject = subject_named(entry.of, compiler.structure)
        key: Hashable = subject
        if is_about_sequence(entry, subject, compiler.structure):
            frequency = ("plus", *(("frequency", index) for index in compiler.sequences[subject]))
            key = frequency if entry.exposure else ("sequence", subject)
        found.append(Evidence(name, entry, subject, key))
    return found


def inputs_below(model: Model, key: Hashable) -> list[str]:
    """The nodes and parameters on which an output depends, in the model's order."""
    slots = compiler_of(model).program((key,)).slots
    return [name for name in (*model.parameters, *model.nodes) if name in slots]
