"""Writing a quantification out: as a node table, or as the whole model in Open-PSA."""

import tempfile
from dataclasses import astuple, fields, replace
from pathlib import Path

from elicit.errors import ElicitError
from elicit.outputs import write_file
from elicit.risk import Model, write_node_table, write_open_psa
from elicit.risk.node_files import node_table_content
from elicit.study.assignment import SIMULATED
from elicit.tables.writing import Content, Scalar, csv_bytes, tidy_workbook, workbook_bytes
from elicit.workflow.access import STAFF, Caller, changing, reading
from elicit.workflow.quantification import Quantified, QuestionRow
from elicit.workflow.studies import model_of

SUFFIXES = (".csv", ".xlsx", ".json", ".xml")
WITHDRAWN = "An expert whose answers went into these values has since withdrawn."


def model_behind(caller: Caller, made: Quantified) -> Model:
    with reading(caller, made.study, *STAFF) as ledger:
        if made.model_hash is None or (model := model_of(ledger, made.model_hash)) is None:
            raise ElicitError("The study has no risk model. Export its node table, as .csv, .xlsx or .json.")
        return model


def caveats(made: Quantified) -> list[str]:
    return [
        *([SIMULATED] if made.simulated else []),
        *([WITHDRAWN] if made.after_withdrawal else []),
        *made.notes,
    ]


def export(caller: Caller, made: Quantified, path: Path, *, questions: bool = False) -> list[str]:
    """Write the file, and return what its reader should know. With `questions`, a CSV has a row for each."""
    suffix, notes = path.suffix.lower(), caveats(made)
    if suffix not in SUFFIXES:
        raise ElicitError(f"{path}: The format is told by the name. End it in {', '.join(SUFFIXES)}.")
    with changing(caller, made.study, *STAFF, even_finished=True) as ledger:
        ledger.record(f"exported round {made.round} as {suffix[1:]}")
    if suffix == ".xml":
        model = model_behind(caller, made)
        notes += write_open_psa(
            replace(model, title=" ".join([f"{model.title}.", *notes])), path, made.node_values()
        )
    elif suffix == ".json":
        about = {key: value for key, value in made.plain().items() if key not in ("nodes", "format", "tick")}
        write_node_table(made.node_values(), path, about={**about, "notes": notes})
    elif suffix == ".xlsx":
        write_file(path, workbook_bytes(tidy_workbook(_sheets(made))))
    else:
        write_file(path, csv_bytes(*(_questions(made) if questions else _nodes(made))))
    return notes


def export_bytes(caller: Caller, made: Quantified, suffix: str, *, questions: bool = False) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        export(caller, made, path := Path(folder, f"export{suffix}"), questions=questions)
        return path.read_bytes()


def _nodes(made: Quantified) -> Content:
    return node_table_content(made.node_values())


def _questions(made: Quantified) -> Content:
    marks = ["yes" if each else "no" for each in (made.provisional, made.simulated)]
    header = [*(each.name for each in fields(QuestionRow)), "provisional", "simulated"]
    return header, [[*astuple(row), *marks] for row in made.questions]


def about(made: Quantified) -> list[tuple[str, Scalar]]:
    return [
        ("Study", made.study),
        ("Quantification", made.name or "Not frozen: the study as it stood"),
        ("Made", f"{made.time:%Y-%m-%d %H:%M} UTC"),
        ("Round", made.round),
        ("Experts who answered", made.experts),
        ("Pooling method", made.pooling),
        ("Questionnaire, SHA-256", made.questionnaire_hash),
        *(
            []
            if made.settings_hash == made.questionnaire_hash
            else [("Its later settings, SHA-256", made.settings_hash)]
        ),
        ("Model, SHA-256", made.model_hash or "No model"),
        ("Seed", made.seed),
        ("Version of elicit", made.product_version),
    ]


def _sheets(made: Quantified) -> dict[str, Content]:
    sheets: dict[str, Content] = {"Nodes": _nodes(made), "Questions": _questions(made)}
    if made.levels:
        header = ["level", "label", "unit", "value", "with the model's own values", "published"]
        sheets["Safety levels"] = (header, [astuple(level) for level in made.levels])
    if made.uncertainty:
        sheets["Uncertainty"] = (
            ["level", "method", "trials", "mean", "sd", "p05", "p50", "p95", "meaning"],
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
                    f"{each.explanation} {each.note}".strip(),
                ]
                for each in made.uncertainty
                for name, one in each.levels.items()
            ],
        )
    if made.adjustments:
        sheets["Adjustments"] = (
            ["adjustment", "factor", "nodes scaled", "aim"],
            [astuple(each) for each in made.adjustments],
        )
    sheets["About"] = (["item", "value"], [*about(made), *(("Note", note) for note in caveats(made))])
    return sheets
