"""A study's side of its records: the updated levels beside the panel's, and the questions below each conflict."""

from elicit.analysis.levels.quantification import Quantification
from elicit.report.formatting import figure, level_name, signed_percent, span
from elicit.report.table import Table, build_table, numbers, words
from elicit.risk import Estimate


def beside_the_panel_table(made: Quantification) -> Table:
    if not (made.records and (updated := made.records.updated)):
        return build_table("")
    levels = [each for each in made.levels if each.name in updated.metrics]

    def with_ends(each: Estimate) -> str:
        return f"{figure(each.mean)} ({span(each.p05, each.p95)})"

    return build_table(
        "Updated levels, beside the panel's",
        words("Safety level", (level_name(each.name, each.label) for each in levels)),
        words("Unit", (each.unit for each in levels), drop_when_empty=True),
        numbers("Panel's level", (figure(each.value) for each in levels)),
        numbers("Mean before (90 %)", (with_ends(updated.before[each.name]) for each in levels)),
        numbers("Updated mean (90 %)", (with_ends(updated.metrics[each.name]) for each in levels)),
        numbers("Change", (signed_percent(updated.change(each.name), 0) for each in levels)),
        note="The change is against the mean of the same draws before updating, which may differ from the panel's "
        "level. They are new draws, so their interval differs a little from the overall interval. "
        f"The {updated.draws:,} draws are worth {updated.effective_draws:,} independent ones.",
    )


def question_table(made: Quantification, *, ids: bool = False) -> Table:
    labels = {row.question: row.label for row in made.questions[::-1]}
    conflicts = [each.name for each in made.records.records if each.conflict] if made.records else []
    below = {name: found for name in conflicts if (found := made.record_questions[name])}
    return build_table(
        "Questions below the records that conflict",
        words("Record", below),
        numbers("Questions", map(len, below.values())),
        words(
            "Which",
            ("; ".join(name if ids else labels.get(name, name) for name in each) for each in below.values()),
        ),
    )
