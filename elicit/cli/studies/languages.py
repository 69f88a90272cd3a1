"""`elicit language`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_table, warn
from elicit.errors import Code, ElicitError
from elicit.inputs import read_bytes
from elicit.outputs import write_file
from elicit.report.tables.briefing import language_table
from elicit.tables.cells import MAX_FILE_BYTES
from elicit.workflow.studies import translations
from elicit.workflow.studies.translations import study_languages

LanguageCode = Annotated[str, typer.Argument(metavar="CODE")]


def list_languages(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the languages that experts can choose, and how much of each is not translated."""
    with facilitator(db) as caller:
        found = study_languages(caller, study)
    if as_json:
        print_json({"languages": list(map(asdict, found))})
    else:
        print_table(language_table(found))


def language_sheet(
    study: StudyName,
    language: LanguageCode,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new .xlsx file.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a sheet with every text and phrase, to translate or to change."""
    if out.suffix.lower() != ".xlsx":
        raise ElicitError(
            f"{out}: The sheet is written as xlsx. End its name in .xlsx.", code=Code.UNSUPPORTED
        )
    if out.exists():
        raise ElicitError(
            f"{out} exists already, and was left as it is. Choose a new name.", code=Code.DUPLICATE
        )
    with facilitator(db) as caller:
        write_file(out, translations.language_sheet(caller, study, language))
    done(as_json, f"Wrote {out}. Fill it in, then run: elicit language add {study} {out}", file=out)


def add_language(
    study: StudyName,
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Also replace translations that may be newer than the sheet.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Add or correct a language from its sheet. No answer is affected."""
    with facilitator(db) as caller:
        saved, warnings = translations.add_language(
            caller, study, read_bytes(file, MAX_FILE_BYTES), str(file), replacing=replace
        )
    for each in warnings:
        warn(each)
    missing = f"Texts not translated: {saved.missing_texts}. Phrases not translated: {saved.missing_phrases}."
    done(as_json, f"{saved.name} is saved.\n{missing}", **asdict(saved))


def remove_language(study: StudyName, language: LanguageCode, db: Db = None, as_json: AsJson = False) -> None:
    """Remove the study's own translation into a language."""
    with facilitator(db) as caller:
        code = translations.remove_language(caller, study, language)
    done(as_json, "The translation is removed.", language=code)
