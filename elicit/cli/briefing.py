"""`elicit paper`, `practice` and `letter`, with `study organiser` and `round deadline`."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.options import Db, StudyName, done, facilitator
from elicit.cli.output import AsJson, print_json, print_table, say, warn

paper_commands = typer.Typer(help="Give the experts background PDFs and links.", no_args_is_help=True)
practice_commands = typer.Typer(
    help="Give the experts practice questions, which are not used in any result.", no_args_is_help=True
)
language_commands = typer.Typer(help="Translate a study, or change a phrase.", no_args_is_help=True)
letter_commands = typer.Typer(help="Preview and edit the letters to experts.", no_args_is_help=True)


class LetterKind(StrEnum):
    INVITATION = "invitation"
    NEXT_ROUND = "next-round"
    REMINDER = "reminder"
    FOLLOW_UP = "follow-up"


Letter = Annotated[LetterKind, typer.Argument(metavar="invitation|next-round|reminder|follow-up")]
PaperName = Annotated[str, typer.Argument(metavar="FILE_OR_LINK")]
Deadline = Annotated[
    str | None, typer.Option(metavar="YYYY-MM-DD", help="The last day to answer, as the experts are told it.")
]
LetterLanguage = Annotated[
    str | None, typer.Option(metavar="CODE", help="The letter's language. By default it is the study's own.")
]
LanguageCode = Annotated[str, typer.Argument(metavar="CODE")]


def organiser(
    study: StudyName,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="Who runs the study.")] = None,
    contact: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Whom experts can ask, and how.")
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show or change the organiser and the contact. Experts see a change at once."""
    from elicit.workflow.studies.briefing import set_organiser, study_briefing

    with facilitator(db) as caller:
        if (name, contact) != (None, None):
            set_organiser(caller, study, name, contact)
        now = study_briefing(caller, study).briefing
    text = f"Organiser: {now.organiser or 'none'}\nContact: {now.contact or 'none'}"
    done(as_json, text, organiser=now.organiser, contact=now.contact)


def deadline(
    study: StudyName,
    day: Annotated[str | None, typer.Argument(metavar="[YYYY-MM-DD]")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Remove the deadline.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show or change the open round's deadline. Experts can answer after it, until the round is closed."""
    from elicit.study.briefing import show_day
    from elicit.workflow.rounds.deadlines import current_deadline, read_deadline, set_deadline

    if day is not None and remove:
        raise typer.BadParameter("Give either a day or --remove.")
    with facilitator(db) as caller:
        if day is not None or remove:
            set_deadline(caller, study, read_deadline(day))
        found = current_deadline(caller, study)
    done(
        as_json,
        f"The deadline is {show_day(found)}." if found else "The round has no deadline.",
        deadline=found,
    )


@paper_commands.command("add")
def add_paper(
    study: StudyName,
    paper: PaperName,
    title: Annotated[
        str,
        typer.Option(
            metavar="TEXT", help="The title that experts see. By default it is the file's name or the link."
        ),
    ] = "",
    place: Annotated[
        str,
        typer.Option(
            "--for",
            metavar="ID",
            help="Show it with this tier or question. By default it is for the whole study.",
        ),
    ] = "",
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace the stored PDF that has the same file name.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Give the experts a PDF, or a link that starts with https:// or http://."""
    from elicit.authoring.reading.paper_files import MAX_PAPER_BYTES
    from elicit.inputs import read_bytes
    from elicit.workflow.studies import briefing

    file = Path(paper)
    is_link = paper.lower().startswith("www.") or ":" in paper[2:]  # C: starts a path on Windows
    pdf = None if is_link else (file.name, read_bytes(file, MAX_PAPER_BYTES))
    with facilitator(db) as caller:
        added = briefing.add_paper(
            caller, study, place, title, link="" if pdf else paper, pdf=pdf, replacing=replace
        )
    done(
        as_json,
        f"Added {added.title}.",
        place=added.place,
        title=added.title,
        file=added.file,
        link=added.link,
    )


@paper_commands.command("list")
def list_papers(
    study: StudyName,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write the PDFs there.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the background papers, and where each is shown."""
    from elicit.report.tables.briefing import paper_table
    from elicit.workflow.rounds.handing_out import save_papers
    from elicit.workflow.studies.briefing import study_briefing

    with facilitator(db) as caller:
        found = study_briefing(caller, study)
        if out:
            save_papers(caller, study, [each.file for each in found.briefing.files], out)
    if as_json:
        print_json({"papers": list(map(asdict, found.briefing.papers))})
    else:
        print_table(paper_table(found.briefing.papers, found.places))


@paper_commands.command("remove")
def remove_paper(
    study: StudyName,
    paper: PaperName,
    place: Annotated[
        str | None, typer.Option("--for", metavar="ID", help="Remove it only from this tier or question.")
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Remove a paper. A PDF that is no longer shown anywhere is deleted."""
    from elicit.workflow.studies import briefing

    with facilitator(db) as caller:
        removed = briefing.remove_paper(caller, study, paper, place)
    done(as_json, "The paper is removed.", removed=removed)


@practice_commands.command("save")
def save_practice(
    study: StudyName,
    name: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="Change this practice question, instead of adding one."),
    ] = None,
    text: Annotated[str | None, typer.Option(metavar="TEXT", help="The question.")] = None,
    answer: Annotated[str | None, typer.Option(metavar="NUMBER", help="The known answer.")] = None,
    reasoning: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The reasoning that is shown with the known answer.")
    ] = None,
    premise: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The cases that experts should imagine.")
    ] = None,
    explanation: Annotated[
        str | None, typer.Option(metavar="TEXT", help="An explanation of the terms in the question.")
    ] = None,
    kind: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The kind of question, such as frequency or quantity.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The unit, if the answer is not a count of cases.")
    ] = None,
    out_of: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="The number of cases that a count is out of.")
    ] = None,
    minimum: Annotated[
        str | None,
        typer.Option(metavar="NUMBER", help="The lowest possible answer, for a question with a unit."),
    ] = None,
    maximum: Annotated[
        str | None,
        typer.Option(metavar="NUMBER", help="The highest possible answer, for a question with a unit."),
    ] = None,
    tolerance: Annotated[
        str | None,
        typer.Option(
            metavar="NUMBER", help="How far from the known answer an entry may be, and still count as right."
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Add or change a practice question. Each option sets the key of the same name in a questionnaire."""
    from elicit.workflow.studies import briefing

    texts = {"premise": premise, "text": text, "explanation": explanation, "kind": kind, "unit": unit}
    figures = {
        "out_of": out_of,
        "minimum": minimum,
        "maximum": maximum,
        "answer": answer,
        "tolerance": tolerance,
    }
    keys = {
        key: each for key, each in {**texts, **figures, "reasoning": reasoning}.items() if each is not None
    }
    with facilitator(db) as caller:
        saved = briefing.save_practice(caller, study, keys, name)
    done(as_json, f"The practice question {saved} is saved.", id=saved)


@practice_commands.command("list")
def list_practice(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the practice questions, with their known answers."""
    from elicit.report.tables.briefing import practice_table
    from elicit.workflow.studies.briefing import study_briefing

    with facilitator(db) as caller:
        found = study_briefing(caller, study)
    if as_json:
        print_json({"practice": [{"id": name, **each.model_dump()} for name, each in found.practice.items()]})
    else:
        print_table(practice_table(found.briefing.exercises))


@practice_commands.command("remove")
def remove_practice(
    study: StudyName,
    name: Annotated[str, typer.Argument(metavar="ID")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Remove a practice question."""
    from elicit.workflow.studies import briefing

    with facilitator(db) as caller:
        briefing.remove_practice(caller, study, name)
    done(as_json, "The practice question is removed.", id=name)


@letter_commands.command("show")
def show_letter(
    study: StudyName,
    letter: Letter,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the letter's text to this file, so that you can edit it."),
    ] = None,
    language: LetterLanguage = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Preview a letter, as an invented expert would get it."""
    from elicit.errors import Code, ElicitError
    from elicit.outputs import write_file
    from elicit.report.tables.briefing import place_table
    from elicit.study.briefing import letters as wording
    from elicit.workflow.rounds import letters

    kind = wording.LetterKind(letter)
    with facilitator(db) as caller:
        saved = letters.letter_wording(caller, study, kind, language)
        preview = None if out else letters.preview_letter(caller, study, kind, language=language)
    if out:
        if out.exists():
            raise ElicitError(
                f"{out} exists already, and was left as it is. Choose a new name.", code=Code.DUPLICATE
            )
        write_file(out, f"{saved.template.text}\n".encode())
    if as_json:
        print_json({**asdict(saved), **(asdict(preview) if preview else {"file": out})})
    elif preview:
        say(f"Subject: {preview.subject}\n\n{preview.text}")
        for note in preview.notes:
            warn(note)
    else:
        flag = f" --language {saved.language}" if language else ""
        say(f"Wrote {out}. Edit it, then run: elicit letter edit {study} {kind} --text {out}{flag}")
        print_table(place_table())


@letter_commands.command("edit")
def edit_letter(
    study: StudyName,
    letter: Letter,
    subject: Annotated[str | None, typer.Option(metavar="TEXT", help="The letter's subject.")] = None,
    text: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A plain text file. It must hold {link}.")
    ] = None,
    standard: Annotated[bool, typer.Option("--standard", help="Go back to the standard letter.")] = False,
    language: LetterLanguage = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Give a letter your own subject or text."""
    from elicit.inputs import MEGABYTE, decode, read_bytes
    from elicit.study.briefing import letters as wording
    from elicit.workflow.rounds import letters

    if standard == (subject is not None or text is not None):
        raise typer.BadParameter(
            "Give --subject, --text or both. To go back to the standard letter, give only --standard."
        )
    kind = wording.LetterKind(letter)
    with facilitator(db) as caller:
        saved = letters.letter_wording(caller, study, kind, language).template
        template = wording.Template(
            saved.subject if subject is None else subject,
            decode(read_bytes(text, MEGABYTE), str(text)) if text else saved.text,
        )
        letters.edit_letter(caller, study, kind, None if standard else template, language)
    done(
        as_json,
        "The standard letter is back." if standard else "The letter is saved.",
        kind=kind,
        edited=not standard,
    )


@language_commands.command("list")
def list_languages(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the languages that experts can choose, and how much of each is not translated."""
    from elicit.report.tables.briefing import language_table
    from elicit.workflow.studies.translations import study_languages

    with facilitator(db) as caller:
        found = study_languages(caller, study)
    if as_json:
        print_json({"languages": list(map(asdict, found))})
    else:
        print_table(language_table(found))


@language_commands.command("sheet")
def language_sheet(
    study: StudyName,
    language: LanguageCode,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new .xlsx file.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a sheet with every text and phrase, to translate or to change."""
    from elicit.errors import Code, ElicitError
    from elicit.outputs import write_file
    from elicit.workflow.studies import translations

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


@language_commands.command("add")
def add_language(
    study: StudyName,
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Add or correct a language from its sheet. No answer is affected."""
    from elicit.inputs import read_bytes
    from elicit.tables.cells import MAX_FILE_BYTES
    from elicit.workflow.studies import translations

    with facilitator(db) as caller:
        saved, warnings = translations.add_language(
            caller, study, read_bytes(file, MAX_FILE_BYTES), str(file)
        )
    for each in warnings:
        warn(each)
    missing = f"Texts not translated: {saved.missing_texts}. Phrases not translated: {saved.missing_phrases}."
    done(as_json, f"{saved.name} is saved.\n{missing}", **asdict(saved))


@language_commands.command("remove")
def remove_language(study: StudyName, language: LanguageCode, db: Db = None, as_json: AsJson = False) -> None:
    """Remove the study's own translation into a language."""
    from elicit.workflow.studies import translations

    with facilitator(db) as caller:
        code = translations.remove_language(caller, study, language)
    done(as_json, "The translation is removed.", language=code)
