"""The report: one HTML file with no script, and nothing to fetch."""

import base64
from collections import Counter
from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from elicit.errors import counted
from elicit.report import charts, formatting
from elicit.report.charts.pictures import as_svg
from elicit.report.html_table import html_table
from elicit.report.table import Table
from elicit.report.tables import (
    agreed,
    agreement,
    answers,
    briefing,
    changes,
    evaluator,
    fits,
    levels,
    nodes,
    own_results,
    panel,
    records,
    review,
    rounds,
)
from elicit.study.assignment import SIMULATED
from elicit.workflow.results.export import caveats
from elicit.workflow.results.report_data import ReportData

_WIDTH = 660
_TABLES = {
    "agreed": agreed,
    "agreement": agreement,
    "answers": answers,
    "briefing": briefing,
    "changes": changes,
    "evaluator": evaluator,
    "fits": fits,
    "levels": levels,
    "nodes": nodes,
    "own_results": own_results,
    "panel": panel,
    "records": records,
    "review": review,
    "rounds": rounds,
}


def _picture(chart: charts.Chart, description: str) -> Markup:
    """As an image, so that nothing in a chart can act on the page."""
    return Markup('<img class="chart" alt="{}" src="data:image/svg+xml;base64,{}">').format(
        description, base64.b64encode(as_svg(chart, _WIDTH)).decode()
    )


def _table(table: Table) -> Markup:
    return Markup(html_table(table))


def render_report(data: ReportData) -> str:
    environment = Environment(
        loader=PackageLoader("elicit.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {"table": _table, "picture": _picture}
    made = data.quantification
    return environment.get_template("report.html").render(
        data=data,
        quantification=made,
        file=data.questionnaire.file,
        formatting=formatting,
        charts=charts,
        simulated=SIMULATED,
        notes=[note for note in caveats(made) if note != SIMULATED],
        main=next((each for each in made.levels if each.name == made.level), None),
        shares=sorted(
            ((row.label, row.variance_share) for row in made.questions if row.variance_share),
            key=lambda each: -(each[1] or 0),
        ),
        grades=Counter({row.question: row.grade for row in made.questions}.values()),
        weighted=any(row.effective_experts not in (None, row.answers) for row in made.questions),
        under_pooling=[each[made.level] for each in made.by_pooling.values() if made.level in each],
        limitations=list(_limitations(data)),
        tables=_TABLES,
    )


def _limitations(data: ReportData) -> Iterator[str]:
    made = data.quantification
    if made.simulated:
        yield "The panel is simulated. No figure here is evidence about any real system."
    yield (
        "The answers are judgements, not observations. Agreement shows that the experts are consistent with one "
        "another, and not that they are right. A bias that they share is in none of the intervals."
    )
    weak = [
        tier.title
        for tier in data.tiers
        if (alpha := tier.whole.agreement.alpha) is not None and alpha < 0.667
    ]
    if weak:
        yield f"Alpha is below 0.667, the usual floor for tentative conclusions, in: {', '.join(weak)}."
    if thin := len({row.question for row in made.questions if row.grade != "sound"}):
        yield f"The evidence for {counted(thin, 'question')} amounts to fewer than nine experts."
    if carried := sum({row.question: row.carried for row in made.questions}.values()):
        yield (
            f"The figures include {counted(carried, 'answer')} carried from an earlier round. Their experts did not "
            f"reply when they were asked again{', or were no longer given that tier' * bool(data.experts_by_tier)}, "
            "and might have changed them."
        )
    if any(row.remarks for row in made.questions):
        yield "Section 5 has remarks on some questions, whose pooled values must be read with care."
    if any(each.placeholders for each in made.levels):
        yield "Some safety levels rest on placeholders. No expert gave those values, and no interval allows for that."
    if data.corrections:
        yield (
            "Some texts were corrected after a round had been opened, so not every expert may have read the same "
            "words. The annex on the questions gives each text before and after."
        )
    if any(each.used for each in made.agreed):
        yield (
            "A workshop consensus can follow the most confident voice in the room, and cannot be worked out from the "
            "answers. The panel interval, the shares of variance and the other pooling methods hold it fixed."
        )
    if data.anchors_shown:
        yield "Experts were shown values from an earlier study, which are likely to have pulled their answers."
    if made.round > 1:
        yield (
            "Experts saw the panel's results before they answered again, so later answers are not "
            "independent. A narrower interval after feedback is not more evidence."
        )
    if any(each.factor is not None for each in made.adjustments):
        yield (
            "Adjusted nodes rest on the adjustments' reasons as much as on the answers. "
            "The spread method holds their factors fixed."
        )
    if data.model:
        guessed = Counter(
            each.status
            for each in [*data.model.nodes.values(), *data.model.parameters.values()]
            if each.status in ("inferred", "fitted", "invented")
        )
        if guessed:
            listed = ", ".join(f"{count} {status}" for status, count in guessed.items())
            yield f"The model marks some of its own inputs as not taken directly from a source: {listed}."
        yield (
            "The intervals take the model's structure as given. The panel interval varies only what was asked, and "
            "is rough with fewer than eight experts. "
            "The three intervals answer different questions, and do not add up."
        )
