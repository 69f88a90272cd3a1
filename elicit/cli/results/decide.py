"""`elicit decide`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from elicit.cli.arguments import Db, QuestionId, Reason, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, print_json, print_table, warn
from elicit.cli.results.earlier import earlier_result
from elicit.files.roster import parse_weights
from elicit.inputs import read_bytes
from elicit.report.printouts.reuse import reuse_json, reuse_lines
from elicit.report.tables.records import decision_table
from elicit.tables.cells import MAX_FILE_BYTES
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import decisions
from elicit.workflow.results import reuse as reusing
from elicit.workflow.results.workshop_consensus import record_consensus

Name = Annotated[str, typer.Argument(metavar="NAME")]


def _decide(
    db: str | None, study: str, kind: DecisionKind, subject: str, choice: Any, reason: str, as_json: bool
) -> None:
    with facilitator(db) as caller:
        warning = decisions.decide(caller, study, kind, subject, choice, reason)
    done(
        as_json,
        f"The decision is recorded. {warning}".strip(),
        matter=kind,
        subject=subject,
        warning=warning or None,
    )


def pooling(
    study: StudyName,
    method: Annotated[str, typer.Argument(metavar="METHOD")],
    reason: Reason,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Set the pooling method, such as median, log_odds, quantile_mean, weighted or performance."""
    _decide(db, study, DecisionKind.POOLING, "", method, reason, as_json)


def weights(
    study: StudyName,
    file: Annotated[Path, typer.Argument(metavar="TABLE")],
    reason: Reason,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Give the weights for the method "weighted", from a table with the columns expert and weight.

    The table can name an expert by pseudonym, address or name. Only the pseudonym is recorded.
    """
    given, notes = parse_weights(read_bytes(file, MAX_FILE_BYTES), str(file))
    _decide(db, study, DecisionKind.WEIGHTS, "", given, reason, as_json)
    for note in notes:
        warn(note)


def adjustment(
    study: StudyName,
    name: Name,
    reason: Reason,
    target: Annotated[float | None, typer.Option(help="The new target or ratio, from 0 to 1.")] = None,
    off: Annotated[bool, typer.Option("--off", help="Switch the adjustment off.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Change an adjustment, or switch it off. Write NAME@context to change it in only one context."""
    if off == (target is not None):
        raise typer.BadParameter("Give either --target or --off.")
    _decide(db, study, DecisionKind.ADJUSTMENT, name, target, reason, as_json)


def override(
    study: StudyName,
    node: Annotated[str, typer.Argument(metavar="NODE")],
    probability: float,
    reason: Reason,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Set a node's probability or a parameter's value, whatever the panel said."""
    _decide(db, study, DecisionKind.OVERRIDE, node, probability, reason, as_json)


def evidence(
    study: StudyName, question: QuestionId, reason: Reason, db: Db = None, as_json: AsJson = False
) -> None:
    """Use a question although its evidence is insufficient. Give "all" for every question.

    This is for a question with only three or four answers, or where a few experts have most of the weight.
    If one or two experts have nearly all the weight, the results reveal their answers.
    """
    _decide(db, study, DecisionKind.EVIDENCE, question, True, reason, as_json)


def fit(
    study: StudyName,
    question: QuestionId,
    family: str,
    reason: Reason,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Use this family of distributions for a question, in place of the best fit."""
    _decide(db, study, DecisionKind.FIT, question, family, reason, as_json)


def lean(
    study: StudyName,
    correlation: Annotated[float, typer.Argument(metavar="CORRELATION")],
    reason: Reason,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Set how closely the asked inputs move together under the method "spread", from 0 to 1.

    Without this decision, the correlation is estimated from the panel's answers.
    """
    _decide(db, study, DecisionKind.LEAN, "", correlation, reason, as_json)


def reuse(
    study: StudyName,
    source: Annotated[
        str, typer.Option("--from", metavar="STUDY_OR_TABLE", help="Another study's name, or a node table.")
    ],
    reason: Reason,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--input",
            metavar="NAME",
            help="Take this input, even if the panel has answered. Repeat the option for more inputs.",
        ),
    ] = None,
    quantification: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The other study's frozen quantification. By default it is the last."
        ),
    ] = None,
    day: Annotated[
        str, typer.Option("--date", metavar="YYYY-MM-DD", help="The date of a table's values.")
    ] = "",
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Let inputs take their values and distributions from an earlier study, or from a node table.

    Without --input, all that the earlier study has set are taken, but this panel's answers come first.
    """
    with facilitator(db) as caller:
        model = reusing.model_to_fill(caller, study)
    earlier = earlier_result(source, model, db, quantification, day)
    with facilitator(db) as caller:
        found = reusing.reuse(caller, study, earlier, reason, inputs or ())
    done(
        as_json, "\n".join(reuse_lines(found, caller.channel)), matter=DecisionKind.REUSE, **reuse_json(found)
    )


def consensus(
    study: StudyName,
    question: QuestionId,
    values: Annotated[list[str], typer.Argument(metavar="VALUE...")],
    reason: Reason,
    percentiles: Annotated[
        str,
        typer.Option(
            metavar="LIST", help="Read the values as quantiles at these percentiles, such as 5,50,95."
        ),
    ] = "",
    experts: Annotated[
        int | None,
        typer.Option(metavar="N", help="How many experts took part. By default it is all who answered."),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Record the value or the quantiles that a workshop agreed on, with its reasoning.

    Write the numbers as an expert would: 12 for 12 out of 100. For shares or ranks, give one number for each option.
    """
    with facilitator(db) as caller:
        found = record_consensus(
            caller, study, question, values, reason, percentiles=percentiles, experts=experts
        )
    done(
        as_json,
        " ".join([f"The consensus is recorded: {found.row.agreed}.", *found.notes]),
        matter=DecisionKind.CONSENSUS,
        subject=question,
        agreed=asdict(found.row),
        notes=found.notes,
    )


def comments(study: StudyName, reason: Reason, db: Db = None, as_json: AsJson = False) -> None:
    """Let the report quote the released comments. As the reason, say how the experts agreed to that.

    This is needed only for a study with its own consent text, or one that was added with release 0.1.0.
    """
    _decide(db, study, DecisionKind.COMMENTS, "", True, reason, as_json)


def undo(
    study: StudyName,
    kind: Annotated[DecisionKind, typer.Argument(metavar="MATTER")],
    reason: Reason,
    subject: Annotated[str, typer.Argument(metavar="[SUBJECT]")] = "",
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Take a decision back."""
    with facilitator(db) as caller:
        decisions.take_back(caller, study, kind, subject, reason)
    done(as_json, "The decision is taken back.", matter=kind, subject=subject)


def list_decisions(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the decisions, with their reasons."""
    with facilitator(db) as caller:
        found = decisions.decisions(caller, study)
    if as_json:
        print_json({"decisions": list(map(asdict, found))})
    else:
        print_table(decision_table(found))
