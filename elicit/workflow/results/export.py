"""Writing a quantification out: as a node table, as the whole model in Open-PSA, or into the analyst's files."""

import tempfile
import zipfile
from dataclasses import astuple, fields, replace
from pathlib import Path

from elicit.analysis.levels.agreed_rows import AgreedRow
from elicit.analysis.levels.by_round import HERDING
from elicit.analysis.levels.quantification import Level, Quantification, QuestionRow
from elicit.analysis.levels.records import Progress, checked
from elicit.analysis.levels.uncertainty import EXPLANATIONS
from elicit.distributions import Percentiles
from elicit.errors import Code, ElicitError
from elicit.outputs import write_file
from elicit.risk import ComparedRecord, Model, NodeValue, update_open_psa, write_node_table, write_open_psa
from elicit.risk.analyses.node_tables import node_table_content
from elicit.risk.analyses.placeholders import NAMED, describe
from elicit.risk.analyses.table_doubts import with_doubts
from elicit.study.assignment import SIMULATED
from elicit.tables.writing import Content, Scalar, csv_bytes, tidy_workbook, workbook_bytes
from elicit.workflow.core.access import STAFF, Caller, changing, reading, require
from elicit.workflow.core.loading import model_of
from elicit.workflow.results.rankings import ranking_content
from elicit.workflow.studies.kept_models import kept_zip, key_of_files

SUFFIXES = (".csv", ".xlsx", ".json", ".xml", ".zip")
WITHDRAWN = (
    "An expert whose answers went into these values has since withdrawn. Do not pass these values on "
    "together with later ones, because the difference reveals that expert's answers."
)
PLACEHOLDER = "A placeholder is the model's own value of an input that experts should have set, and have not."
NOTES_FILE = "elicit-notes.txt"
QUESTION_FIGURES = {each.name: "float64" for each in fields(QuestionRow) if each.type == float | None}
LEVEL_FIGURES = ("value", "p05", "p95", "at_medians", "overall_mean", "experts_mean")
UPDATED_FIGURES = ("before_mean", "before_p05", "before_p95", "updated_mean", "updated_p05", "updated_p95")
RECORD_COLUMNS = [each.name for each in fields(ComparedRecord) if each.name != "inputs"]
_MOST_NOTES, _MOST_NAMES = 6, 200


def model_behind(caller: Caller, quantification: Quantification) -> Model:
    with reading(caller, quantification.study, *STAFF) as ledger:
        if (
            quantification.model_hash is None
            or (model := model_of(ledger, quantification.model_hash)) is None
        ):
            raise ElicitError(
                "The study has no risk model. Export its node table, as .csv, .xlsx or .json.",
                code=Code.MISSING,
            )
        return model


def with_updating(
    caller: Caller, quantification: Quantification, progress: Progress | None = None
) -> Quantification:
    """A quick result only compares the records. This adds the updating, if any of them has a weight."""
    require(caller, *STAFF)
    check = quantification.records
    if not check or check.updated or check.not_updated or not any(each.weight for each in check.records):
        return quantification
    model, rows = model_behind(caller, quantification), quantification.node_values()
    return replace(quantification, records=checked(model, rows, check.seed, update=True, progress=progress))


def caveats(quantification: Quantification) -> list[str]:
    """All that a reader must know, as sentences: the doubts, and the other notes."""
    return [
        *[SIMULATED] * quantification.simulated,
        *serious_caveats(quantification),
        *further_caveats(quantification),
    ]


def serious_caveats(quantification: Quantification) -> list[str]:
    """What could change a decision."""
    doubts = [each.text for each in quantification.doubts if each.serious]
    return [*[WITHDRAWN] * quantification.after_withdrawal, *doubts, *_placeholder_notes(quantification)]


def further_caveats(quantification: Quantification) -> list[str]:
    return [*(each.text for each in quantification.doubts if not each.serious), *quantification.other_notes]


def notes_besides_doubts(quantification: Quantification) -> list[str]:
    doubted = {each.text for each in quantification.doubts}
    return [each for each in caveats(quantification) if each not in doubted]


def _placeholder_notes(quantification: Quantification) -> list[str]:
    """For an earlier version of the methods, which raised no doubt about placeholders.

    Levels whose sentence would be the same share it.
    """
    if quantification.methods_version > 2:
        return []
    by_text: dict[str, list[str]] = {}
    for level in quantification.levels:
        if level.placeholders:
            by_text.setdefault(describe(level.placeholders), []).append(level.name)
    notes = [
        f"{', '.join(names)} {'rest' if names[1:] else 'rests'} on {text}."
        for text, names in list(by_text.items())[:_MOST_NOTES]
    ]
    if further := sum(map(len, list(by_text.values())[_MOST_NOTES:])):
        notes.append(f"Further safety levels rest on placeholders too, {further} in all.")
    return [*notes[:-1], f"{notes[-1]} {PLACEHOLDER}"] if notes else []


def export(
    caller: Caller, quantification: Quantification, path: Path, *, questions: bool = False
) -> list[str]:
    """Write the file, and return what its reader should know. With `questions`, a CSV has a row for each."""
    quantification = quantification.for_others()  # a file is passed on, whoever wrote it
    suffix, notes = path.suffix.lower(), caveats(quantification)
    if suffix not in SUFFIXES:
        raise ElicitError(
            f"{path}: The end of the file's name sets the format. End it in {', '.join(SUFFIXES)}.",
            code=Code.UNSUPPORTED,
        )
    with changing(caller, quantification.study, *STAFF, even_finished=True) as ledger:
        ledger.record(f"exported round {quantification.round} as {suffix[1:]}")
    if suffix in (".json", ".xlsx"):
        quantification = with_updating(caller, quantification)
    if suffix == ".xml":
        model = model_behind(caller, quantification)
        notes += write_open_psa(
            replace(model, title=" ".join([f"{model.title}.", *notes])),
            path,
            _with_their_pools(quantification),
        )
        if has_own_files(caller, quantification):
            notes.append(
                "The model was written as one new file. To get your own files back with the new values, "
                "export a .zip."
            )
    elif suffix == ".zip":
        notes += _write_own_files(caller, quantification, path, notes)
    elif suffix == ".json":
        about = {
            key: value
            for key, value in quantification.plain().items()
            if key not in ("nodes", "format", "tick")
        }
        write_node_table(_node_rows(quantification), path, about={**about, "notes": notes})
    elif suffix == ".xlsx":
        ranking, remarks = ranking_content(caller, quantification)
        notes += remarks
        write_file(path, workbook_bytes(tidy_workbook(_sheets(quantification, ranking, remarks))))
    else:
        write_file(
            path,
            csv_bytes(*(question_content(quantification) if questions else node_content(quantification))),
        )
    return notes


def _with_their_pools(quantification: Quantification) -> list[NodeValue]:
    """A confidence class would be written in place of what the experts said of their own uncertainty."""
    return [
        replace(row, confidence="none") if isinstance(row.distribution, Percentiles) else row
        for row in quantification.node_values()
    ]


def has_own_files(caller: Caller, quantification: Quantification) -> bool:
    """Whether the study keeps the Open-PSA files that its model was read from."""
    with reading(caller, quantification.study, *STAFF) as ledger:
        return key_of_files(ledger, quantification.model_hash) is not None


def _write_own_files(
    caller: Caller, quantification: Quantification, path: Path, notes: list[str]
) -> list[str]:
    """Only values may change in those files, so the notes go into a file of their own."""
    with reading(caller, quantification.study, *STAFF) as ledger:
        content = kept_zip(ledger, quantification.model_hash)
    with tempfile.TemporaryDirectory() as folder:
        write_file(old := Path(folder, "model.zip"), content)
        changes = update_open_psa(old, new := Path(folder, "new.zip"), quantification.node_values())
        lines = [*(f"{item}: {value}" for item, value in about(quantification)), "", *notes, *changes, ""]
        with zipfile.ZipFile(new, "a") as archive:
            archive.writestr(NOTES_FILE, "\n".join(lines))
        write_file(path, new.read_bytes())
    return changes


def export_bytes(
    caller: Caller, quantification: Quantification, suffix: str, *, questions: bool = False
) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        export(caller, quantification, path := Path(folder, f"export{suffix}"), questions=questions)
        return path.read_bytes()


def _node_rows(quantification: Quantification) -> list[NodeValue]:
    return with_doubts(quantification.node_values(), quantification.doubts)


def level_figures(quantification: Quantification, level: Level) -> tuple[float | None, ...]:
    """As `LEVEL_FIGURES` names them."""
    interval = quantification.overall(level.name)
    ends = (interval.p05, interval.p95) if interval else (None, None)
    return level.value, *ends, level.at_medians, level.overall_mean, level.experts_mean


def updated_figures(quantification: Quantification) -> dict[str, tuple[float | None, ...]]:
    """By level, as `UPDATED_FIGURES` names them. It is empty if nothing was updated."""
    if not (quantification.records and (updated := quantification.records.updated)):
        return {}
    return {name: (*astuple(updated.before[name]), *astuple(each)) for name, each in updated.metrics.items()}


def record_notes(quantification: Quantification) -> list[str]:
    check = quantification.records
    return list(filter(None, [check.not_updated, *check.notes])) if check else []


def node_content(quantification: Quantification) -> Content:
    return node_table_content(_node_rows(quantification))


def _cell(value: Scalar) -> Scalar:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def question_content(quantification: Quantification) -> Content:
    marks = ["yes" if each else "no" for each in (quantification.provisional, quantification.simulated)]
    header = [*(each.name for each in fields(QuestionRow)), "provisional", "simulated"]
    return header, [[*map(_cell, astuple(row)), *marks] for row in quantification.questions]


def about(quantification: Quantification) -> list[tuple[str, Scalar]]:
    return [
        ("Study", quantification.study),
        ("Quantification", quantification.name or "Not frozen: the study as it stood"),
        ("Made", f"{quantification.time:%Y-%m-%d %H:%M} UTC"),
        ("Round", quantification.round),
        ("Experts who answered", quantification.experts),
        ("Pooling method", quantification.pooling),
        ("Questionnaire, SHA-256", quantification.questionnaire_hash),
        *(
            []
            if quantification.settings_hash == quantification.questionnaire_hash
            else [("Its later settings, SHA-256", quantification.settings_hash)]
        ),
        ("Model, SHA-256", quantification.model_hash or "No model"),
        ("Seed", quantification.seed),
        ("Version of elicit", quantification.product_version),
        ("Version of the methods", quantification.methods_version),
    ]


def _sheets(quantification: Quantification, ranking: Content, remarks: list[str]) -> dict[str, Content]:
    sheets: dict[str, Content] = {
        "Nodes": node_content(quantification),
        "Questions": question_content(quantification),
    }
    if ranking[1]:
        sheets["Ranking"] = ranking
    if quantification.levels:
        header = ["level", "label", "unit", "value", "with the model's own values", "published"]
        sheets["Safety levels"] = (
            [*header, "placeholders", "those that matter most", *LEVEL_FIGURES[1:]],
            [
                [
                    each.name,
                    each.label,
                    each.unit,
                    each.value,
                    each.model,
                    each.published,
                    len(each.placeholders),
                    ", ".join(each.placeholders[:NAMED]),
                    *level_figures(quantification, each)[1:],
                ]
                for each in quantification.levels
            ],
        )
    if quantification.records:
        sheets["Records"] = (
            RECORD_COLUMNS,
            [
                [_cell(getattr(each, key)) for key in RECORD_COLUMNS]
                for each in quantification.records.records
            ],
        )
    if updated := updated_figures(quantification):
        sheets["Updated levels"] = (
            ["level", "the panel's value", *UPDATED_FIGURES],
            [
                [each.name, each.value, *updated[each.name]]
                for each in quantification.levels
                if each.name in updated
            ],
        )
    if quantification.doubts:
        sheets["Doubts"] = (
            ["code", "serious", "text", "about"],
            [
                [each.code, _cell(each.serious), each.text, ", ".join(each.about[:_MOST_NAMES])]
                for each in quantification.doubts
            ],
        )
    if quantification.uncertainty:
        sheets["Uncertainty"] = (
            ["level", "method", "trials", "mean", "sd", "p05", "p50", "p95", "meaning", "caution"],
            [
                [
                    name,
                    each.method,
                    each.trials,
                    one.mean,
                    one.sd,
                    one.p05,
                    one.p50,
                    one.p95,
                    f"{EXPLANATIONS[each.method]} {each.note}".strip(),
                    one.caution,
                ]
                for each in sorted(quantification.uncertainty, key=lambda each: each.method != "overall")
                for name, one in each.levels.items()
            ],
        )
    if quantification.adjustments:
        sheets["Adjustments"] = (
            ["adjustment", "factor", "nodes scaled", "aim"],
            [astuple(each) for each in quantification.adjustments],
        )
    if quantification.by_round:
        sheets["By round"] = (
            [
                "round",
                "level",
                "value",
                "p05",
                "p95",
                "panel p05",
                "panel p95",
                "placeholders",
                "consensus values",
            ],
            [
                *(
                    [
                        each.round,
                        each.name,
                        each.value,
                        *(each.overall or (None, None)),
                        each.low,
                        each.high,
                        each.placeholders,
                        each.agreed,
                    ]
                    for each in quantification.by_round
                ),
                *(
                    ["first and last", name, None, None, None, *ends, None, None]
                    for name, ends in quantification.across_rounds.items()
                ),
            ],
        )
    if quantification.agreed:
        columns = [each.name for each in fields(AgreedRow) if each.name not in ("values", "levels", "counts")]
        sheets["Workshop consensus"] = (
            columns,
            [[_cell(getattr(row, name)) for name in columns] for row in quantification.agreed],
        )
    if quantification.individual_levels:
        sheets["Without consensus"] = (
            ["level", "value", "panel p05", "panel p95", "placeholders"],
            [
                [each.name, each.value, each.low, each.high, each.placeholders]
                for each in quantification.individual_levels
            ],
        )
    if quantification.own_results:
        sheets["Own results"] = (
            ["level", "experts", "q1", "median", "q3"],
            [[name, *astuple(each)] for name, each in quantification.own_results.items()],
        )
    notes = [*notes_besides_doubts(quantification), *record_notes(quantification), *remarks]
    notes += [HERDING] if quantification.across_rounds else []
    sheets["About"] = (
        ["item", "value"],
        [*about(quantification), *(("Note", note) for note in notes)],
    )
    return sheets
