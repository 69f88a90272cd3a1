"""A study's result against its records."""

from pathlib import Path
from typing import Any

from elicit.analysis.levels.quantification import Quantification
from elicit.errors import Remedy
from elicit.report.headline import headline, updated_headline
from elicit.report.printouts import Printout, with_rows
from elicit.report.printouts.doubts import doubt_lines, doubts_json
from elicit.report.printouts.model_records import records_json
from elicit.report.record_words import comparison_finding
from elicit.report.tables.model_records import comparison_table, moved_inputs_table, sources_table
from elicit.report.tables.study_records import beside_the_panel_table, question_table
from elicit.risk.analyses.records.exporting import LOSES_DEPENDENCE
from elicit.workflow.results.export import notes_besides_doubts
from elicit.workflow.results.records import records_of


def study_records_json(made: Quantification, file: Path | None) -> dict[str, Any]:
    content = records_json(check := records_of(made))
    return {
        **content,
        "records": [
            {**each, "questions": made.record_questions[each["name"]]} for each in content["records"]
        ],
        "round": made.round,
        "provisional": made.provisional,
        "simulated": made.simulated,
        "levels": {each.name: each.value for each in made.levels},
        **doubts_json(made.doubts),
        "notes": [*check.notes, *notes_besides_doubts(made), *[LOSES_DEPENDENCE] * bool(file)],
        **({"file": file} if file else {}),
    }


def study_records_printout(made: Quantification, file: Path | None) -> Printout:
    check, questions = records_of(made), question_table(made, ids=True)
    yield from filter(None, [headline(made), comparison_finding(check), updated_headline(made)])
    yield from with_rows(comparison_table(check), questions)
    if questions.rows and not made.name:
        yield Remedy(
            'To ask them again, open the next round with "elicit round open" and --by-records. '
            "Add --show-record NAME to show a record to the panel.",
            "To ask them again, open the next round under Rounds.",
        )
    if check.updated:
        yield from with_rows(beside_the_panel_table(made), moved_inputs_table(check.updated))
    yield from with_rows(sources_table(check))
    yield from doubt_lines(made.doubts)
    yield from (*check.notes, *notes_besides_doubts(made))
    if file:
        yield f"Wrote {file}. {LOSES_DEPENDENCE}"
