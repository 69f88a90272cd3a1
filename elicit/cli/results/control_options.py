"""`elicit options`, which weighs the risk control options."""

from dataclasses import asdict

from elicit.cli.arguments import Db, Limit, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_out, print_tables, progress, say
from elicit.cli.results.choosing import Frozen, chosen_quantification
from elicit.report.printouts.doubts import doubt_lines, doubts_json
from elicit.report.tables.options import option_finding, outlook_tables
from elicit.workflow.results.export import caveats, notes_besides_doubts
from elicit.workflow.results.options import weigh_options


def control_options(
    study: StudyName,
    name: Frozen = None,
    number: RoundNumber = None,
    limit: Limit = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Weigh the risk control options under uncertainty, and name the questions that could change a verdict."""
    with facilitator(db) as caller, progress("Weighing the options"):
        quantification = chosen_quantification(caller, study, name, number, full=False)
        outlook = weigh_options(caller, quantification, limit)
    questions = outlook.to_ask_again()
    if as_json:
        content = asdict(outlook)
        content |= {"to_ask_again": questions, "notes": [*caveats(quantification), *outlook.notes]}
        print_json({**content.pop("comparison"), **content, **doubts_json(quantification.doubts)})
        return
    say(option_finding(outlook.comparison, outlook.uncertainty, questions))
    print_out(doubt_lines(quantification.doubts))
    print_tables(*outlook_tables(outlook, ids=True))
    notes = [*notes_besides_doubts(quantification), *outlook.notes]
    if questions and not (name or number or limit):
        notes.append(
            'To ask these questions again, open the next round with "elicit round open" and --by-verdict.'
        )
    for note in notes:
        say(note)
