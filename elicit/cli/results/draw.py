"""`elicit draw`."""

from elicit.cli.arguments import Db, RoundNumber, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, progress, warn
from elicit.cli.results.choosing import Frozen, chosen_quantification
from elicit.cli.risk.draw import FormatOption, Metric, Out, Trees, write_figures
from elicit.report import drawings
from elicit.workflow.results.export import caveats, model_behind


def draw(
    study: StudyName,
    out: Out,
    trees: Trees = None,
    picture_format: FormatOption = None,
    level: Metric = None,
    name: Frozen = None,
    number: RoundNumber = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Draw the study's trees as SVG or PNG, with the experts' values and the placeholders marked."""
    with facilitator(db) as caller:
        quantification = chosen_quantification(caller, study, name, number, full=False)
        model = model_behind(caller, quantification)
    for note in caveats(quantification):
        warn(note)
    with progress("Drawing"):
        figures = drawings.model_figures(drawings.study_values(model, quantification), trees or (), level)
    write_figures(figures, out, picture_format, as_json)
