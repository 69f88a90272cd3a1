"""What to doubt: in short for the first page, and in full for its own section."""

from collections import Counter
from collections.abc import Iterator

from elicit.errors import counted
from elicit.report.document import facts
from elicit.report.document.appendices import WORDING
from elicit.report.document.content import (
    Reference,
    Section,
    Style,
    Text,
    bullets,
    finding,
    paragraph,
    section,
)
from elicit.report.document.sections import agreement, answers, review
from elicit.workflow.results.export import further_caveats, serious_caveats
from elicit.workflow.results.report_data import ReportData

KEY = "limitations"
_JUDGEMENTS = (
    "The answers are judgements, not observations. No interval allows for a bias that the experts share."
)
_ANCHORS = (
    "Experts were shown values from an earlier study, which are likely to have influenced their answers."
)
_FEEDBACK = (
    "Experts saw the panel's results before they answered again, so later answers are not independent. "
    "A narrower interval after feedback is not more evidence."
)


def serious(data: ReportData) -> list[str]:
    return serious_caveats(data.quantification)


def _thin_evidence(data: ReportData) -> Iterator[str]:
    made = data.quantification
    if thin := len({row.question for row in made.questions if row.grade != "sound"}):
        yield f"The evidence for {counted(thin, 'question')} amounts to fewer than nine experts."
    if small := sum(each.used and each.grade != "sound" for each in made.agreed):
        yield f"Questions whose value is the consensus of fewer than nine experts: {small}."


def _feedback(data: ReportData) -> str:
    made = data.quantification
    return _FEEDBACK * (made.round > 1 and all(each.code != "earlier_round" for each in made.doubts))


def _remarked(data: ReportData) -> int:
    return len({row.question for row in data.quantification.questions if row.remarks})


def cautions(data: ReportData) -> Iterator[str]:
    """What follows the serious doubts. The gravest come first, since the first page has room for only some."""
    yield from further_caveats(data.quantification)
    yield review.effect_of_exclusions(data)
    yield from _thin_evidence(data)
    yield agreement.doubt(data)
    yield _ANCHORS * data.anchors_shown
    yield _JUDGEMENTS
    yield _feedback(data)
    yield review.standing_flags(data)


def build(data: ReportData) -> Section:
    simulated = "The panel is simulated. No figure here is evidence about any real system."
    return section(
        "Limitations",
        finding(simulated * data.quantification.simulated, _JUDGEMENTS),
        *(paragraph(each, style=Style.WARNING) for each in serious(data)),
        bullets([*further_caveats(data.quantification), *_limitations(data)]),
        key=KEY,
    )


def _limitations(data: ReportData) -> Iterator[str | Text]:
    made = data.quantification
    yield "Agreement shows that the experts are consistent with one another, and not that they are right."
    yield agreement.doubt(data)
    yield from _thin_evidence(data)
    yield facts.pooling_range(made)
    yield review.effect_of_exclusions(data)
    yield review.standing_flags(data)
    if remarked := _remarked(data):
        where = (
            f" has remarks on {counted(remarked, 'question')}, whose pooled values must be read with care."
        )
        yield "The account of the answers in ", Reference(answers.KEY), where
    if data.corrections:
        yield (
            "Some texts were corrected after a round had been opened, so not every expert may have read the same "
            "words. Each text is given before and after in ",
            Reference(WORDING),
            ".",
        )
    if any(each.used for each in made.agreed):
        yield (
            "A workshop consensus can follow the most confident voice in the room, and cannot be worked out from the "
            "answers. The panel interval, the shares of variance and the other pooling methods hold it fixed."
        )
    yield _ANCHORS * data.anchors_shown
    yield _feedback(data)
    if any(each.factor is not None for each in made.adjustments):
        yield (
            "The value of an adjusted node depends on the reasoning behind its adjustment as much as on "
            "the answers. The draws hold their factors fixed."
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
        yield "The intervals take the model's structure as given."
