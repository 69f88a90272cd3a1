"""`elicit paper`, `practice` and `study organiser`: what experts are told besides the questions."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.authoring.reading.paper_files import MAX_PAPER_BYTES
from elicit.cli.arguments import Db, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_table
from elicit.inputs import read_bytes
from elicit.report.tables.briefing import paper_table, practice_table
from elicit.workflow.rounds.handing_out import save_papers
from elicit.workflow.studies import briefing
from elicit.workflow.studies.briefing import set_organiser, study_briefing

PaperName = Annotated[str, typer.Argument(metavar="FILE_OR_LINK")]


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
    with facilitator(db) as caller:
        if (name, contact) != (None, None):
            set_organiser(caller, study, name, contact)
        now = study_briefing(caller, study).briefing
    text = f"Organiser: {now.organiser or 'none'}\nContact: {now.contact or 'none'}"
    done(as_json, text, organiser=now.organiser, contact=now.contact)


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


def list_papers(
    study: StudyName,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write the PDFs there.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the background papers, and where each is shown."""
    with facilitator(db) as caller:
        found = study_briefing(caller, study)
        if out:
            save_papers(caller, study, [each.file for each in found.briefing.files], out)
    if as_json:
        print_json({"papers": list(map(asdict, found.briefing.papers))})
    else:
        print_table(paper_table(found.briefing.papers, found.places))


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
    with facilitator(db) as caller:
        removed = briefing.remove_paper(caller, study, paper, place)
    done(as_json, "The paper is removed.", removed=removed)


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


def list_practice(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the practice questions, with their known answers."""
    with facilitator(db) as caller:
        found = study_briefing(caller, study)
    if as_json:
        print_json({"practice": [{"id": name, **each.model_dump()} for name, each in found.practice.items()]})
    else:
        print_table(practice_table(found.briefing.exercises))


def remove_practice(
    study: StudyName,
    name: Annotated[str, typer.Argument(metavar="ID")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Remove a practice question."""
    with facilitator(db) as caller:
        briefing.remove_practice(caller, study, name)
    done(as_json, "The practice question is removed.", id=name)
