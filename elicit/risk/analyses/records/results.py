"""What checking a model against its records gives. It is plain data, so that a study can freeze it."""

from dataclasses import dataclass, field
from typing import Literal

from elicit import frames
from elicit.frames import DataFrame

Grade = Literal["usable", "caution", "disregard"]


@dataclass(frozen=True)
class Estimate:
    """An uncertain number. A figure that is infinite or undefined is None.

    Attributes
    ----------
    mean
        The mean of its draws.
    p05, p95
        The ends of its 90 % interval.
    """

    mean: float | None
    p05: float | None
    p95: float | None


@dataclass(frozen=True)
class ComparedRecord:
    """One record beside what the model expects.

    Attributes
    ----------
    name, label
        The record's name, and its description if it has one.
    of, unit
        The full name of its subject, and the unit if that is a parameter. For a sequence, a record with an exposure
        is about its frequency, and any other is about its probability after the initiating event.
    events, cases, exposure, value
        The record's numbers. Those that it does not have are None.
    observed
        The events divided by the cases or the exposure, or else the value.
    observed_p05, observed_p95
        The exact 90 % confidence interval of a count by itself. A value has none.
    expected, expected_p05, expected_p95
        The mean and the 90 % interval of the subject, over the draws of the method "overall".
    p_low, p_high
        The model's chance of so few events or fewer, and of so many or more. A value has none.
    conflict
        Whether either chance is below 0.025.
    outside
        Whether `observed` lies outside the model's 90 % interval. For a value, this is the only test.
    grade
        For events in cases: "usable" from nine cases, "caution" from five, and "disregard" below that.
    weight, reason, source, status, note
        As the model gives them.
    inputs
        The nodes and parameters on which the subject depends.
    """

    name: str
    label: str
    of: str
    unit: str
    events: int | None
    cases: int | None
    exposure: float | None
    value: float | None
    observed: float
    observed_p05: float | None
    observed_p95: float | None
    expected: float | None
    expected_p05: float | None
    expected_p95: float | None
    p_low: float | None
    p_high: float | None
    conflict: bool
    outside: bool
    grade: Grade | None
    weight: float
    reason: str
    source: str
    status: str
    note: str
    inputs: list[str]


@dataclass(frozen=True)
class Updated:
    """The model once the records with a weight have been taken in. It never replaces the model's own levels.

    Attributes
    ----------
    metrics, before
        Each metric after and before updating, over the same draws. State a change against `before`, and not against
        the model's level. A model with no metric gives its top events, or else its sequences.
    inputs, inputs_before
        The same for each input that the records can move.
    subjects
        By the name of each record, its subject after updating.
    draws, effective_draws
        How many draws there were, and how many independent draws they are worth.
    distributions, remainders
        For `updated_node_table`: the distribution of each of the `inputs`, and of the remainder of its fork, as text.
    """

    metrics: dict[str, Estimate]
    before: dict[str, Estimate]
    inputs: dict[str, Estimate]
    inputs_before: dict[str, Estimate]
    subjects: dict[str, Estimate]
    draws: int
    effective_draws: int
    distributions: dict[str, str] = field(default_factory=dict, repr=False)
    remainders: dict[str, str] = field(default_factory=dict, repr=False)

    def change(self, metric: str) -> float | None:
        """How far the records move a metric's mean, as a share of its mean before. None if that is undefined."""
        after, before = self.metrics[metric].mean, self.before[metric].mean
        return (after - before) / abs(before) if after is not None and before else None


@dataclass(frozen=True)
class RecordCheck:
    """A model against its records.

    Attributes
    ----------
    records
        Each record beside what the model expects, before any updating.
    trials, seed
        The settings of the run.
    updated
        The result of updating. It is None if no record has a weight, or if the result cannot be trusted.
    not_updated
        If a record has a weight and there is no result, the reason in words.
    notes
        What else a reader must know, such as that a record could move nothing.
    """

    records: list[ComparedRecord]
    trials: int
    seed: int
    updated: Updated | None = None
    not_updated: str = ""
    notes: list[str] = field(default_factory=list)

    def to_frame(self) -> DataFrame:
        """A row for each record, under its name."""
        return frames.records_frame(ComparedRecord, self.records).set_index("name")
