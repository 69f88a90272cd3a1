"""The doubts of a result. They are built once, here, and every channel shows the same list."""

from collections.abc import Callable, Iterable

from elicit.analysis.levels.doubts import answers, earlier, inputs, means, records, remainders, study, units
from elicit.analysis.levels.doubts.result import Ranked, Result
from elicit.doubts import Doubt

SOURCES: tuple[Callable[[Result], Iterable[Ranked]], ...] = (
    units.conflicts,
    units.far_from_model,
    remainders.remainders,
    remainders.certainties,
    means.tails,
    means.other_means,
    records.conflicts,
    records.seen_by_the_panel,
    inputs.placeholders,
    inputs.held_fixed,
    earlier.reused,
    inputs.negative_losses,
    inputs.breaches,
    answers.remarks,
    answers.distorted,
    answers.poor_fits,
    answers.little_evidence,
    answers.scoring,
    study.intervals,
    study.earlier_rounds,
    study.unused_decisions,
    study.notes,
)


def doubts_of(result: Result) -> list[Doubt]:
    """Those that could move the main safety level most come first."""
    found = [each for source in SOURCES for each in source(result)]
    return [each.doubt for each in sorted(found, key=lambda each: (not each.doubt.serious, -each.factor))]
