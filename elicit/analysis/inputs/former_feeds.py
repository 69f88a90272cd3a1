"""Questions that feed the `FormerInputs` of an Open-PSA model. That class has the rules, and this applies them."""

from copy import deepcopy
from dataclasses import replace

from elicit.errors import Code, Fault, Key, Message
from elicit.risk import Model
from elicit.risk.analyses.earlier_release import FormerInputs
from elicit.study.questionnaire import Questionnaire
from elicit.study.wording import NOTHING
from elicit.yamlfile import Document


def without_former_feeds(
    document: Document, questionnaire: Questionnaire, model: Model
) -> tuple[Document, list[Fault]]:
    """The questionnaire with today's names under "feeds", and a warning for each that was changed."""
    former, warnings, data = FormerInputs(model), [], deepcopy(document.data)
    fed = {former.name_now(feed.node) for each in questionnaire.questions.values() for feed in each.feeds}
    for tier, content in questionnaire.file.tiers.items():
        for name, wording in content.questions.items():
            if not isinstance(wording.feeds, list):
                continue
            changes = [_change(former, node, fed) for node in wording.feeds]
            path = ("tiers", tier, "questions", name, "feeds")
            if any(reason for _, reason in changes):
                warnings += [
                    document.fault(path, reason, Code.CONFLICT if node == NOTHING else Code.UNKNOWN_NAME)
                    for node, reason in changes
                    if reason
                ]
                feeds = [node for node, _ in changes if node != NOTHING]
                data["tiers"][tier]["questions"][name]["feeds"] = feeds or NOTHING
    return replace(document, data=data), warnings


def _change(former: FormerInputs, written: str, fed: set[str]) -> tuple[str, str]:
    """The input that replaces a name, and why. A name with no replacement is kept, and is refused later."""
    name = former.name_now(written)
    if not (reason := former.why_needless(name, fed)):
        message = Message(
            "{written} is now called {name}. Write that under {key}.",
            written=written,
            name=name,
            key=Key("feeds"),
        )
        return name, message if name != written else ""
    return NOTHING, Message(
        "{written} {reason}. This question's answers do not reach it. Remove the question, or {remedy}.",
        written=written,
        reason=reason,
        remedy=Message(
            'write "feeds: nothing"', editor='let it feed "Nothing"', workbook='write "nothing" under "feeds"'
        ),
    )
