"""`elicit init`, `check` and `study`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from elicit.cli import briefing
from elicit.cli.options import Db, StudyName, Yes, confirm, done, facilitator
from elicit.cli.output import AsJson, print_json, print_table, say, warn
from elicit.errors import counted

if TYPE_CHECKING:
    from elicit.authoring.reading.study_files import Source
    from elicit.risk import Model
    from elicit.workflow.retention.erase import Erasure, Leftover

commands = typer.Typer()
study_commands = typer.Typer(help="Add, correct, follow, finish and move studies.", no_args_is_help=True)

Folder = Annotated[
    str,
    typer.Argument(
        metavar="FOLDER", help="A study's folder, workbook or zip, or the name of a bundled study."
    ),
]
Name = Annotated[str | None, typer.Option(help="The name to give it in the database.")]


@commands.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")],
    from_model: Annotated[
        str | None,
        typer.Option(metavar="MODEL", help="Draft a question for each input that experts should set."),
    ] = None,
    from_study: Annotated[
        str | None, typer.Option(metavar="STUDY", help="Copy a bundled study, to change it.")
    ] = None,
    spreadsheet: Annotated[
        bool, typer.Option("--spreadsheet", help="Write the questionnaire as xlsx.")
    ] = False,
    workbook: Annotated[
        bool, typer.Option("--workbook", help="Write the questionnaire and the model as one xlsx.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write a small working study into a folder, to change into your own."""
    from elicit.authoring.starting.new_files import start_study

    started = start_study(
        folder, model=from_model, copy=from_study, spreadsheet=spreadsheet, workbook=workbook
    )
    lines = [
        f"Wrote {', '.join(map(str, started.files))}, with {counted(started.questions, 'question')}.",
        *started.notes,
        f"Edit the questionnaire, then run: elicit check {folder}",
    ]
    done(as_json, "\n".join(lines), **asdict(started))


def _warn_of(source: "Source") -> list[dict[str, str]]:
    """Print the warnings on a study's files, and return them for JSON."""
    for each in source.warnings:
        warn(f"Warning: {each}")
    return [{"place": each.place, "message": each.message, "code": each.code} for each in source.warnings]


def _about_model(model: "Model | None") -> tuple[str, dict[str, object]]:
    """What `check` says about the model: as text that ends its sentence, and as facts for JSON."""
    if model is None:
        return "no model.", {"nodes": None, "parameters": None, "unset": [], "notes": []}
    nodes, parameters = len(model.nodes), len(model.parameters)
    sizes = [counted(nodes, "node"), *([counted(parameters, "parameter")] if parameters else [])]
    lines = [f"a model with {' and '.join(sizes)}.", *model.notes]
    if model.unset:
        lines += ["These have no value yet:", *(f"  {name}" for name in model.unset)]
    facts = {"nodes": nodes, "parameters": parameters, "unset": model.unset, "notes": model.notes}
    return "\n".join(lines), facts


@commands.command()
def check(
    folder: Annotated[
        str,
        typer.Argument(
            metavar="FOLDER", help="A study's folder, workbook or zip, a bundled study or a model's file."
        ),
    ],
    as_json: AsJson = False,
) -> None:
    """Check a study's files, and list their faults. Also give advice on the wording, and the time to answer."""
    from elicit.authoring.reading.study_files import is_model_file, read_source
    from elicit.risk import load_model
    from elicit.study.advice import wording_advice
    from elicit.study.duration import minutes_to_answer, time_to_answer

    if is_model_file(folder):
        text, facts = _about_model(load_model(folder))
        done(
            as_json,
            f"No faults in {text}",
            questions=0,
            tiers=0,
            faults=[],
            warnings=[],
            advice=[],
            minutes=0,
            **facts,
        )
        return
    source = read_source(folder)
    questions, tiers = len(source.questionnaire.questions), len(source.questionnaire.tiers)
    model, facts = _about_model(source.model)
    verdict = f"No faults, but {counted(len(source.warnings), 'warning')}" if source.warnings else "No faults"
    advice = wording_advice(source.questionnaire)
    lines = [
        f"{verdict}: {counted(questions, 'question')} in {counted(tiers, 'tier')}, and {model}",
        time_to_answer(source.questionnaire),
        *(f"Advice: {each}" for each in advice),
    ]
    done(
        as_json,
        "\n".join(lines),
        advice=list(map(asdict, advice)),
        minutes=minutes_to_answer(source.questionnaire.tiers, source.questionnaire),
        questions=questions,
        tiers=tiers,
        faults=[],
        warnings=_warn_of(source),
        **facts,
    )


@study_commands.command()
def add(
    folder: Folder,
    name: Name = None,
    simulated: Annotated[
        bool, typer.Option("--simulated", help="Mark all its answers as simulated.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Add a study to the database. It takes the name of its folder or workbook."""
    from elicit.authoring.reading.study_files import read_source
    from elicit.workflow.studies.studies import add_study

    source = read_source(folder)
    with facilitator(db, create=True) as caller:
        added = add_study(caller, source, name, simulated=simulated)
    text = f"Added {added.name}, with {counted(added.questions, 'question')}."
    text += f" Next: elicit invite {added.name} --count 10"
    done(as_json, text, study=added.name, **asdict(added), warnings=_warn_of(source))


@study_commands.command()
def update(
    study: StudyName,
    folder: Folder,
    correction: Annotated[
        bool,
        typer.Option(
            "--correction",
            help="Record that the changed texts have the same meaning as before, so the answers are kept.",
        ),
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what would change.")] = False,
    based_on: Annotated[
        str | None,
        typer.Option(
            metavar="VERSION",
            help="The version that a dry run gave. The update is refused if the study has changed since.",
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Replace a study's files, and show what that does to the answers. New wording waits for the next round."""
    from elicit.authoring.reading.study_files import read_source
    from elicit.report.tables.changes import change_table, effects
    from elicit.study.comparison import Nature
    from elicit.workflow.studies.studies import update_and_review
    from elicit.workflow.studies.study_workbook import with_kept_model
    from elicit.workflow.studies.updates import refuse_obstacles, review_update

    with facilitator(db) as caller:
        source = with_kept_model(caller, study, read_source(folder))
        if dry_run:
            refuse_obstacles(review := review_update(caller, study, source, correction=correction))
            facts = {}
        else:
            info, review = update_and_review(caller, study, source, correction=correction, based_on=based_on)
            facts = asdict(info)
    facts |= {key: value for key, value in asdict(review).items() if key not in ("obstacles", "doubts")}
    facts["warnings"] = _warn_of(replace(source, warnings=(*source.warnings, *review.doubts)))
    if review.changes and not as_json:
        print_table(change_table(review, most=None) if dry_run else change_table(review))
        say()
    lines = [*([] if review.changes else ["Nothing differs from the study as it is."]), *effects(review)]
    if not correction and (review.has_texts or review.reworded):
        again = "add" if dry_run else "run this again with"
        lines.append(
            f"If the changed texts have the same meaning as before, {again} --correction to keep the answers."
        )
    if dry_run:
        lines.append(
            "Nothing was updated. To apply exactly these changes, replace --dry-run with --based-on "
            f"{review.version}."
        )
    elif correction and review.has_texts:
        lines.append(f"Corrected {study}.")
    elif review.changes:
        waits = review.rounds and any(
            each.nature in (Nature.TEXT, Nature.STRUCTURE) for each in review.changes
        )
        later = " Changes to the wording take effect in the next round." if waits else ""
        lines.append(f"Updated {study}.{later}")
    done(as_json, "\n".join(lines), study=study, **facts, updated=not dry_run, effects=effects(review))


@study_commands.command()
def delete(study: StudyName, yes: Yes = False, db: Db = None, as_json: AsJson = False) -> None:
    """Erase a study that nobody has answered, with its contacts and links."""
    from elicit.workflow.retention.deletion import check_deletable, delete_study

    with facilitator(db) as caller:
        check_deletable(caller, study)
        confirm(f"Delete {study}, with its files, contacts and links?", yes)
        report_erasure(delete_study(caller, study), f"Deleted {study}.", as_json)


@study_commands.command("list")
def list_(db: Db = None, as_json: AsJson = False) -> None:
    """List the studies in the database."""
    from elicit.report.tables.records import study_table
    from elicit.workflow.studies.studies import list_studies

    with facilitator(db) as caller:
        studies = list_studies(caller)
    if as_json:
        print_json({"studies": [{"study": each.name, **asdict(each)} for each in studies]})
    else:
        print_table(study_table(studies))


@study_commands.command()
def status(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """Say where a study stands, and what needs doing now."""
    from elicit.workflow.results.status import status as status_of

    with facilitator(db) as caller:
        found = status_of(caller, study)
    lines = [
        f"{found.study.title}: {found.study.state}.",
        f"{counted(found.invited, 'expert')} invited, {found.started} started, {found.finished} finished.",
        *[f"Not asked in this round: {found.not_asked}."] * bool(found.not_asked),
        *[f"The deadline is {found.deadline}."] * bool(found.deadline),
        *(f"- {task.text}" for task in found.tasks),
    ]
    # Here "finished" counts the experts who have finished, so the study's own date needs another key.
    facts = {**asdict(found.study), **asdict(found), "study": study, "finished_at": found.study.finished}
    done(as_json, "\n".join(lines), **facts)


study_commands.command()(briefing.organiser)


@study_commands.command()
def preview(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="FILE.xlsx", help="The workbook to write.")],
    db: Db = None,
) -> None:
    """Write a workbook to look at. It belongs to no expert, and cannot be handed in."""
    from elicit.outputs import write_file
    from elicit.workflow.rounds.assignments import preview_workbook

    with facilitator(db) as caller:
        write_file(out, preview_workbook(caller, study))
    say(f"Wrote {out}.")


@study_commands.command()
def workbook(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="FILE.xlsx", help="The workbook to write.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a study's questionnaire and model as one workbook, to change and to update the study with."""
    from elicit.workflow.studies.study_workbook import write_workbook

    with facilitator(db) as caller:
        files = write_workbook(caller, study, out)
    done(as_json, f"Wrote {', '.join(map(str, files))}.", study=study, files=files)


def report_erasure(erasure: "Erasure", text: str, as_json: bool, **facts: object) -> None:
    marked = [
        f"These quantifications used the expert's answers, and are now marked: {', '.join(erasure.marked)}."
    ]
    done(
        as_json,
        "\n".join([text, *(marked if erasure.marked else []), *_leftover_lines(erasure.leftovers)]),
        **asdict(erasure),
        **facts,
    )
    if not erasure.scrubbed:
        warn(
            'Traces of it remain in the database\'s files, which are in use. Run "elicit scrub" in a moment.'
        )
        raise typer.Exit(1)


def _leftover_lines(leftovers: "list[Leftover]") -> list[str]:
    own = (
        "Delete the returned workbooks, rosters, tables and mail that you keep yourself: "
        "elicit does not know where they are."
    )
    heading = ["These may still hold personal data. Delete them:"] if leftovers else []
    return [*heading, *(f"  {each.kind}: {each.place}" for each in leftovers), own]


@study_commands.command()
def finish(study: StudyName, yes: Yes = False, db: Db = None, as_json: AsJson = False) -> None:
    """Erase the contacts, links, background details and unreleased comments. The answers stay."""
    from elicit.workflow.results.status import loose_ends
    from elicit.workflow.retention import erase

    with facilitator(db) as caller:
        if warning := loose_ends(caller, study):
            warn(warning)
        confirm(f"Finish {study}, and erase its contacts, links, background details and comments?", yes)
        report_erasure(
            erase.finish(caller, study), f"Finished {study}. Its personal data is erased.", as_json
        )


@study_commands.command()
def leftovers(
    study: StudyName,
    deleted: Annotated[bool, typer.Option("--deleted", help="Record that you have deleted them.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Name the drafts, workbooks and backups that still hold erased data."""
    from elicit.workflow.retention import erase

    with facilitator(db) as caller:
        if deleted:
            erase.confirm_deleted(caller, study)
        found = erase.leftovers(caller, study)
    done(as_json, "\n".join(_leftover_lines(found)), study=study, leftovers=list(map(asdict, found)))


@study_commands.command()
def archive(
    study: StudyName,
    out: Annotated[Path, typer.Option(metavar="FILE.zip", help="The archive to write.")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a whole study to one file. Until the study is finished, that holds personal data."""
    from elicit.workflow.retention.archive import write_archive

    with facilitator(db) as caller:
        write_archive(caller, study, out)
    done(as_json, f"Wrote {out}.", study=study, file=out)


@study_commands.command()
def load(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip")],
    name: Name = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Load a study from its archive."""
    from elicit.workflow.retention.archive import load_archive

    with facilitator(db, create=True) as caller:
        info = load_archive(caller, file, name)
    done(as_json, f"Loaded {info.name}.", study=info.name, **asdict(info))
