"""`elicit letter` and `mail`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_table, progress, say, warn
from elicit.errors import Code, ElicitError, counted
from elicit.inputs import MEGABYTE, decode, read_bytes
from elicit.outputs import write_file
from elicit.report.tables.briefing import place_table
from elicit.report.tables.panel import delivery_table
from elicit.study.briefing.letters import LetterKind
from elicit.workflow.rounds import letters, messages

Letter = Annotated[LetterKind, typer.Argument(metavar="invitation|next-round|reminder|follow-up")]
LetterLanguage = Annotated[
    str | None, typer.Option(metavar="CODE", help="The letter's language. By default it is the study's own.")
]


def show_letter(
    study: StudyName,
    kind: Letter,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the letter's text to this file, so that you can edit it."),
    ] = None,
    language: LetterLanguage = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Preview a letter, as an invented expert would get it."""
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


def edit_letter(
    study: StudyName,
    kind: Letter,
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
    if standard == (subject is not None or text is not None):
        raise typer.BadParameter(
            "Give --subject, --text or both. To go back to the standard letter, give only --standard."
        )
    with facilitator(db) as caller:
        if standard:
            letters.edit_letter(caller, study, kind, None, language)
        else:
            written = decode(read_bytes(text, MEGABYTE), str(text)) if text else None
            letters.reword_letter(caller, study, kind, subject, written, language)
    done(
        as_json,
        "The standard letter is back." if standard else "The letter is saved.",
        kind=kind,
        edited=not standard,
    )


def mail(
    study: StudyName,
    purpose: Annotated[messages.Purpose, typer.Argument(metavar="invitation|reminder|follow-up")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the drafts to.")] = Path(
        "drafts"
    ),
    send: Annotated[
        bool, typer.Option("--send", help="Send through $ELICIT_SMTP. Run it again to retry failures.")
    ] = False,
    expert: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PSEUDONYM", help="Write only to this expert, even if they have had the message before."
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a message to each expert, with their link, workbook and papers, as .eml drafts or by mail."""
    only = expert or []
    with facilitator(db) as caller:
        for note in messages.letter_notes(caller, study, purpose, only):
            warn(note)
        if not send:
            files = messages.write_drafts(caller, study, purpose, out, only)
            done(
                as_json,
                f"Wrote {counted(len(files), 'draft')} to {out}. Open each in your mail program, and send it.",
                files=files,
            )
            return
        with progress("Sending") as advance:
            sent = messages.send(caller, study, purpose, only, progress=advance)
    if as_json:
        print_json({"messages": list(map(asdict, sent))})
    else:
        print_table(delivery_table(sent))
    if any(each.state in (messages.FAILED, messages.UNSURE) for each in sent):
        raise typer.Exit(1)
