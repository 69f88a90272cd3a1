"""`elicit invite`, `experts`, and `expert link`, `contact`, `language` and `merge`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.arguments import Db, Encoding, Pseudonym, StudyName, Tiers
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_out, print_table, warn
from elicit.files.roster import Person, read_roster
from elicit.inputs import read_bytes
from elicit.report.printouts.panel import invitation_printout, merge_printout
from elicit.report.tables.panel import panel_table
from elicit.tables.cells import MAX_FILE_BYTES
from elicit.workflow.experts.invite import current_link, invite_panel, members, replace_link, set_contact
from elicit.workflow.experts.languages import set_language
from elicit.workflow.experts.merge import merge_experts, preview_merge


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
        invited, on_languages = invite_panel(caller, study, people, tier or (), language)
    if tier and not all(each.new for each in invited):
        warn('Experts who were invited before keep their tiers. Use "elicit expert tiers" to change them.')
    for note in (*notes, *on_languages):
        warn(note)
    if as_json:
        print_json({"experts": list(map(asdict, invited))})
    else:
        print_out(invitation_printout(invited))


def experts(
    study: StudyName,
    find: Annotated[
        str | None, typer.Option(metavar="NAME", help="List only the expert with this name or address.")
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the panel, and how far each expert has come."""
    with facilitator(db) as caller:
        panel = members(caller, study, named=find)
    if as_json:
        print_json({"experts": [{**asdict(each), "progress": each.progress} for each in panel]})
    else:
        print_table(panel_table(panel, named=True))


def link(
    study: StudyName,
    expert: Pseudonym,
    renew: Annotated[bool, typer.Option("--renew", help="End the old link, and make a new one.")] = False,
    revoke: Annotated[bool, typer.Option("--revoke", help="End the link.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Show, renew or revoke an expert's link."""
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


def contact(
    study: StudyName,
    expert: Pseudonym,
    name: Annotated[str | None, typer.Option(help="The new name.")] = None,
    email: Annotated[str | None, typer.Option(help="The new e-mail address.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Correct an expert's name or address."""
    with facilitator(db) as caller:
        set_contact(caller, study, expert, name, email)
    done(as_json, "The contact is saved.", pseudonym=expert)


def expert_language(
    study: StudyName,
    expert: Pseudonym,
    language: Annotated[str, typer.Argument(metavar="CODE")],
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Set the language of an expert's form, workbook and letters."""
    with facilitator(db) as caller:
        code = set_language(caller, study, expert, language)
    done(as_json, f"The language is set to {code}.", pseudonym=expert, language=code)


def merge(
    study: StudyName,
    expert: Pseudonym,
    into: Annotated[str, typer.Argument(metavar="INTO", help="The pseudonym that the person keeps.")],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would happen, and change nothing.")
    ] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Make one expert of two who are the same person. This cannot be undone."""
    with facilitator(db) as caller:
        merged = (preview_merge if dry_run else merge_experts)(caller, study, expert, into)
    if as_json:
        print_json({**asdict(merged), "dry_run": dry_run})
    else:
        print_out(merge_printout(merged, dry_run=dry_run))
