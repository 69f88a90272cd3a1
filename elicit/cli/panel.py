"""`elicit invite`, `experts`, `expert` and `mail`."""

from dataclasses import asdict, replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.options import (
    Db,
    Encoding,
    GoOn,
    Pseudonym,
    Reason,
    StudyName,
    Yes,
    confirm,
    done,
    facilitator,
    go_on,
)
from elicit.cli.output import AsJson, print_json, print_table, progress, say, warn
from elicit.cli.studies import report_erasure
from elicit.errors import counted

commands = typer.Typer()
expert_commands = typer.Typer(help="Manage one expert's link, tiers and data.", no_args_is_help=True)

Tiers = Annotated[
    list[str] | None,
    typer.Option("--tier", metavar="ID", help="Ask only this tier. Repeat the option for more tiers."),
]


class Purpose(StrEnum):
    INVITATION = "invitation"
    REMINDER = "reminder"
    FOLLOW_UP = "follow-up"


@commands.command()
def invite(
    study: StudyName,
    count: Annotated[
        int | None,
        typer.Option(min=1, max=5000, metavar="N", help="Invite this number of experts, without names."),
    ] = None,
    roster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table with the columns name, email, role and language."),
    ] = None,
    name: Annotated[str, typer.Option(metavar="TEXT", help="One person's name.")] = "",
    email: Annotated[str, typer.Option(metavar="ADDRESS", help="One person's address.")] = "",
    role: Annotated[str, typer.Option(metavar="TEXT", help="That person's role.")] = "",
    language: Annotated[
        str, typer.Option(metavar="CODE", help="The language of these experts, such as fr.")
    ] = "",
    tier: Tiers = None,
    encoding: Encoding = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Give each new expert a pseudonym and a personal link."""
    from elicit.files.roster import Person, read_roster
    from elicit.inputs import read_bytes
    from elicit.tables.cells import MAX_FILE_BYTES
    from elicit.workflow.experts import invite as panel
    from elicit.workflow.experts.languages import language_notes
    from elicit.workflow.studies.translations import study_language

    person = Person(*(" ".join(each.split()) for each in (name, email, role)))
    one = bool(person.name or person.email)
    if (count is not None) + (roster is not None) + one != 1 or (role and not one):
        raise typer.BadParameter("Give either --count or --roster, or one person's --name and --email.")
    people, notes = (
        read_roster(read_bytes(roster, MAX_FILE_BYTES), str(roster), encoding)
        if roster
        else ([person] * (count or 1), ())
    )
    with facilitator(db) as caller:
        code = language and study_language(caller, study, language).code
        people = [replace(each, language=each.language or code) for each in people]
        invited = panel.invite(caller, study, people, tiers=tier or ())
        notes = (*notes, *language_notes(caller, study, people))
    if tier and not all(each.new for each in invited):
        warn('Experts who were invited before keep their tiers. Use "elicit expert tiers" to change them.')
    for note in notes:
        warn(note)
    if as_json:
        print_json({"experts": list(map(asdict, invited))})
        return
    for each in invited:
        say(
            "  ".join(
                filter(None, (each.pseudonym, each.link, each.name, "" if each.new else "(invited before)"))
            )
        )
    say("Each link is personal. Send it to its expert alone.")


@commands.command()
def experts(
    study: StudyName,
    find: Annotated[
        str | None, typer.Option(metavar="NAME", help="List only the expert with this name or address.")
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the panel, and how far each expert has come."""
    from elicit.report.tables.panel import panel_table
    from elicit.workflow.experts.invite import members

    with facilitator(db) as caller:
        panel = members(caller, study, named=find)
    if as_json:
        print_json({"experts": [{**asdict(each), "progress": each.progress} for each in panel]})
    else:
        print_table(panel_table(panel, named=True))


@expert_commands.command()
def link(
    study: StudyName,
    expert: Pseudonym,
    renew: Annotated[bool, typer.Option("--renew", help="End the old link, and make a new one.")] = False,
    revoke: Annotated[bool, typer.Option("--revoke", help="End the link.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show, renew or revoke an expert's link."""
    from elicit.workflow.experts.invite import current_link, replace_link

    with facilitator(db) as caller:
        found = (
            replace_link(caller, study, expert, renew=renew)
            if renew or revoke
            else current_link(caller, study, expert)
        )
    done(
        as_json,
        found or "The expert has no working link. Use --renew to make one.",
        pseudonym=expert,
        link=found,
    )


@expert_commands.command()
def contact(
    study: StudyName,
    expert: Pseudonym,
    name: Annotated[str | None, typer.Option(help="The new name.")] = None,
    email: Annotated[str | None, typer.Option(help="The new e-mail address.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Correct an expert's name or address."""
    from elicit.workflow.experts.invite import set_contact

    with facilitator(db) as caller:
        set_contact(caller, study, expert, name, email)
    done(as_json, "The contact is saved.", pseudonym=expert)


@expert_commands.command("language")
def expert_language(
    study: StudyName,
    expert: Pseudonym,
    language: Annotated[str, typer.Argument(metavar="CODE")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Set the language of an expert's form, workbook and letters."""
    from elicit.workflow.experts.languages import set_language

    with facilitator(db) as caller:
        code = set_language(caller, study, expert, language)
    done(as_json, f"The language is set to {code}.", pseudonym=expert, language=code)


@expert_commands.command()
def tiers(
    study: StudyName,
    expert: Pseudonym,
    tier: Tiers = None,
    every: Annotated[bool, typer.Option("--all", help="Ask every tier again.")] = False,
    keep_answers: Annotated[
        bool, typer.Option("--keep-answers", help="Answers in a tier that is taken away still count.")
    ] = False,
    exclude_answers: Annotated[
        bool,
        typer.Option(
            "--exclude-answers", help="Exclude the answers in a tier that is taken away. This needs --reason."
        ),
    ] = False,
    reason: Reason = "",
    yes: GoOn = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show or choose the tiers that an expert is asked."""
    from elicit.workflow.review.exposure import exposure_warning
    from elicit.workflow.rounds.tiers import (
        EarlierAnswers,
        TierChange,
        expert_tiers,
        give_tiers,
        questions_at_stake,
    )

    if (tier and every) or (keep_answers and exclude_answers):
        raise typer.BadParameter(
            "Give either --tier or --all, and either --keep-answers or --exclude-answers."
        )
    if (keep_answers or exclude_answers) and not tier:
        raise typer.BadParameter("Name the tiers that the expert keeps, with --tier.")
    earlier = EarlierAnswers.KEEP if keep_answers else EarlierAnswers.EXCLUDE if exclude_answers else None
    with facilitator(db) as caller:
        at_stake = questions_at_stake(caller, study, expert, tier or ()) if exclude_answers else []
        if warning := exposure_warning(caller, study, expert, at_stake[0]) if at_stake else "":
            warning += " The same holds for each answer that you exclude."
            go_on(warning, yes)
        change = (
            give_tiers(caller, study, expert, tier or (), earlier, reason)
            if tier or every
            else TierChange(expert_tiers(caller, study, expert).given, 0, 0, [])
        )
    lines = [
        f"The expert is asked these tiers: {', '.join(change.tiers) or 'none'}.",
        *[f"Answers in other tiers that still count: {change.kept}."] * bool(change.kept),
        *[f"Answers that are now excluded: {change.excluded}."] * bool(change.excluded),
        *change.notes,
    ]
    done(as_json, "\n".join(lines), pseudonym=expert, warning=warning or None, **asdict(change))


@expert_commands.command()
def data(study: StudyName, expert: Pseudonym, db: Db = None, as_json: AsJson = False) -> None:
    """Show all that is held about an expert, with every answer that they ever gave."""
    from elicit.report.tables.panel import own_answer_table, own_data_table
    from elicit.workflow.intake.answering import expert_data

    with facilitator(db) as caller:
        held = expert_data(caller, study, expert)
    if as_json:
        print_json(asdict(held))
        return
    print_table(own_data_table(held))
    print_table(own_answer_table(held.answers))


@expert_commands.command()
def withdraw(
    study: StudyName, expert: Pseudonym, yes: Yes = False, db: Db = None, as_json: AsJson = False
) -> None:
    """Erase an expert, with all their answers and comments."""
    from elicit.workflow.retention import erase
    from elicit.workflow.review.exposure import exposure_warning

    with facilitator(db) as caller:
        if warning := exposure_warning(caller, study, expert):
            warn(f"Warning: {warning}")
        confirm("Erase this expert, with all their answers?", yes)
        erased = erase.withdraw(caller, study, expert)
        report_erasure(erased, "The expert's data is erased.", as_json, warning=warning or None)


@commands.command()
def mail(
    study: StudyName,
    purpose: Annotated[Purpose, typer.Argument(metavar="invitation|reminder|follow-up")],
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
    from elicit.report.tables.panel import delivery_table
    from elicit.workflow.rounds import messages

    kind, only = messages.Purpose(purpose), expert or []
    with facilitator(db) as caller:
        for note in messages.letter_notes(caller, study, kind, only):
            warn(note)
        if not send:
            files = messages.write_drafts(caller, study, kind, out, only)
            done(
                as_json,
                f"Wrote {counted(len(files), 'draft')} to {out}. Open each in your mail program, and send it.",
                files=files,
            )
            return
        with progress("Sending") as advance:
            sent = messages.send(caller, study, kind, only, progress=advance)
    if as_json:
        print_json({"messages": list(map(asdict, sent))})
    else:
        print_table(delivery_table(sent))
    if any(each.state in (messages.FAILED, messages.UNSURE) for each in sent):
        raise typer.Exit(1)
